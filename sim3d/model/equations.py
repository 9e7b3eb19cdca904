"""The equations from which joints and drives are made.

Each one measures a second body against a first: a height or an angle, which is 0 in the written
pose. The measure stays 0, or follows a *law*. All the laws of one joint are functions of one
parameter, which the solver finds with the poses. That is how a joint ties coordinates together:
a screw's angle is s, and its travel is lead * s / 2 pi. The parameter counts whole turns.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from sim3d.model.arrays import Array, Coordinate
from sim3d.model.transforms import basis, cross, unit

Law: TypeAlias = Callable[[Array], Coordinate]
"""A measure and its first two derivatives by the parameter. Both are 0 in the written pose.

The parameter has no unit, and changes by about 1 over a fair movement, as an angle does.
"""
Pair: TypeAlias = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Equation:
    """A point or a direction of the second body lies in a plane of the first.

    A law or a drive lifts that plane along its normal or, if it has a `zero`, turns it.
    """

    bodies: Pair
    normal: Array
    origin: Array
    """A point of the plane."""
    target: Array
    is_point: bool
    zero: Array | None = None
    """The direction in the plane from which an angle is counted, towards the normal."""
    law: Law | None = None


def proportional(ratio: float) -> Law:
    return lambda s: Coordinate.steady(ratio * s, ratio)


def height(
    bodies: Pair, point: ArrayLike, direction: ArrayLike, law: Law | None = None
) -> Equation:
    """How far a point of the second body has moved along a direction of the first."""
    place = np.array(point, float)
    return Equation(bodies, np.array(direction, float), place, place, True, law=law)


def cosine(bodies: Pair, first: ArrayLike, second: ArrayLike) -> Equation:
    """A direction of each body, which keep the angle between them."""
    direction = np.array(second, float)
    return Equation(bodies, np.array(first, float), direction, direction, False)


def angle(bodies: Pair, axis: ArrayLike, law: Law | None = None) -> Equation:
    """How far the second body has turned about an axis that both share."""
    u, v, _ = basis(axis).T
    return Equation(bodies, v, np.zeros(3), u, False, u, law)


def bearing(
    bodies: Pair, centre: ArrayLike, axis: ArrayLike, point: ArrayLike, law: Law | None = None
) -> Equation:
    """How far a point of the second body has gone round the first body's axis through `centre`."""
    origin, place, w = np.array(centre, float), np.array(point, float), np.array(axis, float)
    normal = unit(cross(w, place - origin))
    return Equation(bodies, normal, origin, place, True, cross(normal, w), law)


def same_point(bodies: Pair, point: ArrayLike) -> list[Equation]:
    return [height(bodies, point, direction) for direction in np.eye(3)]


def on_line(bodies: Pair, point: ArrayLike, axis: ArrayLike) -> list[Equation]:
    return [height(bodies, point, direction) for direction in basis(axis).T[:2]]


def parallel_axes(bodies: Pair, axis: ArrayLike) -> list[Equation]:
    u, v, w = basis(axis).T
    return [cosine(bodies, u, w), cosine(bodies, v, w)]
