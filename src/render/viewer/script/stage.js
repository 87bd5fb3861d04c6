// Keeps the canvas up to date. While the camera moves over a large board, it slides a picture that
// has been drawn before, and draws a sharp one when the camera rests.

import { NONE, scene } from "./board.js";
import { Camera } from "./camera.js";
import { Painter } from "./paint.js";

/** @typedef {{canvas: HTMLCanvasElement, matrix: DOMMatrix}} Picture */

const REST_MS = 120;
/** A board with fewer strokes and items is drawn afresh for each frame. */
const FEW_THINGS = 1500;
/** How far the camera may go: out, against the whole board; and in, as pixels for a wire's pitch. */
const LEAST_ZOOM = 0.2;
const MOST_PIXELS_A_PITCH = 2000;
/** What is zoomed to gets this many pitches of its surroundings. */
const CONTEXT_PITCHES = 6;

export class Stage {
  camera = new Camera();
  /** The net that is lit up. */
  net = NONE;
  /** The whole board, which fills in round the sharp picture. @type {Picture | undefined} */
  #overview;
  /** @type {Picture | undefined} */
  #sharp;
  #isDue = false;
  #rest = 0;

  /** @param {HTMLCanvasElement} canvas @param {import("./board.js").View} view */
  constructor(canvas, view) {
    this.canvas = canvas;
    this.view = view;
    this.#resize();
    this.fit();
    new ResizeObserver(() => this.#resize()).observe(canvas);
  }

  #resize() {
    const { camera, canvas } = this;
    [camera.width, camera.height] = [canvas.clientWidth || 1, canvas.clientHeight || 1];
    this.viewChanged();
  }

  #whole() {
    const camera = Object.assign(new Camera(), this.camera);
    camera.fit(scene.bounds);
    return camera;
  }

  fit() {
    this.camera.fit(scene.bounds);
    this.cameraMoved();
  }

  /** @param {number[]} bounds */
  zoomTo([left, bottom, right, top]) {
    const margin = CONTEXT_PITCHES * scene.pitch;
    this.camera.fit([left - margin, bottom - margin, right + margin, top + margin]);
    this.cameraMoved();
  }

  /** @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.camera.pan(dx, dy);
    this.cameraMoved();
  }

  /** @param {number} factor @param {import("./board.js").Place} pixel */
  zoom(factor, pixel = [this.camera.width / 2, this.camera.height / 2]) {
    const scale = Math.max(
      LEAST_ZOOM * this.#whole().scale,
      Math.min(MOST_PIXELS_A_PITCH / scene.pitch, factor * this.camera.scale),
    );
    this.camera.zoom(scale / this.camera.scale, pixel);
    this.cameraMoved();
  }

  viewChanged() {
    this.#overview = this.#sharp = undefined;
    this.redraw();
  }

  cameraMoved() {
    const sharpen = () => {
      [this.#sharp, this.#rest] = [undefined, 0];
      this.redraw();
    };
    clearTimeout(this.#rest);
    if (scene.strokes.length + scene.items.length < FEW_THINGS) return sharpen();
    this.#rest = window.setTimeout(sharpen, REST_MS);
    this.redraw();
  }

  redraw() {
    this.canvas.setAttribute("aria-busy", "true");
    if (!this.#isDue) requestAnimationFrame(() => this.#draw());
    this.#isDue = true;
  }

  /** Sizing a canvas also clears it. @param {HTMLCanvasElement} canvas */
  #blank(canvas) {
    [canvas.width, canvas.height] = [this.camera.width, this.camera.height].map((side) =>
      Math.round(side * devicePixelRatio),
    );
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.fillStyle = getComputedStyle(document.body).backgroundColor;
    context.fillRect(0, 0, canvas.width, canvas.height);
    return context;
  }

  /** @param {Camera} camera @returns {Picture} */
  #picture(camera) {
    const canvas = document.createElement("canvas");
    new Painter(this.#blank(canvas), camera, devicePixelRatio).board(this.view);
    return { canvas, matrix: camera.matrix(devicePixelRatio) };
  }

  #draw() {
    const context = this.#blank(this.canvas);
    this.#sharp ??= this.#picture(this.camera);
    const behind = this.#rest ? [(this.#overview ??= this.#picture(this.#whole()))] : [];
    for (const { canvas, matrix } of [...behind, this.#sharp]) {
      context.setTransform(this.camera.matrix(devicePixelRatio).multiply(matrix.inverse()));
      context.drawImage(canvas, 0, 0);
    }
    if (this.net !== NONE)
      new Painter(context, this.camera, devicePixelRatio).spotlight(this.view, this.net);
    this.#isDue = false;
    this.canvas.setAttribute("aria-busy", String(this.#rest !== 0));
  }
}
