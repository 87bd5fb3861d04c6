"""Names the files that belong to a board, and writes them safely."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .board import Board
from .errors import PluginError


def saved(board: Path | None) -> Path:
    if board is None:
        raise PluginError("Save the board first, since netloom keeps this file beside it.")
    return board


def settings_file(board: Path) -> Path:
    """The settings file that the command line would read, or else where it belongs."""
    own = board.with_suffix(".netloom.toml")
    of_input = board.with_suffix("").with_suffix(".netloom.toml")
    is_result = board.stem.lower().endswith(".routed")
    return of_input if is_result and not os.path.lexists(own) and os.path.lexists(of_input) else own


def page_file(board: Path) -> Path:
    return board.with_suffix(".netloom.html")


@contextmanager
def copy_of(board: Board) -> Iterator[Path]:
    """A copy of the board and its rules, in a temporary folder of its own."""
    with tempfile.TemporaryDirectory(prefix="netloom-") as folder:
        # The name shows in messages and on the review page.
        copy = Path(folder, f"{board.path.stem if board.path else 'board'}.kicad_pcb")
        board.save_copy(copy)
        yield copy


def write_whole(path: Path, content: bytes) -> None:
    """Writes all of `content` or nothing. A link stays a link, and permissions stay too."""
    target = path.resolve()
    if target.exists() and not os.access(target, os.W_OK):
        raise PluginError(f"{path} is read-only.")
    draft = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise PluginError(f"{path} could not be written: {error.strerror}") from error
