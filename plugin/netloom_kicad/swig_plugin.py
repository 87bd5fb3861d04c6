"""The button and the menu entries of the plug-in for KiCad 6 to 10."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import pcbnew

from . import actions, dialogs
from .routing import Job
from .swig_board import SwigBoard


def register() -> None:
    _add(
        "Route with netloom",
        "Route the board, or the nets of what is selected",
        lambda board: Job(board.selected_nets()),
        has_button=True,
    )
    _add(
        "Repair with netloom",
        "Replace the tracks and vias that break a rule or dangle",
        lambda _board: Job(is_repair=True),
        has_button=False,
    )


def _add(name: str, description: str, job: Callable[[SwigBoard], Job], has_button: bool) -> None:
    """KiCad records all that an action changes as one undo step."""

    class Action(pcbnew.ActionPlugin):  # type: ignore[misc]
        def defaults(self) -> None:
            self.name = name
            self.category = "Routing"
            self.description = description
            self.icon_file_name = str(Path(__file__).with_name("icon.png"))
            self.show_toolbar_button = has_button

        def GetClassName(self) -> str:
            # KiCad saves under this name whether the button shows.
            return name.split()[0]

        def Run(self) -> None:
            dialogs.close_result()
            board = SwigBoard(pcbnew.GetBoard())
            with actions.reporting(actions.NOT_ROUTED):
                actions.route(board, job(board))

    Action().register()
