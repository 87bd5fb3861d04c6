// Draws shapes, marks and text on a canvas whose transform is the camera's.

import { boundsOf, meet } from "./geometry.js";
import { scene } from "./scene.js";

/** @typedef {import("./geometry.js").Shape} Shape */

// In pixels.
export const MARK_RADIUS = 11;
const DASH = 5;
const TEXT_HALO = 4;
/** A path of this many lines is drawn faster than each by itself, and than all in one. */
const LINES_A_PATH = 64;
/** Dashes are slow to draw, and more lines than this are a blur anyway. */
const MOST_DASHED = 1500;

/** The polygons of pours have many thousand corners. @type {WeakMap<Shape, Path2D>} */
const polygons = new WeakMap();

export class Pen {
  /** @type {Map<string, string>} */
  #colours = new Map();
  /** The room that text has taken so far. @type {number[][]} */
  #written = [];

  /** @param {CanvasRenderingContext2D} context @param {import("./camera.js").Camera} camera */
  constructor(context, camera) {
    this.context = context;
    this.pixel = 1 / camera.scale;
    this.bounds = camera.bounds();
    context.setTransform(camera.matrix(devicePixelRatio));
    context.lineJoin = "round";
  }

  /** @param {string} name A colour, or its name in the style sheet. */
  use(name, opacity = 1) {
    const colour =
      this.#colours.get(name) ??
      (getComputedStyle(document.documentElement).getPropertyValue(name) || name);
    this.#colours.set(name, colour);
    this.context.fillStyle = this.context.strokeStyle = colour;
    this.context.globalAlpha = opacity;
  }

  /** @param {number[]} bounds */
  sees(bounds) {
    return meet(bounds, this.bounds);
  }

  /** Fades all that has been drawn. @param {number} opacity */
  veil(opacity) {
    const [left, bottom, right, top] = this.bounds;
    this.use("--page", opacity);
    this.context.fillRect(left, bottom, right - left, top - bottom);
  }

  /** @param {number[]} corners @param {CanvasPath} path */
  #trace(corners, path = this.context) {
    path.moveTo(corners[0], corners[1]);
    for (let at = 2; at < corners.length; at += 2) path.lineTo(corners[at], corners[at + 1]);
  }

  /** @param {number[][]} lines @param {number} width In the scene's unit. */
  #stroke(lines, width) {
    this.context.lineWidth = width;
    for (let first = 0; first < lines.length; first += LINES_A_PATH) {
      this.context.beginPath();
      for (const corners of lines.slice(first, first + LINES_A_PATH)) this.#trace(corners);
      this.context.stroke();
    }
  }

  /** @param {number[][]} lines @param {number} pixels */
  lines(lines, pixels) {
    this.context.lineCap = "butt";
    this.#stroke(lines, pixels * this.pixel);
  }

  /** @param {number[][]} lines */
  dashed(lines, pixels = 2) {
    const seen = lines.filter((corners) => this.sees(boundsOf(corners)));
    if (seen.length > MOST_DASHED) return this.lines(seen, 1);
    this.context.setLineDash([DASH * this.pixel, DASH * this.pixel]);
    this.lines(seen, pixels);
    this.context.setLineDash([]);
  }

  /** @param {number[]} place @param {number} pixels */
  ring([x, y], pixels, radius = MARK_RADIUS * this.pixel) {
    this.context.lineWidth = pixels * this.pixel;
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.context.stroke();
  }

  /** @param {number[]} place @param {number} pixels */
  diamond([x, y], pixels) {
    const size = MARK_RADIUS * this.pixel;
    this.lines(
      [[x - size, y, x, y + size, x + size, y, x, y - size, x - size, y, x, y + size]],
      pixels,
    );
  }

  /** @param {number} x @param {number} y @param {number} radius */
  #dot(x, y, radius) {
    // So small a square looks the same, and is drawn much faster.
    if (scene.isChip || radius < this.pixel) {
      return this.context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
    }
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.context.fill();
  }

  /** @param {Shape} shape */
  #polygon(shape) {
    let path = polygons.get(shape);
    if (!path) {
      polygons.set(shape, (path = new Path2D()));
      this.#trace(shape.corners, path);
      path.closePath();
    }
    return path;
  }

  /** Only the rims of polygons. @param {Shape[]} shapes @param {number} pixels */
  rims(shapes, pixels) {
    this.context.lineWidth = pixels * this.pixel;
    for (const shape of shapes) this.context.stroke(this.#polygon(shape));
  }

  /** @param {Shape[]} shapes @param {number} grown By this many pixels on all sides. */
  shapes(shapes, grown = 0) {
    const { context } = this;
    context.lineCap = scene.isChip ? "square" : "round";
    /** @type {number[][]} */
    let lines = [];
    let width = 0;
    for (const shape of shapes) {
      if (!this.sees(shape.bounds)) continue;
      const { corners } = shape;
      const radius = shape.radius + grown * this.pixel;
      if (corners.length > 4) {
        context.fill(this.#polygon(shape), "evenodd");
        if (radius) this.rims([shape], (2 * radius) / this.pixel);
      } else if (corners[0] === corners[2] && corners[1] === corners[3]) {
        this.#dot(corners[0], corners[1], radius);
      } else {
        const own = Math.max(2 * radius, this.pixel / 2);
        if (own !== width) {
          this.#stroke(lines, width);
          [lines, width] = [[], own];
        }
        lines.push(corners);
      }
    }
    this.#stroke(lines, width);
  }

  /**
   * Writes `text` where it covers no other, if it can.
   * @param {string} text @param {number[]} place @param {number} size In pixels.
   * @param {number[]} shifts The places to try, in lines above `place`.
   */
  write(text, [x, y], size, shifts) {
    const { context, pixel } = this;
    context.font = `${size}px sans-serif`;
    const [halfWidth, height] = [context.measureText(text).width / 2 + 1, size + 1].map(
      (pixels) => pixels * pixel,
    );
    const rooms = shifts.map((lines) => {
      const middle = y + lines * (height + pixel);
      return [x - halfWidth, middle - height / 2, x + halfWidth, middle + height / 2];
    });
    const room = rooms.find((room) => !this.#written.some((other) => meet(room, other)));
    if (!room) return;
    this.#written.push(room);
    context.save();
    context.transform(pixel, 0, 0, -pixel, x, room[1] + height / 2);
    Object.assign(context, { textAlign: "center", textBaseline: "middle", lineWidth: TEXT_HALO });
    this.use("--page");
    context.strokeText(text, 0, 0);
    this.use("--text");
    context.fillText(text, 0, 0);
    context.restore();
  }
}
