// Counts and lengths as text.

import { scene } from "./scene.js";

export const UNIT = scene.isChip ? "µm" : "mm";

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} mm */
const inUnit = (mm) => (scene.isChip ? 1000 * mm : mm);

/** For a column whose heading has the unit. @param {number} mm @param {number} decimals */
export const figure = (mm, decimals) => inUnit(mm).toFixed(decimals);

/** @param {number} mm */
export function distanceText(mm) {
  const value = inUnit(mm);
  return `${value < 10 ? Number(value.toPrecision(3)) : value.toFixed(1)} ${UNIT}`;
}

/** A width or diameter, with all its digits. @param {number} mm */
export const sizeText = (mm) => `${Number(figure(mm, 4))} ${UNIT}`;
