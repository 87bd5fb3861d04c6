"""Turns the program's JSON report into text for the user."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .copper import Changes, Via
from .errors import PluginError


@dataclass(frozen=True)
class Message:
    headline: str
    details: str = ""


def parse(text: str) -> dict[str, Any]:
    report: dict[str, Any] = json.loads(text)
    if report["format_version"] != 1:
        raise PluginError("This netloom program is newer than the plug-in.")
    return report


def describe(
    report: dict[str, Any], changes: Changes, unconnected: int | None, notes: Sequence[str] = ()
) -> Message:
    """`unconnected` is KiCad's count of open connections, if it compares with the report's."""
    total, unrouted = report["connections"], report["unrouted"]
    headline = f"{total - unrouted} of {_counted(total, 'connection')} routed."
    if changes.removed:
        headline += f" Removed {_copper([item.is_via for item in changes.removed])}."
    headline += f" Added {_copper([isinstance(item, Via) for item in changes.added])}."
    # The program asks for a refill of the zones, which the plug-in has done.
    warnings = [warning for warning in report["warnings"] if "press B" not in warning]
    # KiCad's fill of a zone may separate copper that the program counted as connected.
    if unconnected is not None and unconnected > unrouted:
        warnings.append(
            f"KiCad counts {_counted(unconnected, 'open connection')} after filling the zones; "
            "see the ratsnest"
        )
    sections = {
        "Open connections": [_failure(failure) for failure in report["failures"]],
        "Rule violations": [_finding(finding) for finding in report["findings"]],
        "Warnings": warnings,
    }
    details = ("\n• ".join([f"{title}:", *lines]) for title, lines in sections.items() if lines)
    return Message("\n".join([headline, *notes]), "\n\n".join(details))


def _failure(failure: dict[str, Any]) -> str:
    line = "{net}: {from} to {to}: {reason}".format_map(failure)
    if any(blocker not in failure["reason"] for blocker in failure["blockers"]):
        line += f" (in the way: {', '.join(failure['blockers'])})"
    if advice := failure.get("advice"):
        line += f"; {'tried' if advice['tried'] else 'untried'}: {advice['text']}"
    return line


def _finding(finding: dict[str, Any]) -> str:
    x, y = finding["at"]
    items = " and ".join(finding["items"])
    line = f"{finding['kind']} at {x:.2f}, {y:.2f} mm on {finding['layer']}: {items}"
    return f"{line}: {finding['detail']}" if finding.get("detail") else line


def _copper(is_via: Sequence[bool]) -> str:
    vias = sum(is_via)
    return f"{_counted(len(is_via) - vias, 'track')} and {_counted(vias, 'via')}"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
