"""Ways to look at a board of the `pcbnew` module."""

from __future__ import annotations

import shutil
from pathlib import Path

import pcbnew

import boards
from netloom_kicad.swig_board import SwigBoard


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


def rule_check(board, folder: Path) -> list[str]:
    if shutil.which("kicad-cli"):
        return boards.rule_check(SwigBoard(board))
    # KiCad 6 has no such program. In KiCad 10 this call crashes outside the editor.
    assert pcbnew.WriteDRCReport(board, str(folder / "drc.txt"), 1, True)
    return boards.faults(folder / "drc.txt")
