// The headline, and the tab that the page opens with.

import { after, before } from "./board.js";
import { make } from "./dom.js";
import { problemList } from "./lists.js";
import { allOptions, givenOptions } from "./options.js";
import { problemsOf } from "./problems.js";
import { netNamed, scene } from "./scene.js";
import { changedNets, lengthGroups, percent } from "./sheets.js";
import { UNIT, counted, distanceText, figure, sizeText } from "./words.js";

/** @typedef {[name: string, value: string | Node, tone?: string]} Fact */

const KEYS =
  "On the board, the arrows pan, + and − zoom, and 0 fits. N and P go to the next and the previous net, / searches, and Esc lets go.";

const { verdict } = after;
const isPartial = verdict.nets.length < scene.netCount;

/** @param {[count: number, text: string][]} items */
const unlessZero = (items) => items.flatMap(([count, text]) => (count ? [text] : [])).join(", ");

export function headline() {
  const { unrouted, violations, rules_not_obeyed: rules, old_violations: old, warnings } = verdict;
  const antennas = new Set(verdict.antenna.map(({ net }) => net)).size;
  const flaws = unlessZero([
    [unrouted, counted(unrouted, "open connection")],
    [violations, counted(violations, "violation")],
  ]);
  const caveats = unlessZero([
    [Number(isPartial), `only ${verdict.nets.length} of ${counted(scene.netCount, "net")}`],
    [rules.length, `${counted(rules.length, "rule")} not obeyed`],
    [old.length, counted(old.length, "old violation")],
    [antennas, `${counted(antennas, "net")} over an antenna ratio`],
    [warnings.length, counted(warnings.length, "warning")],
  ]);
  const clean = `${isPartial ? "The chosen nets are" : "Fully"} routed, no ${old.length ? "new " : ""}violation`;
  const tone = flaws
    ? "bad"
    : isPartial || rules.length || old.length || antennas
      ? "doubt"
      : "good";
  return [make("strong", { className: tone }, flaws || clean), caveats && ` · ${caveats}`];
}

/** @param {Fact[]} facts */
function factList(facts) {
  const items = facts.flatMap(([name, value, className = ""]) => [
    make("dt", {}, name),
    make("dd", { className }, value),
  ]);
  return make("dl", {}, ...items);
}

/** A line each for pairs, length groups and planes, if the design has any. @returns {Fact[]} */
function factsOfTables() {
  const [{ pairs, planes }, groups] = [verdict, lengthGroups];
  const length = pairs.reduce((sum, pair) => sum + pair.length_mm, 0);
  const coupled = pairs.reduce((sum, pair) => sum + pair.coupled * pair.length_mm, 0);
  const skew = pairs.reduce((most, pair) => Math.max(most, pair.skew_mm), 0);
  const met = groups.filter((group) => group.met).length;
  const foreign = planes.reduce((sum, plane) => sum + plane.foreign_track_mm, 0);
  const wired = length
    ? `${percent(coupled / length)} coupled, skew up to ${figure(skew, 3)} ${UNIT}`
    : "not routed";
  /** @type {[number, Fact][]} */
  const all = [
    [pairs.length, ["Pairs", `${pairs.length}, ${wired}`]],
    [
      groups.length,
      ["Length groups", `${met} of ${groups.length} met`, met < groups.length ? "bad" : ""],
    ],
    [
      planes.length,
      [
        "Planes",
        `${planes.length}, with ${foreign ? distanceText(foreign) + " of other nets' tracks" : "no other net's track"}`,
        foreign ? "doubt" : "",
      ],
    ],
  ];
  return all.flatMap(([count, fact]) => (count ? [fact] : []));
}

