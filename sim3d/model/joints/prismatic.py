"""A slide: the second body moves along an axis, and cannot turn."""

from dataclasses import dataclass, field
from fractions import Fraction

from sim3d.model.arrays import Vector
from sim3d.model.equations import Equation, cosine, on_line, parallel_axes
from sim3d.model.joints.joint import Geometry, Joint, across_z
from sim3d.model.joints.keys import Direction
from sim3d.model.ratios import Ratio
from sim3d.model.transforms import basis


@dataclass(frozen=True, kw_only=True)
class Prismatic(Joint):
    type = "prismatic"
    nicknames = ("slide", "slider", "sliding", "linear")
    freedoms = 1

    axis: Direction = field()

    def equations(self, geometry: Geometry) -> list[Equation]:
        u, v, _ = basis(self.axis).T
        return [
            *on_line(self.bodies, geometry.points[self.at], self.axis),
            *parallel_axes(self.bodies, self.axis),
            cosine(self.bodies, u, v),
        ]

    def ratios(self, geometry: Geometry) -> tuple[Ratio, ...]:
        return (Ratio(self.axis, None, Fraction(1)),)

    @property
    def slide(self) -> Vector:
        return self.axis

    @property
    def keeps_to_plane(self) -> bool:
        return across_z(self.axis)
