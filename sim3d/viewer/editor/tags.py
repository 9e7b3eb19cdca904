"""The values that can be typed on the drawing, beside whatever is selected."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from sim3d.errors import InputError
from sim3d.model.description import Tables, plain
from sim3d.viewer.editor.dimensions import Edge, dimensioned, outwards, typed_value, written_as
from sim3d.viewer.editor.drawing import Drawing, Pick
from sim3d.viewer.editor.moving import Move, degrees, moved
from sim3d.viewer.editor.removing import renamed

_LONGEST_SHOWN = 14
_DIMENSION = "Type a number, or a new name to make it a parameter with a slider."


@dataclass(frozen=True)
class Tag:
    name: str
    shown: str
    text: str
    """What its field starts with."""
    hint: str
    enter: Callable[[str], Tables | Move]


def short(number: float) -> str:
    return f"{round(number, 6) + 0.0:.5g}" if abs(number) < 1e5 else f"{number:.0f}"


def _dimensions(drawing: Drawing, edge: Edge) -> Iterator[Tag]:
    a, b = edge = outwards(drawing, edge)
    arm, unit = drawing.places[b] - drawing.places[a], drawing.tables.get("units", "mm")
    for quantity, value, after in (
        ("length", abs(arm), f" {unit}"),
        ("angle", degrees(arm), "\u00b0"),
    ):
        given = written_as(drawing, edge, quantity)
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
    name = " ".join(map(str, path[2:]))
    yield Tag(name, f"{before}{given}{after}", str(given), "Type a number or an expression.", enter)


def tags_of(drawing: Drawing, pick: Pick) -> Iterator[Tag]:
    if pick.kind == "spring":
        yield from _key(drawing, ("loads", int(pick.name), "stiffness"), "", " N/m")
        return
    yield Tag("name", pick.name, pick.name, "Type a new name.", partial(renamed, drawing, pick))
    if pick.edge:
        yield from _dimensions(drawing, pick.edge)
    if pick.kind == "point":
        place = drawing.places[pick.name]
        for axis, value in (("x", place.real), ("y", place.imag)):
            enter = partial(_coordinate, drawing, pick.name, axis)
            yield Tag(axis, f"{axis} {short(value)}", short(value), "Type a coordinate.", enter)
    for side in (0, 1) if pick.kind == "joint" else ():
        yield from _key(drawing, ("joints", pick.name, "teeth", side), "", " teeth")
    for number, drive in enumerate(drawing.tables.get("drives", [])):
        if drive.get("joint") == pick.name:
            yield from _key(drawing, ("drives", number, "rpm"), "", " rpm")
            for key in ("speed", "from", "to"):
                yield from _key(drawing, ("drives", number, key), f"{key} ")