function mainFacts() {
  const { connections, unrouted, smallest } = verdict;
  /** A count that leads to its list. @param {string} name @param {number} count @param {string} id @returns {Fact} */
  const tally = (name, count, id, tone = "doubt") =>
    count ? [name, make("a", { href: `#${id}` }, String(count)), tone] : [name, "none"];
  const sizes = Object.entries(smallest).flatMap(([key, mm]) =>
    mm === null ? [] : [`${key.replace("_mm", "")} ${sizeText(mm)}`],
  );
  const unbroken = sizes
    .flatMap((size) => [", ", make("span", { className: "unbroken" }, size)])
    .slice(1);
  const flags = make("span", {}, ...givenOptions.map((text) => make("code", {}, text)));
  /** @type {Fact[]} */
  const facts = [
    [
      "Connections",
      `${Math.max(0, connections - unrouted)} of ${connections} routed`,
      unrouted ? "bad" : "",
    ],
    tally("Violations", verdict.violations, "violations", "bad"),
    tally("Rules not obeyed", verdict.rules_not_obeyed.length, "rules"),
    tally("Old violations", verdict.old_violations.length, "old-violations"),
    ...(scene.isChip ? [tally("Antenna faults", verdict.antenna.length, "antennas")] : []),
    tally("Warnings", verdict.warnings.length, "warnings"),
    ["Wiring", `${distanceText(verdict.length_mm)} of track, ${counted(verdict.vias, "via")}`],
    ["Smallest", sizes.length ? make("span", {}, ...unbroken) : "no wiring"],
    ...factsOfTables(),
  ];
  if (scene.options) facts.push(["Options", givenOptions.length ? flags : "the defaults"]);
  return Object.assign(factList(facts), { id: "facts" });
}

/** @param {import("./board.js").Board} old */
function beforeAndAfter(old) {
  const columns = [old, after].map((board) => {
    // Only the nets of the run count, on both sides.
    const nets = verdict.nets.flatMap(({ name }) => board.totalsOf(netNamed(name)) ?? []);
    /** @param {"unrouted" | "length_mm" | "vias"} key */
    const total = (key) => nets.reduce((sum, net) => sum + net[key], 0);
    const { violations, old_violations } = board.verdict;
    return [
      total("unrouted"),
      violations + old_violations.length,
      distanceText(total("length_mm")),
      total("vias"),
    ];
  });
  /** @param {"th" | "td"} tag @param {unknown[]} cells */
  const line = (tag, cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, String(cell))));
  const lines = ["Open connections", "Violations", "Track", "Vias"].map((name, row) =>
    line("td", [name, ...columns.map((column) => column[row])]),
  );
  return [
    make(
      "h2",
      {},
      `The ${scene.options?.repair ? "repair" : "run"} changed ${counted(changedNets().length, "net")}`,
    ),
    make(
      "table",
      { id: "before-after" },
      make("thead", {}, line("th", ["", "Before", "After"])),
      make("tbody", {}, ...lines),
    ),
  ];
}

function rulesNotObeyed() {
  const rules = verdict.rules_not_obeyed.map((name) => make("li", {}, make("p", {}, name)));
  const list = make("ul", { id: "rules", className: "entries" }, ...rules);
  return rules.length ? [make("h2", {}, `Rules not obeyed (${rules.length})`), list] : [];
}

/** @param {import("./chooser.js").Chooser} chooser */
export function verdictContent(chooser) {
  /** @param {string} kind @param {string} id @param {string} heading */
  const list = (kind, id, heading) =>
    problemList(
      id,
      heading,
      problemsOf(after).filter((problem) => problem.kind === kind),
      chooser,
    );
  const scope = `This run was on ${verdict.nets.length} of the design's ${counted(scene.netCount, "net")}. The others may be open, and are not counted here.`;
  const options = factList(allOptions.map(([name, value]) => [name, value]));
  return [
    isPartial ? [make("p", { id: "scope", className: "notice" }, scope)] : [],
    mainFacts(),
    before ? beforeAndAfter(before) : [],
    list("open", "open", "Open connections"),
    list("violation", "violations", "Violations"),
    list("antenna", "antennas", "Antenna faults"),
    rulesNotObeyed(),
    list("old", "old-violations", "Old violations, which the input had"),
    list("warning", "warnings", "Warnings"),
    scene.options
      ? [make("details", { id: "options" }, make("summary", {}, "All options"), options)]
      : [],
    make("details", {}, make("summary", {}, "Keys"), make("p", {}, KEYS)),
    make("p", { className: "order" }, `Made by netloom ${scene.version}`),
  ].flat();
}
