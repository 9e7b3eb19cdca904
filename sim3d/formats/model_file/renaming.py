"""A point, a body or a joint under another name, wherever a model mentions it."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import tomlkit

from sim3d.model.description import Tables

_DASH = re.compile("[-\u2010-\u2014\u2212]")
_OWNER = re.compile(r"(?<![\w.])[^\W\d]\w*(?=\.[^\W\d])")
_OF_POINTS = re.compile(r"(?i)(?<![\w.])(distance|angle)(\s*\([^()]*\))")
_POINT_KEYS = ("at", "centres", "through", "ends", "points", "point")
_BODY_KEYS, _JOINT_KEYS = ("body", "bodies", "merge"), ("joint", "motors")
_COLUMN_KEYS = ("value", "force", "torque")


def length_ends(key: str, points: Mapping[str, object]) -> tuple[str, str] | None:
    """The two points of a key of [lengths], whose own names may hold dashes."""
    splits = ((key[: m.start()].strip(), key[m.end() :].strip()) for m in _DASH.finditer(key))
    return next(((a, b) for a, b in splits if a in points and b in points), None)


@dataclass(frozen=True)
class Renaming:
    """New names by old ones."""

    points: Mapping[str, str] = field(default_factory=dict)
    bodies: Mapping[str, str] = field(default_factory=dict)
    joints: Mapping[str, str] = field(default_factory=dict)

    def column(self, text: Any) -> Any:
        """An expression of columns."""
        if isinstance(text, list):
            return [self.column(each) for each in text]
        if not isinstance(text, str):
            return text

        def arguments(call: re.Match[str]) -> str:
            return call[1] + re.sub(r"\w+", lambda m: self.points.get(m[0], m[0]), call[2])

        owners = {**self.joints, **self.bodies, **self.points}
        return _OF_POINTS.sub(arguments, _OWNER.sub(lambda m: owners.get(m[0], m[0]), text))

    def entry(self, entry: Any) -> Any:
        """One joint, drive, load, shape, column or output."""
        if not isinstance(entry, dict):
            return self.column(entry)
        names = {
            **dict.fromkeys(_POINT_KEYS, self.points),
            **dict.fromkeys(_BODY_KEYS, self.bodies),
            **dict.fromkeys(_JOINT_KEYS, self.joints),
        }
        return {
            key: self.column(x)
            if key.lower() in _COLUMN_KEYS
            else _in(x, names.get(key.lower(), {}))
            for key, x in entry.items()
        }

    def of(self, tables: Tables) -> Tables:
        """A whole model, in the same order."""
        new = dict(tables)
        for section in tables.keys() & {"drives", "loads", "shapes", "outputs"}:
            new[section] = [self.entry(each) for each in tables[section]]
        for section in tables.keys() & {"joints", "cylinders", "copies", "columns"}:
            new[section] = {name: self.entry(each) for name, each in tables[section].items()}
        new["bodies"] = _in(tables.get("bodies", {}), self.points)
        lengths = {
            key: f"{self.points.get(ends[0], ends[0])}-{self.points.get(ends[1], ends[1])}"
            for key in tables.get("lengths", {})
            if (ends := length_ends(key, tables.get("points", {}))) and {*ends} & {*self.points}
        }
        for section, names in (
            ("points", self.points),
            ("lengths", lengths),
            ("bodies", self.bodies),
            ("masses", self.bodies),
            ("joints", self.joints),
            ("cylinders", self.joints),
            ("looks", {**self.joints, **self.bodies}),
        ):
            if section in new:
                new[section] = _keyed(new[section], names)
        if "dynamics" in new:
            new["dynamics"] = {key: _keyed(x, self.joints) for key, x in new["dynamics"].items()}
        return new


def _keyed(table: Any, names: Mapping[str, str]) -> Any:
    return {names.get(k, k): x for k, x in table.items()} if isinstance(table, dict) else table


def _in(value: Any, names: Mapping[str, str]) -> Any:
    if isinstance(value, list):
        return [_in(each, names) for each in value]
    if isinstance(value, dict):
        return {key: _in(each, names) for key, each in value.items()}
    return names.get(value, value) if isinstance(value, str) else value


def with_keys_renamed(text: str, before: Tables, after: Tables) -> str:
    """The text with each key that only changed its name rewritten in its place, by its comment."""
    lines = text.split("\n")
    for section, table in after.items():
        old = before.get(section)
        if isinstance(table, dict) and isinstance(old, dict) and len(old) == len(table):
            for was, now in zip(old, table, strict=True):
                if was not in table and now not in old:
                    _rename_key(lines, section, was, tomlkit.key(now).as_string())
    if (renamed := "\n".join(lines)) != text:
        try:
            tomllib.loads(renamed)
        except ValueError:
            return text
    return renamed


def _rename_key(lines: list[str], section: str, was: str, now: str) -> None:
    key, inside = rf"""(["']?){re.escape(was)}\2""", False
    for number, line in enumerate(lines):
        if re.match(r"\s*\[+\s*[^\W\d]", line):
            inside = bool(re.match(rf"(?i)\s*\[\s*{section}\s*\]", line))
            found = re.match(rf"(\s*\[\s*(?i:{section})\s*\.\s*){key}(?=\s*[\].])", line)
        else:
            found = re.match(rf"(\s*){key}(?=\s*[=.])", line) if inside else None
        if found:
            lines[number] = found[1] + now + line[found.end() :]
