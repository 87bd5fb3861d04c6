// Mouse, touch and keys on the board.

/** @typedef {import("./scene.js").Place} Place */

export const ZOOM_STEP = 1.5;
// In pixels.
const PAN_STEP = 60;
/** A mouse, and a finger, which is less sure: how far it moves before it drags, and how far it reaches. */
const MOUSE = { leastDrag: 4, reach: 5 };
const FINGER = { leastDrag: 10, reach: 12 };
const WHEEL_PER_DOUBLING = 300;
const WHEEL_LINE = 30;

/**
 * @param {import("./stage.js").Stage} stage
 * @param {{hover: (pixel: Place, reach: number) => void, leave: () => void,
 *   click: (pixel: Place, reach: number) => void, keys: Record<string, () => void>}} actions
 */
export function listen(stage, actions) {
  const { canvas } = stage;
  /** The pointers that are down. @type {Map<number, Place>} */
  const pointers = new Map();
  let dragged = 0;
  /** @param {MouseEvent} event @returns {Place} */
  const pixelOf = ({ clientX, clientY }) => {
    const { left, top } = canvas.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  /** @param {PointerEvent} event */
  const toolOf = (event) => (event.pointerType === "touch" ? FINGER : MOUSE);

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event));
    dragged = pointers.size > 1 ? Infinity : 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    const [last, pixel] = [pointers.get(event.pointerId), pixelOf(event)];
    if (!last) return actions.hover(pixel, toolOf(event).reach);
    pointers.set(event.pointerId, pixel);
    dragged += Math.hypot(pixel[0] - last[0], pixel[1] - last[1]);
    if (dragged < toolOf(event).leastDrag && event.pointerType === "touch") return;
    const other = [...pointers.values()].find((place) => place !== pixel);
    if (!other) return stage.pan(pixel[0] - last[0], pixel[1] - last[1]);
    const [before, after] = [last, pixel].map(
      ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1,
    );
    stage.zoom(after / before, other);
  });
  canvas.addEventListener("pointerup", (event) => {
    const { leastDrag, reach } = toolOf(event);
    if (pointers.delete(event.pointerId) && dragged < leastDrag)
      actions.click(pixelOf(event), reach);
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointerleave", actions.leave);
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      stage.zoom(
        2 ** ((-event.deltaY * (event.deltaMode ? WHEEL_LINE : 1)) / WHEEL_PER_DOUBLING),
        pixelOf(event),
      );
    },
    { passive: false },
  );

  /** @type {Record<string, () => void>} */
  const keys = {
    arrowleft: () => stage.pan(PAN_STEP, 0),
    arrowright: () => stage.pan(-PAN_STEP, 0),
    arrowup: () => stage.pan(0, PAN_STEP),
    arrowdown: () => stage.pan(0, -PAN_STEP),
    "+": () => stage.zoom(ZOOM_STEP),
    "=": () => stage.zoom(ZOOM_STEP),
    "-": () => stage.zoom(1 / ZOOM_STEP),
    0: () => stage.fit(),
    ...actions.keys,
  };
  document.addEventListener("keydown", (event) => {
    const action = keys[event.key.toLowerCase()];
    // The search has its own use for all keys, and the other controls and the panels for the arrows.
    const takers = event.key.startsWith("Arrow")
      ? "[type=range], [type=radio], aside *, #detail *, #search"
      : "#search";
    const isTaken = event.target instanceof Element && event.target.matches(takers);
    if (!action || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}
