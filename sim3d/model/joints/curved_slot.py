"""A pin of the second body in a curved slot of the first: it follows the curve, and turns.

The law's parameter is how far the pin has gone along the curve, as a share of the curve's length.
"""

import math
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from sim3d.errors import InputError, listed
from sim3d.model.arrays import Array, Coordinate, Vector, Z, as_vector
from sim3d.model.curves import Curve, curve_through
from sim3d.model.equations import Equation, height, parallel_axes
from sim3d.model.joints.joint import Geometry, Guide, Joint, along_z
from sim3d.model.joints.keys import Direction, Points
from sim3d.model.transforms import basis, unit

MOST_POINTS = 1000
_SAME_PLACE = 1e-9
"""In sizes of the model."""


def _component(curve: Curve, start: float, direction: complex, s: Array) -> Coordinate:
    place, slope, bend = curve(start + s)
    moved = place - curve(np.array([start]))[0]
    return Coordinate(*((x / direction).real for x in (moved, slope, bend)))


@dataclass(frozen=True, kw_only=True)
class CurvedSlot(Joint):
    type = "slot"
    freedoms = 2
    turns = True
    travels = True

    through: Points
    axis: Direction = Z

    def __post_init__(self) -> None:
        if not 3 <= len(self.through) <= MOST_POINTS:
            raise InputError(
                f"`through` takes 3 points for an arc, or up to {MOST_POINTS} for a spline, not "
                f"{len(self.through)}. For a straight slot, give `along`."
            )

    def flat(self, place: Vector) -> complex:
        """A place as seen along the axis, in the first two directions of `basis(axis)`."""
        return complex(*(place @ basis(self.axis))[:2])

    def curve(self, geometry: Geometry) -> Curve:
        """The slot's centre line, as seen along the axis."""
        places = {point: self.flat(geometry.points[point]) for point in self.through}
        for a, b in pairwise(self.through):
            if abs(places[a] - places[b]) <= _SAME_PLACE * geometry.size:
                raise InputError(f"{a} and {b} coincide, seen along the pin. Move or drop one.")
        return curve_through(tuple(places[point] for point in self.through))

    def start(self, geometry: Geometry) -> float:
        """The curve's parameter at the pin, in the written pose."""
        return self.curve(geometry).nearest(self.flat(geometry.points[self.at]))

    def equations(self, geometry: Geometry) -> list[Equation]:
        at, (u, v, _) = geometry.points[self.at], basis(self.axis).T
        law = partial(_component, self.curve(geometry), self.start(geometry))
        return [
            height(self.bodies, at, u, partial(law, 1)),
            height(self.bodies, at, v, partial(law, 1j)),
            height(self.bodies, at, self.axis),
            *parallel_axes(self.bodies, self.axis),
        ]

    def guide(self, geometry: Geometry) -> Guide:
        at, plane = geometry.points[self.at], basis(self.axis).T[:2]
        if self.at in self.through:  # The curve goes wherever the pin does.
            return Guide(at, plane)
        (place,), (slope,), _ = self.curve(geometry)(np.array([self.start(geometry)]))
        shift = place - self.flat(at)
        return Guide(
            as_vector(at + np.array([shift.real, shift.imag]) @ plane),
            unit([[slope.real, slope.imag]]) @ plane,
        )

    def check(self, geometry: Geometry) -> None:
        first = self.bodies[0]
        if strangers := [p for p in self.through if p not in (*geometry.bodies[first], self.at)]:
            raise InputError(
                f"the slot is cut in {first}, which does not have {listed(strangers)}. List "
                f"them on {first}, or name the slotted body first."
            )
        self.curve(geometry)
        place = self.guide(geometry).place
        if (miss := math.dist(place, geometry.points[self.at])) > _SAME_PLACE * geometry.size:
            raise InputError(
                f"{self.at} is {miss:.3g} off the slot. Write it at "
                f"[{', '.join(f'{x:.12g}' for x in place)}], or list it under `through`."
            )

    @property
    def keeps_to_plane(self) -> bool:
        return along_z(self.axis)
