// Measures how fast the review page of a large board opens and pans, in Chromium and Firefox.
//
//     node benches/page.js PROGRAM [BASELINE_PROGRAM]
//
// Each program routes a panel of 60 copies of a bundled board, with 5,100 connections. Fails if the
// first program's page misses a target.

import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launch } from "../tests/browser/browsers.js";

const [COLUMNS, ROWS, WIDTH, HEIGHT] = [6, 10, 64, 40];
const VIEWPORT = { width: 1600, height: 900 };
const ROUNDS = 5;
const DRAG_STEPS = 60;
const MOST_OPENING_MS = 3000;
/** Thirty frames a second, with the rounding of a 60 Hz screen. */
const MOST_FRAME_MS = 34;

function panel() {
  const board = readFileSync(new URL("../designs/controller.loom", import.meta.url), "utf8");
  const copy = (words, tile) =>
    words.map((word, at) => {
      const [x, y] = word.split(",").map(Number);
      if (y !== undefined)
        return `${x + WIDTH * (tile % COLUMNS)},${y + HEIGHT * Math.floor(tile / COLUMNS)}`;
      const isName =
        words[0] !== "obstacle" && (at === 1 || (words[0] === "net" && word.includes(".")));
      return isName ? `T${tile}_${word}` : word;
    });
  const lines = board.split("\n").flatMap((line) => {
    const words = line.trim().split(/\s+/);
    if (["board", "outline"].includes(words[0])) return [];
    if (!["component", "net", "obstacle"].includes(words[0])) return [line];
    return Array.from({ length: COLUMNS * ROWS }, (_, tile) => copy(words, tile).join(" "));
  });
  return [`board ${COLUMNS * WIDTH} ${ROWS * HEIGHT}`, ...lines].join("\n");
}

const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

/** The time from the start of the navigation until the frame after the board is next sharp. */
function whenSharp() {
  return new Promise((done) => {
    const look = () => {
      const isSharp = document.querySelector("canvas[aria-busy=false]");
      requestAnimationFrame(isSharp ? () => done(performance.now()) : look);
    };
    look();
  });
}

/** The times between frames while the board is dragged, and the time until it is sharp again. */
async function drag(page) {
  const [x, y] = [0.6 * VIEWPORT.width, 0.5 * VIEWPORT.height];
  await page.mouse.move(x, y);
  await page.evaluate(whenSharp);
  await page.mouse.down();
  await page.evaluate(() => {
    window.times = [];
    const tick = (time) => window.times.push(time) && requestAnimationFrame(tick);
    requestAnimationFrame(tick);
  });
  for (let step = 1; step <= DRAG_STEPS; step++) await page.mouse.move(x + 5 * step, y + 2 * step);
  const [times, stopped] = await page.evaluate(() => [window.times, performance.now()]);
  const sharpen = (await page.evaluate(whenSharp)) - stopped;
  await page.mouse.up();
  return { frames: times.slice(1).map((time, at) => time - times[at]), sharpen };
}

async function measure(browser, file) {
  const page = await browser.newPage();
  await page.setViewport(VIEWPORT);
  await page.goto(pathToFileURL(file).href);
  const open = await page.evaluate(whenSharp);
  // With a net lit, the page has the most to draw.
  await page.keyboard.press("n");
  await page.keyboard.press("0");
  const { frames, sharpen } = await drag(page);
  await page.close();
  return { open, frame: quantile(frames, 0.5), "slow frame": quantile(frames, 0.95), sharpen };
}

const programs = process.argv.slice(2);
if (!programs.length) throw new Error("usage: node benches/page.js PROGRAM [BASELINE_PROGRAM]");
const folder = mkdtempSync(join(tmpdir(), "netloom-"));
try {
  const design = join(folder, "panel.loom");
  writeFileSync(design, panel());
  const files = programs.map((program, at) => {
    const file = join(folder, `${at}.html`);
    const { stdout, error } = spawnSync(program, ["route", design, "--html", file]);
    if (error) throw error;
    const totals = String(stdout).trim().split("\n").at(-1);
    console.log(`${program}: ${totals}; the page has ${(statSync(file).size / 1e6).toFixed(1)} MB`);
    return file;
  });
  for (const name of ["chromium", "firefox"]) {
    const [browser, results] = [await launch(name), files.map(() => [])];
    try {
      for (let round = 0; round < ROUNDS; round++)
        for (const [at, file] of files.entries()) results[at].push(await measure(browser, file));
    } finally {
      await browser.close();
    }
    const median = (at, key) =>
      quantile(
        results[at].map((result) => result[key]),
        0.5,
      );
    for (const key of Object.keys(results[0][0])) {
      const ratio = files[1]
        ? `, ${(median(0, key) / median(1, key)).toFixed(2)} of the baseline's`
        : "";
      console.log(`${name}: ${key} ${median(0, key).toFixed(0)} ms${ratio}`);
    }
    if (median(0, "open") > MOST_OPENING_MS || median(0, "slow frame") > MOST_FRAME_MS) {
      console.log(`${name}: the page missed a target`);
      process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
