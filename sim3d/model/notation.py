"""Expressions as people write them, put into a form that Python's parser reads."""

import keyword
import re
from collections.abc import Collection
from functools import cache
from typing import NamedTuple

from sim3d.errors import InputError
from sim3d.model import units
from sim3d.model.units import Unit

DECIMAL_POINT = " Write decimals with a point, as in 2.5."
_SIGNS = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u00d7": "*", "\u00b7": "*", "\u00f7": "/", "^": "**"}
    | {"\u00b2": "**2", "\u00b3": "**3", "\u03c0": "pi"}
)
_NUMBER = r"(?<![\w.])(?:\d[\d_]*+\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?+"


class Source(NamedTuple):
    """Python's text, in which `4 in` is `4 ** _unit0_`, since a unit binds as tightly."""

    text: str
    names: dict[str, str]
    units: dict[str, Unit]
    """What each stand-in stands for."""


def brief(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:57]}..."


@cache
def _number_with_unit() -> re.Pattern[str]:
    before = rf"{_NUMBER}|\)|(?<![\w.])(?i:pi)\b|\w(?= ?\u00b0)"
    return re.compile(rf"({before}) ?(_name\d+_|{units.pattern()})(?![\w(.])")


def _with_aliases(text: str, names: Collection[str]) -> tuple[str, dict[str, str]]:
    """Stand-ins for names that Python would not read as they are: `C.x`, `rod length`, `lambda`."""
    odd = [
        n
        for n in names
        if n in text and (keyword.iskeyword(n) or not (n.isascii() and n.isidentifier()))
    ]
    aliases = {f"_name{number}_": name for number, name in enumerate(sorted(odd, key=len)[::-1])}
    for alias, name in aliases.items():
        text = re.sub(rf"(?<![\w.]){re.escape(name)}(?![\w.])", alias, text)
    return text, aliases


def source_of(text: str, names: Collection[str]) -> Source:
    source, aliases = _with_aliases(text, names)
    found: dict[str, Unit] = {}

    def stand_in(match: re.Match[str]) -> str:
        written = aliases.get(match[2], match[2])
        if not (unit := units.unit_named(written)):
            return match[0]
        if own := [word for word in re.findall(r"\w+", written) if word in names]:
            raise InputError(
                f"in '{brief(text)}', {own[0]} may be a unit or the model's own {own[0]}. For the "
                "model's, write every product with *. For the unit, spell it out or use another."
            )
        found[alias := f"_unit{len(found)}_"] = unit
        return f"{match[1]} ** {alias} "

    source = " ".join(source.split())
    if re.search(r"[^\d\s.+*/(),-]", source):  # so that plain numbers never wait for the pattern
        source = re.sub(r"(?<![\w./^])(\d+) (\d+/\d+)(?= ?[^\d\s.+*/)-])", r"(\1 + \2)", source)
        source = _number_with_unit().sub(stand_in, source)
    if re.search(r"(?<![\w.])\d+-\d+/\d+ \*\* _unit", source):
        raise InputError(f"'{brief(text)}' may be a sum or a difference. Write it as a decimal.")
    return Source(source.translate(_SIGNS).strip(), aliases, found)


def has_decimal_comma(splits: Collection[tuple[str, str]]) -> bool:
    """Whether a list has a space after some commas, but none after one between whole numbers.

    For each item but the last, `splits` has the text up to its end and the text from there.
    """
    return any(re.match(r"[ )]*,\s", after) for _, after in splits) and any(
        re.search(r"(?<![\w.])\d+$", before[-40:]) and re.match(r",\d++(?!\.)", after)
        for before, after in splits
    )


def slip(text: str) -> str:
    """The way out of a common slip that makes an expression unreadable."""
    if re.search(r"\d,\d", text):
        return DECIMAL_POINT
    if re.search(r"\d[\s'\u2019]\d{3}\b", text):
        return " Leave out the thousands separator."
    if re.search(r"(?<![\w.])[\d.]+(?![eE][-+]?\d)\s*[A-Za-z(]|\)\s*[\w(]", text):
        return " Write every product with *, as in 2 * r, and a unit as mm, in, deg, rad or rpm."
    return ""
