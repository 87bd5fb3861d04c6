// Paints the board as a view shows it.

import { added, after, boardOf, isOnShownLayer, isShown, removed } from "./board.js";
import { congestion } from "./congestion.js";
import { boundsOf, shapeOf } from "./geometry.js";
import { MARK_RADIUS } from "./pen.js";
import { shownProblems } from "./picking.js";
import { LAST_STEP, scene } from "./scene.js";

/**
 * @typedef {import("./board.js").View} View
 * @typedef {import("./board.js").Thing} Thing
 * @typedef {import("./pen.js").Pen} Pen
 */

// In pixels.
const LEAST_FONT = 8;
const LARGEST_FONT = 20;
/** Wires let the layers behind them show through. Pours and obstacles are fainter still. */
const WIRE_OPACITY = 0.85;
/** @type {Record<string, number>} */
const FAINTNESS = { pour: 0.25, obstacle: 0.4 };
/** @type {Record<string, string>} */
const COLOURS = { obstacle: "--faint", plated: "--plated", via: "--via" };
export const VEIL_OPACITY = 0.72;

const outlines = scene.outlines.map((ring) => shapeOf(ring));
const holes = scene.holes.map(([x, y, drill]) => shapeOf([x, y, x, y], drill / 2));
/** The largest come first, and so have the first choice of room for their names. */
const parts = scene.parts
  .map(([name, bounds, outline]) => {
    const side = Math.max(bounds[2] - bounds[0], bounds[3] - bounds[1]);
    return { name, bounds, outline, side };
  })
  .sort((a, b) => b.side - a.side);

/** @param {Pen} pen @param {Thing[]} things In paint order. @param {number} opacity */
export function paintThings(pen, things, opacity, grown = 0) {
  for (let first = 0, end = 1; first < things.length; end++) {
    const { kind, layers } = things[first];
    if (things[end]?.kind === kind && (COLOURS[kind] || things[end].layers[0] === layers[0]))
      continue;
    pen.use(COLOURS[kind] ?? scene.layers[layers[0]].colour, opacity * (FAINTNESS[kind] ?? 1));
    pen.shapes(things.slice(first, end), FAINTNESS[kind] ? 0 : grown);
    first = end;
  }
}

/** @param {Pen} pen */
export function paintHoles(pen) {
  pen.use("--page");
  pen.shapes(holes);
}

/** @param {Pen} pen @param {View} view */
function paintGraph(pen, view) {
  pen.use("--faint", 0.5);
  for (const [layers, lines] of scene.graph) {
    if (!layers.some((layer) => view.layers[layer])) continue;
    for (let place = 0; place < lines.length; place += 4) {
      const [x, y, dx, dy] = lines.slice(place, place + 4);
      pen.context.fillRect(x, y, dx || pen.pixel, dy || pen.pixel);
    }
  }
}

/** @param {Pen} pen @param {View} view */
function paintCongestion(pen, view) {
  for (const { x, y, side, colour } of congestion(view)) {
    pen.use(colour, 0.8);
    pen.context.fillRect(x, y, side, side);
  }
}

/** @param {Pen} pen */
function paintParts(pen) {
  const seen = parts.filter(({ bounds }) => pen.sees(bounds));
  pen.use("--faint", scene.isChip ? 0.25 : 1);
  pen.lines(
    seen.flatMap(({ outline }) => outline),
    1,
  );
  for (const { name, bounds, side } of seen) {
    const room = side / Math.max(2, name.length) / pen.pixel;
    const middle = [(bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2];
    if (room >= LEAST_FONT)
      pen.write(name, middle, Math.round(Math.min(room, LARGEST_FONT)), [0, 1, -1]);
  }
}

/**
 * What the shown step, or the whole run, has laid and ripped up.
 * @param {Pen} pen @param {View} view @param {(thing: Thing) => boolean} isWanted
 */
export function paintChange(pen, { side, step }, isWanted) {
  const isReplay = 0 < step && step < LAST_STEP;
  if (!isReplay && side !== "changes") return;
  const laid = isReplay ? after.things.filter((thing) => thing.laid === step) : added;
  const ripped = isReplay ? after.things.filter((thing) => thing.ripped === step) : removed;
  const gone = ripped.filter(isWanted);
  // Dashes tell the two apart without a sense of colour.
  pen.use("--fault", 0.35);
  pen.shapes(gone, 1);
  pen.use("--fault");
  pen.dashed(gone.map(({ corners }) => corners));
  for (const via of gone.filter(({ kind }) => kind === "via")) pen.ring(via.corners, 2, via.radius);
  pen.use(isReplay ? "--text" : "--good");
  pen.shapes(laid.filter(isWanted), 0.5);
}

/**
 * An air wire and a ring for each open connection, and a diamond for each violation.
 * @param {Pen} pen @param {import("./problems.js").Problem[]} problems
 */
export function paintMarks(pen, problems) {
  pen.use("--open");
  pen.dashed(problems.map(({ air }) => air).filter((air) => air.length));
  for (const { kind, at, gap, isMarked } of problems) {
    if (!isMarked || !pen.sees(boundsOf(at, MARK_RADIUS * pen.pixel))) continue;
    pen.use(kind === "open" ? "--open" : kind === "violation" ? "--fault" : "--doubt");
    if (kind === "open") pen.ring(at, 2);
    else pen.diamond(at, 3);
    pen.use("--fault");
    if (gap.length) pen.lines([gap], 4);
  }
}

/** Everything that does not follow the pointer. @param {Pen} pen @param {View} view */
export function paintBoard(pen, view) {
  pen.veil(1);
  pen.use("--board");
  pen.shapes(outlines);
  pen.use("--faint");
  pen.rims(outlines, 1.5);
  if (view.graph) paintGraph(pen, view);
  const things = boardOf(view).things.filter((it) => pen.sees(it.bounds) && isShown(view, it));
  paintThings(pen, things, WIRE_OPACITY);
  paintHoles(pen);
  if (view.congestion) paintCongestion(pen, view);
  if (view.parts) paintParts(pen);
  if (view.side === "changes") pen.veil(VEIL_OPACITY);
  paintChange(pen, view, (thing) => isOnShownLayer(view, thing));
  paintMarks(pen, shownProblems(view));
}
