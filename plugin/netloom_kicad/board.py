"""What the plug-in needs of the open board, whichever API of KiCad provides it."""

from __future__ import annotations

from pathlib import Path
from typing import Protocol

from .copper import Changes


class Board(Protocol):
    @property
    def path(self) -> Path | None:
        """The board's file, or None if it was never saved."""

    def selected_nets(self) -> list[str]:
        """The nets of the selected footprints, pads, tracks, vias and zones."""

    def save_copy(self, path: Path) -> None:
        """Writes the board and its rules as they are in the editor, saved or not."""

    def apply(self, changes: Changes) -> list[str]:
        """Makes all of the changes or none, and refills the zones. Returns notes for the user."""

    def unconnected(self) -> int | None:
        """KiCad's count of open connections, if it tells."""
