// Runs the program in a folder of its own, and opens what it writes in Chromium.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const program = resolve(process.env.NETLOOM ?? "target/debug/netloom");
const executablePath =
  process.env.CHROMIUM ?? execFileSync("which", ["chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath });
export const folder = mkdtempSync(join(tmpdir(), "netloom-"));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

export const bundled = (name) => readFileSync(`designs/${name}.loom`, "utf8");

export const ODD_NAMES = ["</script><b>", 'a&"b', "=1+1", "Ω/µ"];
/** A design whose names need escaping. It has one layer, so that crossing nets stay open. */
export const ODD_DESIGN = `design </title><b>
board 20 20
layers <i>
footprint F
pad 1 at 0,0 circle 1
end
${ODD_NAMES.map((name, row) => `component ${name} F at 0.8,${4 + 4 * row}\nnet ${name} ${name}.1 19.6,${4 + 4 * row}`).join("\n")}
obstacle rect 9,0 11,13`;

/** Runs the program on `design`. Removes earlier outputs, so that no test reads a stale one. */
export function netloom(design, args) {
  for (const name of readdirSync(folder)) rmSync(join(folder, name));
  writeFileSync(join(folder, "x.loom"), design);
  const { status, stderr } = spawnSync(program, args.split(" "), { cwd: folder });
  assert.ok(status === 0 || status === 1, `${args}: ${stderr}`);
}

/** Opens the page that `args` writes. Fails if the page logs, throws, or loads another file. */
export async function visit(design, args, use, options = {}) {
  netloom(design, args);
  const url = pathToFileURL(join(folder, "x.html")).href;
  const page = await browser.newPage({ viewport: { width: 1100, height: 700 }, ...options });
  const complaints = [];
  page.setDefaultTimeout(20000);
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(String(error)));
  page.on("request", (request) => request.url() === url || complaints.push(request.url()));
  try {
    await page.goto(url);
    assert.deepEqual(complaints, []);
    await use(page);
    assert.deepEqual(complaints, []);
  } finally {
    await page.close();
  }
}
