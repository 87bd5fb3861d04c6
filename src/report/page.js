// Sorts a report's table, and enlarges its pictures side by side. The page is whole without it.

const ZOOM_STEP = 1.5;
const MOST_ZOOM = 40;
const WHEEL_PER_DOUBLING = 300;
const SIDE_BY_SIDE = 2;

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag @param {Partial<HTMLElementTagNameMap[T]>} properties @param {(Node | string)[]} children
 */
function make(tag, properties, ...children) {
  const node = document.createElement(tag);
  Object.assign(/** @type {HTMLElement} */ (node), properties).append(...children);
  return node;
}

/** @param {HTMLTableElement} table */
function makeSortable(table) {
  const [headings, rows] = [[...table.rows[0].cells], [...table.tBodies[0].rows]];
  const names = new Intl.Collator("en", { numeric: true });
  headings.forEach((heading, column) => {
    /** @param {HTMLTableRowElement} row */
    const text = (row) => row.cells[column].textContent;
    /** A run that did not run has no figure, and stays last. @param {HTMLTableRowElement} row */
    const isBlank = (row) => Number(["", "-"].includes(text(row)));
    const isFigure = rows.every((row) => isBlank(row) || /^\d[\d./]*%?$/.test(text(row)));
    /** @param {string} a @param {string} b */
    const compare = (a, b) => (isFigure ? parseFloat(a) - parseFloat(b) : names.compare(a, b));
    const onclick = () => {
      const way = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.ariaSort = way > 0 ? "ascending" : "descending";
      table.tBodies[0].append(
        ...[...rows].sort((a, b) => isBlank(a) - isBlank(b) || way * compare(text(a), text(b))),
      );
    };
    heading.replaceChildren(make("button", { onclick }, heading.textContent || "note"));
  });
}

/** Shows `figures` on the whole screen. They pan and zoom together. @param {Element[]} figures */
function enlarge(figures) {
  const panes = figures.map((figure) =>
    make("div", { className: "pane", tabIndex: 0 }, figure.children[1].cloneNode(true)),
  );
  // Notes below a picture make it higher. The same frame gives both one scale.
  const frames = panes.map(
    (pane) => /** @type {SVGSVGElement} */ (pane.children[0]).viewBox.baseVal,
  );
  for (const side of /** @type {const} */ (["width", "height"])) {
    const largest = Math.max(...frames.map((frame) => frame[side]));
    for (const frame of frames) frame[side] = largest;
  }
  const captioned = panes.map((pane, at) =>
    make("figure", {}, make("figcaption", {}, figures[at].children[0].textContent), pane),
  );
  const both = make("div", { className: "panes" }, ...captioned);
  let zoom = 1;
  /** What is at x and y in a pane stays there. @param {number} factor */
  const zoomBy = (factor, x = panes[0].clientWidth / 2, y = panes[0].clientHeight / 2) => {
    const [{ scrollLeft, scrollTop }, before] = [panes[0], zoom];
    zoom = Math.max(1, Math.min(MOST_ZOOM, zoom * factor));
    both.style.setProperty("--zoom", String(zoom));
    for (const pane of panes)
      pane.scrollTo(((scrollLeft + x) * zoom) / before - x, ((scrollTop + y) * zoom) / before - y);
  };
  /** The pane that is not in use. If it scrolled the other back, it would stop a finger's swing. @type {Element | undefined} */
  let follower = panes[1];
  for (const pane of panes) {
    pane.onscroll = () => {
      if (pane !== follower) follower?.scrollTo(pane.scrollLeft, pane.scrollTop);
    };
    pane.onpointerover = pane.onfocus = () => (follower = panes.find((other) => other !== pane));
    let last = [0, 0];
    pane.onpointerdown = (event) => (last = [event.clientX, event.clientY]);
    // A finger scrolls the pane by itself.
    pane.onpointermove = ({ pointerType, buttons, clientX, clientY }) => {
      if (pointerType === "mouse" && buttons) pane.scrollBy(last[0] - clientX, last[1] - clientY);
      last = [clientX, clientY];
    };
    pane.onwheel = (event) => {
      event.preventDefault();
      const { left, top } = pane.getBoundingClientRect();
      zoomBy(2 ** (-event.deltaY / WHEEL_PER_DOUBLING), event.clientX - left, event.clientY - top);
    };
  }
  const bar = make(
    "p",
    { className: "bar" },
    make("button", { ariaLabel: "Zoom in", onclick: () => zoomBy(ZOOM_STEP) }, "+"),
    make("button", { ariaLabel: "Zoom out", onclick: () => zoomBy(1 / ZOOM_STEP) }, "−"),
    make("button", { onclick: () => zoomBy(0) }, "Fit"),
    make("span", {}),
    make("button", { onclick: () => dialog.close() }, "Close"),
  );
  const dialog = make("dialog", { ariaLabel: "Enlarged pictures" }, bar, both);
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
  zoomBy(1);
}

/** @param {Element} gallery */
function makeEnlargeable(gallery) {
  /** The oldest first. @type {{figure: Element, box: HTMLInputElement}[]} */
  let ticked = [];
  const button = make("button", { id: "enlarge", disabled: true }, "Enlarge");
  button.onclick = () => enlarge(ticked.map(({ figure }) => figure));
  const hint = make("span", {}, "Tick one picture, or two to see them side by side.");
  gallery.before(make("p", { className: "bar" }, button, hint));
  for (const figure of gallery.children) {
    const [[caption, picture], box] = [figure.children, make("input", { type: "checkbox" })];
    caption.replaceChildren(make("label", {}, box, ...caption.childNodes));
    picture.addEventListener("click", () => box.click());
    box.onchange = () => {
      ticked = [...ticked, { figure, box }].filter(({ box }) => box.checked);
      for (const { box } of ticked.splice(0, ticked.length - SIDE_BY_SIDE)) box.checked = false;
      button.disabled = !ticked.length;
    };
  }
}

document.querySelectorAll("table").forEach(makeSortable);
document.querySelectorAll(".gallery").forEach(makeEnlargeable);
