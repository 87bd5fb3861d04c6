// Which part of the board is on the screen. The board's Y runs up, and the screen's down.

/** @typedef {import("./scene.js").Place} Place */

/** The share of the screen that a fitted area fills. */
const FILL = 0.92;

export class Camera {
  /** The place on the board that is in the middle of the screen. */
  x = 0;
  y = 0;
  /** Pixels for a unit of the board. */
  scale = 1;
  width = 1;
  height = 1;

  /** @param {number[]} bounds Left, bottom, right and top. @param {number} border In pixels. */
  fit([left, bottom, right, top], border = 0) {
    const [width, height] = [this.width, this.height].map((side) =>
      Math.max(side / 2, Math.min(FILL * side, side - 2 * border)),
    );
    [this.x, this.y] = [(left + right) / 2, (bottom + top) / 2];
    this.scale = Math.min(width / (right - left || 1), height / (top - bottom || 1));
  }

  copy() {
    return Object.assign(new Camera(), this);
  }

  /** In pixels. @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.x -= dx / this.scale;
    this.y += dy / this.scale;
  }

  /** What is under the pixel stays there. @param {number} factor @param {Place} pixel */
  zoom(factor, pixel) {
    const before = this.toBoard(pixel);
    this.scale *= factor;
    const after = this.toBoard(pixel);
    this.x += before[0] - after[0];
    this.y += before[1] - after[1];
  }

  /** @param {Place} pixel @returns {Place} */
  toBoard([x, y]) {
    return [
      this.x + (x - this.width / 2) / this.scale,
      this.y - (y - this.height / 2) / this.scale,
    ];
  }

  /** The part of the board that it sees: left, bottom, right and top. */
  bounds() {
    return [...this.toBoard([0, this.height]), ...this.toBoard([this.width, 0])];
  }

  /** From the board to a canvas. @param {number} density The canvas's pixels for one of the screen. */
  matrix(density) {
    return new DOMMatrix()
      .scale(density)
      .translate(this.width / 2, this.height / 2)
      .scale(this.scale, -this.scale)
      .translate(-this.x, -this.y);
  }
}
