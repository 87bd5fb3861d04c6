import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target"] },
  js.configs.recommended,
  { files: ["src/**/*.js"], languageOptions: { globals: globals.browser } },
  // Parts of a test run in the page.
  { files: ["{tests,benches,docs}/**/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
