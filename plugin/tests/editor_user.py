"""A plug-in that operates the editor as a user would, and records what it sees."""

import json
import os
import traceback
from pathlib import Path

import pcbnew
import wx


def find_item(menu, label):
    for item in menu.GetMenuItems():
        if item.GetItemLabelText() == label:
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


def state():
    board = pcbnew.GetBoard()
    fill = board.Zones()[0].CalculateFilledArea() > 0
    return {"tracks": len(board.GetTracks()), "is_filled": fill, "file": board.GetFileName()}


def steps(seen):
    editor = yield from until(lambda: window("PcbFrame"))
    yield from until(lambda: editor.IsEnabled() and len(pcbnew.GetBoard().Zones()))
    seen["opened"] = state()

    for name, button in [("cancelled", wx.ID_CANCEL), ("stopped", wx.ID_STOP), ("routed", None)]:
        if button is None:
            del os.environ["NETLOOM"]
        # The command blocks until the run ends, and the timer must keep running meanwhile.
        wx.CallAfter(choose, editor, "Route with netloom")
        if button is not None:
            progress = yield from until(lambda: window("netloom-progress"))
            yield from until(progress.FindWindow(wx.ID_STOP).IsEnabled)
            seen["progress"] = [child.GetLabel() for child in progress.GetChildren()]
            press(progress, button)
            yield from until(lambda: not pcbnew.IsActionRunning())
        if button != wx.ID_CANCEL:
            result = yield from until(lambda: window("netloom-result"))
            seen[f"{name} says"] = result.GetChildren()[0].GetLabel()
            press(result, wx.ID_OK)
            yield from until(lambda: not window("netloom-result"))
        seen[name] = state()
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
