// The replay of the routing.

import assert from "node:assert/strict";
import { test } from "node:test";
import { bundled } from "../designs.js";
import { chooseNet, colours, status, text, until } from "../look.js";
import { visit } from "../pages.js";

const CROSSING = bundled("crossing.loom");
const RIP_UP = "route x.loom --order input --ripup blockers --html x.html";

export default () => {
  test("the slider replays the routing, with its rip-ups", () =>
    visit(CROSSING, RIP_UP, async (page) => {
      const [result, steps, copper] = [await colours(page), [], []];
      await page.focus("#step");
      await page.keyboard.press("Home");
      for (let left = await page.$eval("#step", (slider) => slider.max); left >= 0; left--) {
        steps.push(await text(page, "#step-text"));
        copper.push((await colours(page)).top);
        await page.keyboard.press("ArrowRight");
      }
      assert.match(
        steps.join("\n"),
        /before routing\n.*wanderer: .*\n.*boxed: .*\n.*wanderer: .* ripped up\n[^]*the result$/,
      );
      assert.ok(copper[0] < result.top / 5 && copper.at(-1) === result.top);
      const label = (button) => (button.click(), button.textContent);
      assert.equal(await page.$eval("#play", label), "Pause");
      await until(page, () => document.getElementById("play").textContent === "Play");
      assert.equal((await colours(page)).hash, result.hash);
    }));

  test("a chosen net has the length of the step, and its ripped-up wires stand out", () =>
    visit(CROSSING, RIP_UP, async (page) => {
      await chooseNet(page, "wanderer");
      await page.click("#fit");
      const length = async () => parseFloat((await status(page)).split(": ")[1]);
      const final = await length();
      await page.focus("#step");
      await page.keyboard.press("Home");
      assert.equal(await status(page), "wanderer: 0 mm, 0 vias at step 0");
      await page.keyboard.press("ArrowRight");
      assert.ok(0 < (await length()) && (await length()) < final);
      await page.keyboard.press("ArrowRight");
      await page.keyboard.press("ArrowRight");
      const lit = (await colours(page)).fault;
      await page.keyboard.press("Escape");
      assert.ok(lit > 100 && lit >= (await colours(page)).fault, `${lit}`);
    }));
};
