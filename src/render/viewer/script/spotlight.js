// Fades the board, and paints what is in focus over it.

import { boardOf, inPaintOrder, isOnShownLayer, isThere } from "./board.js";
import { VEIL_OPACITY, paintChange, paintHoles, paintMarks, paintThings } from "./paint.js";
import { isBackdrop, shownProblems } from "./picking.js";

/** @typedef {import("./board.js").Thing} Thing */

/** What is in focus is lit even on a layer that is switched off, though less. */
const HIDDEN_OPACITY = 0.6;
/** The pours of other layers must not show through the gaps of a plane. */
const PLANE_VEIL_OPACITY = 0.93;
// In pixels. Lit wires are a little wider, so that they can be seen on a whole board.
const LIT_GROWTH = 0.5;
const HALO = 2.5;
const PAD_FONT = 15;

/** @param {import("./pen.js").Pen} pen @param {Thing[]} things @param {string} colour */
function paintHaloed(pen, things, colour) {
  pen.use(colour);
  pen.rims(
    things.filter((thing) => isBackdrop(thing) && thing.corners.length > 4),
    HALO,
  );
  pen.shapes(
    things.filter((thing) => !isBackdrop(thing) || thing.corners.length <= 4),
    HALO,
  );
  paintThings(pen, inPaintOrder(things), 1);
}

/** @param {import("./pen.js").Pen} pen @param {import("./problems.js").Problem} problem */
function paintProblem(pen, problem) {
  const { air, pads, at, kind } = problem;
  paintMarks(pen, [problem]);
  pen.use("--doubt");
  if (kind === "warning") pen.ring(at, 3);
  pads.forEach((name, end) => {
    const place = air.slice(2 * end, 2 * end + 2);
    // A large chip's pins are not drawn.
    pen.use("--open");
    pen.ring(place, HALO, HALO * pen.pixel);
    const away = place[1] >= air[3 - 2 * end] ? 1.5 : -1.5;
    pen.write(name, place, PAD_FONT, [away, -away]);
  });
}

/** @param {import("./pen.js").Pen} pen @param {import("./board.js").View} view @param {import("./focus.js").Focus} focus */
export function paintSpotlight(pen, view, focus) {
  const { nets, layer, problem, thing, culprits = [], ends = [], edges = [] } = focus;
  const copper = inPaintOrder(nets.flatMap((net) => boardOf(view).everOf(net))).filter(
    (it) => isThere(view, it) && (layer === undefined || it.layers.includes(layer)),
  );
  /** @param {Thing} thing */
  const isHidden = (thing) => layer === undefined && !isOnShownLayer(view, thing);
  pen.veil(layer === undefined ? VEIL_OPACITY : PLANE_VEIL_OPACITY);
  paintThings(
    pen,
    copper.filter((it) => isHidden(it) && it.kind !== "pour"),
    HIDDEN_OPACITY,
    LIT_GROWTH,
  );
  paintThings(
    pen,
    copper.filter((it) => !isHidden(it)),
    1,
    LIT_GROWTH,
  );
  pen.use("--fault");
  pen.rims(edges, HALO);
  paintHaloed(pen, culprits, "--fault");
  paintHaloed(pen, thing && !nets.length ? [thing] : ends, "--open");
  paintHoles(pen);
  paintChange(pen, view, ({ net }) => nets.includes(net));
  if (problem) paintProblem(pen, problem);
  else
    paintMarks(
      pen,
      shownProblems(view).filter(({ net }) => nets.includes(net)),
    );
}
