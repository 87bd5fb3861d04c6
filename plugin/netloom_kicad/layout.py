"""The parts that all windows are made of."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import wx

MARGIN = 12
GAP = 8
# In average characters.
_LINE_LENGTH = 80


def dialog(name: str, style: int = 0) -> Any:
    editor = wx.FindWindowByName("PcbFrame")
    if not editor:
        # The window of another process would get lost behind the editor.
        style |= wx.STAY_ON_TOP | wx.MINIMIZE_BOX
    return wx.Dialog(editor, title="netloom", name=name, style=wx.DEFAULT_DIALOG_STYLE | style)


def text(parent: Any, content: str) -> Any:
    """A label that shows an `&` as it is."""
    label = wx.StaticText(parent, label=wx.Control.EscapeMnemonics(content))
    label.Wrap(_LINE_LENGTH * parent.GetCharWidth())
    return label


def details(parent: Any, content: str) -> Any:
    """Text that can be scrolled and copied."""
    size = (_LINE_LENGTH * parent.GetCharWidth(), 14 * parent.GetCharHeight())
    return wx.TextCtrl(parent, value=content, size=size, style=wx.TE_MULTILINE | wx.TE_READONLY)


def arrange(window: Any, rows: Sequence[Any], buttons: Sequence[Any], grows: Any = None) -> None:
    column, bar = wx.BoxSizer(wx.VERTICAL), wx.BoxSizer(wx.HORIZONTAL)
    for row in rows:
        column.Add(row, int(row is grows), wx.EXPAND | wx.LEFT | wx.RIGHT | wx.TOP, MARGIN)
    for button in buttons:
        bar.Add(button, 0, wx.LEFT, GAP)
    column.Add(bar, 0, wx.ALIGN_RIGHT | wx.ALL, MARGIN)
    window.SetSizerAndFit(column)
    window.CentreOnParent()
