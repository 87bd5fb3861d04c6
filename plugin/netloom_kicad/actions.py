"""The course of an action as the user sees it, in both plug-ins."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from . import dialogs, review, routing
from .board import Board
from .errors import CancelledError, NotReadyError, PluginError
from .report import Message
from .routing import Job

T = TypeVar("T")

NOT_ROUTED = "The board was not changed."
NO_PAGE = "The review page was not opened."


def route(board: Board, job: Job) -> bytes:
    """Routes, and shows the result. Returns the run's review page."""
    result = patiently(
        lambda: routing.route(board, job, lambda run: dialogs.watch(run, _title(job), True))
    )

    def apply() -> Message:
        with dialogs.busy("netloom is putting its result on the board"):
            return routing.apply(board, result)

    # The result window can outlive the board.
    path = board.path

    def open_page() -> None:
        with reporting(NO_PAGE):
            review.show(path, result.page)

    dialogs.show(patiently(apply), open_page)
    return result.page


def patiently(step: Callable[[], T]) -> T:
    """Repeats `step` until KiCad is ready for it, or the user gives up."""
    while True:
        try:
            return step()
        except NotReadyError as error:
            dialogs.ask_to_retry(str(error))


@contextmanager
def reporting(headline: str) -> Iterator[None]:
    """Shows a failure under this headline."""
    try:
        yield
    except CancelledError:
        pass
    except (PluginError, OSError) as error:
        cause = str(error)
        dialogs.show(Message(headline, cause) if "\n" in cause else Message(f"{headline}\n{cause}"))


def _title(job: Job) -> str:
    if job.is_repair:
        return "Repairing the board"
    if len(job.nets) > 1:
        return f"Routing the {len(job.nets)} selected nets"
    return "Routing the selected net" if job.nets else "Routing the whole board"
