// Moving over the board, its switches, and what the pointer finds on it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { BOARD, RENDER, ROUTE, ROUTE_KICAD, bundled, withPlanes } from "../designs.js";
import {
  chooseNet,
  click,
  colours,
  drawn,
  find,
  hover,
  isVisible,
  near,
  pixelOf,
  press,
  status,
  tap,
  until,
} from "../look.js";
import { PHONE, visit } from "../pages.js";

const EMPTY = [20, 6];
const span = ({ left, right }) => right - left;

/** In the page: notes the box of each text that is drawn on a canvas. */
function noteTexts() {
  const { fillText } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
    const [{ e: x, f: y }, size] = [this.getTransform(), this.measureText(text)];
    const [left, right] = [x - size.actualBoundingBoxLeft, x + size.actualBoundingBoxRight];
    const [top, bottom] = [y - size.actualBoundingBoxAscent, y + size.actualBoundingBoxDescent];
    (this.canvas.written ??= []).push({ text, left, right, top, bottom });
    window.written = this.canvas.written;
    fillText.call(this, text, ...place);
  };
}

export default () => {
  test("dragging and the arrow keys pan", () =>
    visit(BOARD, ROUTE, async (page) => {
      const [start, [x, y]] = [await colours(page), await pixelOf(page, EMPTY)];
      await page.mouse.move(x, y);
      await page.mouse.down();
      await page.mouse.move(x + 40, y, { steps: 4 });
      await page.mouse.up();
      near((await colours(page)).left, start.left + 40);
      await page.keyboard.press("ArrowRight");
      near((await colours(page)).left, start.left - 20);
    }));

  test("the buttons, the keys and the wheel zoom", () =>
    visit(BOARD, ROUTE, async (page) => {
      const start = await colours(page);
      await page.click("#zoom-out");
      near(span(await colours(page)), span(start) / 1.5);
      await page.keyboard.press("-");
      await page.click("#zoom-in");
      await page.keyboard.press("+");
      near(span(await colours(page)), span(start));
      await hover(page, EMPTY);
      const bounds = await page.$eval("canvas", (canvas) => canvas.dataset.bounds);
      await page.mouse.wheel({ deltaY: 300 });
      await until(page, (old) => document.querySelector("canvas").dataset.bounds !== old, bounds);
      near(span(await colours(page)), span(start) / 2);
      await page.click("#fit");
      assert.equal((await colours(page)).hash, start.hash);
    }));

  test("one finger pans, and two zoom", () =>
    visit(
      BOARD,
      ROUTE,
      async (page) => {
        const width = async () =>
          (await pixelOf(page, [30, 10]))[0] - (await pixelOf(page, [10, 10]))[0];
        const [before, [x, y]] = [await width(), await pixelOf(page, EMPTY)];
        const first = await page.touchscreen.touchStart(x, y);
        await first.move(x - 40, y);
        near((await pixelOf(page, EMPTY))[0], x - 40);
        const second = await page.touchscreen.touchStart(x, y);
        await second.move(x + 40, y);
        await second.end();
        await first.end();
        near(await width(), 2 * before);
        assert.equal(await status(page), "");
      },
      PHONE,
    ));

  test("each checkbox changes the picture, and a second press restores it", () =>
    visit(BOARD, ROUTE, async (page) => {
      const start = await colours(page);
      assert.ok(start.top > 0 && start.bottom > 0);
      for (const name of [
        "top",
        "bottom",
        "Parts",
        "Open connections",
        "Congestion",
        "Connection graph",
        "Dark",
      ]) {
        await (await (await find(page, "#switches label", name)).$("input")).press(" ");
        const changed = await colours(page);
        assert.notEqual(changed.hash, start.hash, name);
        if (name in changed) assert.equal(changed[name], 0);
        assert.equal(await isVisible(page, "#scale"), name === "Congestion");
        await page.keyboard.press(" ");
        assert.equal((await colours(page)).hash, start.hash, name);
      }
    }));

  test("render chooses the layers and the graph", () =>
    visit(BOARD, `${RENDER} --show-graph --layers top`, async (page) => {
      const ticks = await page.$$eval("#layers input, #graph", (all) =>
        all.map((it) => it.checked),
      );
      assert.deepEqual(ticks, [true, false, true]);
    }));

  test("hovering lights a net up, and a click keeps it lit", () =>
    visit(BOARD, ROUTE, async (page) => {
      const start = await colours(page);
      await hover(page, [20, 10]);
      assert.equal(await status(page), "middle: 20.0 mm, 0 vias");
      const lit = await colours(page);
      assert.ok(lit.bottom === 0 && lit.top > 0);
      await hover(page, EMPTY);
      assert.deepEqual([await status(page), (await colours(page)).hash], ["", start.hash]);
      await click(page, [20, 10]);
      await hover(page, EMPTY);
      assert.equal((await colours(page)).hash, lit.hash);
      await page.keyboard.press("Escape");
      assert.equal((await colours(page)).hash, start.hash);
    }));

  test("what has no net is not labelled with the chosen one", () =>
    visit(BOARD, ROUTE, async (page) => {
      await click(page, [20, 10]);
      await hover(page, [6, 10]);
      assert.equal(await status(page), "U1.2 · no net");
      await hover(page, [20, 14]);
      assert.doesNotMatch(await status(page), /middle|^$/);
      await hover(page, EMPTY);
      assert.match(await status(page), /^middle/);
    }));

  for (const [name, point, options] of [
    ["click", click],
    ["tap", tap, PHONE],
  ]) {
    test(`a ${name} keeps a pad's name`, () =>
      visit(
        BOARD,
        ROUTE,
        async (page) => {
          for (const [place, label] of [
            [[10, 10], "U1.1 · middle: 20.0 mm, 0 vias"],
            [[6, 10], "U1.2 · no net"],
            [EMPTY, ""],
          ]) {
            await point(page, place);
            await page.hover("h1");
            assert.equal(await status(page), label);
          }
        },
        options,
      ));

    test(`a ${name} chooses a pour, and another lets go of it`, () =>
      visit(
        withPlanes(),
        ROUTE_KICAD,
        async (page) => {
          const start = await colours(page);
          await point(page, [15, 8]);
          await page.hover("h1");
          assert.match(await status(page), /^pour on In1\.Cu · GND: /);
          assert.notEqual((await colours(page)).hash, start.hash);
          await point(page, [18, 8]);
          await page.hover("h1");
          assert.deepEqual([await status(page), (await colours(page)).hash], ["", start.hash]);
        },
        options,
      ));
  }

  test("hovering names the uppermost pour that is shown, and dims nothing", () =>
    visit(withPlanes(), ROUTE_KICAD, async (page) => {
      await press(page, "#layers label", "In1.Cu");
      const start = await colours(page);
      await hover(page, [15, 8]);
      assert.match(await status(page), /^pour on In2\.Cu · \+5V: /);
      assert.equal((await colours(page)).hash, start.hash);
    }));

  test("a blind via is shown and found only with its layers", () => {
    const files = withPlanes();
    const via = '(via blind (at 15 8) (size 1) (drill 0.3) (layers "F.Cu" "In1.Cu") (net 1))';
    files["x.kicad_pcb"] = files["x.kicad_pcb"].replace("(segment", `${via} (segment`);
    return visit(files, "render x.kicad_pcb -o x.html --layers B.Cu", async (page) => {
      for (const [layer, isThere] of [
        ["In2.Cu", false],
        ["In1.Cu", true],
      ]) {
        await press(page, "#layers label", layer);
        assert.equal((await colours(page, [15, 8])).via > 0, isThere);
        await hover(page, [15, 8]);
        assert.equal((await status(page)).startsWith("GND: "), isThere);
      }
    });
  });

  test("one layer of a chip shows only the vias that touch it", () => {
    const files = { "x.def": bundled("counter.def"), "x.lef": bundled("cells.lef") };
    return visit(files, "route x.def --lef x.lef --html x.html", async (page) => {
      await page.click("#parts");
      const [boxes, counts] = [await page.$$("#layers input"), [(await colours(page)).via]];
      for (const box of boxes) {
        await box.click();
        counts.push((await colours(page)).via);
      }
      // With no layer, only the outline has a colour like that of a via.
      const [all, onlyTop] = [counts[0], counts.at(-2)].map((count) => count - counts.at(-1));
      assert.ok(all > 1000 && onlyTop < all / 10, `${onlyTop} of ${all}`);
    });
  });

  test("a net on hidden layers is lit, and its label names them", () =>
    visit(BOARD, ROUTE, async (page) => {
      await press(page, "#layers label", "top");
      assert.equal((await colours(page)).top, 0);
      await chooseNet(page, "middle");
      assert.equal(await status(page), "middle: 20.0 mm, 0 vias (hidden: top)");
      assert.ok((await colours(page, [20, 10])).top > 0);
    }));

  test("the vias that are added to the finished board are on the page", () => {
    const files = withPlanes();
    files["x.kicad_pcb"] = files["x.kicad_pcb"].replace(
      '(zone (net 2) (net_name "+5V")',
      '(zone (net 1) (net_name "GND")',
    );
    return visit(files, `${ROUTE_KICAD} --stitch 4`, async (page) => {
      const [, vias] = (await page.$eval("#facts", (it) => it.textContent)).match(/(\d+) vias/);
      await chooseNet(page, "GND");
      assert.ok(vias > 10);
      assert.match(await status(page), new RegExp(`, ${vias} vias`));
    });
  });

  test("no part's name covers another", () => {
    const parts = [0, 1, 2, 3, 4, 5].map(
      (at) => `component R10${at} F at ${8 + 4 * at},${10 + at / 10}`,
    );
    const design = `board 40 20\nfootprint F\npad 1 at 0,0 circle 0.3\nbody 0.6 9\nend\n${parts.join("\n")}`;
    return visit(
      design,
      RENDER,
      async (page) => {
        await drawn(page);
        const names = await page.evaluate(() => window.written);
        const meet = (a, b) =>
          a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
        assert.equal(names.length, parts.length);
        for (const a of names)
          assert.deepEqual(
            names.filter((b) => meet(a, b)),
            [a],
          );
      },
      { ...PHONE, prepare: noteTexts },
    );
  });

  test("a large board is sharp again after a move", () => {
    const wire = (row) =>
      `net n${row} 1,${row / 2} 59,${row / 2}\nwire n${row} top 0.2 ` +
      Array.from({ length: 59 }, (_, x) => `${x + 1},${row / 2}`).join(" ");
    const design = `board 60 31\n${Array.from({ length: 60 }, (_, row) => wire(row + 1)).join("\n")}`;
    return visit(design, RENDER, async (page) => {
      const start = await colours(page);
      await page.keyboard.press("-");
      near(span(await colours(page)), span(start) / 1.5);
      await page.keyboard.press("0");
      assert.equal((await colours(page)).hash, start.hash);
    });
  });

  for (const isDark of [false, true]) {
    test(`it follows a ${isDark ? "dark" : "light"} system, until the other theme is chosen`, () =>
      visit(
        BOARD,
        ROUTE,
        async (page) => {
          const looksDark = async () => (await colours(page)).corner < 50;
          assert.equal(await looksDark(), isDark);
          await page.click("#dark");
          await page.reload();
          const now = [await looksDark(), await page.$eval("#dark", (box) => box.checked)];
          assert.deepEqual(now, [!isDark, !isDark]);
        },
        { isDark },
      ));
  }

  test("the theme can be chosen where the browser stores nothing", () => {
    const prepare = () =>
      Object.defineProperty(window, "localStorage", {
        get() {
          throw new DOMException("", "SecurityError");
        },
      });
    return visit(
      BOARD,
      ROUTE,
      async (page) => {
        await page.click("#dark");
        assert.ok((await colours(page)).corner < 50);
      },
      { prepare },
    );
  });
};
