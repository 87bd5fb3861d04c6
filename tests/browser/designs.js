// The designs that several tests use.

import { readFileSync } from "node:fs";

export const bundled = (name) => readFileSync(`designs/${name}`, "utf8");

export const ROUTE = "route x.loom --via-cost 1 --html x.html";
export const RENDER = "render x.loom -o x.html";

/** Net `middle` crosses the board's centre, `deep` passes under a wall, and `lost` stays open. U1.2 has no net. */
export const BOARD = `board 40 20
obstacle rect 19,13 21,20 on top
obstacle rect 30,0 31,6
footprint F
pad 1 at 0,0 rect 1 1
pad 2 at -4,0 rect 1 1
body 5 3
end
component U1 F at 10,10
net middle U1.1 30,10
net deep 5,17 35,17
net lost 5,3 30.5,3`;

export const ODD_NAMES = ["</script><b>", 'a&"b', "=1+1", "Ω/µ"];
/** A design whose names need escaping. It has one layer, so that crossing nets stay open. */
export const ODD_DESIGN = `design </title><b>
board 20 20
layers <i>
footprint F
pad 1 at 0,0 circle 1
end
${ODD_NAMES.map((name, row) => `component ${name} F at 0.8,${4 + 4 * row}\nnet ${name} ${name}.1 19.6,${4 + 4 * row}`).join("\n")}
obstacle rect 9,0 11,13`;

/**
 * The files of a KiCad board with two planes, and a rule that netloom does not know. A track of `signal`
 * lies on the second plane, and a track of `supply` comes too near to a pad.
 */
export function withPlanes({
  ground = "GND",
  supply = "+5V",
  signal = "DATA",
  rule = "legible",
} = {}) {
  const nets = ["", ground, supply, signal];
  const net = (number) => `(net ${number} "${nets[number]}")`;
  const pad = (number) =>
    `(pad "${number}" thru_hole circle (at 0 ${5 * number}) (size 1.6 1.6) (drill 0.8) (layers "*.Cu") ${net(number)})`;
  const part = (name, x) =>
    `(footprint "F" (layer "F.Cu") (at ${x} 0) (fp_text reference "${name}" (at 0 0) (layer "F.SilkS")) ${[1, 2, 3].map(pad).join(" ")})`;
  const zone = (number, layer) =>
    `(zone (net ${number}) (net_name "${nets[number]}") (layer "${layer}") (connect_pads yes (clearance 0.3)) (min_thickness 0.2)
      (fill yes) (polygon (pts (xy 1 1) (xy 29 1) (xy 29 19) (xy 1 19))))`;
  return {
    "x.kicad_pcb": `(kicad_pcb (version 20221018) (generator pcbnew)
      (layers (0 "F.Cu" signal) (1 "In1.Cu" signal) (2 "In2.Cu" signal) (31 "B.Cu" signal) (44 "Edge.Cuts" user))
      ${[0, 1, 2, 3].map(net).join(" ")} ${part("J1", 5)} ${part("J2", 25)}
      (gr_rect (start 0 0) (end 30 20) (layer "Edge.Cuts") (width 0.1))
      (segment (start 5 15) (end 25 15) (width 0.25) (layer "In2.Cu") (net 3))
      (segment (start 5 10) (end 5 6) (width 0.3) (layer "F.Cu") (net 2))
      ${zone(1, "In1.Cu")} ${zone(2, "In2.Cu")})`,
    "x.kicad_dru": `(version 1) (rule "${rule}" (constraint not_yet_invented (min 1mm)))`,
  };
}
export const ROUTE_KICAD = "route x.kicad_pcb --html x.html";
