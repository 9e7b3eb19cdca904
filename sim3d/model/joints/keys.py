"""The kinds of value that a joint's keys take. A field of one of these kinds is a key."""

from dataclasses import MISSING, fields
from functools import cache
from typing import Annotated, Any, NamedTuple, get_type_hints

from sim3d.model.arrays import Vector
from sim3d.model.lift import Segment


class Kind(NamedTuple):
    name: str
    example: str
    """What to tell someone who left the key out."""


DIRECTION = Kind("direction", "a direction such as [1, 0, 0]")
NUMBER = Kind("number", "a number")
LENGTH = Kind("length", "a length")
POINTS = Kind("points", 'a list of points such as ["A", "B", "C"]')
CENTRES = Kind("centres", 'a point of each body such as ["O1", "O2"]')
LENGTHS = Kind("lengths", "a length for each body such as [15, 30]")
ANGLE = Kind("angle", "an angle")
COUNT = Kind("count", "a whole number")
COUNTS = Kind("counts", "a whole number for each body such as [20, 40]")
FLAG = Kind("flag", "true or false")
HAND = Kind("hand", '"left" or "right"')
SEGMENTS = Kind("segments", "a list such as [{ over = 180, to = 10 }, { over = 180, to = 0 }]")

Direction = Annotated[Vector, DIRECTION]
"""A unit vector of the world, in the written pose.

It is fixed in the first body or, if its key ends in 2, in the second.
"""
Number = Annotated[float, NUMBER]
Length = Annotated[float, LENGTH]
"""In the model's unit, and so converted in a copy."""
Points = Annotated[tuple[str, ...], POINTS]
"""Of the first body."""
Centres = Annotated[tuple[str, str], CENTRES]
"""One of each body."""
Lengths = Annotated[tuple[float, float], LENGTHS]
Angle = Annotated[float, ANGLE]
"""In degrees."""
Count = Annotated[int, COUNT]
Counts = Annotated[tuple[int, int], COUNTS]
Flag = Annotated[bool, FLAG]
Hand = Annotated[str | None, HAND]
Segments = Annotated[tuple[Segment, ...], SEGMENTS]
OptionalDirection = Annotated[Vector | None, DIRECTION]
OptionalLength = Annotated[float | None, LENGTH]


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
