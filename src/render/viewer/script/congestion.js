// How full each tile of the board is: the room that wires and open connections take, over the room
// that the shown layers have.

import { boardOf, isShown, isWiring } from "./board.js";
import { cornersOf, scene } from "./scene.js";

/** A tile is this many pitches wide, unless that makes too many. */
const TILE_PITCHES = 6;
const MOST_TILES_A_SIDE = 96;
const SAMPLES_PER_TILE = 4;

/** From empty to full. It only gets lighter, so it needs no sense of colour. */
export const RAMP = ["#00204d", "#31446b", "#666970", "#958f78", "#cbba69", "#ffea46"];

/** @param {import("./board.js").View} view */
export function congestion(view) {
  const [left, bottom, right, top] = scene.bounds;
  const side = Math.max(
    TILE_PITCHES * scene.pitch,
    Math.max(right - left, top - bottom) / MOST_TILES_A_SIDE,
  );
  const [columns, rows] = [right - left, top - bottom].map(
    (length) => Math.floor(length / side) + 1,
  );
  const loads = new Float32Array(columns * rows);
  const room = side * side * Math.max(1, view.layers.filter(Boolean).length);
  /** @param {number[]} corners @param {number} breadth */
  const add = ([x1, y1, x2, y2], breadth) => {
    const length = Math.hypot(x2 - x1, y2 - y1) || breadth;
    const samples = Math.ceil((SAMPLES_PER_TILE * length) / side);
    for (let sample = 0.5; sample < samples; sample++) {
      const column = Math.floor((x1 + ((x2 - x1) * sample) / samples - left) / side);
      const row = Math.floor((y1 + ((y2 - y1) * sample) / samples - bottom) / side);
      loads[row * columns + column] += (length * breadth) / samples / room;
    }
  };
  const { things, verdict } = boardOf(view);
  for (const { corners, radius, kind } of things.filter(
    (it) => isWiring(it) && isShown(view, it),
  )) {
    add(corners, kind === "via" ? 2 * radius + scene.pitch : Math.max(scene.pitch, 2 * radius));
  }
  for (const failure of verdict.failures) add(cornersOf(failure.ends), scene.pitch);
  return Array.from(loads, (load, tile) => ({
    x: left + (tile % columns) * side,
    y: bottom + Math.floor(tile / columns) * side,
    side,
    colour: RAMP[Math.min(RAMP.length - 1, Math.floor(load * RAMP.length))],
  }));
}
