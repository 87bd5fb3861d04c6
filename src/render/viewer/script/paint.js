// Draws the board on a canvas whose transform is the camera's.

import {
  NONE,
  boundsOf,
  cornersOf,
  isOnShownLayer,
  scene,
  shownItems,
  shownStrokes,
  strokes,
} from "./board.js";
import { congestion } from "./congestion.js";

/**
 * @typedef {import("./board.js").View} View
 * @typedef {{corners: number[], radius: number}} Shape
 */

// In pixels.
const MARKER_RADIUS = 11;
const LEAST_FONT = 8;
const LARGEST_FONT = 20;

export class Painter {
  /** @param {CanvasRenderingContext2D} context @param {import("./camera.js").Camera} camera @param {number} density */
  constructor(context, camera, density) {
    this.context = context;
    this.pixel = 1 / camera.scale;
    this.bounds = camera.bounds();
    this.style = getComputedStyle(document.documentElement);
    context.setTransform(camera.matrix(density));
    context.lineJoin = "round";
    context.lineCap = scene.isChip ? "square" : "round";
  }

  /** @param {string} colour Itself, or its name in the style sheet. */
  use(colour, opacity = 1) {
    this.context.fillStyle = this.context.strokeStyle =
      this.style.getPropertyValue(colour) || colour;
    this.context.globalAlpha = opacity;
  }

  /** @param {Shape} shape */
  sees({ corners, radius }) {
    const [[left, bottom, right, top], own] = [this.bounds, boundsOf(corners)];
    return (
      own[0] - radius < right &&
      own[2] + radius > left &&
      own[1] - radius < top &&
      own[3] + radius > bottom
    );
  }

  /** @param {number[]} corners */
  trace(corners) {
    this.context.beginPath();
    for (let place = 0; place < corners.length; place += 2)
      this.context.lineTo(corners[place], corners[place + 1]);
  }

  /** @param {number[]} corners @param {number} pixels */
  line(corners, pixels) {
    this.context.lineWidth = pixels * this.pixel;
    this.trace(corners);
    this.context.stroke();
  }

