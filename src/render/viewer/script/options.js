// The options of the run, as they would be typed.

import { scene } from "./scene.js";

/** The keys that hold the tables of a settings file. */
const TABLES = ["net", "pair", "length"];
/** These flags take their value only after `=`. */
const JOINED = ["no_neck", "via_in_pad"];

/** @param {string} key */
const optionName = (key) => key.replace(/_(mm|a)$/, "").replaceAll("_", "-");
/** @param {string} key */
const optionUnit = (key) => (key.endsWith("_mm") ? "mm" : key.endsWith("_a") ? "A" : "");

/** @param {string} key @param {unknown} value */
function valueText(key, value) {
  if (Array.isArray(value)) return value.join(",") || "none";
  return value === null ? "default" : `${value}${optionUnit(key)}`;
}

/** @param {string} key @param {unknown} value @returns {string[]} */
function typed(key, value) {
  const list = Array.isArray(value) ? value : [];
  if (key === "vias") return list.map((size) => `--via ${size}`);
  if (key === "first") return [`routed first: ${valueText(key, value)}`];
  if (!TABLES.includes(key)) {
    const rest = value === true ? "" : (JOINED.includes(key) ? "=" : " ") + valueText(key, value);
    return [`--${optionName(key)}${rest}`];
  }
  return list.map((table) => {
    const given = Object.entries(table).filter(([, value]) => value !== null);
    return `[[${key}]] ${given.map(([key, value]) => `${optionName(key)} = ${valueText(key, value)}`).join("; ")}`;
  });
}

const inForce = Object.entries(scene.options ?? {});

/** Those that differ from a plain run's. */
export const givenOptions = inForce
  .filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(scene.defaults?.[key]))
  .flatMap(([key, value]) => typed(key, value));

/** The name and the value of each. */
export const allOptions = inForce
  .filter(([key]) => !TABLES.includes(key))
  .map(([key, value]) => [optionName(key), valueText(key, value)]);
