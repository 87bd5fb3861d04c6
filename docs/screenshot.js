// Usage: node docs/screenshot.js PAGE PICTURE. It needs Chromium, and `npm ci`.

import { pathToFileURL } from "node:url";
import { launch } from "../tests/browser/browsers.js";
import { drawn } from "../tests/browser/look.js";

const [file, path] = process.argv.slice(2);
const browser = await launch("chromium", true);
try {
  const page = await browser.newPage();
  await page.setViewport({ width: 1320, height: 660 });
  await page.goto(pathToFileURL(file).href);
  // With its version, the picture would be out of date after each release.
  await page.$eval("#verdict > :last-child", (line) => line.remove());
  await drawn(page);
  await page.screenshot({ path });
} finally {
  await browser.close();
}
