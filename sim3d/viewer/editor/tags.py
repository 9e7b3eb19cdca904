"""The values that can be typed on the drawing, beside whatever is selected."""

import cmath
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from sim3d.errors import InputError
from sim3d.model.description import Tables, plain
from sim3d.viewer.editor.backdrop import WIDEST, Backdrop
from sim3d.viewer.editor.dimensions import Edge, dimensioned, outwards, typed_value, written_as
from sim3d.viewer.editor.drawing import Drawing, Pick
from sim3d.viewer.editor.moving import Move, as_direction, degrees, moved
from sim3d.viewer.editor.removing import renamed

Edit = Tables | Move | Backdrop
_LONGEST_SHOWN = 14
_SHOWN = -1
"""A digit fewer is shown than written, so that rounding does not show."""
_DIMENSION = "Type a number, or a new name to make it a parameter with a slider."


@dataclass(frozen=True)
class Tag:
    name: str
    shown: str
    text: str
    """What its field starts with."""
    hint: str
    enter: Callable[[str], Edit]


def short(number: float) -> str:
    return f"{round(number, 6) + 0.0:.5g}" if abs(number) < 1e5 else f"{number:.0f}"


def _dimensions(drawing: Drawing, edge: Edge) -> Iterator[Tag]:
    a, b = edge = outwards(drawing, edge)
    arm, unit = drawing.places[b] - drawing.places[a], drawing.tables.get("units", "mm")
    for quantity, value, after in (
        ("length", drawing.rounded(abs(arm), _SHOWN), f" {unit}"),
        ("angle", round(degrees(arm), 2), "\u00b0"),
    ):
        if (given := written_as(drawing, edge, quantity)) is not None:
            value = drawing.values.number(given)  # even if the links cannot meet so
        named = f"{given} = " if isinstance(given, str) and len(given) <= _LONGEST_SHOWN else ""
        text = given if isinstance(given, str) and not given.isidentifier() else short(value)
        enter = partial(dimensioned, drawing, edge, quantity)
        yield Tag(quantity, f"{named}{short(value)}{after}", text, _DIMENSION, enter)


def _coordinate(drawing: Drawing, point: str, axis: str, text: str) -> Move:
    value, old = typed_value(drawing, text, "length"), drawing.places[point]
    place = complex(value, old.imag) if axis == "x" else complex(old.real, value)
    return moved(drawing, {point: place}, finer=4)


def _key(
    drawing: Drawing, path: tuple[str | int, ...], before: str, after: str = ""
) -> Iterator[Tag]:
    """A tag for one value in the tables, if it is there."""

    def holder(tables: Tables) -> Tables:
        for key in path[:-1]:
            tables = tables[key]  # type: ignore[index]
        return tables

    def enter(text: str) -> Tables:
        tables, value = drawing.draft(), typed_value(drawing, text, "")
        if "teeth" in path and not float(value).is_integer():
            raise InputError(f"A gear has a whole number of teeth, not {value:g}.")
        kept = not text.strip().lstrip("-").replace(".", "").replace(",", "").isdigit()
        holder(tables)[path[-1]] = text.strip() if kept else plain(value)  # type: ignore[index]
        return tables

    try:
        given = holder(drawing.tables)[path[-1]]  # type: ignore[index]
    except (LookupError, TypeError):
        return
    if isinstance(holder(drawing.tables), str) or isinstance(given, list | dict):
        return
    name = " ".join(map(str, path[2:]))
    yield Tag(name, f"{before}{given}{after}", str(given), "Type a number or an expression.", enter)


def _direction(drawing: Drawing, joint: str) -> Iterator[Tag]:
    """Of a slider or a slot, unless an expression gives it."""
    table = drawing.tables.get("joints", {}).get(joint, {})
    key = {"prismatic": "axis", "slot": "along"}.get(table.get("type"))
    if not isinstance(way := table.get(key), list) or any(isinstance(x, str) for x in way):
        return

    def enter(text: str) -> Tables:
        tables, angle = drawing.draft(), math.radians(typed_value(drawing, text, "angle"))
        tables["joints"][joint][key] = as_direction(cmath.rect(1, angle))
        return tables

    now = short(round(degrees(complex(*way[:2])), 2))
    yield Tag("angle", f"{now}\u00b0", now, "Type its angle from the x axis.", enter)


def width_tag(drawing: Drawing, backdrop: Backdrop) -> Tag:
    def enter(text: str) -> Backdrop:
        if not 0 < (width := typed_value(drawing, text, "length")) < WIDEST:
            raise InputError(f"A picture's width is between 0 and {WIDEST:g}, not {width:g}.")
        return backdrop._replace(width=width)

    now, unit = short(backdrop.width), drawing.tables.get("units", "mm")
    return Tag("width", f"{now} {unit} wide", now, "Type the true width of what it shows.", enter)


def tags_of(drawing: Drawing, pick: Pick) -> Iterator[Tag]:
    if pick.kind == "spring":
        yield from _key(drawing, ("loads", int(pick.name), "stiffness"), "", " N/m")
        return
    yield Tag("name", pick.name, pick.name, "Type a new name.", partial(renamed, drawing, pick))
    if pick.edge:
        yield from _dimensions(drawing, pick.edge)
    if pick.kind == "point":
        place = drawing.places[pick.name]
        for axis, exact in (("x", place.real), ("y", place.imag)):
            value = drawing.rounded(exact, _SHOWN)
            enter = partial(_coordinate, drawing, pick.name, axis)
            yield Tag(axis, f"{axis} {short(value)}", short(value), "Type a coordinate.", enter)
    if pick.kind == "joint":
        yield from _direction(drawing, pick.name)
        for side in ((), (0,), (1,)):  # A rack has one count, and a gear pair two.
            yield from _key(drawing, ("joints", pick.name, "teeth", *side), "", " teeth")
    for number, drive in enumerate(drawing.tables.get("drives", [])):
        if drive.get("joint") == pick.name:
            yield from _key(drawing, ("drives", number, "rpm"), "", " rpm")
            for key in ("speed", "from", "to"):
                yield from _key(drawing, ("drives", number, key), f"{key} ")
