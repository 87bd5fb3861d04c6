// What is under the pointer.

import { boardOf, isOnShownLayer, isShown, removed } from "./board.js";
import { boundsOf, meet, nearest, shapeOf } from "./geometry.js";
import { problemsOf } from "./problems.js";
import { LAST_STEP } from "./scene.js";

/** @typedef {import("./board.js").View} View */

/** Pours and obstacles, which are large and lie behind the rest. @param {import("./board.js").Thing} thing */
export const isBackdrop = ({ kind }) => kind === "pour" || kind === "obstacle";

/** @param {View} view @param {number[]} place @param {number} reach */
export function thingAt(view, place, reach) {
  const area = boundsOf(place, reach);
  const near = boardOf(view).things.filter((it) => meet(it.bounds, area) && isShown(view, it));
  const gone = view.side === "changes" ? removed.filter((it) => isOnShownLayer(view, it)) : [];
  const copper = gone.concat(near.filter((thing) => !isBackdrop(thing)));
  const backdrops = near.filter(isBackdrop);
  return (
    nearest(copper, place, reach) ??
    nearest(backdrops, place, 0) ??
    nearest(backdrops, place, reach)
  );
}

/** The problems that are drawn. @param {View} view */
export function shownProblems(view) {
  const all = view.step === LAST_STEP ? problemsOf(boardOf(view)) : [];
  return all.filter(({ kind }) => kind !== "warning" && (view.air || kind !== "open"));
}

/** The problems whose ring or diamond is within reach, the nearest first. @param {View} view @param {number[]} place @param {number} reach */
export function marksAt(view, [x, y], reach) {
  /** @param {import("./problems.js").Problem} problem */
  const away = ({ at }) => Math.hypot(at[0] - x, at[1] - y);
  const near = shownProblems(view).filter((problem) => problem.isMarked && away(problem) <= reach);
  return near.sort((a, b) => away(a) - away(b));
}

/** @param {View} view @param {number[]} place @param {number} reach */
export function airWireAt(view, place, reach) {
  const open = shownProblems(view).filter(({ air }) => air.length);
  const lines = open.map((problem) => ({ ...shapeOf(problem.air), problem }));
  return nearest(lines, place, reach)?.problem;
}
