"""Edits the text of a settings file. Its other keys, its comments and its layout stay."""

from __future__ import annotations

import re
from collections.abc import Mapping, MutableMapping
from typing import Any

import tomlkit
from tomlkit.container import Container
from tomlkit.items import AoT, Array, Comment, Table, Trivia

# The keys of a [[net]] table that give a width. A table may have only one of them.
_WIDTH_KEYS = ("width", "current")
_FIRST_TABLE = re.compile(r"^#? *\[", re.MULTILINE)


def options(text: str) -> dict[str, Any]:
    return tomlkit.parse(text).unwrap()


def suggestion(template: str, key: str) -> list[str]:
    """The list that `netloom init` wrote for `key`, as a comment."""
    line = re.search(rf"^# ({key} = .*)", template, re.MULTILINE)
    return list(options(line[1])[key]) if line else []


def widths(text: str) -> dict[str, str]:
    """The width or current of each net that has a [[net]] table to itself."""
    return {
        net: str(table[key])
        for net, table in _own_tables(tomlkit.parse(text))
        for key in _WIDTH_KEYS
        if key in table
    }


def with_option(text: str, key: str, value: str | list[str] | None) -> str:
    """Sets a key above the tables. None takes it out."""
    document = tomlkit.parse(text)
    if key not in document:
        return text if value is None else _inserted(text, key, tomlkit.dumps({key: value}))
    old = document[key]
    if value is None:
        _remove(document, key)
    elif isinstance(old, Array) and isinstance(value, list):
        # In place, for the sake of the comments among its entries.
        for name in [name for name in old if name not in value]:
            old.remove(name)
        old.extend([name for name in value if name not in old])
    else:
        document[key] = value
    return document.as_string()


def with_width(text: str, net: str, width: str) -> str:
    """Gives a net a width, or a current if the value ends in `A`. An empty one takes it out."""
    wanted = ("current" if width[-1:] in "Aa" else "width") if width else None
    document = tomlkit.parse(text)
    tables = [table for name, table in _own_tables(document) if name == net]
    for table in tables:
        for key in _WIDTH_KEYS:
            if key in table and not (key == wanted and table is tables[-1]):
                _remove(table, key)
    if wanted and tables:
        tables[-1][wanted] = width
    elif wanted and isinstance(document.get("net"), Array):
        inline = tomlkit.inline_table()
        inline.update({"match": [net], wanted: width})
        document.get("net", []).append(inline)
    elif wanted:
        # Later tables beat earlier ones, so it goes last.
        table_text = tomlkit.dumps({"net": [{"match": [net], wanted: width}]})
        return text.rstrip("\n") + "\n\n" + table_text
    return document.as_string()


def _own_tables(document: Mapping[str, Any]) -> list[tuple[str, MutableMapping[str, Any]]]:
    tables = document.get("net")
    found = []
    for table in tables if isinstance(tables, (AoT, Array)) else []:
        match = table.get("match") if isinstance(table, Mapping) else None
        names = match if isinstance(match, list) else [match]
        if len(names) == 1 and isinstance(names[0], str):
            found.append((str(names[0]), table))
    return found


def _inserted(text: str, key: str, line: str) -> str:
    """Puts a new key under the comment that suggests it, or else under `format`, or else first.

    After the last key it would lie below the template's tables, and join one that is put to use.
    """
    head = _FIRST_TABLE.split(text, maxsplit=1)[0]
    anchors = (rf"^# {key} = .*\n", r"^format *=.*\n")
    found = (re.search(anchor, head, re.MULTILINE) for anchor in anchors)
    at = next((match.end() for match in found if match), 0)
    return text[:at] + line + text[at:]


def _remove(table: MutableMapping[str, Any], key: str) -> None:
    """A key with a comment on its lines becomes a comment itself."""
    container = table.value if isinstance(table, Table) else table
    if not isinstance(container, Container):
        del table[key]
        return
    at = [name.key if name else None for name, _ in container.body].index(key)
    item = container.body[at][1]
    lines = f"{key} = {item.as_string()}{item.trivia.comment_ws}{item.trivia.comment}"
    del table[key]
    if "#" in lines:
        comment = re.sub("^", "# ", lines, flags=re.MULTILINE)
        container.body[at] = (None, Comment(Trivia(item.trivia.indent, "", comment)))
