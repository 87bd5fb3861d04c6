import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { ODD_DESIGN, ODD_NAMES, bundled, folder, netloom, visit } from "./pages.js";

test("a comparison has a table, a chart and the layouts side by side", () =>
  visit(bundled("crossing"), "compare x.loom --ripup none --html x.html", async (page) => {
    assert.equal(await page.locator("tbody tr").count(), 10);
    assert.equal(await page.locator("tbody tr", { hasText: "best" }).count(), 1);
    assert.match(await page.textContent(".chart svg"), /open connections[^]*vias/);
    const boxes = await Promise.all(
      (await page.locator("figure svg").all()).map((picture) => picture.boundingBox()),
    );
    assert.ok(boxes.length === 10 && boxes[0].y === boxes[1].y && boxes[0].height > 100);
  }));

test("odd names stay text in a comparison", () =>
  visit(ODD_DESIGN, "compare x.loom --orders input --html x.html", async (page) => {
    assert.equal(await page.title(), "Runs on </title><b>");
    const text = await page.textContent("figure svg");
    assert.ok(ODD_NAMES.every((name) => text.includes(name)));
    assert.equal(await page.locator("b, i").count(), 0);
  }));

test("rsvg-convert draws each kind of picture", () => {
  for (const args of [
    "route x.loom --svg",
    "render x.loom --show-graph -o",
    "compare x.loom --svg",
  ]) {
    netloom(ODD_DESIGN, `${args} x.svg`);
    assert.ok(execFileSync("rsvg-convert", ["x.svg"], { cwd: folder }).length > 3000, args);
  }
});
