"""The common settings of a board: what netloom finds, what the file says, and saving a change."""

from __future__ import annotations

import codecs
import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tomlkit.exceptions import TOMLKitError

from . import files, program, settings_text
from .errors import PluginError

EFFORTS = ("quick", "normal", "high")
LISTS = ("planes", "pairs", "supplies")


@dataclass(frozen=True)
class Values:
    effort: str = "normal"
    # By their keys in `LISTS`. A missing key leaves the choice to netloom.
    lists: dict[str, list[str]] = field(default_factory=dict)
    stitch: str = "auto"
    # The width or current of single nets.
    widths: dict[str, str] = field(default_factory=dict)


class Settings:
    """The file at `path`, which need not exist, for the copy of a board."""

    def __init__(self, path: Path, copy: Path) -> None:
        self.path = path
        self._copy = copy
        self._draft = copy.with_suffix(".netloom.toml")
        self._template = self._run("init", [], self._draft)
        self.found = {key: settings_text.suggestion(self._template, key) for key in LISTS}
        self.layers: list[str] = self._report("info", [])["layer_names"]
        self.values = _values(self._read())

    def save(self, values: Values) -> None:
        """Writes what differs from `self.values`, if netloom accepts the result."""
        if values == self.values:
            return
        # Read again, for the sake of what a text editor has changed meanwhile.
        old = self._read()
        text = _edited(old.replace("\r\n", "\n"), self.values, values)
        if "\r\n" in old:
            text = text.replace("\n", "\r\n")
        self._check(text)
        files.write_whole(self.path, text.encode())
        self.values = values

    def _read(self) -> str:
        if not os.path.lexists(self.path):
            return self._template
        content = self.path.read_bytes()
        is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        try:
            text = content.decode("utf-16" if is_utf16 else "utf-8-sig")
            settings_text.options(text)
        except UnicodeDecodeError as error:
            raise PluginError(f"{self.path} is not UTF-8. Save it so in a text editor.") from error
        except TOMLKitError as error:
            raise PluginError(f"{self.path}: {error}") from error
        return text

    def _check(self, text: str) -> None:
        # The draft lies in another folder, where a file of net names would not be found.
        order = settings_text.options(text).get("order")
        if isinstance(order, str) and order.startswith("@"):
            text = settings_text.with_option(text, "order", f"@{self.path.parent / order[1:]}")
        self._draft.write_bytes(text.encode())
        self._report("check", ["--quiet", f"--settings=./{self._draft.name}"])

    def _report(self, command: str, options: Sequence[str]) -> Any:
        report = self._copy.with_name("report.json")
        report.unlink(missing_ok=True)
        return json.loads(self._run(command, [*options, f"--json={report}"], report))

    def _run(self, command: str, options: Sequence[str], result: Path) -> str:
        return program.run(command, self._copy, options, result, lambda _run: None).decode()


def _values(text: str) -> Values:
    options = settings_text.options(text)
    return Values(
        str(options.get("effort", Values.effort)),
        {key: _names(options[key]) for key in LISTS if key in options},
        str(options.get("stitch", Values.stitch)),
        settings_text.widths(text),
    )


def _names(value: object) -> list[str]:
    names = [str(name) for name in (value if isinstance(value, list) else [value])]
    return [] if [name.lower() for name in names] == ["none"] else names


def _edited(text: str, old: Values, new: Values) -> str:
    if new.effort != old.effort:
        text = settings_text.with_option(text, "effort", new.effort)
    if new.stitch != old.stitch:
        text = settings_text.with_option(text, "stitch", new.stitch)
    for key in LISTS:
        if new.lists.get(key) != old.lists.get(key):
            text = settings_text.with_option(text, key, new.lists.get(key))
    for net in {**old.widths, **new.widths}:
        if new.widths.get(net) != old.widths.get(net):
            text = settings_text.with_width(text, net, new.widths.get(net, ""))
    return text
