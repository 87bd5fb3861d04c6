"""The dialog for the common settings."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import wx

from . import layout
from .errors import PluginError
from .settings import EFFORTS, Settings, Values

# The entries of each list of modes.
_AUTOMATIC, _NONE, _CHOSEN = range(3)
_STITCH_WORDS = ("auto", "none")
_USUAL_PITCH = "2.5mm"
# A longer list scrolls.
_MAX_ROWS = 4


def edit(settings: Settings) -> None:
    """Stays open until the values are saved or given up."""
    with layout.dialog("netloom-settings", wx.RESIZE_BORDER) as dialog:
        dialog.SetTitle("netloom settings")
        form = _Form(dialog, settings)
        where = layout.text(dialog, f"The file is {settings.path.name}, beside the board.")
        problem = layout.details(dialog, "")
        problem.SetName("problem")
        problem.SetFont(wx.Font(wx.FontInfo().Family(wx.FONTFAMILY_TELETYPE)))
        problem.SetMinSize((-1, 8 * problem.GetCharHeight()))
        problem.Hide()

        def on_save(_event: Any) -> None:
            try:
                with wx.BusyCursor():
                    settings.save(form.values())
            except (PluginError, OSError) as error:
                problem.SetValue(f"Nothing was saved. {error}")
                problem.Show()
                dialog.GetSizer().SetSizeHints(dialog)
            else:
                dialog.EndModal(wx.ID_OK)

        save = wx.Button(dialog, wx.ID_SAVE)
        save.Bind(wx.EVT_BUTTON, on_save)
        save.SetDefault()
        buttons = [save, wx.Button(dialog, wx.ID_CANCEL)]
        layout.arrange(dialog, [form.grid, where, problem], buttons, grows=form.grid)
        dialog.ShowModal()


class _Form:
    def __init__(self, dialog: Any, settings: Settings) -> None:
        self._dialog, self._old = dialog, settings.values
        self.grid = wx.FlexGridSizer(3, layout.MARGIN, layout.MARGIN)
        self.grid.AddGrowableCol(2)
        found, old = settings.found, settings.values

        self._efforts = _union(EFFORTS, [old.effort])
        labels = [effort.capitalize() for effort in self._efforts]
        self._effort = wx.Choice(dialog, name="effort", choices=labels)
        self._effort.SetSelection(self._efforts.index(old.effort))
        self._add("Effort", "A higher effort tries for longer.", self._effort, (0, 0))

        self._lists: dict[str, _NameList] = {}
        self._add_list("planes", "Planes", "Layers that get no tracks.", settings.layers, found)
        self._add_list("pairs", "Pairs", "A pair is coupled if either net is ticked.", [], found)
        about = "Tracks that get as wide as there is room for."
        self._add_list("supplies", "Wide supplies", about, [], found)

        panel = _Panel(dialog)
        self._widths = {}
        for net in _union(found["supplies"], list(old.widths)):
            label = layout.text(panel, net)
            entry = wx.TextCtrl(panel, name=f"width {net}", value=old.widths.get(net, ""))
            panel.add(label, entry)
            self._widths[net] = entry
        panel.finish()
        about = "A rule for the net: other nets make room for it."
        self._add("Supply widths", about, layout.text(dialog, "Such as 0.6mm,\nor 2A"), panel)

        is_word = old.stitch.lower() in _STITCH_WORDS
        self._pitch = wx.TextCtrl(
            dialog, name="pitch", value=_USUAL_PITCH if is_word else old.stitch
        )
        mode = _STITCH_WORDS.index(old.stitch.lower()) if is_word else _CHOSEN
        self._stitch = _modes(dialog, "stitch", "A field, at this pitch:", mode)
        self._stitch.Bind(wx.EVT_CHOICE, lambda _event: self._update_pitch())
        self._update_pitch()
        about = "Ground vias. Automatic adds them beside pairs, and where a zone would be lost."
        self._add("Stitching", about, self._stitch, self._pitch)

    def values(self) -> Values:
        lists = {key: names.value() for key, names in self._lists.items()}
        widths = {net: entry.GetValue().strip() for net, entry in self._widths.items()}
        return Values(
            self._efforts[self._effort.GetSelection()],
            {key: names for key, names in lists.items() if names is not None},
            [*_STITCH_WORDS, self._pitch.GetValue().strip()][self._stitch.GetSelection()],
            {net: width for net, width in widths.items() if width},
        )

    def _update_pitch(self) -> None:
        self._pitch.Enable(self._stitch.GetSelection() == _CHOSEN)

    def _add_list(
        self, key: str, title: str, about: str, offered: Sequence[str], found: dict[str, list[str]]
    ) -> None:
        names = _NameList(self._dialog, key, offered, found[key], self._old.lists.get(key))
        self._lists[key] = names
        self._add(title, about, names.mode, names.panel)

    def _add(self, title: str, about: str, mode: Any, detail: Any) -> None:
        label = layout.text(self._dialog, title)
        label.SetFont(label.GetFont().Bold())
        for window in (label, mode):
            window.SetToolTip(about)
        # Level with the text of a control beside it.
        drop = (self._effort.GetBestSize().height - label.GetBestSize().height) // 2
        self.grid.Add(label, 0, wx.TOP, drop)
        if isinstance(mode, wx.Choice):
            cell = wx.BoxSizer(wx.VERTICAL)
            cell.Add(mode, 0, wx.EXPAND)
            self.grid.Add(cell, 0, wx.EXPAND)
        else:
            self.grid.Add(mode, 0, wx.TOP, drop)
        self.grid.Add(detail, 0, wx.EXPAND if isinstance(detail, _Panel) else 0)


class _NameList:
    """Automatic, none, or the ticked names. While it is automatic, it shows what netloom finds."""

    def __init__(
        self,
        parent: Any,
        key: str,
        offered: Sequence[str],
        found: Sequence[str],
        saved: list[str] | None,
    ) -> None:
        self._found, self._saved = found, saved or []
        mode = _AUTOMATIC if saved is None else _CHOSEN if saved else _NONE
        self.mode = _modes(parent, key, "Only these:", mode)
        self.panel = _Panel(parent)
        self._boxes = {}
        for name in _union(offered, found, self._saved):
            label = wx.Control.EscapeMnemonics(name)
            self._boxes[name] = wx.CheckBox(self.panel, name=f"{key} {name}", label=label)
            self.panel.add(self._boxes[name])
        self.panel.finish()
        self.mode.Bind(wx.EVT_CHOICE, lambda _event: self._update())
        self._update()

    def value(self) -> list[str] | None:
        if self.mode.GetSelection() == _AUTOMATIC:
            return None
        names = _union(self._saved, list(self._boxes))
        return [name for name in names if self._boxes[name].GetValue()]

    def _update(self) -> None:
        mode = self.mode.GetSelection()
        ticked = [self._found, [], self._saved or self._found][mode]
        for name, box in self._boxes.items():
            box.SetValue(name in ticked)
            box.Enable(mode == _CHOSEN)


class _Panel(wx.ScrolledWindow):  # type: ignore[misc]
    """Two columns of controls, which scroll if they are long."""

    def __init__(self, parent: Any) -> None:
        super().__init__(parent, style=wx.VSCROLL | wx.TAB_TRAVERSAL)
        self._grid = wx.FlexGridSizer(2, layout.GAP // 2, layout.MARGIN)
        self.SetSizer(self._grid)

    def add(self, *controls: Any) -> None:
        for control in controls:
            self._grid.Add(control, 0, wx.ALIGN_CENTER_VERTICAL)

    def finish(self) -> None:
        if self._grid.IsEmpty():
            self.add(layout.text(self, "None found on this board"))
        width, height = self._grid.CalcMin()
        rows = self._grid.GetEffectiveRowsCount()
        if rows > _MAX_ROWS:
            # Half a row more shows that the list goes on.
            height = round(height * (_MAX_ROWS + 0.5) / rows)
        self.SetMinSize((width + wx.SystemSettings.GetMetric(wx.SYS_VSCROLL_X), height))
        self.SetScrollRate(0, self.GetCharHeight())


def _modes(parent: Any, name: str, chosen: str, selection: int) -> Any:
    choice = wx.Choice(parent, name=name, choices=["Automatic", "None", chosen])
    choice.SetSelection(selection)
    return choice


def _union(*lists: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(name for names in lists for name in names))
