"""The open board, through the IPC API of KiCad 9 and later."""

from __future__ import annotations

import hashlib
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

import kipy
from kipy import board_types as items
from kipy.board import Board
from kipy.errors import ApiError
from kipy.errors import ConnectionError as NoConnection
from kipy.geometry import Vector2
from kipy.proto.board.board_types_pb2 import ViaType
from kipy.proto.common import ApiStatusCode
from kipy.proto.common.types import KIID, KiCadObjectType
from kipy.util.board_layer import layer_from_canonical_name
from kipy.wrapper import Wrapper

from .copper import Changes, Track, Via, ViaKind
from .errors import NotReadyError, PluginError

T = TypeVar("T")

# Enough for a large board. After 60 s the transport would send the request a second time.
_TIMEOUT_MS = 55_000
# So many items go into one request, which keeps it far below the timeout.
_BATCH = 500
_POLL_SECONDS = 0.1
_WITH_NETS = [
    KiCadObjectType.KOT_PCB_ARC,
    KiCadObjectType.KOT_PCB_FOOTPRINT,
    KiCadObjectType.KOT_PCB_PAD,
    KiCadObjectType.KOT_PCB_TRACE,
    KiCadObjectType.KOT_PCB_VIA,
    KiCadObjectType.KOT_PCB_ZONE,
]


class IpcBoard:
    """The editor stays in the user's hands, so it may be busy, edited or closed at any time."""

    def __init__(self) -> None:
        with _editor() as kicad:
            self._major = kicad.get_version().major
            self._document = kicad.get_board().document
        self._copied: str | None = None

    @property
    def path(self) -> Path | None:
        name = self._document.board_filename
        return Path(self._document.project.path, name).absolute() if name else None

    def selected_nets(self) -> list[str]:
        groups = [KiCadObjectType.KOT_PCB_GROUP] if self._major >= 10 else []
        with self._open() as board:
            return sorted(set(_nets_of(board.get_selection(_WITH_NETS + groups), board)) - {""})

    def fingerprint(self) -> str:
        """Differs after any edit, and is the same again once that is undone."""
        with self._open() as board:
            return hashlib.sha256(f"{self.path}{board.get_as_string()}".encode()).hexdigest()

    def save_copy(self, path: Path) -> None:
        self._copied = self.fingerprint()
        with self._open() as board:
            board.save_as(str(path), overwrite=True, include_project=True)

    def apply(self, changes: Changes) -> list[str]:
        if changes and self.fingerprint() != self._copied:
            raise NotReadyError(
                "The board was edited while netloom ran, so the result may not fit. "
                "Undo that edit to keep the result."
            )
        with self._open() as board:
            has_zones = any(not zone.is_rule_area() for zone in board.get_zones())
            if changes and not self._commit(board, changes):
                return ["KiCad did not confirm this change. Look at the board, and press B."]
        if not has_zones:
            return []
        # The copper is on the board now, so nothing below may count as a failed run.
        try:
            self._refill()
        except PluginError:
            return ["KiCad did not confirm that the zones are filled again. Press B."]
        if not changes:
            return ["The zones were filled again."]
        return ["To take this back, undo twice: the zone fill is a step of its own."]

    def unconnected(self) -> None:
        """The API has no call for it."""

    def _commit(self, board: Board, changes: Changes) -> bool:
        """Returns False if KiCad has got the whole commit, but does not answer in time."""
        nets = {net.name: net for net in board.get_nets()}
        added = [self._make(piece, nets) for piece in changes.added]
        commit = board.begin_commit()
        try:
            for removals in _batches(changes.removed):
                board.remove_items_by_id([KIID(value=removal.uuid) for removal in removals])
            for batch in _batches(added):
                if len(board.create_items(batch)) != len(batch):
                    raise PluginError("KiCad refused some of the new tracks and vias.")
            try:
                board.push_commit(commit, "Route with netloom")
            except NoConnection:
                return False
        except BaseException:
            with suppress(ApiError, NoConnection):
                board.drop_commit(commit)
            raise
        return True

    def _refill(self) -> None:
        with self._open() as board:
            # The library's own wait ends at a ping, which KiCad answers in the middle of the fill.
            board.refill_zones(block=False)
        while True:
            time.sleep(_POLL_SECONDS)
            with suppress(NotReadyError), self._open():
                return

    def _make(self, piece: Track | Via, nets: Mapping[str, items.Net]) -> Wrapper:
        if piece.net not in nets:
            raise PluginError(f"The board has no net {piece.net}.")
        if isinstance(piece, Track):
            track = items.Track()
            track.net = nets[piece.net]
            track.layer = layer_from_canonical_name(piece.layer)
            track.start, track.end = Vector2.from_xy(*piece.start), Vector2.from_xy(*piece.end)
            track.width = piece.width
            return track
        via = items.Via()
        via.net = nets[piece.net]
        via.type = self._via_type(piece.kind)
        via.position = Vector2.from_xy(*piece.at)
        via.diameter, via.drill_diameter = piece.diameter, piece.drill
        drill = via.padstack.drill
        drill.start_layer, drill.end_layer = map(layer_from_canonical_name, piece.layers)
        return via

    def _via_type(self, kind: ViaKind) -> ViaType.ValueType:
        if kind in ("blind", "buried") and self._major < 10:
            return ViaType.VT_BLIND_BURIED
        return ViaType.ValueType(ViaType.Value(f"VT_{kind.upper()}"))

    @contextmanager
    def _open(self) -> Iterator[Board]:
        """The board, if it is still the same one and the editor is free."""
        with _editor() as kicad:
            board = kicad.get_board()
            if board.document != self._document:
                raise NotReadyError("The editor now shows another board. Open the first one again.")
            # A cheap request of the kind that KiCad refuses while it is busy.
            board.get_items(KiCadObjectType.KOT_PCB_ARC)
            yield board


@contextmanager
def _editor() -> Iterator[kipy.KiCad]:
    """A new connection. An old one would wait out its timeout if KiCad has been closed."""
    try:
        yield kipy.KiCad(timeout_ms=_TIMEOUT_MS)
    except NoConnection as error:
        raise PluginError(
            "KiCad does not answer. It must be running, with its API turned on in "
            f"Preferences > Plugins.\n{error}"
        ) from error
    except ApiError as error:
        if error.code == ApiStatusCode.AS_BUSY:
            raise NotReadyError(
                "KiCad is busy. Close its dialogs, and end the active tool with Esc."
            ) from error
        raise PluginError(str(error)) from error


def _batches(many: Sequence[T]) -> Iterator[Sequence[T]]:
    return (many[start : start + _BATCH] for start in range(0, len(many), _BATCH))


def _nets_of(selection: Iterable[Wrapper], board: Board) -> Iterator[str]:
    for item in selection:
        if isinstance(item, items.FootprintInstance):
            yield from _nets_of(item.definition.pads, board)
        elif isinstance(item, items.Group):
            yield from _nets_of(board.get_items_by_id(list(item.proto.items)), board)
        elif net := getattr(item, "net", None):
            yield net.name
