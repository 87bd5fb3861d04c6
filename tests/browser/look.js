// Reads a page as a user would: its text, its layout and the pixels of its board.

import assert from "node:assert/strict";

export const text = (page, selector) => page.$eval(selector, (node) => node.textContent);
export const texts = (page, selector) =>
  page.$$eval(selector, (nodes) => nodes.map((node) => node.textContent));
export const status = (page) => text(page, "#status");
export const isVisible = (page, selector) => page.$eval(selector, (node) => node.checkVisibility());
export const boxOf = (page, selector) =>
  page.$eval(selector, (node) => node.getBoundingClientRect().toJSON());
export const rows = (page, within) =>
  page.$$eval(`${within} tbody tr`, (rows) =>
    rows.map((row) => [...row.cells].map((cell) => cell.textContent)),
  );
export const column = async (page, within, at = 0) =>
  (await rows(page, within)).map((row) => row[at]);

export const near = (actual, expected, tolerance = 3) =>
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);

/** The first element that matches `selector` and whose text has `part`. */
export async function find(page, selector, part) {
  const index = (await texts(page, selector)).findIndex((text) => text.includes(part));
  assert.ok(index >= 0, `no ${selector} has ${part}`);
  return (await page.$$(selector))[index];
}

export async function press(page, selector, part) {
  const target = await find(page, selector, part);
  await target.evaluate((node) => node.scrollIntoView({ block: "nearest" }));
  await target.click();
}

/** Waits until `test`, which runs in the page, holds. The pages forbid the `eval` that Puppeteer's own waiting needs. */
export async function until(page, test, ...args) {
  const end = Date.now() + page.getDefaultTimeout();
  while (!(await page.evaluate(test, ...args))) {
    assert.ok(Date.now() < end, `never true: ${test}`);
    await new Promise((done) => setTimeout(done, 10));
  }
}

/** Waits a frame for a new size to be noticed, and then until the board is sharp. */
export async function drawn(page) {
  await page.evaluate(
    () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
  );
  await until(page, () => document.querySelector("canvas").ariaBusy === "false");
}

/** Where on the screen a place is, which is given in millimetres as in a report. */
export async function pixelOf(page, place) {
  await drawn(page);
  return page.evaluate(([x, y]) => {
    const { unitMm, isYDown } = JSON.parse(document.getElementById("scene").textContent);
    const canvas = document.querySelector("canvas");
    const [left, bottom, right, top] = canvas.dataset.bounds.split(",").map((it) => it * unitMm);
    const box = canvas.getBoundingClientRect();
    return [
      Math.round(box.x + (box.width * (x - left)) / (right - left)),
      Math.round(box.y + (box.height * (top - (isYDown ? -y : y))) / (top - bottom)),
    ];
  }, place);
}

export const hover = async (page, place) => page.mouse.move(...(await pixelOf(page, place)));
export const click = async (page, place) => page.mouse.click(...(await pixelOf(page, place)));
export const tap = async (page, place) => page.touchscreen.tap(...(await pixelOf(page, place)));

/** Whether a place is on the canvas, with nothing over it. */
export async function isInSight(page, place) {
  const [x, y] = await pixelOf(page, place);
  const label = await boxOf(page, "#status");
  const isUnderLabel =
    (await status(page)) && label.left < x && x < label.right && label.top < y && y < label.bottom;
  return (
    !isUnderLabel && page.evaluate((x, y) => document.elementFromPoint(x, y)?.id === "board", x, y)
  );
}

/** In the page: the hash of some pixels of the canvas, and how many have each strong colour of the light theme. */
function countPixels(around) {
  const canvas = document.querySelector("canvas");
  const box = canvas.getBoundingClientRect();
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  const [x, y, reach] = around ?? [];
  const { data, width } = around
    ? copy.getImageData(x - box.x - reach, y - box.y - reach, 2 * reach + 1, 2 * reach + 1)
    : copy.getImageData(0, 0, canvas.width, canvas.height);
  const found = {
    hash: 0,
    top: 0,
    bottom: 0,
    fault: 0,
    added: 0,
    ink: 0,
    via: 0,
    left: width,
    right: 0,
    corner: data[0],
  };
  for (let at = 0; at < data.length; at += 4) {
    const red = data[at],
      green = data[at + 1],
      blue = data[at + 2];
    found.hash = (Math.imul(found.hash, 31) + red + green + blue) | 0;
    if (red - blue > 100 && red > 200 && green < 180) {
      found.top++;
      found.left = Math.min(found.left, (at / 4) % width);
      found.right = Math.max(found.right, (at / 4) % width);
    } else if (blue - red > 85 && green > red + 40) found.bottom++;
    else if (red - green > 110 && blue - green > 80) found.fault++;
    else if (green - red > 80 && green - blue > 40 && green < 150) found.added++;
    else if (red + green + blue < 120) found.ink++;
    else if (red < 100 && blue < 120 && blue - red > 12) found.via++;
  }
  return found;
}

/** The colours of the whole board, or within `reach` pixels of a place. `left` and `right` bound the top layer. */
export async function colours(page, place, reach = 4) {
  if (!place) await drawn(page);
  return page.evaluate(countPixels, place ? [...(await pixelOf(page, place)), reach] : null);
}

export async function assertFitsTheScreen(page) {
  const [needed, width] = await page.evaluate(() => [
    document.documentElement.scrollWidth,
    innerWidth,
  ]);
  assert.ok(width === page.viewport().width && needed <= width, `${needed} px in ${width}`);
}

/** Types `name` into the search, and takes the first match. */
export async function chooseNet(page, name) {
  await page.focus("canvas");
  await page.keyboard.press("/");
  await page.keyboard.type(name);
  await page.keyboard.press("Enter");
}
