// Starts Chromium or Firefox. They are found on the PATH, or by the variables CHROMIUM and FIREFOX.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import puppeteer from "puppeteer-core";

function find(variable, names) {
  const folders = process.env.PATH.split(delimiter);
  const paths = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const path = process.env[variable] ?? paths.find(existsSync);
  if (!path) throw new Error(`install ${names[0]}, or set ${variable} to its path`);
  return path;
}

/** `isDark` is the theme of the system that the browser sees. */
export function launch(name, isDark = false) {
  if (name === "firefox") {
    return puppeteer.launch({
      browser: "firefox",
      executablePath: find("FIREFOX", ["firefox", "firefox-esr"]),
      extraPrefsFirefox: { "layout.css.prefers-color-scheme.content-override": isDark ? 0 : 1 },
    });
  }
  return puppeteer.launch({
    executablePath: find("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]),
    args: [
      "--disable-quic",
      "--disable-component-update",
      `--blink-settings=preferredColorScheme=${isDark ? 0 : 1}`,
      // Chromium's sandbox does not start as root.
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    ],
  });
}
