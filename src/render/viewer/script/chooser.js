// Decides what is in focus: what has been chosen, or else what the pointer is over.

import { after, boardOf } from "./board.js";
import { element, make } from "./dom.js";
import { boundsOfFocus, focusOnProblem, focusOnThing, labelOf } from "./focus.js";
import { MARK_RADIUS } from "./pen.js";
import { airWireAt, isBackdrop, marksAt, thingAt } from "./picking.js";
import { problemsOf } from "./problems.js";
import { LAST_STEP, NONE, scene } from "./scene.js";

/**
 * @typedef {import("./focus.js").Focus} Focus
 * @typedef {import("./problems.js").Problem} Problem
 * @typedef {import("./scene.js").Place} Place
 */

/** @param {Problem} problem */
export function problemNodes({ text, advice }) {
  return advice ? [text, make("span", { className: "advice" }, advice)] : [text];
}

export class Chooser {
  /** It stays lit when the pointer is over nothing. @type {Focus | undefined} */
  chosen;
  /** @type {Focus | undefined} */
  #hovered;
  /** What was clicked among the things of the chosen problem. @type {Focus | undefined} */
  #pinned;
  /** @type {((entry: unknown) => void)[]} */
  #watchers = [];

  /** @param {import("./stage.js").Stage} stage */
  constructor(stage) {
    this.stage = stage;
    stage.watch(() => {
      const [{ view }, problem] = [stage, this.chosen?.problem];
      if (problem && (view.step < LAST_STEP || problem.board !== boardOf(view))) this.choose();
      else this.#update();
    });
    element("previous").onclick = () => this.#nextProblem(-1);
    element("next").onclick = () => this.#nextProblem(1);
    element("close").onclick = () => this.choose();
  }

  /** @param {(entry: unknown) => void} watcher Called with the entry of each choice. */
  watch(watcher) {
    this.#watchers.push(watcher);
  }

  #update() {
    const [hovered, { chosen }] = [this.#hovered, this];
    const named = hovered ?? this.#pinned ?? chosen;
    element("status").textContent = named ? labelOf(this.stage.view, named) : "";
    // A pour is under the pointer nearly everywhere, so it is lit only by a click.
    const isLit = hovered?.thing && hovered.nets.length && !isBackdrop(hovered.thing);
    const isOwn = hovered && chosen?.nets.includes(hovered.nets[0]);
    this.stage.light(isLit && !isOwn && !chosen?.culprits ? hovered : chosen);
  }

  /** @param {Focus} [focus] */
  choose(focus) {
    this.chosen = focus;
    this.#hovered = this.#pinned = undefined;
    element("detail").hidden = !focus?.problem;
    element("detail-text").replaceChildren(...(focus?.problem ? problemNodes(focus.problem) : []));
    this.#update();
    for (const watcher of this.#watchers) watcher(focus?.entry);
  }

  /** Chooses and frames. @param {Focus} focus */
  goTo(focus) {
    this.choose(focus);
    const bounds = boundsOfFocus(this.stage.view, focus);
    if (bounds.every(Number.isFinite)) this.stage.zoomTo(bounds);
  }

  /** @param {number} net */
  goToNet(net) {
    this.goTo({ nets: [net], entry: after.totalsOf(net) });
  }

  /** @param {Problem} problem */
  goToProblem(problem) {
    this.stage.show({ side: problem.board === after ? "after" : "before", step: LAST_STEP });
    this.goTo(focusOnProblem(problem));
  }

  /** @param {number} way */
  nextNet(way) {
    const [count, net] = [scene.nets.length, this.chosen?.nets[0] ?? (way < 0 ? 0 : NONE)];
    if (count) this.goToNet((net + way + count) % count);
  }

  /** @param {number} way */
  #nextProblem(way) {
    const all = problemsOf(boardOf(this.stage.view)).filter(({ at }) => at.length);
    const index = all.findIndex((problem) => problem === this.chosen?.problem);
    this.goToProblem(all[(index + way + all.length) % all.length]);
  }

  /** A mark lies over all, and an air wire over pours. @param {Place} pixel @param {number} reach In pixels. */
  #under(pixel, reach) {
    const { view, camera } = this.stage;
    const place = camera.toBoard(pixel);
    const marks = marksAt(view, place, (MARK_RADIUS + reach / 2) / camera.scale);
    const thing = thingAt(view, place, reach / camera.scale);
    const air =
      thing && !isBackdrop(thing) ? undefined : airWireAt(view, place, reach / camera.scale);
    return { thing, problems: marks.length || !air ? marks : [air] };
  }

  /** @param {Place} pixel @param {number} reach */
  hover(pixel, reach) {
    const { thing, problems } = this.#under(pixel, reach);
    const problem = problems.includes(/** @type {Problem} */ (this.chosen?.problem))
      ? undefined
      : problems[0];
    this.stage.canvas.style.cursor = problem ? "pointer" : "";
    const last = this.#hovered;
    if (problem) this.#hovered = { nets: [], title: problem.text };
    // The same focus needs no new picture.
    else if (thing && last?.thing && thing.net !== NONE && last.thing.net === thing.net)
      last.thing = thing;
    else this.#hovered = thing && focusOnThing(thing);
    this.#update();
  }

  leave() {
    this.#hovered = undefined;
    this.#update();
  }

  /** @param {Place} pixel @param {number} reach */
  click(pixel, reach) {
    const [{ thing, problems }, { chosen }] = [this.#under(pixel, reach), this];
    // Several problems can share a place, and then each click goes on to the next.
    const index = problems.findIndex((problem) => problem === chosen?.problem);
    const problem = problems[(index + 1) % problems.length];
    if (problem && problem !== chosen?.problem) return this.goToProblem(problem);
    const named = [chosen?.ends ?? [], chosen?.culprits ?? []].flat();
    if (problem || (thing && named.includes(thing))) {
      this.#pinned = thing && focusOnThing(thing);
      return this.#update();
    }
    // A flooded board has no empty place to click on, so a second click lets go.
    const isAgain = thing && thing === chosen?.thing && isBackdrop(thing);
    this.choose(
      thing && !isAgain ? { ...focusOnThing(thing), entry: after.totalsOf(thing.net) } : undefined,
    );
  }
}
