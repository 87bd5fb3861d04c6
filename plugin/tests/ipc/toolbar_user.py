"""A plug-in that clicks the toolbar button whose tooltip the file `CLICK` holds."""

import os
from pathlib import Path

import wx
import wx.aui


class User(wx.Timer):
    def Notify(self):
        request, editor = Path(os.environ["CLICK"]), wx.FindWindowByName("PcbFrame")
        if not (request.exists() and editor):
            return
        tooltip = request.read_text()
        for bar in editor.GetChildren():
            if not isinstance(bar, wx.aui.AuiToolBar):
                continue
            for tool in map(bar.FindToolByIndex, range(bar.GetToolCount())):
                if tooltip in tool.GetShortHelp():
                    request.unlink()
                    wx.PostEvent(bar, wx.CommandEvent(wx.wxEVT_TOOL, tool.GetId()))
                    return


user = User()
user.Start(100)
