// Open connections, violations and warnings, and the things on the board that they name.

import { after, before, grouped, placed } from "./board.js";
import { approach, boundsOf, meet, nearest, shapeOf } from "./geometry.js";
import { NONE, cornersOf, netNamed, scene } from "./scene.js";

/**
 * @typedef {import("./board.js").Thing} Thing
 * @typedef {import("./board.js").Board} Board
 * @typedef {object} Problem Its places are in the scene's unit, and are empty if it has none.
 * @property {"open" | "violation" | "old" | "antenna" | "warning"} kind
 * @property {Board} board
 * @property {string} text
 * @property {string} advice
 * @property {number} net The net that is open.
 * @property {number[]} at
 * @property {boolean} isMarked Whether `at` has a ring or a diamond.
 * @property {number[]} air The ends of its air wire.
 * @property {string[]} pads The names of those ends.
 * @property {number[]} gap
 * @property {string[]} culprits The verdict's names for what is in the way or at fault.
 */

/** How the verdict names a thing: its kind, and the name of the pad or the net. */
const CULPRIT = /^(pad|pin|net|wire of|via of|pour of|special wiring of) (.*)$/s;
/** @type {Record<string, string>} */
const KINDS = {
  "wire of": "wire",
  "via of": "via",
  "pour of": "pour",
  "special wiring of": "metal",
};
const EDGE = "the board's edge";
const PLACE_IN_TEXT = / at (-?\d+\.\d+),(-?\d+\.\d+)/;

/** @param {import("./scene.js").Failure} failure */
function adviceFor({ advice, cause }) {
  if (advice) return `${advice.tried ? "Tried" : "Untried"}: ${advice.text}`;
  return cause === "unrouted"
    ? "Try netloom route, which routes it or says what is in the way."
    : "";
}

/** @param {Board} board @returns {Problem[]} */
function listProblems(board) {
  const { verdict, routing } = board;
  const plain = { board, advice: "", net: NONE, air: [], pads: [], gap: [], culprits: [] };
  /** @param {"violation" | "old"} kind @param {import("./scene.js").Finding[]} findings @param {string[]} texts */
  const faults = (kind, findings, texts) =>
    findings.map(({ at, items }, number) => ({
      ...plain,
      kind,
      text: texts[number],
      at: cornersOf([at]),
      isMarked: true,
      culprits: items,
    }));
  const open = verdict.failures.map((failure, number) => ({
    board,
    kind: /** @type {const} */ ("open"),
    text: routing.failureTexts[number],
    advice: board === after ? adviceFor(failure) : "",
    net: netNamed(failure.net),
    at: cornersOf([failure.at]),
    isMarked: failure.blockers.length > 0 || !["unrouted", "stopped"].includes(failure.cause),
    air: cornersOf(failure.ends),
    pads: [failure.from, failure.to],
    gap: cornersOf(failure.gap?.ends ?? []),
    culprits: [...new Set([...(failure.gap?.between ?? []), ...failure.blockers])],
  }));
  const antennas = verdict.antenna.map(({ net, pin }, number) => {
    // A large chip's pins are not drawn.
    const copper = board.copperOf(netNamed(net));
    const { bounds } = copper.find(({ name }) => name === pin) ?? copper[0] ?? scene;
    return {
      ...plain,
      kind: /** @type {const} */ ("antenna"),
      text: routing.antennaTexts[number],
      at: [(bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2],
      isMarked: true,
      culprits: [`net ${net}`],
    };
  });
  const warnings = (board === after ? verdict.warnings : []).map((text) => {
    const place = text.match(PLACE_IN_TEXT);
    const at = place ? cornersOf([[Number(place[1]), Number(place[2])]]) : [];
    return { ...plain, kind: /** @type {const} */ ("warning"), text, at, isMarked: false };
  });
  return [
    ...open,
    ...faults("violation", verdict.findings, routing.findingTexts),
    ...faults("old", verdict.old_violations, routing.oldViolationTexts),
    ...antennas,
    ...warnings,
  ];
}

const problemLists = new Map([after, before ?? after].map((it) => [it, listProblems(it)]));
const placedByName = grouped(placed, (item) => item.name);

/** @param {Board} board */
export const problemsOf = (board) => problemLists.get(board) ?? [];

/** Several pads can share a name, and one pad can have several shapes. @param {string} name @param {number[]} place */
function placedNear(name, place) {
  const namesakes = placedByName.get(name) ?? [];
  const found = nearest(namesakes, place);
  return namesakes.filter((item) => found && meet(item.bounds, found.bounds));
}

/** @param {string} culprit */
function netOfCulprit(culprit) {
  const [, kind, name] = culprit.match(CULPRIT) ?? [];
  if (kind === "pad" || kind === "pin") return placedByName.get(name)?.[0].net ?? NONE;
  return kind ? netNamed(name) : NONE;
}

/** How many violations, old and new, each net of the result has a part in. */
export function faultsByNet() {
  const faults = problemsOf(after).filter(({ kind }) => kind === "violation" || kind === "old");
  const nets = faults.flatMap(({ culprits }) => [...new Set(culprits.map(netOfCulprit))]);
  return new Map([...grouped(nets, (net) => net)].map(([net, all]) => [net, all.length]));
}

/** What `culprit` means near `place`. @param {Board} board @param {string} culprit @param {number[]} place */
function thingsOfCulprit(board, culprit, place) {
  const [, kind, name] = culprit.match(CULPRIT) ?? [];
  if (!kind || placedByName.has(culprit)) return placedNear(culprit, place);
  if (kind === "pad" || kind === "pin") return placedNear(name, place);
  const copper = netNamed(name) === NONE ? [] : board.copperOf(netNamed(name));
  if (kind === "net") return copper.filter((thing) => thing.kind !== "pour");
  const ofKind = copper.filter((thing) => thing.kind === KINDS[kind]);
  const found = nearest(ofKind, place);
  return found ? [found] : [];
}

/** The things that a problem names, and the bounds in which all of it can be seen. @param {Problem} problem */
export function sceneOf({ board, kind, at, air, pads, gap, culprits }) {
  const places = gap.length ? [gap.slice(0, 2), gap.slice(2)] : [at];
  const groups = culprits.map((culprit) =>
    places.flatMap((place) => thingsOfCulprit(board, culprit, place)),
  );
  const ends = pads.flatMap((name, end) => placedNear(name, air.slice(2 * end, 2 * end + 2)));
  const framed = groups.flatMap((things, number) => {
    // A rule for length is broken by a whole net. Of all else, the nearest part is enough.
    if (kind !== "open" && culprits[number].startsWith("net "))
      return things.flatMap((thing) => thing.bounds);
    const thing = nearest(things, at);
    if (thing?.kind === "surface" || thing?.kind === "plated") return thing.bounds;
    return thing ? approach(thing, at).point : [];
  });
  return {
    ends,
    culprits: [...new Set(groups.flat())],
    edges: culprits.includes(EDGE) ? scene.outlines.map((ring) => shapeOf(ring)) : [],
    bounds: boundsOf([at, air, gap, framed, ends.flatMap((pad) => pad.bounds)].flat()),
  };
}
