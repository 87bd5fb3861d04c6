// Going to open connections, violations and warnings.

import assert from "node:assert/strict";
import { test } from "node:test";
import { BOARD, RENDER, ROUTE, ROUTE_KICAD, bundled, withPlanes } from "../designs.js";
import {
  assertFitsTheScreen,
  boxOf,
  click,
  colours,
  find,
  hover,
  isInSight,
  isVisible,
  near,
  press,
  status,
  tap,
  text,
  texts,
} from "../look.js";
import { PHONE, visit } from "../pages.js";

/** On its only layer, `wall` cuts the board in two, and `cut` cannot cross it. */
const CUT = `board 60 30
layers top
footprint F
pad 1 at 0,0 rect 2 2
end
component A F at 15,15
component B F at 45,15
net wall 30,0.4 30,29.6
net cut A.1 B.1
net aside 18,12 26,12`;
const IN_ORDER = "route x.loom --order input --ripup none --html x.html";
const [PAD_A, PAD_B, RING] = [
  [15, 15],
  [45, 15],
  [30, 15],
];

const detail = (page) => text(page, "#detail-text");
const marked = (page) => texts(page, "#panels [aria-current]");
const failures = (page) =>
  page.$eval("#scene", (it) => JSON.parse(it.textContent).after.verdict.failures);

