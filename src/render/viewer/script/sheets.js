// The tables of nets, pairs, length groups, planes, supplies and changes.

import { added, after, before, grouped, removed } from "./board.js";
import { make } from "./dom.js";
import { boundsOf, lengthOf, nearest } from "./geometry.js";
import { problemList, sortableTable } from "./lists.js";
import { faultsByNet, problemsOf } from "./problems.js";
import { LAST_STEP, NONE, netNamed, scene } from "./scene.js";
import { UNIT, counted, distanceText, figure } from "./words.js";

/**
 * @typedef {import("./chooser.js").Chooser} Chooser
 * @typedef {import("./board.js").Thing} Thing
 * @typedef {import("./scene.js").NetTotals} NetTotals
 */

const faultCounts = faultsByNet();

/** @param {string[]} names */
const faultsOf = (names) =>
  names.reduce((sum, name) => sum + (faultCounts.get(netNamed(name)) ?? 0), 0);
/** @param {string[]} names */
const openOf = (names) =>
  names.reduce((sum, name) => sum + (after.totalsOf(netNamed(name))?.unrouted ?? 0), 0);
/** @param {Thing[]} wiring */
const millimetresOf = (wiring) =>
  wiring.reduce((sum, piece) => sum + lengthOf(piece), 0) * scene.unitMm;

/**
 * @template T
 * @param {string} heading @param {number} decimals @param {(row: T) => number | null} value In millimetres.
 * @returns {import("./lists.js").Column<T>}
 */
const lengthColumn = (heading, decimals, value) => ({
  heading: `${heading} ${UNIT}`,
  value,
  text: (mm) => figure(mm, decimals),
});

/**
 * A count that should be zero.
 * @template T
 * @param {string} heading @param {(row: T) => number} value
 * @returns {import("./lists.js").Column<T>}
 */
const flawColumn = (heading, value) => ({ heading, value, isBad: value });

/** @param {Chooser} chooser */
function netSheet(chooser) {
  return sortableTable(
    {
      order: "Worst first: by open connections, violations, vias and length.",
      rows: after.verdict.nets,
      badness: (net) => [net.unrouted, faultsOf([net.name]), net.vias, net.length_mm],
      columns: [
        { heading: "Net", value: (net) => net.name },
        flawColumn("Open", (net) => net.unrouted),
        flawColumn("Faults", (net) => faultsOf([net.name])),
        { heading: "Vias", value: (net) => net.vias },
        lengthColumn("Length", 1, (net) => net.length_mm),
        lengthColumn("Least width", 3, (net) => net.narrowest_mm),
      ],
      show: (net) => chooser.goToNet(netNamed(net.name)),
    },
    chooser,
  );
}

/** @param {number} share */
export const percent = (share) => `${Math.round(100 * share)}%`;

/** `CLK_P/N`, if the names differ only in their last letter. @param {import("./scene.js").Pair} pair */
function pairName({ nets: [plus, minus] }) {
  return plus.slice(0, -1) === minus.slice(0, -1) ? `${plus}/${minus.at(-1)}` : `${plus}, ${minus}`;
}

/** @param {Chooser} chooser */
function pairSheet(chooser) {
  /** @param {import("./scene.js").Pair} pair */
  const show = (pair) => {
    const figures = `${distanceText(pair.length_mm)}, ${percent(pair.coupled)} coupled, skew ${figure(pair.skew_mm, 3)} ${UNIT}`;
    chooser.goTo({
      nets: pair.nets.map(netNamed),
      title: `${pair.nets.join(" and ")}: ${figures}`,
      entry: pair,
    });
  };
  return sortableTable(
    {
      order: "Worst first: by open connections and violations, then the least coupled.",
      rows: after.verdict.pairs,
      badness: (pair) => [openOf(pair.nets), faultsOf(pair.nets), -pair.coupled, pair.skew_mm],
      columns: [
        {
          heading: "Pair",
          value: pairName,
          isBad: (pair) => faultsOf(pair.nets),
        },
        flawColumn("Open", (pair) => openOf(pair.nets)),
        { heading: "Coupled", value: (pair) => pair.coupled, text: percent },
        lengthColumn("Skew", 3, (pair) => pair.skew_mm),
        lengthColumn("Length", 1, (pair) => pair.length_mm),
        {
          heading: "Vias",
          value: ({ vias }) => vias[0] + vias[1],
          text: (_, { vias }) => vias.join("+"),
        },
      ],
      show,
    },
    chooser,
  );
}

