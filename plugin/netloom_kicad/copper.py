"""Finds the tracks and vias that the program added to a board file, or removed from it.

KiCad could read the file itself, but it would open the file's project beside the user's.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Literal

from .errors import PluginError

_STRING = r'"(?:[^"\\]|\\.)*"'
_TOKEN = re.compile(rf'{_STRING}|[()]|[^\s()"]+')
# What lies between two brackets. The deepest item, a via with a pad stack, needs half these levels.
_INSIDE = reduce(lambda inner, _: rf'[^()"]*(?:(?:{_STRING}|\({inner}\))[^()"]*)*', range(8), "")
# Strings are matched too, so that a text which looks like an item is skipped.
_ITEM = re.compile(rf"{_STRING}|(\((?:segment|arc|via)\s{_INSIDE}\))")
# KiCad 6 and 7 call it a time stamp.
_UUID = re.compile(r'\((?:uuid|tstamp)\s+"?([\w-]+)')
_NET = re.compile(rf"{_STRING}|\(net\s+(\d+)\s+({_STRING})")
_OUTER_LAYERS = {"F.Cu", "B.Cu"}

ViaKind = Literal["through", "blind", "buried", "micro"]


@dataclass(frozen=True)
class Track:
    """A straight track. Lengths are nanometres, and the layer has its standard name."""

    net: str
    layer: str
    start: tuple[int, int]
    end: tuple[int, int]
    width: int


@dataclass(frozen=True)
class Via:
    """Lengths are nanometres, and `layers` are the standard names of the two ends."""

    net: str
    at: tuple[int, int]
    diameter: int
    drill: int
    kind: ViaKind = "through"
    layers: tuple[str, str] = ("F.Cu", "B.Cu")


@dataclass(frozen=True)
class Removal:
    uuid: str
    is_via: bool


@dataclass(frozen=True)
class Changes:
    added: Sequence[Track | Via] = ()
    removed: Sequence[Removal] = ()

    def __bool__(self) -> bool:
        return bool(self.added or self.removed)


def changes(before: str, after: str) -> Changes:
    """What turns the tracks and vias of the file `before` into those of the file `after`."""
    old, new = _items(before), _items(after)
    names = {match[1]: _unquoted(match[2]) for match in _NET.finditer(before) if match[1]}
    uuids = Counter(_uuid(item) for item in old.elements())
    removed = []
    for item in old - new:
        # An arc without a UUID is a side of a polygon, such as a zone's stale fill.
        if not (uuid := _uuid(item)):
            continue
        if uuids[uuid] > 1:
            raise PluginError(
                f"Several tracks or vias have the UUID {uuid}, so KiCad could remove the wrong "
                "one. Choose Tools > Repair Board, and try again."
            )
        removed.append(Removal(uuid, item.startswith("(via")))
    return Changes([_read(item, names) for item in (new - old).elements()], removed)


def _items(text: str) -> Counter[str]:
    """The text of each track and via. The program leaves that of old ones as it is."""
    return Counter(filter(None, _ITEM.findall(text)))


def _uuid(item: str) -> str | None:
    match = _UUID.search(item)
    return match[1] if match else None


def _read(text: str, names: dict[str, str]) -> Track | Via:
    item: tuple[str, ...] = tuple(_TOKEN.findall(text))

    def field(name: str) -> tuple[str, ...]:
        start = item.index(name) + 1
        return item[start : item.index(")", start)]

    def length(name: str) -> int:
        (value,) = field(name)
        return _nanometres(value)

    def point(name: str) -> tuple[int, int]:
        x, y = field(name)
        return _nanometres(x), _nanometres(y)

    try:
        # KiCad 10 names the net. Older versions give a number that is valid only in this file.
        (net,) = field("net")
        net = _unquoted(net) if net.startswith('"') else names[net]
        if item[1] == "segment":
            (layer,) = field("layer")
            return Track(net, _unquoted(layer), point("start"), point("end"), length("width"))
        if item[1] == "via":
            top, bottom = map(_unquoted, field("layers"))
            kind = _via_kind(item[2], {top, bottom})
            return Via(net, point("at"), length("size"), length("drill"), kind, (top, bottom))
    except (KeyError, ValueError):
        pass
    raise PluginError(f"netloom wrote an item that the plug-in cannot place: {' '.join(item)}")


def _via_kind(word: str, ends: set[str]) -> ViaKind:
    if word == "micro":
        return "micro"
    # Before KiCad 10, files call a buried via blind too.
    if ends.isdisjoint(_OUTER_LAYERS):
        return "buried"
    return "through" if ends == _OUTER_LAYERS else "blind"


def _nanometres(millimetres: str) -> int:
    return round(float(millimetres) * 1e6)


def _unquoted(token: str) -> str:
    return re.sub(r"\\(.)", r"\1", token[1:-1]) if token.startswith('"') else token
