// Puts the page together.

import { after } from "./board.js";
import { Chooser } from "./chooser.js";
import { element, input } from "./dom.js";
import { ZOOM_STEP, listen } from "./gestures.js";
import { setUpReplay } from "./replay.js";
import { LAST_STEP, scene } from "./scene.js";
import { setUpSearch } from "./search.js";
import { sheetTabs } from "./sheets.js";
import { Stage } from "./stage.js";
import { setUpSwitches } from "./switches.js";
import { setUpTabs } from "./tabs.js";
import { headline, verdictContent } from "./verdict.js";

function setUpPage() {
  const stage = new Stage(/** @type {HTMLCanvasElement} */ (element("board")), {
    layers: scene.layers.map((layer) => layer.shown),
    side: "after",
    step: LAST_STEP,
    parts: true,
    air: true,
    congestion: false,
    graph: scene.showsGraph,
  });
  const chooser = new Chooser(stage);
  listen(stage, {
    hover: (pixel, reach) => chooser.hover(pixel, reach),
    leave: () => chooser.leave(),
    click: (pixel, reach) => chooser.click(pixel, reach),
    keys: {
      n: () => chooser.nextNet(1),
      p: () => chooser.nextNet(-1),
      escape: () => chooser.choose(),
      "/"() {
        input("search").focus();
        input("search").select();
      },
    },
  });
  element("zoom-in").onclick = () => stage.zoom(ZOOM_STEP);
  element("zoom-out").onclick = () => stage.zoom(1 / ZOOM_STEP);
  element("fit").onclick = () => stage.fit();
  setUpSwitches(stage);
  setUpReplay(stage);
  setUpSearch(chooser);

  element("headline").append(...headline());
  // This comes before the lists' own watchers, which can scroll only in an open tab.
  chooser.watch(() => {
    const problem = chooser.chosen?.problem;
    if (problem) openTab(problem.board === after ? "verdict" : "changes");
  });
  const first = { id: "verdict", name: "Verdict", content: () => verdictContent(chooser) };
  const openTab = setUpTabs([first, ...sheetTabs(chooser)]);
  stage.show({});
}

setUpPage();
