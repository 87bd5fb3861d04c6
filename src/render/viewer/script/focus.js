// What is lit on the board, and the label that names it.

import { boardOf, isOnShownLayer, isThere, isWiring } from "./board.js";
import { boundsOf, lengthOf } from "./geometry.js";
import { sceneOf } from "./problems.js";
import { LAST_STEP, NONE, scene } from "./scene.js";
import { counted, distanceText } from "./words.js";

/**
 * @typedef {import("./board.js").Thing} Thing
 * @typedef {import("./board.js").View} View
 * @typedef {object} Focus
 * @property {number[]} nets
 * @property {string} [title] The label of a table's row. Without it, the first net is described.
 * @property {Thing} [thing] What was clicked.
 * @property {number} [layer] The only layer on which the nets are lit.
 * @property {Thing[]} [culprits] They are outlined as at fault.
 * @property {Thing[]} [ends] The pads of an open connection.
 * @property {import("./geometry.js").Shape[]} [edges] Outlines that are at fault.
 * @property {import("./problems.js").Problem} [problem]
 * @property {number[]} [bounds] What to frame, if not the nets.
 * @property {unknown} [entry] What stands for it in a list or table.
 */

/** @param {Thing} thing @returns {Focus} */
export const focusOnThing = (thing) => ({ nets: thing.net === NONE ? [] : [thing.net], thing });

/** @param {import("./problems.js").Problem} problem @returns {Focus} */
export const focusOnProblem = (problem) => ({
  nets: problem.net === NONE ? [] : [problem.net],
  problem,
  entry: problem,
  ...sceneOf(problem),
});

/** @param {View} view @param {Focus} focus */
export function boundsOfFocus(view, { bounds, nets }) {
  const copper = () => nets.flatMap((net) => boardOf(view).copperOf(net));
  return bounds ?? boundsOf(copper().flatMap((thing) => thing.bounds));
}

/** The figures are those of the step that is shown. @param {View} view @param {number} net */
function netLabel(view, net) {
  const board = boardOf(view);
  const copper = board.everOf(net).filter((thing) => isThere(view, thing));
  const wiring = copper.filter(isWiring);
  const totals = view.step === LAST_STEP ? board.totalsOf(net) : undefined;
  const length = wiring.reduce((sum, piece) => sum + lengthOf(piece), 0) * scene.unitMm;
  const hidden = copper.filter((thing) => !isOnShownLayer(view, thing));
  const layers = [...new Set(hidden.flatMap((thing) => thing.layers))].sort((a, b) => a - b);
  const figures = [
    distanceText(totals?.length_mm ?? length),
    counted(wiring.filter((piece) => piece.kind === "via").length, "via"),
    totals?.unrouted ? `${totals.unrouted} open` : "",
  ];
  const when = view.step === LAST_STEP ? "" : ` at step ${view.step}`;
  const names = layers.map((layer) => scene.layers[layer].name).join(", ");
  const where = names && ` (hidden: ${names})`;
  return `${scene.nets[net]}: ${figures.filter(Boolean).join(", ")}${when}${where}`;
}

/** @param {View} view @param {Focus} focus */
export function labelOf(view, { nets, title, thing, problem }) {
  if (title !== undefined || problem) return title ?? "";
  const name =
    thing?.kind === "pour" ? `pour on ${scene.layers[thing.layers[0]].name}` : thing?.name;
  const net = nets.length ? netLabel(view, nets[0]) : thing?.kind === "obstacle" ? "" : "no net";
  return [name, net].filter(Boolean).join(" · ");
}