/** A run on some nets answers only for the groups that have one of them. */
export const lengthGroups = after.verdict.length_groups.filter(({ nets }) =>
  nets.some((name) => after.totalsOf(netNamed(name))),
);

/** @param {Chooser} chooser */
function lengthSheet(chooser) {
  /** @param {import("./scene.js").LengthGroup} group */
  const spread = (group) => group.longest_mm - group.shortest_mm;
  /** @param {import("./scene.js").LengthGroup} group */
  const show = (group) => {
    const range = `${figure(group.shortest_mm, 3)} to ${figure(group.longest_mm, 3)} ${UNIT}`;
    const title = `${group.name}: ${counted(group.nets.length, "net")}, ${range}, ${group.met ? "met" : "not met"}`;
    chooser.goTo({ nets: group.nets.map(netNamed), title, entry: group });
  };
  const namesakes = grouped(lengthGroups, (group) => group.name);
  return sortableTable(
    {
      order: "Worst first: the rules that are not met, then by spread.",
      rows: lengthGroups,
      badness: (group) => [Number(!group.met), spread(group)],
      columns: [
        {
          heading: "Rule",
          // A rule for the skew within pairs has a group for each.
          value: ({ name, nets }) => (namesakes.get(name)?.[1] ? `${name}: ${nets[0]}` : name),
        },
        {
          heading: "Met",
          value: (group) => (group.met ? "yes" : "no"),
          isBad: (group) => !group.met,
        },
        { heading: "Nets", value: (group) => group.nets.length },
        lengthColumn("Shortest", 2, (group) => group.shortest_mm),
        lengthColumn("Longest", 2, (group) => group.longest_mm),
        lengthColumn("Spread", 3, spread),
      ],
      show,
    },
    chooser,
  );
}

/** Lights a plane by itself, with the tracks that cut it. @param {Chooser} chooser @param {import("./scene.js").Plane} plane */
function showPlane(chooser, plane) {
  const [net, layer] = [
    netNamed(plane.net),
    scene.layers.findIndex(({ name }) => name === plane.layer),
  ];
  const owners = after.verdict.planes
    .filter((other) => other.layer === plane.layer)
    .map((other) => netNamed(other.net));
  const here = after.things.filter(
    (thing) => thing.layers[0] === layer && thing.ripped === Infinity,
  );
  const pours = here.filter((thing) => thing.kind === "pour" && thing.net === net);
  const foreign = here.filter((thing) => thing.kind === "wire" && !owners.includes(thing.net));
  // Where nets share a layer, a track cuts the pour that is nearest.
  const all = owners.length > 1 ? here.filter((thing) => thing.kind === "pour") : [];
  const culprits = foreign.filter(
    (wire) => (nearest(all, wire.corners.slice(0, 2), 4 * scene.pitch)?.net ?? net) === net,
  );
  chooser.stage.show({ side: "after", step: LAST_STEP });
  chooser.goTo({
    nets: [net],
    layer,
    culprits: plane.foreign_track_mm ? culprits : [],
    bounds: pours.length ? boundsOf(pours.flatMap((pour) => pour.bounds)) : scene.bounds,
    title: `${plane.net} on ${plane.layer}: ${counted(plane.pieces, "piece")}, ${distanceText(plane.foreign_track_mm)} of other nets' tracks`,
    entry: plane,
  });
}

/** @param {Chooser} chooser */
function planeSheet(chooser) {
  return sortableTable(
    {
      order: "Worst first: by the other nets' tracks on the plane, then by its pieces.",
      rows: after.verdict.planes,
      badness: (plane) => [plane.foreign_track_mm, plane.pieces],
      columns: [
        { heading: "Net", value: (plane) => plane.net },
        { heading: "Layer", value: (plane) => plane.layer },
        {
          ...lengthColumn("Other tracks", 1, (plane) => plane.foreign_track_mm),
          isBad: (plane) => plane.foreign_track_mm,
        },
        { heading: "Pieces", value: (plane) => plane.pieces },
      ],
      show: (plane) => showPlane(chooser, plane),
    },
    chooser,
  );
}

/** The width that half of a net's length of track has at least. @param {number} net */
function usualWidth(net) {
  const wires = after.copperOf(net).filter((thing) => thing.kind === "wire");
  let rest = millimetresOf(wires) / 2;
  const middle = wires
    .sort((a, b) => b.radius - a.radius)
    .find((wire) => (rest -= millimetresOf([wire])) <= 0);
  return middle ? 2 * middle.radius * scene.unitMm : null;
}