export default () => {
  test("each failure says what to try, and is framed with both its pads", () =>
    visit(
      bundled("controller.loom"),
      "route x.loom --layers top --ripup none --html x.html",
      async (page) => {
        const [all, advice] = [await failures(page), await texts(page, "#open .advice")];
        assert.ok(all.length > 10 && advice.length === all.length);
        for (const words of advice) assert.match(words, /^(Tried|Untried): \S/);
        await page.click("#open button");
        for (const [number, { ends, at, from }] of all.slice(0, 6).entries()) {
          assert.ok(
            (await detail(page)).includes(from) && (await detail(page)).endsWith(advice[number]),
          );
          for (const place of [...ends, at])
            assert.ok(await isInSight(page, place), `${from}: ${place}`);
          await page.click("#next");
        }
      },
    ));

  test("a failure lights its pads, its air wire and its blockers, and nothing else", () =>
    visit(CUT, IN_ORDER, async (page) => {
      await page.click("#air");
      await page.click("#open button");
      for (const [x, y] of [PAD_A, PAD_B]) {
        const rim = await colours(page, [x, y - 1], 5);
        assert.ok(rim.top > 0 && rim.ink > 0);
      }
      assert.ok((await colours(page, [38, 15], 8)).ink > 0);
      const blocker = await colours(page, [30, 18], 8);
      assert.ok(blocker.top > 0 && blocker.fault > 0);
      assert.equal((await colours(page, [22, 12], 8)).top, 0);
    }));

  test("a failure is marked in the list, and keeps its text under the pointer", () =>
    visit(CUT, IN_ORDER, async (page) => {
      await page.click("#open button");
      const [words, lit] = [await detail(page), await colours(page)];
      assert.match(
        words,
        /^cut: A\.1 to B\.1 is open: other nets took the room .*net wall\)(Tried|Untried): /,
      );
      await hover(page, [22, 12]);
      assert.match(await status(page), /^aside: /);
      await click(page, [30, 18]);
      await page.hover("h1");
      assert.match(await status(page), /^wall: /);
      assert.deepEqual([await detail(page), await marked(page)], [words, [words]]);
      assert.equal((await colours(page)).hash, lit.hash);
      await page.keyboard.press("Escape");
      assert.deepEqual([await isVisible(page, "#detail"), await marked(page)], [false, []]);
    }));

  test("going to a failure pauses the replay", () =>
    visit(CUT, IN_ORDER, async (page) => {
      // In one go, so that the replay cannot end by itself.
      const labels = await page.evaluate(() =>
        ["#play", "#open button"].map((selector) => {
          document.querySelector(selector).click();
          return document.getElementById("play").textContent;
        }),
      );
      assert.deepEqual(labels, ["Pause", "Play"]);
      assert.ok((await colours(page)).fault > 0);
      assert.match(await text(page, "#step-text"), /the result$/);
    }));

  for (const [name, point, options] of [
    ["click", click],
    ["tap", tap, PHONE],
  ]) {
    test(`a ${name} on a ring goes to its failure, not to the wire below`, () =>
      visit(
        CUT,
        IN_ORDER,
        async (page) => {
          await page.click("#nets-tab");
          await point(page, RING);
          assert.match(await detail(page), /^cut: /);
          assert.ok(await isVisible(page, "#open [aria-current]"));
          assert.doesNotMatch(await status(page), /^wall/);
        },
        options,
      ));
  }

  test("on a phone, the message lies below the failure", () =>
    visit(
      CUT,
      IN_ORDER,
      async (page) => {
        await (await page.$("#open button")).tap();
        for (const place of [PAD_A, PAD_B, RING]) assert.ok(await isInSight(page, place));
        const [board, message] = [await boxOf(page, "canvas"), await boxOf(page, "#detail")];
        assert.ok(board.top > 0 && board.height > 250 && board.bottom <= message.top + 1);
        assert.ok(message.bottom < PHONE.viewport.height);
        await assertFitsTheScreen(page);
        await page.tap("#close");
        assert.ok(!(await isVisible(page, "#detail")));
      },
      PHONE,
    ));

  test("a failure that names a gap gives the gap's place", () => {
    // The straight way meets `wall` far from the slit at its end.
    const design =
      "board 60 30\nlayers top\nrules width 0.4\nnet wall 30,0.5 30,29.1\nnet cut 0.5,15 59.3,15";
    return visit(design, `${IN_ORDER} --no-neck`, async (page) => {
      const [{ gap }] = await failures(page);
      await page.click("#open button");
      const [, x, y] = (await detail(page)).match(/needs .* \(at ([\d.]+),([\d.]+)/);
      near(x, (gap.ends[0][0] + gap.ends[1][0]) / 2, 0.01);
      near(y, (gap.ends[0][1] + gap.ends[1][1]) / 2, 0.01);
      assert.ok(y > 29 && (await isInSight(page, [Number(x), Number(y)])));
    });
  });

  test("an obstacle that blocks a pad is outlined", () =>
    visit(BOARD, ROUTE, async (page) => {
      await press(page, "#open button", "30.5,3 has no exit");
      assert.ok((await colours(page, [30, 5])).fault > 0);
      assert.equal((await colours(page, [19, 14])).fault, 0);
    }));

  test("a violation lights the items at fault, and an air wire leads to its connection", () =>
    visit(`${BOARD}\nwire deep top 0.25 5,17 10,10`, RENDER, async (page) => {
      await click(page, [22, 10]);
      assert.match(await detail(page), /^middle: .*no wire joins themTry netloom route/);
      await (await find(page, "#violations button", "short")).press("Enter");
      assert.match(await detail(page), /^short at .* pad U1.1$/);
      for (const place of [
        [10.5, 9.7],
        [9.2, 11.12],
      ])
        assert.ok((await colours(page, place, 60)).fault > 0);
      await hover(page, [10.4, 9.6]);
      assert.match(await status(page), /^U1\.1/);
    }));

  test("old violations and warnings lead to their places", () =>
    visit(withPlanes(), ROUTE_KICAD, async (page) => {
      for (const [list, words] of [
        ["#old-violations", "clearance at"],
        ["#warnings", "already in the input"],
      ]) {
        await page.click("#fit");
        await press(page, `${list} button`, words);
        assert.ok((await detail(page)).startsWith(words));
        assert.ok((await isInSight(page, [5, 5.8])) && !(await isInSight(page, [25, 15])));
      }
    }));

  test("a chip's antenna faults are in the verdict, and lead to their nets", () => {
    const lef = bundled("cells.lef")
      .replaceAll("PIN A\n", "PIN A\nANTENNAGATEAREA 0.1 ;\n")
      .replaceAll("TYPE ROUTING ;", "TYPE ROUTING ; ANTENNAAREARATIO 0.01 ;");
    const files = { "x.def": bundled("counter.def"), "x.lef": lef };
    return visit(files, "route x.def --lef x.lef --html x.html", async (page) => {
      assert.match(await text(page, "#headline"), /\d+ nets over an antenna ratio/);
      await page.click("#antennas button");
      assert.match(await detail(page), /^net \S+ needs a diode at /);
      assert.ok((await colours(page)).fault > 100);
    });
  });

  test("a long list grows to the problem that is chosen", () => {
    const nets = Array.from({ length: 250 }, (_, row) => `net n${row} 2,${row + 1} 18,${row + 1}`);
    return visit(`board 20 252\n${nets.join("\n")}`, RENDER, async (page) => {
      assert.equal(await text(page, "#open + .more"), "Show more (100 of 250)");
      await page.click("#open + .more");
      assert.equal((await texts(page, "#open li")).length, 200);
      await page.click("#open button");
      await page.click("#previous");
      assert.match((await marked(page))[0], /^n249: /);
      assert.ok((await boxOf(page, "#open [aria-current]")).bottom <= page.viewport().height + 1);
      assert.ok(!(await isVisible(page, "#open + .more")));
    });
  });
};
