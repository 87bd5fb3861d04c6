// The slider and the button that replay the routing.

import { after } from "./board.js";
import { element, input } from "./dom.js";
import { LAST_STEP, scene } from "./scene.js";
import { counted } from "./words.js";

/** A replay takes about this long, unless its steps would then be slower than the next. */
const REPLAY_MS = 20000;
const SLOWEST_STEP_MS = 400;

/** @param {import("./board.js").View} view */
function stepText({ step, side }) {
  if (side === "before") return "the board before the run";
  if (step === LAST_STEP) return `${step} of ${LAST_STEP}, the result`;
  if (step === 0) return `0 of ${LAST_STEP}, before routing`;
  const [net, pass] = scene.steps[step - 1];
  const laid = after.everOf(net).filter((thing) => thing.laid === step).length;
  const ripped = after.everOf(net).filter((thing) => thing.ripped === step).length;
  const change = `${counted(laid, "piece")} laid${ripped ? `, ${ripped} ripped up` : ""}`;
  return `${step} of ${LAST_STEP}, ${pass ? `pass ${pass}, ` : ""}${scene.nets[net]}: ${change}`;
}

/** @param {import("./stage.js").Stage} stage */
export function setUpReplay(stage) {
  const [slider, play, { view }] = [input("step"), input("play"), stage];
  let frame = 0;
  /** @param {number} step */
  const goTo = (step) => stage.show({ side: "after", step });
  const pause = () => {
    cancelAnimationFrame(frame);
    [frame, play.textContent] = [0, "Play"];
  };
  slider.max = String(LAST_STEP);
  slider.disabled = play.disabled = LAST_STEP === 0;
  slider.oninput = () => {
    pause();
    goTo(Number(slider.value));
  };
  play.onclick = () => {
    if (frame) return pause();
    const [first, started] = [view.step % LAST_STEP, performance.now()];
    const stepMs = Math.min(SLOWEST_STEP_MS, REPLAY_MS / LAST_STEP);
    const advance = () => {
      const step = Math.min(LAST_STEP, first + Math.floor((performance.now() - started) / stepMs));
      frame = requestAnimationFrame(advance);
      if (step !== view.step) goTo(step);
    };
    play.textContent = "Pause";
    advance();
  };
  stage.watch(() => {
    // The replay ends here, also if something else has asked for the result.
    if (view.step === LAST_STEP) pause();
    slider.value = String(view.step);
    slider.ariaValueText = element("step-text").textContent = stepText(view);
  });
}
