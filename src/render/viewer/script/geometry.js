// Shapes as flat lists of x and y. Bounds are left, bottom, right and top.

/**
 * @typedef {{corners: number[], radius: number, bounds: number[]}} Shape A line or polygon, grown
 *   by its radius.
 */

/** @param {number[]} corners */
export function boundsOf(corners, margin = 0) {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let at = 0; at < corners.length; at += 2) {
    left = Math.min(left, corners[at]);
    right = Math.max(right, corners[at]);
    bottom = Math.min(bottom, corners[at + 1]);
    top = Math.max(top, corners[at + 1]);
  }
  return [left - margin, bottom - margin, right + margin, top + margin];
}

/** @param {number[]} corners @returns {Shape} */
export const shapeOf = (corners, radius = 0) => ({
  corners,
  radius,
  bounds: boundsOf(corners, radius),
});

/** @param {number[]} a @param {number[]} b */
export const meet = (a, b) => a[0] <= b[2] && a[2] >= b[0] && a[1] <= b[3] && a[3] >= b[1];

/** @param {Shape} line */
export const lengthOf = ({ corners: [x, y, farX, farY] }) => Math.hypot(farX - x, farY - y);

/**
 * The point of a shape's core that is nearest to a place, and the distance from the place to the
 * shape, which is zero inside.
 * @param {Shape} shape @param {number[]} place
 */
export function approach({ corners, radius }, [x, y]) {
  let [least, point, isInside] = [Infinity, [x, y], false];
  for (let a = 0, b = corners.length - 2; a < corners.length; b = a, a += 2) {
    const dx = corners[b] - corners[a];
    const dy = corners[b + 1] - corners[a + 1];
    const px = x - corners[a];
    const py = y - corners[a + 1];
    const share = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
    const square = (px - share * dx) ** 2 + (py - share * dy) ** 2;
    if (square < least)
      [least, point] = [square, [corners[a] + share * dx, corners[a + 1] + share * dy]];
    if (corners.length > 4 && py < 0 !== py < dy && px < (dx * py) / dy) isInside = !isInside;
  }
  return isInside
    ? { point: [x, y], gap: 0 }
    : { point, gap: Math.max(0, Math.sqrt(least) - radius) };
}

/**
 * The nearest of some shapes, if it is within reach. Of those that cover the place, the last.
 * @template {Shape} T @param {T[]} shapes @param {number[]} place
 */
export function nearest(shapes, place, reach = Infinity) {
  const area = boundsOf(place, reach);
  let [found, least] = [/** @type {T | undefined} */ (undefined), reach];
  for (const shape of shapes) {
    const gap = meet(shape.bounds, area) ? approach(shape, place).gap : Infinity;
    if (gap <= least) [found, least] = [shape, gap];
  }
  return found;
}
