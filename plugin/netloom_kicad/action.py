"""What the toolbar button does."""

from . import dialogs, kicad, routing
from .errors import RoutingError
from .report import Message


def register() -> None:
    kicad.add_button(on_click)


def on_click(board: kicad.Board) -> None:
    dialogs.close_result()
    nets = board.selected_nets()
    try:
        message = routing.route(board, nets, lambda run: dialogs.watch(run, nets))
    except (RoutingError, OSError) as error:
        message = Message("The board was not routed.", str(error))
    if message:
        dialogs.show(message)