  /** @param {number} x @param {number} y @param {number} radius */
  circle(x, y, radius) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
  }

  /** @param {Shape[]} shapes */
  shapes(shapes) {
    const { context } = this;
    for (const { corners, radius } of shapes.filter((shape) => this.sees(shape))) {
      if (corners.length === 4 && corners[0] === corners[2] && corners[1] === corners[3]) {
        if (scene.isChip) {
          context.fillRect(corners[0] - radius, corners[1] - radius, 2 * radius, 2 * radius);
        } else {
          this.circle(corners[0], corners[1], radius);
          context.fill();
        }
        continue;
      }
      this.trace(corners);
      if (corners.length > 4) {
        context.closePath();
        context.fill("evenodd");
        if (radius === 0) continue;
      }
      context.lineWidth = Math.max(2 * radius, this.pixel / 2);
      context.stroke();
    }
  }

  /** Everything that does not follow the pointer. @param {View} view */
  board(view) {
    for (const ring of scene.outlines) {
      this.use("--board");
      this.shapes([{ corners: ring, radius: 0 }]);
      this.use("--faint");
      this.line([...ring, ring[0], ring[1]], 1.5);
    }
    this.use("--faint", 0.35);
    this.shapes(shownItems(view).filter((item) => item.kind === "obstacle"));
    if (view.graph) this.graph(view);
    this.copper(view, () => true, 0.85);
    if (view.congestion) this.congestion(view);
    if (view.parts) this.parts();
    if (view.step < scene.steps.length) this.change(view);
    else this.problems(view);
  }

  /** @param {View} view @param {(thing: {net: number}) => boolean} isChosen @param {number} opacity */
  copper(view, isChosen, opacity) {
    const [pads, wires] = [shownItems(view).filter(isChosen), shownStrokes(view).filter(isChosen)];
    const layers = [...scene.layers.entries()];
    for (const [layer, { colour }] of scene.isChip ? layers : layers.reverse()) {
      this.use(colour, opacity / 4);
      this.shapes(pads.filter((pad) => pad.kind === "pour" && pad.layers[0] === layer));
      this.use(colour, opacity);
      this.shapes(wires.filter((wire) => wire.layer === layer));
      this.shapes(pads.filter((pad) => pad.kind === "surface" && pad.layers[0] === layer));
    }
    this.use("--plated");
    this.shapes(pads.filter((pad) => pad.kind === "plated"));
    this.use("--via");
    this.shapes(wires.filter((wire) => wire.layer === NONE));
    this.use("--page");
    this.shapes(scene.holes.map(([x, y, drill]) => ({ corners: [x, y, x, y], radius: drill / 2 })));
  }

  /** @param {View} view */
  graph(view) {
    this.use("--faint", 0.5);
    for (const [, lines] of scene.graph.filter(([layers]) =>
      layers.some((layer) => view.layers[layer]),
    )) {
      for (let place = 0; place < lines.length; place += 4) {
        const [x, y, dx, dy] = lines.slice(place, place + 4);
        this.context.fillRect(x, y, dx || this.pixel, dy || this.pixel);
      }
    }
  }

  /** @param {View} view */
  congestion(view) {
    for (const { x, y, side, colour } of congestion(view)) {
      this.use(colour, 0.8);
      this.context.fillRect(x, y, side, side);
    }
  }

  parts() {
    const { context } = this;
    for (const [name, bounds, outline] of scene.parts.filter(([, corners]) =>
      this.sees({ corners, radius: 0 }),
    )) {
      this.use("--faint", scene.isChip ? 0.25 : 1);
      for (const line of outline) this.line(line, 1);
      const room =
        Math.max(bounds[2] - bounds[0], bounds[3] - bounds[1]) /
        Math.max(2, name.length) /
        this.pixel;
      if (room < LEAST_FONT) continue;
      context.save();
      context.transform(
        this.pixel,
        0,
        0,
        -this.pixel,
        (bounds[0] + bounds[2]) / 2,
        (bounds[1] + bounds[3]) / 2,
      );
      Object.assign(context, {
        font: `${Math.round(Math.min(room, LARGEST_FONT))}px sans-serif`,
        textAlign: "center",
        textBaseline: "middle",
        lineWidth: 3,
      });
      this.use("--page");
      context.strokeText(name, 0, 0);
      this.use("--text");
      context.fillText(name, 0, 0);
      context.restore();
    }
  }

  /** What this step has laid, and in dashes what it has ripped up. @param {View} view */
  change(view) {
    const shown = strokes.filter((stroke) => view.step > 0 && isOnShownLayer(view, stroke));
    this.use("--text");
    this.shapes(shown.filter((stroke) => stroke.laid === view.step));
    this.use("--fault");
    this.dashed(
      shown.filter((stroke) => stroke.ripped === view.step).map((stroke) => stroke.corners),
    );
  }

  /** @param {number[][]} lines */
  dashed(lines) {
    this.context.setLineDash([5 * this.pixel, 5 * this.pixel]);
    for (const corners of lines.filter((corners) => this.sees({ corners, radius: 0 })))
      this.line(corners, 2);
    this.context.setLineDash([]);
  }

  /** A ring for each failure's place, and a diamond for each violation. @param {View} view */
  problems(view) {
    const [failures, size] = [view.air ? scene.verdict.failures : [], MARKER_RADIUS * this.pixel];
    this.use("--open");
    this.dashed(failures.map((failure) => cornersOf(failure.ends)));
    for (const failure of failures.filter(
      ({ cause }) => cause !== "unrouted" && cause !== "stopped",
    )) {
      const [x, y] = cornersOf([failure.at]);
      this.circle(x, y, size);
      this.context.stroke();
    }
    this.use("--fault");
    for (const { gap } of failures) if (gap) this.line(cornersOf(gap.ends), 4);
    for (const [x, y] of scene.verdict.findings.map((finding) => cornersOf([finding.at]))) {
      this.line([x - size, y, x, y + size, x + size, y, x, y - size, x - size, y], 3);
    }
  }

  /** Dims all but one net. @param {View} view @param {number} net */
  spotlight(view, net) {
    const [left, bottom, right, top] = this.bounds;
    this.use("--page", 0.65);
    this.context.fillRect(left, bottom, right - left, top - bottom);
    this.copper(view, (thing) => thing.net === net, 1);
    this.use("--open");
    const open = scene.verdict.failures.filter(
      (failure) => view.air && failure.net === scene.nets[net],
    );
    this.dashed(open.map((failure) => cornersOf(failure.ends)));
  }
}
