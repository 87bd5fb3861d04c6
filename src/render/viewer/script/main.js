// The controls round the board. Users' names reach the page only as text nodes.

import {
  NONE,
  boundsOf,
  cornersOf,
  nearest,
  netBounds,
  scene,
  shownItems,
  shownStrokes,
  strokes,
} from "./board.js";
import { RAMP } from "./congestion.js";
import { ZOOM_STEP, listen } from "./gestures.js";
import { Stage } from "./stage.js";

const LISTED_MATCHES = 12;
const REACH_PIXELS = 5;
/** A replay takes about this long, unless its steps would then be slower than the next. */
const REPLAY_MS = 20000;
const SLOWEST_STEP_MS = 400;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const input = (id) => /** @type {HTMLInputElement} */ (element(id));
/** @param {number} count @param {string} noun */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
/** @param {number} mm */
const millimetres = (mm) => `${mm < 10 ? Number(mm.toPrecision(3)) : mm.toFixed(1)} mm`;

const { verdict } = scene;
const view = {
  layers: scene.layers.map((layer) => layer.shown),
  step: scene.steps.length,
  parts: true,
  air: true,
  congestion: false,
  graph: scene.showsGraph,
};
const stage = new Stage(/** @type {HTMLCanvasElement} */ (element("board")), view);
/** The net that stays lit when the pointer is over none. */
let chosen = NONE;

/** @param {number} net @param {string} [name] Of the pad or obstacle under the pointer. */
function light(net, name) {
  const totals = verdict.nets.find((totals) => totals.name === scene.nets[net]);
  const figures = totals
    ? `: ${millimetres(totals.length_mm)}, ${counted(totals.vias, "via")}${totals.unrouted ? `, ${totals.unrouted} open` : ""}`
    : "";
  element("status").textContent = [name, net === NONE ? "" : scene.nets[net] + figures]
    .filter(Boolean)
    .join(" · ");
  if (stage.net !== net) stage.redraw();
  stage.net = net;
}

/** @param {number} net */
function choose(net, zooms = false) {
  chosen = net;
  light(net);
  const bounds = netBounds(net);
  if (zooms && bounds.every(Number.isFinite)) stage.zoomTo(bounds);
}

/** @param {import("./board.js").Place} pixel */
function thingAt(pixel) {
  const [fixed, wires] = [shownItems(view), shownStrokes(view).sort((a, b) => b.layer - a.layer)];
  const things = [
    ...fixed.filter((item) => item.kind === "obstacle"),
    ...wires,
    ...fixed.filter((item) => item.kind === "surface" || item.kind === "plated"),
  ];
  return nearest(things, stage.camera.toBoard(pixel), REACH_PIXELS / stage.camera.scale);
}

/** @param {string} text @param {() => void} action */
function entry(text, action) {
  const item = document.createElement("li");
  item.append(
    Object.assign(document.createElement("button"), { textContent: text, onclick: action }),
  );
  return item;
}

function setUpBoard() {
  /** @param {number} way */
  const next = (way) => () => {
    const from = chosen === NONE && way < 0 ? 0 : chosen;
    if (scene.nets.length) choose((from + way + scene.nets.length) % scene.nets.length, true);
  };
  listen(stage, {
    hover(pixel) {
      const thing = pixel && thingAt(pixel);
      light(
        thing && thing.net !== NONE ? thing.net : chosen,
        thing && "name" in thing ? thing.name : "",
      );
    },
    click: (pixel) => choose(thingAt(pixel)?.net ?? NONE),
    keys: {
      n: next(1),
      p: next(-1),
      escape: () => choose(NONE),
      "/": () => input("search").select(),
    },
  });
  element("zoom-in").onclick = () => stage.zoom(ZOOM_STEP);
  element("zoom-out").onclick = () => stage.zoom(1 / ZOOM_STEP);
  element("fit").onclick = () => stage.fit();
}

/** @param {HTMLInputElement} box @param {boolean} isOn @param {(isOn: boolean) => void} set */
function setUpSwitch(box, isOn, set) {
  box.checked = isOn;
  box.onchange = () => {
    set(box.checked);
    element("scale").hidden = !view.congestion;
    stage.viewChanged();
  };
  set(isOn);
}