const supplies = scene.supplies.flatMap((net) => after.totalsOf(net) ?? []);

/** @param {Chooser} chooser */
function supplySheet(chooser) {
  const rows = supplies.map((totals) => {
    const net = netNamed(totals.name);
    const hasPour = after.copperOf(net).some((thing) => thing.kind === "pour");
    return { ...totals, net, hasPour, usual: usualWidth(net) };
  });
  return sortableTable(
    {
      order: "Worst first: by open connections, then those without a pour, the thinnest first.",
      rows,
      badness: (row) => [
        row.unrouted,
        Number(!row.hasPour),
        Number(row.usual !== null),
        -(row.usual ?? 0),
        row.length_mm,
      ],
      columns: [
        { heading: "Supply", value: (row) => row.name },
        flawColumn("Open", (row) => row.unrouted),
        { heading: "Pour", value: (row) => (row.hasPour ? "yes" : "no") },
        lengthColumn("Usual width", 3, (row) => row.usual),
        lengthColumn("Least width", 3, (row) => row.narrowest_mm),
        lengthColumn("Length", 1, (row) => row.length_mm),
        { heading: "Vias", value: (row) => row.vias },
      ],
      show: (row) => chooser.goTo({ nets: [row.net], entry: row }),
    },
    chooser,
  );
}

/** One for each net whose copper the run has changed. */
export function changedNets() {
  const sides = [removed, added].map((wiring) => grouped(wiring, (piece) => piece.net));
  return [...new Set(sides.flatMap((side) => [...side.keys()]))].map((net) => {
    const [gone, laid] = sides.map((side) => {
      const pieces = side.get(net) ?? [];
      return {
        pieces,
        mm: millimetresOf(pieces),
        vias: pieces.filter((piece) => piece.kind === "via").length,
      };
    });
    return { net, name: net === NONE ? "no net" : scene.nets[net], gone, laid };
  });
}

/** @param {Chooser} chooser */
function changeSheet(chooser) {
  const rows = changedNets();
  /** @param {(typeof rows)[number]} row */
  const show = (row) => {
    const [gone, laid] = [row.gone, row.laid].map(
      ({ mm, vias }) => distanceText(mm) + (vias ? ` and ${counted(vias, "via")}` : ""),
    );
    chooser.stage.show({ side: "changes", step: LAST_STEP });
    chooser.goTo({
      nets: [row.net],
      title: `${row.name}: removed ${gone}, added ${laid}`,
      bounds: boundsOf(row.gone.pieces.concat(row.laid.pieces).flatMap((piece) => piece.bounds)),
      entry: row,
    });
  };
  const table = () =>
    sortableTable(
      {
        order: "The most changed first.",
        rows,
        badness: ({ gone, laid }) => [gone.mm + laid.mm, gone.vias + laid.vias],
        columns: [
          { heading: "Net", value: (row) => row.name },
          lengthColumn("Removed", 2, (row) => row.gone.mm),
          lengthColumn("Added", 2, (row) => row.laid.mm),
          { heading: "Vias removed", value: (row) => row.gone.vias },
          { heading: "Vias added", value: (row) => row.laid.vias },
        ],
        show,
      },
      chooser,
    );
  return [
    ...(rows.length ? table() : [make("p", { className: "order" }, "The run changed nothing.")]),
    ...problemList(
      "problems-before",
      "Problems before the run",
      before ? problemsOf(before) : [],
      chooser,
    ),
  ];
}

/** A tab for each table that the design has rows for. @param {Chooser} chooser @returns {import("./tabs.js").Tab[]} */
export function sheetTabs(chooser) {
  const { nets, pairs, planes } = after.verdict;
  const all = [
    { name: "Changes", sheet: changeSheet, isWanted: before },
    { name: "Nets", sheet: netSheet, isWanted: nets.length },
    { name: "Pairs", sheet: pairSheet, isWanted: pairs.length },
    { name: "Lengths", sheet: lengthSheet, isWanted: lengthGroups.length },
    { name: "Planes", sheet: planeSheet, isWanted: planes.length },
    { name: "Supplies", sheet: supplySheet, isWanted: supplies.length },
  ];
  return all
    .filter(({ isWanted }) => isWanted)
    .map(({ name, sheet }) => ({ id: name.toLowerCase(), name, content: () => sheet(chooser) }));
}
