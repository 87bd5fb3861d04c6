// The pages of `compare` and `path`.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { ODD_DESIGN, ODD_NAMES, bundled } from "../designs.js";
import { assertFitsTheScreen, boxOf, column, near, press, text, texts, until } from "../look.js";
import { PHONE, netloom, visit } from "../pages.js";

const CROSSING = bundled("crossing.loom");
const COMPARE = "compare x.loom --ripup none --html x.html";
const HALL = { "x.map": bundled("hall.map") };
const SEARCHES = "path x.map --from 1,9 --to 21,2 --routers lee,hadlock,soukup --html x.html";

const boxes = (page, selector) =>
  page.$$eval(selector, (nodes) => nodes.map((node) => node.getBoundingClientRect().toJSON()));

export default () => {
  test("a comparison has a table, a chart and the layouts, with each order once", () =>
    visit(CROSSING, COMPARE, async (page) => {
      const orders = await column(page, "table");
      assert.ok(orders.length === 9 && orders[0] === "shortest (auto)");
      assert.equal(orders.filter((order) => /shortest|auto/.test(order)).length, 1);
      assert.deepEqual((await column(page, "table", 9)).filter(Boolean), ["best"]);
      assert.match(await text(page, ".wide svg"), /open connections[^]*vias/);
      const pictures = await boxes(page, "figure svg");
      assert.ok(pictures.length === 9 && pictures[0].height > 100);
      near(pictures[0].y, pictures[1].y, 0.5);
      assert.equal(await page.$(".note"), null);
    }));

  test("the rows sort by name and by number", () =>
    visit(
      CROSSING,
      "compare x.loom --ripup none --orders shortest,input --seeds 0-14 --html x.html",
      async (page) => {
        await press(page, "th button", "order");
        assert.deepEqual([...new Set(await column(page, "table"))], ["input", "shortest"]);
        const seeds = async () => [...new Set(await column(page, "table", 2))].map(Number);
        await press(page, "th button", "seed");
        assert.deepEqual(await seeds(), [...Array(15).keys()]);
        await press(page, "th button", "seed");
        assert.deepEqual(await seeds(), [...Array(15).keys()].reverse());
        assert.deepEqual(await texts(page, "th[aria-sort=descending]"), ["seed"]);
      },
    ));

  test("the page says which layouts it leaves out", async () => {
    for (const [args, note] of [
      ["--orders shortest,input --seeds 0-14", "24 of the 30 runs: 6 ranked below these."],
      ["--seeds 0-4 --time-limit 0", "1 of the 5 runs: 4 did not run."],
    ]) {
      await visit(CROSSING, `compare x.loom --ripup none ${args} --html x.html`, async (page) => {
        assert.equal(await text(page, ".note"), `Layouts are shown for ${note}`);
        assert.equal((await boxes(page, "figure svg")).length, parseInt(note));
      });
    }
  });

  test("two layouts are enlarged side by side, and move together", () =>
    visit(CROSSING, COMPARE, async (page) => {
      const small = await boxOf(page, "figure svg");
      for (const order of ["random", "input", "shortest"]) await press(page, "figure label", order);
      await page.click("#enlarge");
      const captions = await texts(page, "dialog figcaption");
      assert.deepEqual(
        captions.map((caption) => caption.match(/\w+/)[0]),
        ["input", "shortest"],
      );
      const [left, right] = await boxes(page, "dialog svg");
      assert.ok(
        Math.abs(left.y - right.y) < 1 &&
          left.right <= right.left &&
          left.width > 1.2 * small.width,
      );
      await press(page, "dialog button", "+");
      await press(page, "dialog button", "+");
      const zoomed = await boxes(page, "dialog svg");
      near(zoomed[1].width / right.width, 2.25, 0.1);
      await page.mouse.move(300, 300);
      await page.mouse.down();
      await page.mouse.move(250, 300, { steps: 2 });
      await page.mouse.up();
      const hasMoved = (x) =>
        Math.abs(document.querySelectorAll("dialog svg")[1].getBoundingClientRect().x - x) < 3;
      await until(page, hasMoved, zoomed[1].x - 50);
      await page.keyboard.press("Escape");
      await until(page, () => !document.querySelector("dialog"));
    }));

  test("on a phone, both reports fit, and two pictures lie above each other", async () => {
    for (const [design, args] of [
      [CROSSING, COMPARE],
      [HALL, SEARCHES],
    ]) {
      await visit(
        design,
        args,
        async (page) => {
          await assertFitsTheScreen(page);
          for (const label of (await page.$$("figure label")).slice(0, 2)) await label.tap();
          await page.tap("#enlarge");
          const [upper, lower] = await boxes(page, "dialog svg");
          assert.ok(
            upper.bottom <= lower.top &&
              lower.bottom <= PHONE.viewport.height &&
              lower.right <= 390,
          );
        },
        PHONE,
      );
    }
  });

  test("the page of searches has a key to its colours", () =>
    visit(HALL, SEARCHES, async (page) => {
      assert.deepEqual(await texts(page, ".key li"), [
        "start",
        "goal",
        "path",
        "blocked",
        "free",
        "explored, from first to last",
      ]);
      const [inKey, inPicture] = await page.evaluate(() => {
        const style = (selector, at = 0) =>
          getComputedStyle(document.querySelectorAll(selector)[at]);
        const picture = [
          style("circle").fill,
          style("circle", 1).fill,
          style(".path").stroke,
          style(".blocked").fill,
          style("rect").fill,
        ];
        return [picture.map((_, at) => style(".key span", at).backgroundColor), picture];
      });
      assert.deepEqual(inKey, inPicture);
      assert.match(
        await page.$eval(".key li:last-child span", (it) => getComputedStyle(it).backgroundImage),
        /^linear-gradient/,
      );
    }));

  test("odd names stay text in a comparison and in its dialog", () =>
    visit(
      { "x.loom": ODD_DESIGN, "<b>": "=1+1" },
      "compare x.loom --orders input,@<b> --html x.html",
      async (page) => {
        assert.equal(await page.title(), "Runs on </title><b>");
        await press(page, "th button", "order");
        assert.deepEqual(await column(page, "table"), ["@<b>", "input"]);
        await press(page, "figure label", "@<b>");
        await page.click("#enlarge");
        const words = await text(page, "dialog");
        assert.ok([...ODD_NAMES, "@<b>"].every((name) => words.includes(name)));
        assert.deepEqual(await texts(page, "b, i"), []);
      },
    ));

  test("rsvg-convert draws each kind of picture", () => {
    for (const args of [
      "route x.loom --svg",
      "render x.loom --show-graph -o",
      "compare x.loom --svg",
    ]) {
      const cwd = netloom(ODD_DESIGN, `${args} x.svg`);
      assert.ok(execFileSync("rsvg-convert", ["x.svg"], { cwd }).length > 3000, args);
    }
  });
};
