// The things on the board, before and after the run, and which of them a view shows.

import { boundsOf } from "./geometry.js";
import { NONE, netNamed, scene } from "./scene.js";

/**
 * @typedef {import("./geometry.js").Shape & {kind: import("./scene.js").ItemKind | "wire" | "via",
 *   name: string, net: number, layers: number[], laid: number, ripped: number}} Thing
 *   It is there from the step `laid` until the step `ripped`.
 * @typedef {"before" | "after" | "changes"} Side
 * @typedef {{layers: boolean[], side: Side, step: number, parts: boolean, air: boolean,
 *   congestion: boolean, graph: boolean}} View What is switched on.
 */

const singleLayers = scene.layers.map((_, layer) => [layer]);

/** @param {import("./scene.js").ItemRow} row @returns {Thing} */
function itemOf([name, net, layers, kind, radius, corners]) {
  const bounds = boundsOf(corners, radius);
  return { kind, name, net, layers, radius, corners, bounds, laid: 0, ripped: Infinity };
}

/** @param {number[]} row @returns {Thing} */
function strokeOf([net, level, width, x, y, dx, dy, laid, ripped]) {
  const corners = [x, y, x + dx, y + dy];
  return {
    kind: level < 0 ? "via" : "wire",
    name: "",
    net,
    layers: level < 0 ? scene.spans[-1 - level] : singleLayers[level],
    radius: width / 2,
    corners,
    bounds: boundsOf(corners, width / 2),
    laid,
    ripped: ripped === NONE ? Infinity : ripped,
  };
}

/** Layers are painted from the far side on, and holes through them last. @param {Thing} thing */
function paintOrder({ kind, layers }) {
  if (kind === "obstacle") return -1;
  const count = scene.layers.length;
  if (kind === "plated" || kind === "via") return 3 * count + Number(kind === "via");
  const depth = scene.isChip ? layers[0] : count - 1 - layers[0];
  return 3 * depth + (kind === "pour" ? 0 : kind === "wire" ? 1 : 2);
}

/**
 * @template K, T
 * @param {T[]} list @param {(item: T) => K} keyOf
 */
export function grouped(list, keyOf) {
  /** @type {Map<K, T[]>} */
  const groups = new Map();
  for (const item of list) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

/** @param {Thing[]} things */
export function inPaintOrder(things) {
  const groups = [...grouped(things, paintOrder)].sort(([a], [b]) => a - b);
  // Wires of one width are painted in one go.
  return groups.flatMap(([, group]) =>
    group[0].kind === "wire" ? group.sort((a, b) => a.radius - b.radius) : group,
  );
}

export const placed = scene.placed.map(itemOf).filter((item) => item.layers.length);

export class Board {
  #byNet;
  #totals;

  /** @param {import("./scene.js").Routing} routing */
  constructor(routing) {
    this.routing = routing;
    this.verdict = routing.verdict;
    this.things = inPaintOrder(
      placed.concat(routing.filled.map(itemOf), routing.strokes.map(strokeOf)),
    );
    this.#byNet = grouped(this.things, (thing) => thing.net);
    this.#totals = new Map(this.verdict.nets.map((totals) => [netNamed(totals.name), totals]));
  }

  /** All that the net has had at any step. @param {number} net */
  everOf(net) {
    return this.#byNet.get(net) ?? [];
  }

  /** @param {number} net */
  copperOf(net) {
    return this.everOf(net).filter((thing) => thing.ripped === Infinity);
  }

  /** A net that the run has left out has none. @param {number} net */
  totalsOf(net) {
    return this.#totals.get(net);
  }
}

export const after = new Board(scene.after);
export const before = scene.before && new Board(scene.before);
export const [removed, added] = [scene.removed, scene.added].map((rows) => rows.map(strokeOf));

/** @param {View} view */
export const boardOf = (view) => (view.side === "before" && before) || after;

/** @param {Thing} thing */
export const isWiring = ({ kind }) => kind === "wire" || kind === "via";

/** @param {View} view @param {Thing} thing */
export const isThere = ({ step }, thing) => thing.laid <= step && step < thing.ripped;

/** @param {View} view @param {Thing} thing */
export const isOnShownLayer = (view, thing) => thing.layers.some((layer) => view.layers[layer]);

/** @param {View} view @param {Thing} thing */
export const isShown = (view, thing) => isThere(view, thing) && isOnShownLayer(view, thing);
