"""A size as someone types it, such as 600x400 or 24x18in."""

import re
from contextlib import suppress

from sim3d.model.units import unit_named

_TIMES = "[xX*\u00d7]"
_SIDE = re.compile(r"(.*[\d.])(.*)", re.DOTALL)
_DECIMALS = 6


def _side(word: str) -> tuple[float, float | None] | None:
    """Its number, and the millimetres in its unit if it has one."""
    if found := _SIDE.fullmatch(word.strip()):
        unit = unit_named(found[2])
        if not found[2] or (unit and unit.quantity == "length"):
            with suppress(ValueError):
                return float(found[1]), unit.size if unit else None
    return None


def size_text(given: object) -> str:
    """A size may also be given as a list of its sides."""
    return "x".join(map(str, given)) if isinstance(given, list | tuple) else str(given)


def sides_of(text: str) -> list[float]:
    """In millimetres, or none if it is no size. One unit serves the sides that have none."""
    words = re.split(_TIMES, text)
    sides = [side for side in map(_side, words) if side]
    units = {unit for _, unit in sides if unit} or {1.0}
    if len(sides) < len(words) or (len(units) > 1 and not all(unit for _, unit in sides)):
        return []
    return [round(number * (unit or min(units)), _DECIMALS) for number, unit in sides]
