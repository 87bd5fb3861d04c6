"""The text of the result window."""

import pytest

from netloom_kicad.copper import Changes, Removal, Via
from netloom_kicad.errors import PluginError
from netloom_kicad.report import Message, describe, parse

REPORT = {
    "connections": 3,
    "unrouted": 1,
    "failures": [
        {"net": "A", "from": "J1.1", "to": "J2.1", "reason": "no room", "blockers": ["B", "C"]}
    ],
    "findings": [{"kind": "clearance", "at": [1, 2.5], "layer": "F.Cu", "items": ["B", "C"]}],
    "warnings": ["D+ and D- look like a pair"],
}


def test_everything_that_is_wrong_is_listed():
    assert describe(REPORT, Changes([Via("B", (0, 0), 2, 1)]), 1) == Message(
        "2 of 3 connections routed. Added 0 tracks and 1 via.",
        "Open connections:\n• A: J1.1 to J2.1: no room (in the way: B, C)\n\n"
        "Rule violations:\n• clearance at 1.00, 2.50 mm on F.Cu: B and C\n\n"
        "Warnings:\n• D+ and D- look like a pair",
    )


def test_advice_follows_its_failure():
    failure = {**REPORT["failures"][0], "advice": {"tried": False, "text": "move J1 up by 1 mm"}}
    details = describe({**REPORT, "failures": [failure]}, Changes(), 1).details
    assert "B, C); untried: move J1 up by 1 mm" in details


def test_removals_notes_and_details_are_told():
    skew = {**REPORT["findings"][0], "kind": "skew", "detail": "0.4 mm behind"}
    removed = [Removal("a", False), Removal("b", True), Removal("c", True)]
    message = describe({**REPORT, "findings": [skew]}, Changes([], removed), None, ["Note."])
    assert message.headline.endswith(
        "Removed 1 track and 2 vias. Added 0 tracks and 0 vias.\nNote."
    )
    assert "• skew at 1.00, 2.50 mm on F.Cu: B and C: 0.4 mm behind" in message.details


def test_gaps_that_only_kicad_sees_give_a_warning():
    assert "KiCad counts 2 open connections" in describe(REPORT, Changes(), 2).details


def test_a_newer_report_is_refused():
    with pytest.raises(PluginError, match="newer"):
        parse('{"format_version": 2}')
