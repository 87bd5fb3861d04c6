import assert from "node:assert/strict";
import { test } from "node:test";
import { ODD_DESIGN, ODD_NAMES, bundled, visit } from "./pages.js";

/** Net `middle` crosses the board's centre, `deep` passes under a wall, and `lost` stays open. */
const BOARD = `board 40 20
obstacle rect 19,13 21,20 on top
obstacle rect 30,0 31,6
footprint F
pad 1 at 0,0 rect 1 1
body 5 3
end
component U1 F at 10,10
net middle U1.1 30,10
net deep 5,17 35,17
net lost 5,3 30.5,3`;
const ROUTE = "route x.loom --via-cost 1 --html x.html";

/** Waits for the canvas to be drawn. Returns its hash, and each layer's pixel count and extent. */
async function snapshot(page) {
  await page.waitForSelector("canvas[aria-busy=false]");
  return page.evaluate(() => {
    const canvas = document.querySelector("canvas");
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const { data, width } = copy.getImageData(0, 0, canvas.width, canvas.height);
    const [top, bottom] = [0, 1].map(() => ({ count: 0, left: Infinity, right: 0 }));
    let hash = 0;
    for (let at = 0; at < data.length; at += 4) {
      hash = (Math.imul(hash, 31) + data[at] + data[at + 1] + data[at + 2]) | 0;
      const [redMinusBlue, x] = [data[at] - data[at + 2], (at / 4) % width];
      const layer =
        redMinusBlue > 140 && data[at + 1] < 150 ? top : redMinusBlue < -120 ? bottom : null;
      if (layer)
        Object.assign(layer, {
          count: layer.count + 1,
          left: Math.min(layer.left, x),
          right: Math.max(layer.right, x),
        });
    }
    return { hash, top, bottom, corner: data[0] };
  });
}

async function middle(page) {
  const { x, y, width, height } = await page.locator("canvas").boundingBox();
  return [x + width / 2, y + height / 2];
}

const status = (page) => page.textContent("#status");
const span = ({ top }) => top.right - top.left;
const near = (actual, expected) =>
  assert.ok(Math.abs(actual - expected) <= 3, `${actual} is not ${expected}`);

test("dragging and the arrow keys pan", () =>
  visit(BOARD, ROUTE, async (page) => {
    const [start, [x, y]] = [await snapshot(page), await middle(page)];
    await page.mouse.move(x, y + 200);
    await page.mouse.down();
    await page.mouse.move(x + 40, y + 200, { steps: 4 });
    await page.mouse.up();
    near((await snapshot(page)).top.left, start.top.left + 40);
    await page.keyboard.press("ArrowRight");
    near((await snapshot(page)).top.left, start.top.left - 20);
  }));

test("the buttons, the keys and the wheel zoom", () =>
  visit(BOARD, ROUTE, async (page) => {
    const start = await snapshot(page);
    await page.click("#zoom-out");
    near(span(await snapshot(page)), span(start) / 1.5);
    await page.keyboard.press("-");
    await page.click("#zoom-in");
    await page.keyboard.press("+");
    near(span(await snapshot(page)), span(start));
    const [x, y] = await middle(page);
    await page.mouse.move(x, y + 250);
    await page.mouse.wheel(0, 300);
    await page.evaluate(() => new Promise((done) => setTimeout(done, 200)));
    near(span(await snapshot(page)), span(start) / 2);
    await page.click("#fit");
    assert.equal((await snapshot(page)).hash, start.hash);
  }));

test("each checkbox changes the picture, and a second press restores it", () =>
  visit(BOARD, ROUTE, async (page) => {
    const start = await snapshot(page);
    assert.ok(start.top.count > 0 && start.bottom.count > 0);
    for (const name of [
      "top",
      "bottom",
      "Parts",
      "Open connections",
      "Congestion",
      "Connection graph",
      "Dark",
    ]) {
      await page.getByRole("checkbox", { name, exact: true }).press("Space");
      const changed = await snapshot(page);
      assert.notEqual(changed.hash, start.hash, name);
      if (name in changed) assert.equal(changed[name].count, 0);
      assert.equal(await page.isVisible("#scale"), name === "Congestion");
      await page.keyboard.press("Space");
      assert.equal((await snapshot(page)).hash, start.hash, name);
    }
  }));

