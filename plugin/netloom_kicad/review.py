"""Makes, keeps and opens the review page."""

from __future__ import annotations

import webbrowser
from pathlib import Path

from . import files, program
from .board import Board
from .errors import PluginError


class LastPage:
    """The page of the last run. It outlives the action, and holds while the board is unchanged."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def keep(self, fingerprint: str, page: bytes) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        for older in self._folder.glob("run-*.html"):
            older.unlink(missing_ok=True)
        files.write_whole(self._file(fingerprint), page)

    def recall(self, fingerprint: str) -> bytes | None:
        file = self._file(fingerprint)
        return file.read_bytes() if file.exists() else None

    def _file(self, fingerprint: str) -> Path:
        return self._folder / f"run-{fingerprint}.html"


def draw(board: Board, watch: program.Watch) -> bytes:
    """A page of the board as it is."""
    with files.copy_of(board) as copy:
        page = copy.with_name("page.html")
        return program.run("render", copy, [f"--output={page}"], page, watch)


def show(board: Path | None, page: bytes) -> None:
    # Beside the board it is easy to pass on, and a sandboxed browser can read it.
    path = files.page_file(files.saved(board))
    files.write_whole(path, page)
    if not webbrowser.open(path.as_uri()):
        raise PluginError(f"No web browser could be started. The page is {path}")
