"""The buttons of the plug-in for KiCad 9 and later. Each click starts a process of its own."""

from __future__ import annotations

import hashlib
import os
import tempfile
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import wx

from . import actions, dialogs, files, review, settings, settings_dialog
from .actions import patiently
from .errors import CancelledError, PluginError
from .ipc_board import IpcBoard
from .report import Message
from .routing import Job


def route_all(board: IpcBoard) -> None:
    _route(board, Job())


def route_selection(board: IpcBoard) -> None:
    if not (nets := patiently(board.selected_nets)):
        raise PluginError("Select pads, tracks, vias, zones or footprints that have a net first.")
    _route(board, Job(nets))


def repair(board: IpcBoard) -> None:
    _route(board, Job(is_repair=True))


def open_review(board: IpcBoard) -> None:
    page = _last_page().recall(patiently(board.fingerprint)) or patiently(
        lambda: review.draw(board, lambda run: dialogs.watch(run, "Drawing the review page"))
    )
    review.show(board.path, page)


def edit_settings(board: IpcBoard) -> None:
    path = files.settings_file(files.saved(board.path))

    def edit() -> None:
        with files.copy_of(board) as copy:
            with dialogs.busy("netloom is reading the board"):
                current = settings.Settings(path, copy)
            settings_dialog.edit(current)

    patiently(edit)


# By the name of the script that `plugin.json` gives: the action, and the headline of its failure.
ACTIONS: dict[str, tuple[Callable[[IpcBoard], None], str]] = {
    "route_all": (route_all, actions.NOT_ROUTED),
    "route_selection": (route_selection, actions.NOT_ROUTED),
    "repair": (repair, actions.NOT_ROUTED),
    "review": (open_review, actions.NO_PAGE),
    "settings": (edit_settings, "The settings were not changed."),
}


def main(name: str) -> None:
    if wx.Platform == "__WXGTK__":
        # KiCad would list GTK's remarks about the theme as errors of the plug-in.
        wx.App.GTKSuppressDiagnostics()
    app = wx.App()
    app.SetAppName("netloom")
    perform(name)
    if any(window.IsShown() for window in wx.GetTopLevelWindows()):
        app.MainLoop()


def perform(name: str) -> None:
    """Returns when only the window with the result is left."""
    action, failure = ACTIONS[name]
    try:
        with actions.reporting(failure):
            action(patiently(IpcBoard))
    except Exception:
        # KiCad 9 shows nothing of what a plug-in prints.
        dialogs.show(Message("The plug-in failed. Please report this.", traceback.format_exc()))


def _route(board: IpcBoard, job: Job) -> None:
    with _only_run():
        page = actions.route(board, job)
    # Without it, the review action draws the board afresh.
    with suppress(PluginError, OSError):
        _last_page().keep(board.fingerprint(), page)


@contextmanager
def _only_run() -> Iterator[None]:
    """Keeps a double click from routing twice."""
    editor = hashlib.sha256(os.environ.get("KICAD_API_TOKEN", "").encode()).hexdigest()[:16]
    lock = wx.SingleInstanceChecker()
    with wx.LogNull():
        is_locked = lock.Create(f"netloom-{editor}", tempfile.gettempdir())
    try:
        if is_locked and lock.IsAnotherRunning():
            raise CancelledError
        yield
    finally:
        # Only its destructor releases it.
        del lock


def _last_page() -> review.LastPage:
    cache = wx.StandardPaths.Get().GetUserDir(wx.StandardPaths.Dir_Cache)
    return review.LastPage(Path(cache, "netloom"))
