"""The dimensions of an axial piston machine."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from sim3d.model.arrays import Array
from sim3d.solids.primitives import Solid, Span, cylinder
from sim3d.solids.spatial.bulk import Ring
from sim3d.solids.spatial.items import Port, Survey, length
from sim3d.solids.spatial.swash_plates import SwashPlate

# In radii of a piston.
PAD, STAND_OFF, PLATE = 1.18, 1.2, 0.9
_SHOWN, _ENGAGED, _HEAD = 2.0, 3.0, 0.9
BEARING_HALF_LENGTH = 1.2
"""In radii of the shaft."""
_BORE_OF_PITCH, _BORE_OF_CIRCLE, _SHAFT_OF_CIRCLE = 0.34, 0.27, 0.17


@dataclass(frozen=True, eq=False)
class PumpSize:
    """Heights are along the shaft, from where it meets the plane of the balls."""

    survey: Survey
    parts: SwashPlate

    @cached_property
    def balls(self) -> Array:
        return np.array([self.survey.points[each.ball.at] for each in self.parts.pistons])

    @cached_property
    def centre(self) -> Array:
        at, axis, normal = (
            self.survey.points[self.parts.hinge.at],
            self.parts.axis,
            self.parts.normal,
        )
        centre: Array = at + axis * ((self.balls[0] - at) @ normal) / (axis @ normal)
        return centre

    @cached_property
    def circles(self) -> Span:
        """The pistons' least and greatest distance from the shaft."""
        radii = np.linalg.norm(np.cross(self.balls - self.centre, self.parts.axis), axis=1)
        return float(radii.min()), float(radii.max())

    @cached_property
    def r(self) -> float:
        """Of a piston."""
        bores = self.survey.mechanism.styling.bores
        if given := [
            bores[each.bore.name] for each in self.parts.pistons if each.bore.name in bores
        ]:
            return min(given) / 2 / self.survey.scale
        plan = np.cross(self.balls, self.parts.axis)
        pitch = min((length(a - b) for a, b in combinations(plan, 2)), default=math.inf)
        return min(_BORE_OF_PITCH * pitch, _BORE_OF_CIRCLE * self.circles[0])

    @property
    def shaft(self) -> float:
        return _SHAFT_OF_CIRCLE * self.circles[0]

    @property
    def gap(self) -> float:
        return self.survey.stock.clearance

    @cached_property
    def tilt(self) -> float:
        return math.acos(min(float(self.parts.axis @ self.parts.normal), 1))

    @property
    def plate_radius(self) -> float:
        return (
            self.circles[1] / math.cos(self.tilt)
            + (PAD + 0.25) * self.r
            + STAND_OFF * self.r * math.tan(self.tilt)
        )

    @property
    def throw(self) -> float:
        return self.circles[1] * math.tan(self.tilt)

    @cached_property
    def mouth(self) -> float:
        """Where the block begins."""
        return max(self.throw + _SHOWN * self.r, self.plate_radius * math.sin(self.tilt))

    @cached_property
    def piston_length(self) -> float:
        points = self.survey.points
        written = np.mean(
            [(points[p.bore.at] - points[p.ball.at]) @ self.parts.axis for p in self.parts.pistons]
        )
        return max(self.mouth + self.throw + _ENGAGED * self.r, float(written))

    @property
    def head(self) -> Span:
        """The plate that closes the bores."""
        top = self.throw + self.piston_length + 0.5 * self.r
        return top, top + _HEAD * self.r

    @cached_property
    def bearing(self) -> float:
        """The middle of the bearing behind the plate."""
        back = (STAND_OFF + PLATE) * self.r + self.plate_radius * math.sin(self.tilt)
        hinge = float((self.survey.points[self.parts.hinge.at] - self.centre) @ self.parts.axis)
        return min(-back - (BEARING_HALF_LENGTH + 0.5) * self.shaft - self.gap, hinge)

    def round(self, radius: float, span: Span, chamfer: float = 0) -> Solid:
        return cylinder(self.parts.axis, radius, span, chamfer, self.centre, 72)

    def bound(self, radius: float, span: Span) -> Ring:
        return Ring(self.centre, self.parts.axis, (0, radius), span)

    def foot(self, height: float, root: float, breadth: float, depth: float) -> Port:
        at = self.centre + height * self.parts.axis
        return Port(at, self.parts.axis, root=root, breadth=breadth, depth=depth)
