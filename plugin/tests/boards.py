"""A small project to route, and ways to look at a board."""

from __future__ import annotations

import json
import re
from pathlib import Path

import pcbnew

NETS = ["GND", "POWER", "/bus{slash}D[0],*", "/bus{slash}D[0]_*", '-5V "µ"']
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


def write_project(folder: Path, extra: str = "") -> Path:
    """Two headers on opposite sides, so that each net needs a via, and an unfilled GND zone."""
    nets = "".join(f"(net {number} {_quoted(net)})\n" for number, net in enumerate(NETS, 1))
    path = folder / "my board v1.2.kicad_pcb"
    path.write_text(
        f"""(kicad_pcb (version 20211014) (generator pcbnew)
(layers (0 "F.Cu" signal "Front") (31 "B.Cu" signal) (44 "Edge.Cuts" user) (49 "F.Fab" user))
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


def pad(board, reference: str, net: str):
    pads = board.FindFootprintByReference(reference).Pads()
    return next(pad for pad in pads if pad.GetNetname() == net)


def widths(board, net: str) -> set[int]:
    tracks = (item for item in board.GetTracks() if item.GetClass() == "PCB_TRACK")
    return {track.GetWidth() for track in tracks if track.GetNetname() == net}


def default_class(board):
    settings = board.GetDesignSettings()
    if hasattr(settings, "GetNetClasses"):
        return settings.GetNetClasses().GetDefault()
    return settings.m_NetSettings.GetDefaultNetclass()


def rule_check(board, report: Path) -> list[str]:
    """The kinds of fault that KiCad finds, except those about missing footprint libraries."""
    assert pcbnew.WriteDRCReport(board, str(report), 1, True)
    kinds = re.findall(r"^\[(\w+)\]", report.read_text(encoding="utf-8"), re.MULTILINE)
    return [kind for kind in kinds if not kind.startswith("lib_")]
