// The design and its verdict, as `scene.rs` writes them.

/**
 * @typedef {[number, number]} Place
 * @typedef {{tried: boolean, text: string}} Advice
 * @typedef {{net: string, from: string, to: string, ends: Place[], at: Place, cause: string,
 *   blockers: string[], gap: {between: string[], ends: Place[]} | null,
 *   advice: Advice | null}} Failure
 * @typedef {{at: Place, items: string[]}} Finding
 * @typedef {{name: string, unrouted: number, length_mm: number, necked_mm: number,
 *   narrowest_mm: number | null, vias: number}} NetTotals
 * @typedef {{nets: string[], length_mm: number, coupled: number, skew_mm: number,
 *   vias: number[]}} Pair
 * @typedef {{name: string, nets: string[], shortest_mm: number, longest_mm: number,
 *   met: boolean}} LengthGroup
 * @typedef {{layer: string, net: string, foreign_track_mm: number, pieces: number}} Plane
 * @typedef {{connections: number, unrouted: number, violations: number, length_mm: number,
 *   vias: number, warnings: string[], nets: NetTotals[], failures: Failure[], findings: Finding[],
 *   old_violations: Finding[], rules_not_obeyed: string[], planes: Plane[], pairs: Pair[],
 *   length_groups: LengthGroup[], antenna: {net: string, pin: string}[],
 *   smallest: Record<"track_mm" | "via_mm" | "drill_mm", number | null>}} Verdict
 * @typedef {"obstacle" | "surface" | "plated" | "pour" | "metal"} ItemKind
 * @typedef {[string, number, number[], ItemKind, number, number[]]} ItemRow
 * @typedef {{strokes: number[][], filled: ItemRow[], verdict: Verdict, failureTexts: string[],
 *   findingTexts: string[], oldViolationTexts: string[], antennaTexts: string[]}} Routing
 * @typedef {Record<string, unknown>} Options
 * @typedef {{version: string, unitMm: number, isYDown: boolean, isChip: boolean, bounds: number[],
 *   pitch: number, layers: {name: string, colour: string, shown: boolean}[], nets: string[],
 *   netCount: number, supplies: number[], outlines: number[][], placed: ItemRow[],
 *   holes: number[][], parts: [string, number[], number[][]][], spans: number[][],
 *   steps: number[][], graph: [number[], number[]][], showsGraph: boolean, after: Routing,
 *   before: Routing | null, removed: number[][], added: number[][], options: Options | null,
 *   defaults: Options | null}} Scene
 */

/** @type {Scene} */
export const scene = JSON.parse(document.getElementById("scene")?.textContent ?? "");

/** The net of what has none. */
export const NONE = -1;
/** The step of the replay that shows the result. */
export const LAST_STEP = scene.steps.length;

const netNumbers = new Map(scene.nets.map((name, net) => [name, net]));

/** @param {string} name */
export const netNamed = (name) => netNumbers.get(name) ?? NONE;

/** From the verdict's millimetres to the scene's unit. @param {Place[]} places */
export function cornersOf(places) {
  return places.flatMap(([x, y]) => [x, scene.isYDown ? -y : y]).map((mm) => mm / scene.unitMm);
}