function setUpSwitches() {
  scene.layers.forEach(({ name, colour, shown }, layer) => {
    const [label, box, swatch] = [
      document.createElement("label"),
      document.createElement("input"),
      document.createElement("span"),
    ];
    [box.type, swatch.className, swatch.style.background] = ["checkbox", "swatch", colour];
    setUpSwitch(box, shown, (isOn) => (view.layers[layer] = isOn));
    label.append(box, swatch, name);
    element("layers").append(label);
  });
  for (const key of /** @type {const} */ (["parts", "air", "congestion", "graph"])) {
    setUpSwitch(input(key), view[key], (isOn) => (view[key] = isOn));
  }
  input("graph").disabled = scene.isChip;
  setUpSwitch(input("dark"), matchMedia("(prefers-color-scheme: dark)").matches, (isOn) =>
    document.documentElement.classList.toggle("dark", isOn),
  );
  element("scale").children[0].setAttribute(
    "style",
    `background: linear-gradient(to right, ${RAMP})`,
  );
}

function setUpSearch() {
  const search = input("search");
  const matches = () => {
    const wanted = search.value.trim().toLowerCase();
    const nets = [...scene.nets.keys()].filter(
      (net) => wanted && scene.nets[net].toLowerCase().includes(wanted),
    );
    return nets.sort((a, b) => scene.nets[a].length - scene.nets[b].length);
  };
  search.oninput = () => {
    const entries = matches()
      .slice(0, LISTED_MATCHES)
      .map((net) => entry(scene.nets[net], () => choose(net, true)));
    element("matches").replaceChildren(
      ...entries,
      search.value.trim() && !entries.length ? "No net matches." : "",
    );
  };
  search.onkeydown = (event) => {
    if (event.key !== "Enter" || !matches().length) return;
    choose(matches()[0], true);
    stage.canvas.focus();
  };
}

/** @param {number} step */
function goTo(step) {
  const [net, pass] = scene.steps[step - 1] ?? [];
  const [laid, ripped] = [
    strokes.filter((stroke) => stroke.laid === step),
    strokes.filter((stroke) => stroke.ripped === step),
  ];
  const change = `${pass ? `pass ${pass}, ` : ""}${scene.nets[net]}: ${counted(laid.length, "piece")} laid${ripped.length ? `, ${ripped.length} ripped up` : ""}`;
  const text = `${step} of ${scene.steps.length}, ${step === scene.steps.length ? "the result" : step === 0 ? "before routing" : change}`;
  [view.step, input("step").value, element("step-text").textContent] = [step, String(step), text];
  input("step").setAttribute("aria-valuetext", text);
  stage.viewChanged();
}

function setUpReplay() {
  const [slider, play, last] = [input("step"), input("play"), scene.steps.length];
  let frame = 0;
  const pause = () => {
    cancelAnimationFrame(frame);
    [frame, play.textContent] = [0, "Play"];
  };
  slider.max = String(last);
  slider.disabled = play.disabled = last === 0;
  slider.oninput = () => {
    pause();
    goTo(Number(slider.value));
  };
  play.onclick = () => {
    if (frame) return pause();
    const [first, started] = [view.step % last, performance.now()];
    const advance = () => {
      const step = Math.min(
        last,
        first +
          Math.floor((performance.now() - started) / Math.min(SLOWEST_STEP_MS, REPLAY_MS / last)),
      );
      if (step !== view.step) goTo(step);
      if (step === last) pause();
      else frame = requestAnimationFrame(advance);
    };
    play.textContent = "Pause";
    advance();
  };
  goTo(last);
}

function setUpLists() {
  const routed = `${verdict.connections - verdict.unrouted} of ${counted(verdict.connections, "connection")} routed`;
  element("totals").textContent =
    `${routed}, ${millimetres(verdict.length_mm)} of wire, ${counted(verdict.vias, "via")}`;
  element("problems-head").textContent =
    `${verdict.unrouted} open, ${counted(verdict.violations, "violation")}`;
  const failures = verdict.failures.map(({ cause, ends, at, gap }) =>
    ["unrouted", "stopped", "no-path"].includes(cause) ? ends : [at, ...(gap?.ends ?? [])],
  );
  [...failures, ...verdict.findings.map(({ at }) => [at])].forEach((places, number) => {
    const show = () => {
      choose(NONE);
      goTo(scene.steps.length);
      stage.zoomTo(boundsOf(cornersOf(places)));
      element("status").textContent = scene.problems[number];
    };
    element("problems").append(entry(scene.problems[number], show));
  });
}

setUpBoard();
setUpSwitches();
setUpSearch();
setUpReplay();
setUpLists();
