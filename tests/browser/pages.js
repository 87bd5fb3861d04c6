// Runs the program in folders of its own, and opens what it writes in a browser.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, describe } from "node:test";
import { pathToFileURL } from "node:url";
import { launch } from "./browsers.js";

/** Only a page that hangs should fail, and not one on a busy machine. */
const PATIENCE_MS = 120000;
const DESKTOP = { width: 1200, height: 700 };
export const PHONE = { viewport: { width: 390, height: 780, hasTouch: true } };

const program = resolve(process.env.NETLOOM ?? "target/debug/netloom");
const root = mkdtempSync(join(tmpdir(), "netloom-"));
/** The folder of each run, and the tab for each theme of the system. */
const [runs, tabs] = [new Map(), new Map()];
let browserName;

/** Runs the tests of all files in `cases` in one browser, since that takes long to start. */
export async function runAll(name) {
  browserName = name;
  after(async () => {
    for (const tab of tabs.values()) await tab.browser().close();
    rmSync(root, { recursive: true });
  });
  const folder = new URL("cases/", import.meta.url);
  const files = readdirSync(folder);
  const cases = await Promise.all(files.map((file) => import(new URL(file, folder))));
  files.forEach((file, at) => describe(`${file} in ${name}`, cases[at].default));
}

/** Runs the program on a `.loom` design, or on files by their names. Returns its folder. */
export function netloom(design, args) {
  const files = typeof design === "string" ? { "x.loom": design } : design;
  const key = JSON.stringify([files, args]);
  if (!runs.has(key)) {
    const cwd = mkdtempSync(join(root, "run-"));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const { status, stderr } = spawnSync(program, args.split(" "), { cwd });
    assert.ok(status === 0 || status === 1, `${args}: ${stderr}`);
    runs.set(key, cwd);
  }
  return runs.get(key);
}

/** A tab takes longer to open than a test to run, so each browser's is used again. */
async function tabFor(isDark) {
  if (!tabs.has(isDark)) tabs.set(isDark, await (await launch(browserName, isDark)).newPage());
  return tabs.get(isDark);
}

/** Opens the `x.html` that `args` writes. Fails if the page logs, throws, or loads another file. */
export async function visit(
  design,
  args,
  use,
  { viewport = DESKTOP, isDark = false, prepare } = {},
) {
  const url = pathToFileURL(join(netloom(design, args), "x.html")).href;
  const [page, complaints] = [await tabFor(isDark), []];
  const listeners = Object.entries({
    console: (message) => complaints.push(message.text()),
    pageerror: (error) => complaints.push(String(error)),
    request(request) {
      if (request.url() !== url && !request.url().startsWith("data:"))
        complaints.push(request.url());
    },
  });
  page.setDefaultTimeout(PATIENCE_MS);
  await page.setViewport(viewport);
  const script = prepare && (await page.evaluateOnNewDocument(prepare));
  for (const [event, listener] of listeners) page.on(event, listener);
  try {
    await page.goto(url);
    assert.deepEqual(complaints, []);
    await use(page);
    assert.deepEqual(complaints, []);
  } finally {
    for (const [event, listener] of listeners) page.off(event, listener);
    if (script) await page.removeScriptToEvaluateOnNewDocument(script.identifier);
    else await page.evaluate(() => localStorage.clear());
    await page.mouse.move(0, 0);
    // A browser would keep the scroll and the form of a page that is opened twice in a row.
    await page.goto("about:blank");
  }
}
