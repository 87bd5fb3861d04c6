// The switches for layers, overlays, the theme, and before and after.

import { before } from "./board.js";
import { RAMP } from "./congestion.js";
import { element, input, make } from "./dom.js";
import { LAST_STEP, scene } from "./scene.js";

/** @typedef {import("./stage.js").Stage} Stage */

const THEME_KEY = "netloom-theme";

/** @param {HTMLInputElement} box @param {boolean} isOn @param {(isOn: boolean) => void} set */
function setUpSwitch(box, isOn, set) {
  box.checked = isOn;
  // Firefox would restore a ticked box on reload, without telling the script.
  box.autocomplete = "off";
  box.onchange = () => set(box.checked);
}

/** @param {Stage} stage */
function setUpTheme(stage) {
  /** A browser may forbid storage, and the page then follows the system. @param {(storage: Storage) => string | null | void} use */
  const stored = (use) => {
    try {
      return use(localStorage);
    } catch {
      return null;
    }
  };
  const theme = stored((storage) => storage.getItem(THEME_KEY));
  const isDark = theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  document.documentElement.classList.toggle("dark", isDark);
  setUpSwitch(input("dark"), isDark, (isOn) => {
    document.documentElement.classList.toggle("dark", isOn);
    stored((storage) => storage.setItem(THEME_KEY, isOn ? "dark" : "light"));
    stage.show({});
  });
}

/** @param {Stage} stage */
export function setUpSwitches(stage) {
  const { view } = stage;
  scene.layers.forEach(({ name, colour, shown }, layer) => {
    const [box, swatch] = [
      make("input", { type: "checkbox" }),
      make("span", { className: "swatch" }),
    ];
    swatch.style.background = colour;
    setUpSwitch(box, shown, (isOn) =>
      stage.show({ layers: view.layers.map((was, other) => (other === layer ? isOn : was)) }),
    );
    element("layers").append(make("label", {}, box, swatch, name));
  });
  for (const key of /** @type {const} */ (["parts", "air", "congestion", "graph"])) {
    setUpSwitch(input(key), view[key], (isOn) => stage.show({ [key]: isOn }));
  }
  input("graph").disabled = scene.isChip;
  setUpTheme(stage);
  element("scale").children[0].setAttribute(
    "style",
    `background: linear-gradient(to right, ${RAMP})`,
  );

  const sides = [...element("sides").querySelectorAll("input")];
  element("sides").hidden = !before;
  for (const radio of sides) {
    const side = /** @type {import("./board.js").Side} */ (radio.value);
    radio.onchange = () => stage.show({ side, step: LAST_STEP });
  }
  stage.watch(() => {
    for (const radio of sides) radio.checked = radio.value === view.side;
    element("scale").hidden = !view.congestion;
    element("change-key").hidden = view.side !== "changes";
  });
}
