// Keeps the canvas up to date. While the camera moves over a large board, it slides a picture that
// has been drawn before, and draws a sharp one when the camera rests.

import { after } from "./board.js";
import { Camera } from "./camera.js";
import { paintBoard } from "./paint.js";
import { Pen } from "./pen.js";
import { scene } from "./scene.js";
import { paintSpotlight } from "./spotlight.js";

/**
 * @typedef {import("./board.js").View} View
 * @typedef {import("./focus.js").Focus} Focus
 */

const REST_MS = 120;
/** A board with fewer corners is drawn afresh for each frame. */
const FEW_CORNERS = 4000;
/** How far the camera may go: out, against the whole board; and in, as pixels for a wire's pitch. */
const LEAST_ZOOM = 0.2;
const MOST_PIXELS_A_PITCH = 2000;
/** What is zoomed to gets this many pitches of its surroundings, and keeps clear of the buttons. */
const CONTEXT_PITCHES = 4;
const BORDER_PIXELS = 48;

const isSmall = after.things.reduce((sum, it) => sum + it.corners.length / 2, 0) < FEW_CORNERS;

/** @param {HTMLCanvasElement} canvas @param {Camera} camera */
function contextOf(canvas, camera) {
  const [width, height] = [camera.width, camera.height].map((side) =>
    Math.round(side * devicePixelRatio),
  );
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.resetTransform();
  context.globalAlpha = 1;
  return context;
}

/** The board as one camera has seen it. */
class Picture {
  #plain = document.createElement("canvas");
  #lit = document.createElement("canvas");
  /** What `#lit` shows. @type {Focus | undefined} */
  #focus;

  /** @param {Camera} camera @param {View} view */
  constructor(camera, view) {
    this.camera = camera.copy();
    paintBoard(new Pen(contextOf(this.#plain, camera), camera), view);
  }

  /** @param {View} view @param {Focus} [focus] */
  image(view, focus) {
    if (focus && focus !== this.#focus) {
      const context = contextOf(this.#lit, this.camera);
      context.drawImage(this.#plain, 0, 0);
      paintSpotlight(new Pen(context, this.camera), view, (this.#focus = focus));
    }
    return focus ? this.#lit : this.#plain;
  }
}

export class Stage {
  camera = new Camera();
  /** @type {Focus | undefined} */
  #focus;
  /** The whole board, which fills in round the sharp picture. @type {Picture | undefined} */
  #overview;
  /** @type {Picture | undefined} */
  #sharp;
  /** @type {((change: Partial<View>) => void)[]} */
  #watchers = [];
  #isFitted = true;
  #isDue = false;
  #rest = 0;

  /** @param {HTMLCanvasElement} canvas @param {View} view */
  constructor(canvas, view) {
    this.canvas = canvas;
    this.view = view;
    this.#measure();
    new ResizeObserver(() => this.#measure()).observe(canvas);
  }

  /** Follows the canvas's size. The whole board stays in sight if it was. */
  #measure() {
    const { camera, canvas } = this;
    const [width, height] = [canvas.clientWidth || 1, canvas.clientHeight || 1];
    if (width === camera.width && height === camera.height) return;
    Object.assign(camera, { width, height });
    if (this.#isFitted) camera.fit(scene.bounds);
    this.#overview = this.#sharp = undefined;
    this.#redraw();
  }

  #whole() {
    const camera = this.camera.copy();
    camera.fit(scene.bounds);
    return camera;
  }

  /** @param {(change: Partial<View>) => void} watcher Called after each change of the view. */
  watch(watcher) {
    this.#watchers.push(watcher);
  }

  /** Also repaints the board, as it must after a change of colours. @param {Partial<View>} change */
  show(change) {
    Object.assign(this.view, change);
    this.#overview = this.#sharp = undefined;
    this.#redraw();
    for (const watcher of this.#watchers) watcher(change);
  }

  /** @param {Focus} [focus] */
  light(focus) {
    if (focus !== this.#focus) this.#redraw();
    this.#focus = focus;
  }

  fit() {
    this.camera.fit(scene.bounds);
    this.#moved(true);
  }

  /** @param {number[]} bounds */
  zoomTo([left, bottom, right, top]) {
    const margin = CONTEXT_PITCHES * scene.pitch;
    this.#measure();
    this.camera.fit([left - margin, bottom - margin, right + margin, top + margin], BORDER_PIXELS);
    this.#moved();
  }

  /** @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.camera.pan(dx, dy);
    this.#moved();
  }

  /** @param {number} factor @param {import("./scene.js").Place} pixel */
  zoom(factor, pixel = [this.camera.width / 2, this.camera.height / 2]) {
    const scale = Math.max(
      LEAST_ZOOM * this.#whole().scale,
      Math.min(MOST_PIXELS_A_PITCH / scene.pitch, factor * this.camera.scale),
    );
    this.camera.zoom(scale / this.camera.scale, pixel);
    this.#moved();
  }

  #moved(isFitted = false) {
    const sharpen = () => {
      [this.#sharp, this.#rest] = [undefined, 0];
      this.#redraw();
    };
    this.#isFitted = isFitted;
    clearTimeout(this.#rest);
    if (isSmall) return sharpen();
    this.#rest = window.setTimeout(sharpen, REST_MS);
    this.#redraw();
  }

  #redraw() {
    this.canvas.setAttribute("aria-busy", "true");
    if (!this.#isDue) requestAnimationFrame(() => this.#draw());
    this.#isDue = true;
  }

  #draw() {
    const { camera, view } = this;
    const context = contextOf(this.canvas, camera);
    this.#sharp ??= this.#isFitted
      ? (this.#overview ??= new Picture(camera, view))
      : new Picture(camera, view);
    const pictures = new Set([this.#sharp]);
    if (this.#rest) {
      new Pen(context, camera).veil(1);
      pictures.add((this.#overview ??= new Picture(this.#whole(), view)));
    }
    for (const picture of [...pictures].reverse()) {
      const [to, from] = [camera, picture.camera].map((it) => it.matrix(devicePixelRatio));
      if (this.#rest) context.setTransform(to.multiply(from.inverse()));
      context.drawImage(picture.image(view, this.#focus), 0, 0);
    }
    this.#isDue = false;
    // Tests find places on the screen by this.
    this.canvas.dataset.bounds = String(camera.bounds());
    this.canvas.setAttribute("aria-busy", String(this.#rest !== 0));
  }
}
