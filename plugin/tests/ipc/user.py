"""Operates the plug-in's windows. A user is a generator, which yields while it waits."""

import time

import wx

from editor import TIMEOUT_SECONDS
from netloom_kicad import ipc_plugin


def perform(action, user=()):
    """Runs an action, and returns the text of the window that it leaves open, if any."""
    steps, errors = iter(user), []
    deadline = time.monotonic() + TIMEOUT_SECONDS

    class Clock(wx.Timer):
        def Notify(self):
            try:
                assert time.monotonic() < deadline, [text(each) for each in _shown()]
                next(steps, None)
            except Exception as error:
                errors.append(error)
                for dialog in _shown():
                    dialog.Close()

    for old in _shown():
        old.Hide()
        old.Destroy()
    clock = Clock()
    clock.Start(20)
    try:
        ipc_plugin.perform(action)
    finally:
        clock.Stop()
    if errors:
        raise errors[0]
    assert next(steps, "done") == "done", "the action ended while the user was waiting"
    return "\n".join(map(text, _shown()))


def window(name, saying=""):
    """Waits for a window, and for these words in it."""
    while True:
        for dialog in _shown():
            if dialog.GetName() == f"netloom-{name}" and saying in text(dialog):
                return dialog
        yield


def text(dialog):
    """What a window shows, other than its buttons."""
    parts = [child for child in dialog.GetChildren() if child.IsShown()]
    labels = [part.GetLabelText() for part in parts if isinstance(part, wx.StaticText)]
    return "\n".join(labels + [part.GetValue() for part in parts if isinstance(part, wx.TextCtrl)])


def press(dialog, button):
    dialog.FindWindow(button).ProcessWindowEvent(wx.CommandEvent(wx.wxEVT_BUTTON, button))


def choose(dialog, name, entry):
    choice = dialog.FindWindow(name)
    assert choice.SetStringSelection(entry)
    choice.ProcessWindowEvent(wx.CommandEvent(wx.wxEVT_CHOICE, choice.GetId()))


def _shown():
    return [dialog for dialog in wx.GetTopLevelWindows() if _is_open(dialog)]


def _is_open(dialog):
    return dialog.IsShown() and dialog.GetName().startswith("netloom-")
