// The verdict, the tables, and before and after.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  BOARD,
  ODD_DESIGN,
  ODD_NAMES,
  RENDER,
  ROUTE,
  ROUTE_KICAD,
  withPlanes,
} from "../designs.js";
import {
  assertFitsTheScreen,
  boxOf,
  chooseNet,
  colours,
  column,
  find,
  isInSight,
  isVisible,
  press,
  rows,
  status,
  text,
  texts,
} from "../look.js";
import { PHONE, visit } from "../pages.js";

/** Pair `A` is coupled and `B` is not. The nets of `loose` differ too much in length. */
const WIRED = `board 60 40
rules width 0.2 clearance 0.15
${[
  ["A+", 0.2, "2,36.35 30,36.35"],
  ["A-", 0.2, "2,36 30,36"],
  ["B+", 0.2, "2,30 30,30"],
  ["B-", 0.2, "2,26 31,26"],
  ["D2", 0.25, "40,20 50,20"],
  ["D10", 0.25, "40,18 58,18"],
  ["VCC", 0.8, "2,10 22,10"],
  ["+3V3", 0.3, "2,5 12,5"],
]
  .map(([net, width, ends]) => `net ${net} ${ends}\nwire ${net} top ${width} ${ends}`)
  .join("\n")}
pair A+ A- width 0.2 gap 0.15
pair B+ B- width 0.2 gap 0.15
length tight tolerance 1 nets A+ A-
length loose tolerance 1 nets D2 D10`;

/** An obstacle has been put on the wire of `hit`. */
const DAMAGED = `board 40 20
obstacle rect 19,8 21,12
net hit 2,10 38,10
net spared 2,3 38,3
wire hit top 0.25 2,10 38,10
wire spared top 0.25 2,3 20,1 38,3`;

async function facts(page) {
  const values = await texts(page, "#facts dd");
  return Object.fromEntries((await texts(page, "#facts dt")).map((name, at) => [name, values[at]]));
}

