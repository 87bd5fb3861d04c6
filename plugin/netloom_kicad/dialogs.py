"""The windows for progress, results and questions."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import wx

from . import layout
from .errors import CancelledError
from .program import Run
from .report import Message

_RESULT = "netloom-result"
_TICK_MS = 100


def watch(run: Run, title: str, can_stop: bool = False) -> None:
    """Shows progress until the run ends. Raises `CancelledError` if the user cancels it."""
    started = time.monotonic()
    # Inside the editor a modal dialog also prevents edits, which the result would not fit.
    with layout.dialog("netloom-progress") as dialog:
        heading = layout.text(dialog, title)
        gauge = wx.Gauge(dialog, size=(52 * dialog.GetCharWidth(), -1))
        status = layout.text(dialog, "0 s")
        stop = wx.Button(dialog, wx.ID_STOP, "Stop and keep")
        stop.Show(can_stop)

        def on_stop(_event: Any) -> None:
            stop.Disable()
            heading.SetLabel("Stopping, and checking the best result so far")
            run.stop()

        def on_tick(_event: Any) -> None:
            if not run.is_running():
                timer.Stop()
                dialog.EndModal(wx.ID_OK)
                return
            seconds = f"{time.monotonic() - started:.0f} s"
            status.SetLabel(", ".join(filter(None, [seconds, run.progress()])))
            gauge.Pulse()

        cancel = wx.Button(dialog, wx.ID_CANCEL)
        layout.arrange(dialog, [heading, gauge, status], [stop, cancel])
        timer = wx.Timer(dialog)
        stop.Bind(wx.EVT_BUTTON, on_stop)
        dialog.Bind(wx.EVT_TIMER, on_tick)
        timer.Start(_TICK_MS)
        try:
            if dialog.ShowModal() != wx.ID_OK:
                raise CancelledError
        finally:
            timer.Stop()


@contextmanager
def busy(title: str) -> Iterator[None]:
    """Says what goes on during a step that cannot be cancelled."""
    with wx.BusyInfo(title):
        # GTK paints a window only some events after it appears, and the step will handle none.
        for _ in range(5):
            wx.MilliSleep(_TICK_MS // 5)
            wx.SafeYield()
        yield


def ask_to_retry(cause: str) -> None:
    """Returns when the user wants another try. Raises `CancelledError` if not."""
    with layout.dialog("netloom-retry") as dialog:
        retry = wx.Button(dialog, wx.ID_OK, "Try again")
        buttons = [retry, wx.Button(dialog, wx.ID_CANCEL)]
        layout.arrange(dialog, [layout.text(dialog, cause)], buttons)
        retry.SetDefault()
        if dialog.ShowModal() != wx.ID_OK:
            raise CancelledError


def show(message: Message, review: Callable[[], None] | None = None) -> None:
    """Opens a window that stays while the user looks at the board."""
    dialog = layout.dialog(_RESULT, wx.RESIZE_BORDER)
    rows = [layout.text(dialog, message.headline)]
    if message.details:
        rows.append(layout.details(dialog, message.details))
    buttons = []
    if review:

        def on_review(_event: Any) -> None:
            # Make way for the browser.
            dialog.SetWindowStyleFlag(dialog.GetWindowStyleFlag() & ~wx.STAY_ON_TOP)
            review()

        buttons.append(wx.Button(dialog, wx.ID_PREVIEW, "Open the review page"))
        buttons[0].Bind(wx.EVT_BUTTON, on_review)
    ok = wx.Button(dialog, wx.ID_OK)
    layout.arrange(dialog, rows, [*buttons, ok], grows=rows[-1])
    for event in (wx.EVT_BUTTON, wx.EVT_CLOSE):
        dialog.Bind(event, lambda _event: dialog.Destroy())
    ok.SetDefault()
    ok.SetFocus()
    dialog.Show()


def close_result() -> None:
    if dialog := wx.FindWindowByName(_RESULT):
        dialog.Close()
