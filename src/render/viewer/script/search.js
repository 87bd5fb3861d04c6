// The field that finds a net by its name.

import { element, input, make } from "./dom.js";
import { scene } from "./scene.js";
import { counted } from "./words.js";

const LISTED_MATCHES = 50;

/** The shortest name comes first, and so a whole name finds itself. @param {string} wanted */
function netsLike(wanted) {
  const part = wanted.toLowerCase();
  const nets = [...scene.nets.keys()].filter((net) => scene.nets[net].toLowerCase().includes(part));
  /** @param {number} net */
  const rank = (net) => (scene.nets[net] === wanted ? 0 : scene.nets[net].length);
  return nets.sort((a, b) => rank(a) - rank(b));
}

/** @param {number} count */
function matchText(count) {
  if (count > LISTED_MATCHES)
    return `${LISTED_MATCHES} of ${count} nets. Type more to narrow them.`;
  return count ? counted(count, "net") : "No net matches.";
}

/** @param {import("./chooser.js").Chooser} chooser */
export function setUpSearch(chooser) {
  const [search, list, found] = [input("search"), element("matches"), element("found")];
  /** @type {number[]} */
  let listed = [];
  let active = 0;
  /** @param {boolean} isOpen */
  const open = (isOpen) => ([found.hidden, search.ariaExpanded] = [!isOpen, String(isOpen)]);
  /** @param {number} index */
  const activate = (index) => {
    active = index;
    [...list.children].forEach((item, at) => (item.ariaSelected = String(at === active)));
    search.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
    list.children[active]?.scrollIntoView({ block: "nearest" });
  };
  /** @param {number} net */
  const take = (net) => {
    chooser.stage.canvas.focus();
    open(false);
    chooser.goToNet(net);
  };
  const update = () => {
    const wanted = search.value.trim();
    const nets = wanted ? netsLike(wanted) : [];
    listed = nets.slice(0, LISTED_MATCHES);
    list.replaceChildren(
      ...listed.map((net) =>
        make(
          "li",
          { id: `match-${net}`, role: "option", onclick: () => take(net) },
          scene.nets[net],
        ),
      ),
    );
    element("match-count").textContent = matchText(nets.length);
    open(wanted !== "");
    activate(0);
  };
  search.oninput = search.onfocus = update;
  search.onblur = () => open(false);
  // The field must keep the focus, or the list would close before the click.
  found.onmousedown = (event) => event.preventDefault();
  /** @param {number} way */
  const move = (way) => () => activate((active + way + listed.length) % listed.length || 0);
  /** @type {Record<string, () => void>} */
  const keys = {
    ArrowDown: move(1),
    ArrowUp: move(-1),
    Enter: () => listed.length && take(listed[active]),
    Escape() {
      search.value = "";
      update();
      chooser.stage.canvas.focus();
    },
  };
  search.onkeydown = (event) => {
    if (!keys[event.key] || event.isComposing) return;
    event.preventDefault();
    keys[event.key]();
  };
}
