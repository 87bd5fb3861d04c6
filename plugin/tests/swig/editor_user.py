"""A plug-in that operates the editor as a user would, and records what it sees."""

import json
import os
import traceback
from pathlib import Path

import pcbnew
import wx

PROGRESS = "netloom-progress"


def find_item(menu, label):
    for item in menu.GetMenuItems():
        # Newer versions append to "Undo" what it would undo.
        if item.GetItemLabelText().startswith(label):
            return item
        if item.IsSubMenu() and (found := find_item(item.GetSubMenu(), label)):
            return found
    return None


def choose(editor, label):
    menus = (menu for menu, _ in editor.GetMenuBar().GetMenus())
    item = next(filter(None, (find_item(menu, label) for menu in menus)))
    editor.ProcessCommand(item.GetId())


def press(dialog, button):
    wx.PostEvent(dialog.FindWindow(button), wx.CommandEvent(wx.wxEVT_BUTTON, button))


def until(condition):
    while not (value := condition()):
        yield
    return value


def window(name):
    found = wx.FindWindowByName(name)
    return found if found and found.IsShown() else None


def labels_after_a_pass(dialog):
    labels = [child.GetLabel() for child in dialog.GetChildren()]
    return labels if any("pass" in label for label in labels) else None


def state():
    board = pcbnew.GetBoard()
    fill = board.Zones()[0].CalculateFilledArea() > 0
    tracks = sorted(item.m_Uuid.AsString() for item in board.GetTracks())
    return {"tracks": tracks, "is_filled": fill, "file": board.GetFileName()}


def saved_text():
    copy = Path(os.environ["SEEN"]).with_suffix(".kicad_pcb")
    pcbnew.SaveBoard(str(copy), pcbnew.GetBoard(), True)
    return copy.read_text(encoding="utf-8")


def steps(seen):
    editor = yield from until(lambda: window("PcbFrame"))
    yield from until(lambda: editor.IsEnabled() and len(pcbnew.GetBoard().Zones()))
    seen["opened"] = state()

    runs = {"cancelled": wx.ID_CANCEL, "stopped": wx.ID_STOP, "routed": None, "repaired": None}
    for name, button in runs.items():
        if button is None:
            os.environ.pop("NETLOOM", None)
        entry = "Route with netloom"
        if name == "repaired":
            entry = "Repair with netloom"
            # What the editor still holds as selected must be safe to remove.
            choose(editor, "Select All")
            seen["selected"] = sum(item.IsSelected() for item in pcbnew.GetBoard().GetTracks())
        # The command blocks until the run ends, and the timer must keep running meanwhile.
        wx.CallAfter(choose, editor, entry)
        if button is not None:
            progress = yield from until(lambda: window(PROGRESS))
            seen["progress"] = yield from until(lambda: labels_after_a_pass(window(PROGRESS)))
            press(progress, button)
            yield from until(lambda: not pcbnew.IsActionRunning())
        if button != wx.ID_CANCEL:
            result = yield from until(lambda: window("netloom-result"))
            seen[f"{name} says"] = result.GetChildren()[0].GetLabel()
            press(result, wx.ID_OK)
            yield from until(lambda: not window("netloom-result"))
        seen[name], seen[f"{name} file"] = state(), saved_text()
        choose(editor, "Undo")
        seen[f"{name} and undone"] = state()


class User(wx.Timer):
    def __init__(self):
        super().__init__()
        self.seen = {}
        self.steps = steps(self.seen)

    def Notify(self):
        try:
            next(self.steps)
            return
        except StopIteration:
            pass
        except Exception:
            self.seen["error"] = traceback.format_exc()
        Path(os.environ["SEEN"]).write_text(json.dumps(self.seen), encoding="utf-8")
        # Closing the editor would ask whether to save.
        os._exit(0)


user = User()
user.Start(100)
