"""The open board, through the Python module `pcbnew` of KiCad 6 to 10."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any

import pcbnew

from .copper import Changes, Track, Via, ViaKind
from .errors import PluginError

_MAJOR = int(pcbnew.GetMajorMinorVersion().split(".")[0])
# KiCad 7 changed the type of a point and the arguments of some methods.
_IS_KICAD_6 = _MAJOR == 6


class SwigBoard:
    def __init__(self, board: Any) -> None:
        self._board = board

    @property
    def path(self) -> Path | None:
        name = self._board.GetFileName()
        return Path(name).absolute() if name else None

    def selected_nets(self) -> list[str]:
        items = [*self._board.GetPads(), *self._board.GetTracks(), *self._board.Zones()]
        chosen = [item for item in items if item.IsSelected()]
        for footprint in self._board.GetFootprints():
            if footprint.IsSelected():
                chosen += footprint.Pads()
        return sorted({item.GetNetname() for item in chosen} - {""})

    def save_copy(self, path: Path) -> None:
        # Without the last argument, KiCad would rename the open project to the copy.
        if not pcbnew.SaveBoard(str(path), self._board, True):
            raise PluginError(f"KiCad could not write {path}.")
        if self.path:
            custom_rules = self.path.with_suffix(".kicad_dru")
            if custom_rules.exists():
                shutil.copyfile(custom_rules, path.with_suffix(".kicad_dru"))

        manager, project = pcbnew.GetSettingsManager(), self._board.GetProject()
        manager.SaveProjectCopy(str(path.with_suffix(".kicad_pro")), project)
        # After that copy, KiCad regards the settings as saved, and would leave changed net classes
        # out of the user's next save. Saving different settings last makes it see a change again.
        settings = self._board.GetDesignSettings()
        settings.m_MinClearance += 1000
        try:
            manager.SaveProjectCopy(str(path.with_suffix(".discarded.kicad_pro")), project)
        finally:
            settings.m_MinClearance -= 1000

    def apply(self, changes: Changes) -> list[str]:
        added = [self._make(piece) for piece in changes.added]
        uuids = {removal.uuid for removal in changes.removed}
        for item in [old for old in self._board.GetTracks() if old.m_Uuid.AsString() in uuids]:
            self._board.Remove(item)
        for item in added:
            self._board.Add(item)
        self._board.BuildConnectivity()
        pcbnew.ZONE_FILLER(self._board).Fill(self._board.Zones())
        self._board.BuildConnectivity()
        return []

    def unconnected(self) -> int:
        connectivity = self._board.GetConnectivity()
        return int(connectivity.GetUnconnectedCount(*([] if _IS_KICAD_6 else [False])))

    def _make(self, piece: Track | Via) -> Any:
        point = pcbnew.wxPoint if _IS_KICAD_6 else pcbnew.VECTOR2I
        if isinstance(piece, Track):
            item = pcbnew.PCB_TRACK(self._board)
            item.SetLayer(_layer(piece.layer))
            item.SetStart(point(*piece.start))
            item.SetEnd(point(*piece.end))
            item.SetWidth(piece.width)
        else:
            item = pcbnew.PCB_VIA(self._board)
            item.SetViaType(_via_type(piece.kind))
            item.SetLayerPair(*map(_layer, piece.layers))
            item.SetPosition(point(*piece.at))
            item.SetWidth(piece.diameter)
            item.SetDrill(piece.drill)
        net = self._board.FindNet(piece.net)
        if net is None:
            raise PluginError(f"The board has no net {piece.net}.")
        item.SetNet(net)
        return item


def _layer(name: str) -> Any:
    return getattr(pcbnew, name.replace(".", "_"))


def _via_type(kind: ViaKind) -> Any:
    if kind in ("blind", "buried") and _MAJOR < 10:
        return pcbnew.VIATYPE_BLIND_BURIED
    return getattr(pcbnew, f"VIATYPE_{'MICROVIA' if kind == 'micro' else kind.upper()}")
