"""Routes a copy of the board, and puts the result on the board itself."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import copper, files, program, report
from .board import Board


@dataclass(frozen=True)
class Job:
    """Without `nets`, the job is the whole board."""

    nets: Sequence[str] = ()
    is_repair: bool = False


@dataclass(frozen=True)
class Result:
    changes: copper.Changes
    report: dict[str, Any]
    page: bytes


def route(board: Board, job: Job, watch: program.Watch) -> Result:
    """Leaves the board as it is."""
    with files.copy_of(board) as copy:
        output = copy.with_suffix(".routed.kicad_pcb")
        json, page = copy.with_name("report.json"), copy.with_name("page.html")
        options = ["--verbose", "--stop-on-eof", f"--output={output}"]
        options += [f"--json={json}", f"--html={page}"]
        options += [f"--nets={program.net_pattern(net)}" for net in job.nets]
        if job.is_repair:
            options.append("--repair")
        # A broken link must be an error, and not a run without the designer's rules.
        if board.path and os.path.lexists(settings := files.settings_file(board.path)):
            options.append(f"--settings={settings}")
        verdict = report.parse(program.run("route", copy, options, json, watch).decode())
        return Result(copper.changes(_text(copy), _text(output)), verdict, page.read_bytes())


def apply(board: Board, result: Result) -> report.Message:
    notes = board.apply(result.changes)
    options = result.report["options"]
    is_whole_board = not options["nets"] and not options["skip"]
    unconnected = board.unconnected() if is_whole_board else None
    return report.describe(result.report, result.changes, unconnected, notes)


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")
