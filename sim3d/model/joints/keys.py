"""The kinds of value that a joint's keys take. A field of one of these kinds is a key."""

from dataclasses import MISSING, fields
from functools import cache
from typing import Annotated, Any, NamedTuple, get_type_hints

from sim3d.model.arrays import Vector


class Kind(NamedTuple):
    name: str
    example: str
    """What to tell someone who left the key out."""


DIRECTION = Kind("direction", "a direction such as [1, 0, 0]")
NUMBER = Kind("number", "a number")
LENGTH = Kind("length", "a length")
POINTS = Kind("points", 'a list of points such as ["A", "B", "C"]')

Direction = Annotated[Vector, DIRECTION]
"""A unit vector of the world, in the written pose.

It is fixed in the first body or, if its key ends in 2, in the second.
"""
Number = Annotated[float, NUMBER]
Length = Annotated[float, LENGTH]
"""In the model's unit, and so converted in a copy."""
Points = Annotated[tuple[str, ...], POINTS]


class Key(NamedTuple):
    kind: Kind
    required: bool


@cache
def keys_of(joint_type: Any) -> dict[str, Key]:
    hints = get_type_hints(joint_type, include_extras=True)
    return {
        each.name: Key(kind, each.default is MISSING)
        for each in fields(joint_type)
        for kind in getattr(hints[each.name], "__metadata__", ())
    }
