"""The progress window and the result window."""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import Any

import wx

from .program import CAN_STOP, Run
from .report import Message

_RESULT = "netloom-result"


def watch(run: Run, nets: Sequence[str]) -> bool:
    """Shows progress until the run ends. Returns False if the user cancels it."""
    started = time.monotonic()
    # The dialog is modal, because the result would not fit a board that was edited meanwhile.
    with _dialog("netloom-progress") as dialog:
        heading = wx.StaticText(dialog, label=_scope(nets))
        gauge = wx.Gauge(dialog, size=(52 * dialog.GetCharWidth(), -1))
        status = wx.StaticText(dialog, label="Starting")
        stop = wx.Button(dialog, wx.ID_STOP, "Stop and keep")
        stop.Show(CAN_STOP)
        # Before the first pass there is little to keep, and the program may not catch signals yet.
        stop.Disable()
        is_stopping = False

        def on_stop(_event: Any) -> None:
            nonlocal is_stopping
            is_stopping = True
            stop.Disable()
            run.stop()

        def on_tick(_event: Any) -> None:
            if not run.is_running():
                timer.Stop()
                dialog.EndModal(wx.ID_OK)
                return
            progress = run.progress()
            stop.Enable(progress is not None and not is_stopping)
            status.SetLabel(f"{time.monotonic() - started:.0f} s, {progress or 'pass 1'}")
            gauge.Pulse()

        cancel = wx.Button(dialog, wx.ID_CANCEL)
        _lay_out(dialog, [heading, gauge, status], [stop, cancel])
        timer = wx.Timer(dialog)
        stop.Bind(wx.EVT_BUTTON, on_stop)
        dialog.Bind(wx.EVT_TIMER, on_tick)
        timer.Start(100)
        try:
            return bool(dialog.ShowModal() == wx.ID_OK)
        finally:
            timer.Stop()


def show(message: Message) -> None:
    """Opens a window that stays while the user looks at the board."""
    dialog = _dialog(_RESULT, wx.RESIZE_BORDER)
    rows = [wx.StaticText(dialog, label=message.headline)]
    if message.details:
        size = (80 * dialog.GetCharWidth(), 14 * dialog.GetCharHeight())
        style = wx.TE_MULTILINE | wx.TE_READONLY
        rows.append(wx.TextCtrl(dialog, value=message.details, size=size, style=style))
    ok = wx.Button(dialog, wx.ID_OK)
    _lay_out(dialog, rows, [ok])
    for event in (wx.EVT_BUTTON, wx.EVT_CLOSE):
        dialog.Bind(event, lambda _event: dialog.Destroy())
    ok.SetDefault()
    ok.SetFocus()
    dialog.Show()


def close_result() -> None:
    if dialog := wx.FindWindowByName(_RESULT):
        dialog.Close()


def _scope(nets: Sequence[str]) -> str:
    if len(nets) > 1:
        return f"Routing the {len(nets)} selected nets"
    return "Routing the selected net" if nets else "Routing the whole board"


def _dialog(name: str, style: int = 0) -> Any:
    editor = wx.FindWindowByName("PcbFrame")
    return wx.Dialog(editor, title="netloom", name=name, style=wx.DEFAULT_DIALOG_STYLE | style)


def _lay_out(dialog: Any, rows: Sequence[Any], buttons: Sequence[Any]) -> None:
    column, bar = wx.BoxSizer(wx.VERTICAL), wx.BoxSizer(wx.HORIZONTAL)
    for row in rows:
        grows = int(isinstance(row, wx.TextCtrl))
        column.Add(row, grows, wx.EXPAND | wx.LEFT | wx.RIGHT | wx.TOP, 12)
    for button in buttons:
        bar.Add(button, 0, wx.LEFT, 8)
    column.Add(bar, 0, wx.ALIGN_RIGHT | wx.ALL, 12)
    dialog.SetSizerAndFit(column)
    dialog.CentreOnParent()
