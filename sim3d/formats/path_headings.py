"""Which columns of a path's file are x, y and z, and in what unit, by their headings."""

import re
from typing import NamedTuple

from sim3d.model.units import unit_named

_LONGEST = 200
_HEADING = re.compile(r"[#'\s]*+(.*?)(?:\s*+[\[(](.*)[\])]|[\s_/]++(mm|cm|m|in))?", re.DOTALL)
_WORD = re.compile(r'[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W_]+|(?<=[xyzXYZ])"$')
_OF_A_PLACE = r"pos|position|coord|coords|coordinates?|axis|value|location|point|in"
_RUN_TOGETHER = re.compile(
    rf"(?:{_OF_A_PLACE})?([xyz])(?:{_OF_A_PLACE})??(mm|cm|in|inch|inches)?", re.IGNORECASE
)

_TURNS = {
    "drive": re.compile(r"(drive|driver|crank|input)( ?(angle|rotation|value))?"),
    "angle": re.compile(r"((output|coupler|body|rocker) ?)?(angle|rotation|orientation)|output"),
}


class Column(NamedTuple):
    place: int
    unit: str = ""
    turn: str = ""
    """For a column of angles, "drive" or "angle"."""

    @property
    def quantity(self) -> str:
        return "angle" if self.turn else "length"


def is_unit(word: str, quantity: str = "length") -> bool:
    return (unit := unit_named(word)) is not None and unit.quantity == quantity


class _Heading(NamedTuple):
    name: str
    unit: str
    axis: str
    """x, y or z, if exactly one of its words is."""
    others: tuple[str, ...]
    """Its words that say more than that it is a place."""


def _heading(cell: str) -> _Heading:
    found = _HEADING.fullmatch(cell[:_LONGEST])
    assert found
    name, unit, words = found[1], found[2] or found[3] or "", []
    for word in _WORD.findall(name):
        joined = _RUN_TOGETHER.fullmatch(word)
        words += [each.lower() for each in (joined.groups() if joined else [word]) if each]
    # In x_foot and x_M the last word is more likely a point's name.
    is_name = words[-1:] == ["foot"] or (
        name.endswith("M") and not name.isupper() and words[-1] == "m"
    )
    units = words[-1:] if len(words) > 1 and is_unit(words[-1]) and not is_name else []
    axes = [word for word in words if word in ("x", "y", "z")]
    others = (w for w in words if w not in axes + units and not re.fullmatch(_OF_A_PLACE, w))
    unit = re.sub(r"(?i)^in +(?=\w)", "", unit) or "".join(units)
    return _Heading(name, unit, axes[0] if len(axes) == 1 else "", tuple(others))


def unit_of(cell: str) -> str:
    return _heading(cell).unit


def named_columns(cells: list[str], point: str) -> list[Column]:
    """The columns of x, y and perhaps z, if these cells are a header that names them."""
    headings = [_heading(cell) for cell in cells]
    own = tuple(word.lower() for word in _WORD.findall(point))
    readings = [
        ([fold(each.name) for each in headings], [fold(prefix + axis) for axis in "xyz"])
        for prefix in (f"{point}.", "")
        for fold in (str, str.lower)
    ]
    # Then "P x" and "X pos"; and last any other words, if they are the same for each axis.
    alike = list(dict.fromkeys(each.others for each in headings if each.axis))
    readings += [
        ([each.axis if each.others == others else "" for each in headings], list("xyz"))
        for others in (own, (), *(alike if len(alike) == 1 else ()))
    ]
    for names, wanted in readings:
        if all(names.count(name) == 1 for name in wanted[:2]):
            places = [names.index(name) for name in wanted if name in names]
            return [Column(place, headings[place].unit) for place in places]
    return []


def target_columns(cells: list[str], point: str) -> list[Column]:
    """The columns of a path and those of its drive and angle, or else those two alone."""
    turns = []
    for place, cell in enumerate(cells):
        heading = _heading(cell.replace("\u00b0", " deg "))
        words, unit = [word.lower() for word in _WORD.findall(heading.name)], heading.unit.strip()
        if len(words) > 1 and is_unit(words[-1], "angle"):
            unit = words.pop()
        name = " ".join(words).removesuffix(" in")
        turns += [Column(place, unit, turn) for turn in _TURNS if _TURNS[turn].fullmatch(name)]
    # A table of `sim3d simulate` has every body's angle, and asks for none but the output's.
    if any(re.match(r"\w+\.omega", cell) for cell in cells):
        turns = [each for each in turns if cells[each.place].startswith(("drive ", "output."))]
    places = named_columns(cells, point)
    return places + turns if places or len({each.turn for each in turns}) == 2 else []
