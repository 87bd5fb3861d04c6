// The tabs beside the board.

import { element, make } from "./dom.js";

/**
 * @typedef {{id: string, name: string, content: () => Node[]}} Tab Its content is made when it is
 *   first opened.
 */

/** Opens the first. Returns a function that opens one by its id. @param {Tab[]} tabs */
export function setUpTabs(tabs) {
  /** @param {string} wanted */
  const open = (wanted) => {
    for (const { id, content } of tabs) {
      const [panel, button, isOpen] = [element(id), element(`${id}-tab`), id === wanted];
      Object.assign(button, { ariaSelected: String(isOpen), tabIndex: isOpen ? 0 : -1 });
      panel.hidden = !isOpen;
      if (isOpen && !panel.hasChildNodes()) panel.append(...content());
    }
  };
  tabs.forEach(({ id, name }, index) => {
    const button = make("button", { id: `${id}-tab`, role: "tab", onclick: () => open(id) }, name);
    button.setAttribute("aria-controls", id);
    button.onkeydown = ({ key }) => {
      const way = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (!way) return;
      const next = tabs[(index + way + tabs.length) % tabs.length].id;
      open(next);
      element(`${next}-tab`).focus();
    };
    element("tabs").append(button);
    element("panels").append(make("section", { id, role: "tabpanel", ariaLabel: name }));
  });
  open(tabs[0].id);
  return open;
}
