"""The [[shapes]] of a model file: solids added to bodies."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from sim3d.errors import InputError, unknown
from sim3d.formats.documents import Key, Table
from sim3d.formats.model_file.colours import colour_of
from sim3d.formats.model_file.schema import Amount, Coordinates, ModelTable
from sim3d.formats.model_file.values import Values
from sim3d.model.arrays import Vector, Z, as_vector
from sim3d.model.mechanism import Mechanism
from sim3d.model.outlines import crosses_itself
from sim3d.model.parts import Look
from sim3d.model.styling import Shape
from sim3d.model.transforms import basis

MOST_CORNERS, MOST_SPOKES = 1000, 100
_KEYS = {
    "wheel": (("at", "radius", "width"), ("axis", "spokes")),
    "disc": (("at", "radius", "width"), ("axis",)),
    "box": (("at", "size"), ()),
    "ball": (("at", "radius"), ()),
    "outline": (("points", "width"), ("axis", "wall")),
}
"""The keys that each type needs, and those it may have."""
_COMMON = {"body", "type", "colour", "color", "opacity"}


class ShapeTable(Table):
    body: str
    type: Literal["wheel", "disc", "box", "ball", "outline"]
    at: str | Coordinates | None = None
    axis: Coordinates | None = None
    radius: Amount | None = None
    width: Amount | None = None
    size: Annotated[list[Amount], Field(min_length=3, max_length=3)] | None = None
    points: (
        Annotated[list[str | Coordinates], Field(min_length=3, max_length=MOST_CORNERS)] | None
    ) = None
    wall: Amount | None = None
    spokes: Annotated[int, Field(ge=3, le=MOST_SPOKES)] | None = None
    colour: str | None = None
    color: str | None = None
    opacity: Annotated[float, Field(gt=0, le=1)] = 1


def _shape(table: ShapeTable, mechanism: Mechanism, values: Values, *keys: Key) -> Shape:
    needed, optional = _KEYS[table.type]
    for key in [*needed, *sorted(table.model_fields_set - _COMMON)]:
        if (key in table.model_fields_set) != (key in needed + optional):
            verb = "needs" if key in needed else "takes no"
            raise InputError(f"a shape of type {table.type} {verb} `{key}`.")
    if table.body not in mechanism.bodies:
        raise unknown("body", table.body, mechanism.bodies)

    def place(given: str | list[float | str], *key: Key) -> Vector:
        if not isinstance(given, str):
            return values.vector(given, *keys, *key)
        if given not in mechanism.points:
            raise unknown("point", given, mechanism.points)
        return mechanism.points[given]

    def length(key: str) -> float:
        amount = getattr(table, key)
        return 0.0 if amount is None else values.positive(amount, *keys, key)

    axis = values.direction(table.axis, *keys, "axis") if table.axis else Z
    corners = tuple(place(each, "points", k) for k, each in enumerate(table.points or ()))
    if corners and crosses_itself(np.array(corners) @ basis(axis) @ (1, 1j, 0)):
        raise InputError(
            "seen along its axis, this outline crosses itself or encloses nothing. List its "
            "points in order round the edge."
        )
    size = [values.positive(each, *keys, "size", k) for k, each in enumerate(table.size or ())]
    colour = table.colour or table.color
    plain = not colour and table.opacity == 1
    return Shape(
        body=table.body,
        type=table.type,
        at=as_vector(np.mean(corners, axis=0)) if table.at is None else place(table.at, "at"),
        axis=axis,
        radius=length("radius"),
        width=length("width"),
        size=as_vector(np.array(size or [0.0] * 3)),
        corners=corners,
        wall=length("wall"),
        spokes=table.spokes or 0,
        look=None
        if plain
        else Look(colour_of(colour or mechanism.look(table.body).colour), table.opacity),
    )


def read_shapes(mechanism: Mechanism, model: ModelTable, values: Values) -> tuple[Shape, ...]:
    shapes = []
    for number, given in enumerate(model.shapes):
        with values.document.at("shapes", number):
            table = values.document.checked(ShapeTable, given, "shapes", number)
            shapes.append(_shape(table, mechanism, values, "shapes", number))
    return tuple(shapes)