export default () => {
  test("the page opens with the verdict", () =>
    visit(BOARD, `${ROUTE} --width 0.3 --no-neck`, async (page) => {
      assert.match(await text(page, "#headline"), /^1 open connection/);
      const { Wiring, Warnings, Options, ...rest } = await facts(page);
      assert.deepEqual(rest, {
        Connections: "2 of 3 routed",
        Violations: "none",
        "Rules not obeyed": "none",
        "Old violations": "none",
        Smallest: "track 0.3 mm, via 0.6 mm, drill 0.3 mm",
      });
      assert.match(`${Wiring}; ${Warnings}`, /^50\.\d mm of track, 2 vias; none$/);
      assert.equal(Options, ["--no-neck=*", "--via-cost 1mm", "--width 0.3mm"].join(""));
      assert.ok((await boxOf(page, "#open")).top < page.viewport().height);
      await page.click("#options summary");
      assert.match(await text(page, "#options"), /effortnormal/);
    }));

  test("the verdict names the rules not obeyed, the old violations and the warnings", () =>
    visit(withPlanes(), ROUTE_KICAD, async (page) => {
      assert.match(
        await text(page, "#headline"),
        /^Fully routed, no new violation · 1 rule not obeyed, 1 old violation, \d warnings$/,
      );
      assert.deepEqual(await texts(page, "#rules li"), ["legible"]);
      assert.match(await text(page, "#old-violations"), /^clearance at .*J1\.1/);
      const all = await facts(page);
      assert.equal(all.Warnings, String((await texts(page, "#warnings li")).length));
      assert.equal(all.Planes, "2, with 20.0 mm of other nets' tracks");
      assert.equal(all.Options, "the defaults");
    }));

  test("the options include the settings file", () => {
    const files = {
      "x.loom": BOARD,
      "x.netloom.toml": 'skip = ["lost"]\n[[net]]\nmatch = ["middle"]\nwidth = "0.5mm"',
    };
    return visit(files, "route x.loom --html x.html", async (page) =>
      assert.deepEqual(await texts(page, "#facts code"), [
        "[[net]] match = middle; width = 0.5mm",
        "--settings x.netloom.toml",
        "--skip lost",
      ]),
    );
  });

  test("a run on some nets says so, and one on all does not", async () => {
    await visit(BOARD, `${ROUTE} --nets middle`, async (page) => {
      assert.equal(
        await text(page, "#headline"),
        "The chosen nets are routed, no violation · only 1 of 3 nets",
      );
      assert.match(await text(page, "#scope"), /^This run was on 1 of the design's 3 nets/);
    });
    await visit(BOARD, ROUTE, async (page) => {
      assert.deepEqual([await page.$("#scope"), await isVisible(page, "#sides")], [null, false]);
      assert.deepEqual(await texts(page, "#tabs button"), ["Verdict", "Nets"]);
    });
  });

  test("a run on some nets leaves out the length groups of the others", () =>
    visit(WIRED, "route x.loom --nets A+,A- --html x.html", async (page) =>
      assert.equal((await facts(page))["Length groups"], "1 of 1 met"),
    ));

  test("nets come worst first, and each column sorts both ways", () =>
    visit(BOARD, ROUTE, async (page) => {
      await page.focus("#verdict-tab");
      await page.keyboard.press("ArrowRight");
      assert.deepEqual(await column(page, "#nets"), ["lost", "deep", "middle"]);
      assert.deepEqual((await rows(page, "#nets"))[2], ["middle", "0", "0", "0", "20.0", "0.250"]);
      for (const [heading, order] of [
        ["Net", "deep lost middle"],
        ["Net", "middle lost deep"],
        ["Length", "deep middle lost"],
        ["Length", "lost middle deep"],
        ["Least width", "deep middle lost"],
        ["Least width", "deep middle lost"],
      ]) {
        await press(page, "#nets th button", heading);
        assert.equal((await column(page, "#nets")).join(" "), order);
        assert.match(await text(page, "#nets th[aria-sort]"), new RegExp(`^${heading}`));
      }
      await page.click("#nets .order button");
      assert.deepEqual(await column(page, "#nets"), ["lost", "deep", "middle"]);
    }));

  for (const [way, options] of [["click"], ["tap", PHONE]]) {
    test(`a ${way} on a row shows it on the board`, () =>
      visit(
        WIRED,
        RENDER,
        async (page) => {
          for (const [tab, order, label, lit, dark] of [
            [
              "nets",
              ["D10", "D2"],
              /^D10: 18\.0 mm/,
              [
                [41, 18],
                [57, 18],
              ],
              [45, 20],
            ],
            [
              "pairs",
              ["B+/-", "A+/-"],
              /^B\+ and B-: 28\.5 mm, 0% coupled/,
              [
                [3, 30],
                [30, 26],
              ],
              [16, 36],
            ],
            [
              "lengths",
              ["loose", "tight"],
              /^loose: 2 nets, 10\.000 to 18\.000 mm, not met/,
              [
                [41, 20],
                [57, 18],
              ],
            ],
            [
              "supplies",
              ["+3V3", "VCC"],
              /^\+3V3: 10\.0 mm/,
              [
                [3, 5],
                [11, 5],
              ],
            ],
          ]) {
            await page[way](`#${tab}-tab`);
            assert.deepEqual((await column(page, `#${tab}`)).slice(0, 2), order);
            await page[way](`#${tab} tbody td:last-child`);
            assert.match(await status(page), label);
            assert.deepEqual(await texts(page, "#panels [aria-current] button"), [order[0]]);
            for (const place of lit)
              assert.ok(
                (await isInSight(page, place)) && (await colours(page, place)).top > 0,
                `${tab}: ${place}`,
              );
            if (dark) assert.equal((await colours(page, dark)).top, 0);
            await assertFitsTheScreen(page);
          }
          assert.deepEqual((await rows(page, "#supplies"))[1], [
            "VCC",
            "0",
            "no",
            "0.800",
            "0.800",
            "20.0",
            "0",
          ]);
        },
        options,
      ));
  }

  test("the plane with other nets' tracks comes first, and shows them", () =>
    visit(withPlanes(), ROUTE_KICAD, async (page) => {
      await page.click("#planes-tab");
      assert.deepEqual(await rows(page, "#planes"), [
        ["+5V", "In2.Cu", "20.0", "1"],
        ["GND", "In1.Cu", "0.0", "1"],
      ]);
      for (const [net, label, isCut] of [
        ["+5V", "+5V on In2.Cu", true],
        ["GND", "GND on In1.Cu", false],
      ]) {
        await press(page, "#planes td", net);
        assert.ok((await status(page)).startsWith(label));
        assert.equal((await colours(page, [15, 15], 8)).fault > 0, isCut);
      }
    }));

  test("a repair shows before and after", () =>
    visit(DAMAGED, "route x.loom --repair --html x.html", async (page) => {
      const [open, violations, track] = await rows(page, "#before-after");
      assert.deepEqual(
        [open, violations],
        [
          ["Open connections", "0", "0"],
          ["Violations", "1", "0"],
        ],
      );
      assert.ok(track[1] === "72.2 mm" && parseFloat(track[2]) > 73);
      const OLD = [19.2, 10];
      const looks = async (side) => {
        await page.click(`#sides [value=${side}]`);
        return [await colours(page, OLD), await colours(page)];
      };
      assert.equal((await looks("after"))[0].top, 0);
      assert.ok((await looks("before"))[0].top > 0);
      const [there, whole] = await looks("changes");
      assert.ok(there.fault > 0 && whole.added > 100 && whole.top === 0);
      assert.ok(await isVisible(page, "#change-key"));

      await page.click("#changes-tab");
      assert.deepEqual(await column(page, "#changes"), ["hit"]);
      await press(page, "#problems-before button", "keepout");
      assert.equal(await page.$eval("#sides :checked", (radio) => radio.value), "before");
      await press(page, "#changes td", "hit");
      assert.match(await status(page), /^hit: removed [\d.]+ mm, added [\d.]+ mm$/);
      assert.equal(await page.$eval("#sides :checked", (radio) => radio.value), "changes");
    }));

  test("so does a redo", () =>
    visit(
      DAMAGED,
      "route x.loom --redo --nets spared --html x.html",
      async (page) => {
        assert.deepEqual((await rows(page, "#before-after"))[2], ["Track", "36.2 mm", "36.0 mm"]);
        await chooseNet(page, "spared");
        assert.equal((await colours(page, [20, 1])).top, 0);
        await (await find(page, "#sides label", "Before")).tap();
        assert.equal(await status(page), "spared: 36.2 mm, 0 vias");
        assert.ok((await colours(page, [20, 1])).top > 0);
        await assertFitsTheScreen(page);
      },
      PHONE,
    ));

  test("odd names stay text on the board and in the search", () =>
    visit(ODD_DESIGN, ROUTE, async (page) => {
      assert.equal(await page.title(), "</title><b>");
      for (const name of ODD_NAMES) {
        await chooseNet(page, name);
        assert.ok((await status(page)).startsWith(`${name}: `));
      }
      await page.keyboard.type("/<");
      assert.deepEqual(await texts(page, "#matches li"), [ODD_NAMES[0]]);
      assert.deepEqual(await texts(page, "b, i"), []);
    }));

  test("odd names stay text in every list and table", async () => {
    const odd = (name) => `<b>${name}</b>&amp;`;
    const names = { ground: odd("g"), supply: odd("s"), signal: odd("d"), rule: odd("r") };
    const loom = WIRED.replace(/\b(A\+|D2|loose)(?=\s)/g, odd).concat(
      `\nnet ${odd("o")} 40,5 50,5`,
    );
    const seen = new Set();
    for (const [design, args] of [
      [withPlanes(names), `${ROUTE_KICAD} --repair --skip ${odd("g")}`],
      [withPlanes(names), ROUTE_KICAD],
      [loom, RENDER],
    ]) {
      await visit(design, args, async (page) => {
        const found = await page.evaluate(() =>
          [...document.querySelectorAll("#tabs button")].flatMap((tab) => {
            tab.click();
            const panel = document.querySelector("#panels > :not([hidden])");
            const shown = [...panel.querySelectorAll("li button, td button")].map((entry) => {
              entry.click();
              return document.querySelector("main b") ? "markup" : "";
            });
            const places = [panel, ...panel.querySelectorAll("[id]")];
            return [
              ...shown,
              ...places.filter((it) => it.textContent.includes("</b>&amp;")).map((it) => it.id),
            ];
          }),
        );
        for (const id of found) seen.add(id);
        assert.deepEqual(await texts(page, "b"), []);
      });
    }
    const ids =
      "facts options open violations rules old-violations warnings nets pairs lengths planes supplies changes problems-before";
    assert.deepEqual(
      ids.split(" ").filter((id) => !seen.has(id)),
      [],
    );
    assert.ok(!seen.has("markup"));
  });
};
