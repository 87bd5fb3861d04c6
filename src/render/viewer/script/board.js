// The design, and what of it is there at each step of the replay. `scene.rs` writes the JSON.

/**
 * @typedef {[number, number]} Place
 * @typedef {{net: string, ends: Place[], at: Place, cause: string, gap: {ends: Place[]} | null}} Failure
 * @typedef {{name: string, unrouted: number, length_mm: number, vias: number}} NetTotals
 * @typedef {{connections: number, unrouted: number, violations: number, length_mm: number,
 *   vias: number, nets: NetTotals[], failures: Failure[], findings: {at: Place}[]}} Verdict
 * @typedef {{unitMm: number, bounds: number[], pitch: number, nets: string[], outlines: number[][],
 *   isYDown: boolean, layers: {name: string, colour: string, shown: boolean}[],
 *   items: [string, number, number[], string, number, number[]][], holes: number[][],
 *   parts: [string, number[], number[][]][], strokes: number[][], steps: number[][],
 *   graph: [number[], number[]][], showsGraph: boolean, isChip: boolean, verdict: Verdict,
 *   problems: string[]}} Scene
 * @typedef {{name: string, net: number, layers: number[], kind: string, radius: number,
 *   corners: number[]}} Item
 * @typedef {{net: number, layer: number, radius: number, corners: number[], laid: number,
 *   ripped: number}} Stroke
 * @typedef {{layers: boolean[], step: number, parts: boolean, air: boolean, congestion: boolean,
 *   graph: boolean}} View What is switched on.
 */

/** @type {Scene} */
export const scene = JSON.parse(document.getElementById("scene")?.textContent ?? "");

/** The layer of a via, and the net of what has none. */
export const NONE = -1;

/** @type {Item[]} */
export const items = scene.items.map(([name, net, layers, kind, radius, corners]) => ({
  name,
  net,
  layers,
  kind,
  radius,
  corners,
}));

/** @type {Stroke[]} */
export const strokes = scene.strokes.map(([net, layer, width, x, y, dx, dy, laid, ripped]) => ({
  net,
  layer,
  radius: width / 2,
  corners: [x, y, x + dx, y + dy],
  laid,
  ripped: ripped === NONE ? Infinity : ripped,
}));

/** @param {Place[]} places In millimetres. */
export function cornersOf(places) {
  return places.flatMap(([x, y]) => [x, scene.isYDown ? -y : y]).map((mm) => mm / scene.unitMm);
}

/** @param {View} view @param {Stroke} stroke */
export function isOnShownLayer(view, stroke) {
  return stroke.layer === NONE ? view.layers.includes(true) : view.layers[stroke.layer];
}

/** @param {View} view */
export function shownStrokes(view) {
  return strokes.filter(
    (stroke) =>
      stroke.laid <= view.step && view.step < stroke.ripped && isOnShownLayer(view, stroke),
  );
}

/** @param {View} view */
export function shownItems(view) {
  return items.filter((item) => item.layers.some((layer) => view.layers[layer]));
}

/** The left, bottom, right and top of some corners. @param {number[]} corners */
export function boundsOf(corners) {
  const bounds = [Infinity, Infinity, -Infinity, -Infinity];
  corners.forEach((value, place) => {
    bounds[place % 2] = Math.min(bounds[place % 2], value);
    bounds[2 + (place % 2)] = Math.max(bounds[2 + (place % 2)], value);
  });
  return bounds;
}

/** @param {number} net */
export function netBounds(net) {
  const copper = [...items, ...strokes.filter((stroke) => stroke.ripped === Infinity)];
  return boundsOf(copper.filter((thing) => thing.net === net).flatMap((thing) => thing.corners));
}

/** How far a place is from a thing's rim; less than zero inside. @param {Item | Stroke} thing @param {Place} place */
function distance({ corners, radius }, [x, y]) {
  let [least, isInside] = [Infinity, false];
  for (let a = 0, b = corners.length - 2; a < corners.length; b = a, a += 2) {
    const [dx, dy, px, py] = [
      corners[b] - corners[a],
      corners[b + 1] - corners[a + 1],
      x - corners[a],
      y - corners[a + 1],
    ];
    const share = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
    least = Math.min(least, (px - share * dx) ** 2 + (py - share * dy) ** 2);
    if (corners.length > 4 && py < 0 !== py < dy && px < (dx * py) / dy) isInside = !isInside;
  }
  return (isInside ? 0 : Math.sqrt(least)) - radius;
}

/**
 * The nearest of some things, if it is within reach. Of those that cover the place, the last.
 * @template {Item | Stroke} T @param {T[]} things @param {Place} place @param {number} reach
 */
export function nearest(things, place, reach) {
  let [found, least] = [/** @type {T | undefined} */ (undefined), reach];
  for (const thing of things) {
    const gap = Math.max(0, distance(thing, place));
    if (gap <= least) [found, least] = [thing, gap];
  }
  return found;
}