test("hovering lights a net up, and a click keeps it lit", () =>
  visit(BOARD, ROUTE, async (page) => {
    const [start, [x, y]] = [await snapshot(page), await middle(page)];
    await page.mouse.move(x, y);
    assert.equal(await status(page), "middle: 20.0 mm, 0 vias");
    const lit = await snapshot(page);
    assert.ok(lit.bottom.count === 0 && lit.top.count > 0);
    await page.mouse.move(x, y + 250);
    assert.deepEqual([await status(page), (await snapshot(page)).hash], ["", start.hash]);
    await page.mouse.click(x, y);
    await page.mouse.move(x, y + 250);
    assert.equal((await snapshot(page)).hash, lit.hash);
    await page.keyboard.press("Escape");
    assert.equal((await snapshot(page)).hash, start.hash);
  }));

test("a net is found by keyboard alone", () =>
  visit(BOARD, ROUTE, async (page) => {
    await page.keyboard.type("/DE");
    assert.deepEqual(await page.locator("#matches button").allTextContents(), ["deep"]);
    await page.keyboard.press("Enter");
    assert.match(await status(page), /^deep: 30\.\d mm, 2 vias$/);
    await page.keyboard.press("n");
    assert.match(await status(page), /^lost: .* 1 open$/);
    await page.keyboard.type("/zz");
    assert.equal(await page.textContent("#matches"), "No net matches.");
  }));

test("the list zooms to each failure and violation", () =>
  visit(
    `${BOARD}\nwire deep top 0.25 5,17 10,10`,
    "render x.loom -o x.html --show-graph --layers top",
    async (page) => {
      assert.deepEqual(
        [
          await page.isChecked("#graph"),
          await page.getByRole("checkbox", { name: "bottom" }).isChecked(),
        ],
        [true, false],
      );
      const entries = page.locator("#problems button");
      assert.equal(await entries.count(), 4);
      const start = await snapshot(page);
      await entries.last().press("Enter");
      assert.match(await status(page), /^short at .* pad U1.1$/);
      assert.ok((await snapshot(page)).top.count > 10 * start.top.count);
      await page.mouse.move(...(await middle(page)));
      assert.match(await status(page), /^U1\.1/);
    },
  ));

test("a failure's entry leads to its place", () =>
  visit(BOARD, ROUTE, async (page) => {
    await page.getByRole("button", { name: "30.5,3 has no exit" }).click();
    await page.mouse.move(...(await middle(page)));
    assert.match(await status(page), /^30\.5,3 · lost/);
  }));

test("the slider replays the routing, with its rip-ups", () =>
  visit(
    bundled("crossing"),
    "route x.loom --order input --ripup blockers --html x.html",
    async (page) => {
      const [result, texts, copper] = [await snapshot(page), [], []];
      await page.press("#step", "Home");
      for (let step = 0; step <= Number(await page.getAttribute("#step", "max")); step++) {
        texts.push(await page.textContent("#step-text"));
        copper.push((await snapshot(page)).top.count);
        await page.keyboard.press("ArrowRight");
      }
      assert.match(
        texts.join("\n"),
        /before routing\n.*wanderer: .*\n.*boxed: .*\n.*wanderer: .* ripped up\n[^]*the result$/,
      );
      assert.ok(copper[0] < result.top.count / 5 && copper.at(-1) === result.top.count);
      await page.click("#play");
      assert.equal(await page.textContent("#play"), "Pause");
      await page.getByRole("button", { name: "Play" }).waitFor();
      assert.equal((await snapshot(page)).hash, result.hash);
    },
  ));

test("a large board is sharp again after a move", () =>
  visit(bundled("bga"), "route x.loom --ripup none --html x.html", async (page) => {
    const start = await snapshot(page);
    await page.keyboard.press("+");
    assert.notEqual((await snapshot(page)).hash, start.hash);
    await page.keyboard.press("0");
    assert.equal((await snapshot(page)).hash, start.hash);
  }));

for (const [colorScheme, isDark] of [
  ["light", false],
  ["dark", true],
]) {
  test(`it follows a ${colorScheme} system`, () =>
    visit(BOARD, ROUTE, async (page) => assert.equal((await snapshot(page)).corner < 50, isDark), {
      colorScheme,
    }));
}

test("odd names stay text", () =>
  visit(ODD_DESIGN, ROUTE, async (page) => {
    assert.equal(await page.title(), "</title><b>");
    for (const name of ODD_NAMES) {
      await page.fill("#search", name);
      await page.keyboard.press("Enter");
      assert.ok((await status(page)).startsWith(`${name}: `));
    }
    assert.equal(await page.locator("b, i").count(), 0);
  }));
