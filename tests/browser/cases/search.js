// Finding a net by its name.

import assert from "node:assert/strict";
import { test } from "node:test";
import { BOARD, RENDER, ROUTE } from "../designs.js";
import { find, isVisible, status, text, texts } from "../look.js";
import { PHONE, visit } from "../pages.js";

const BUS = `board 20 70\n${Array.from({ length: 60 }, (_, bit) => `net D${bit} 2,${bit + 5} 18,${bit + 5}`).join("\n")}`;
const active = (page) => text(page, "#matches [aria-selected=true]");

export default () => {
  test("a net is found by keyboard alone", () =>
    visit(BOARD, ROUTE, async (page) => {
      await page.keyboard.type("/DE");
      assert.deepEqual(await texts(page, "#matches li"), ["deep"]);
      await page.keyboard.press("Enter");
      assert.match(await status(page), /^deep: 30\.\d mm, 2 vias$/);
      await page.keyboard.press("n");
      assert.match(await status(page), /^lost: .* 1 open$/);
      await page.keyboard.type("/zz");
      assert.equal(await text(page, "#found"), "No net matches.");
    }));

  test("it says how many nets match", () =>
    visit(BUS, RENDER, async (page) => {
      await page.keyboard.type("/d");
      assert.equal((await texts(page, "#matches li")).length, 50);
      assert.equal(await text(page, "#match-count"), "50 of 60 nets. Type more to narrow them.");
      await page.keyboard.type("5");
      assert.equal(await text(page, "#match-count"), "11 nets");
    }));

  test("the arrow keys go through the matches, and Esc leaves the search", () =>
    visit(BUS, RENDER, async (page) => {
      await page.keyboard.type("/d5");
      const seen = [await active(page)];
      for (const key of ["ArrowUp", "ArrowDown", "ArrowDown", "ArrowDown"]) {
        await page.keyboard.press(key);
        seen.push(await active(page));
      }
      assert.deepEqual(seen, ["D5", "D59", "D5", "D50", "D51"]);
      await page.keyboard.press("Enter");
      assert.match(await status(page), /^D51: /);
      await page.keyboard.type("/d");
      assert.ok(await isVisible(page, "#found"));
      await page.keyboard.press("Escape");
      assert.ok(!(await isVisible(page, "#found")));
      const state = () => [document.getElementById("search").value, document.activeElement.id];
      assert.deepEqual(await page.evaluate(state), ["", "board"]);
      assert.match(await status(page), /^D51: /);
    }));

  test("a tap takes a match", () =>
    visit(
      BUS,
      RENDER,
      async (page) => {
        await page.type("#search", "d2");
        await (await find(page, "#matches li", "D21")).tap();
        assert.match(await status(page), /^D21: /);
        assert.ok(!(await isVisible(page, "#found")));
      },
      PHONE,
    ));
};
