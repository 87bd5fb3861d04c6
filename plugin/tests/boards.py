"""A small project to route, copper for it, and KiCad's check."""

from __future__ import annotations

import json
import re
import subprocess
from pathlib import Path

from netloom_kicad import files
from netloom_kicad.copper import Track, Via

NETS = ["GND", "POWER", "/bus{slash}D[0],*", "/bus{slash}D[0]_*", '-5V "µ" & <b>']
POWER_WIDTH = 600_000

# A ring of GND around the POWER pad of J1, too tight for a via.
WALL = "".join(
    f'(segment (start {a}) (end {b}) (width 0.2) (layer "{layer}") (net 1))\n'
    for layer in ("F.Cu", "B.Cu")
    for a, b in [
        ("3.9 6.9", "6.1 6.9"),
        ("6.1 6.9", "6.1 9.1"),
        ("6.1 9.1", "3.9 9.1"),
        ("3.9 9.1", "3.9 6.9"),
    ]
)

# A track of GND over the POWER pad of J1, and an arc of POWER that leads nowhere.
FAULTS = """
(segment (start 5 4) (end 5 8) (width 0.25) (layer "F.Cu") (net 1)
  (tstamp 00000000-0000-4000-8000-000000000001))
(arc (start 12 21) (mid 13 22) (end 14 21) (width 0.6) (layer "F.Cu") (net 2)
  (tstamp 00000000-0000-4000-8000-000000000002))
(via (at 12 21) (size 0.7) (drill 0.35) (layers "F.Cu" "B.Cu") (net 2)
  (tstamp 00000000-0000-4000-8000-000000000003))
"""
# The track and the via of `FAULTS`.
GROUP = """(group "" (id 00000000-0000-4000-8000-00000000000a)
  (members 00000000-0000-4000-8000-000000000001 00000000-0000-4000-8000-000000000003))
"""

# Each kind of item that netloom writes, for a board with two inner layers.
COPPER = [
    Track(NETS[4], "F.Cu", (10_000_001, 2_000_000), (12_345_678, 2_000_000), 250_000),
    Track("POWER", "In2.Cu", (-1_000_000, 3_000_000), (9_000_000, 3_000_000), 600_000),
    Via(NETS[2], (15_000_000, 15_000_000), 700_000, 350_000),
    Via("GND", (15_000_000, 17_000_000), 500_000, 250_000, "blind", ("In1.Cu", "B.Cu")),
    Via("GND", (15_000_000, 19_000_000), 500_000, 250_000, "buried", ("In1.Cu", "In2.Cu")),
    Via("GND", (15_000_000, 21_000_000), 300_000, 100_000, "micro", ("F.Cu", "In1.Cu")),
]


def _header(reference: str, x: int, layer: str) -> str:
    pads = "".join(
        f'(pad "{number}" smd rect (at 0 {4 * number}) (size 1.5 1.5) (layers "{layer}")'
        f" (net {number} {_quoted(net)}))\n"
        for number, net in enumerate(NETS, 1)
    )
    return (
        f'(footprint "header" (layer "{layer}") (at {x} 0)\n'
        f'(fp_text reference "{reference}" (at 0 2) (layer "F.Fab"))\n{pads})\n'
    )


def _quoted(name: str) -> str:
    return json.dumps(name, ensure_ascii=False)


def write_project(folder: Path, extra: str = "", inner_layers: int = 0) -> Path:
    """Two headers on opposite sides, so that each net needs a via, and an unfilled GND zone."""
    nets = "".join(f"(net {number} {_quoted(net)})\n" for number, net in enumerate(NETS, 1))
    inner = "".join(f'({n} "In{n}.Cu" signal) ' for n in range(1, inner_layers + 1))
    path = folder / "my board v1.2.kicad_pcb"
    path.write_text(
        f"""(kicad_pcb (version 20211014) (generator pcbnew)
(layers (0 "F.Cu" signal "Front") {inner}(31 "B.Cu" signal)
  (44 "Edge.Cuts" user) (49 "F.Fab" user))
(net 0 "")
{nets}{_header("J1", 5, "F.Cu")}{_header("J2", 25, "B.Cu")}
(gr_rect (start 0 0) (end 30 24) (layer "Edge.Cuts") (width 0.1))
{extra}
(zone (net 1) (net_name "GND") (layer "B.Cu") (connect_pads (clearance 0.3)) (min_thickness 0.2)
  (fill yes (thermal_gap 0.3) (thermal_bridge_width 0.4))
  (polygon (pts (xy 1 1) (xy 29 1) (xy 29 23) (xy 1 23)))))
""",
        encoding="utf-8",
    )
    default = {"name": "Default", "clearance": 0.2, "track_width": 0.25}
    default |= {"via_diameter": 0.7, "via_drill": 0.35}
    power = default | {"name": "Power", "track_width": POWER_WIDTH / 1e6, "nets": ["POWER"]}
    project = {
        "meta": {"filename": path.with_suffix(".kicad_pro").name, "version": 1},
        "net_settings": {"meta": {"version": 2}, "classes": [default, power]},
    }
    path.with_suffix(".kicad_pro").write_text(json.dumps(project), encoding="utf-8")
    return path


def text_of(board) -> str:
    with files.copy_of(board) as copy:
        return copy.read_text(encoding="utf-8")


def rule_check(board) -> list[str]:
    with files.copy_of(board) as copy:
        report = copy.with_name("drc.txt")
        subprocess.run(["kicad-cli", "pcb", "drc", "-o", report, copy], check=True)
        return faults(report)


def faults(report: Path) -> list[str]:
    """The kinds of fault in KiCad's report, except those about missing footprint libraries."""
    kinds = re.findall(r"^\[(\w+)\]", report.read_text(encoding="utf-8"), re.MULTILINE)
    return [kind for kind in kinds if not kind.startswith("lib_")]
