"""A sleeve on a round bar: the second body turns about an axis and slides along it."""

from dataclasses import dataclass

from sim3d.model.arrays import Vector, Z
from sim3d.model.equations import Equation, on_line, parallel_axes
from sim3d.model.joints.joint import Geometry, Joint
from sim3d.model.joints.keys import Direction


@dataclass(frozen=True, kw_only=True)
class Cylindrical(Joint):
    type = "cylindrical"
    freedoms = 2
    turns = True

    axis: Direction = Z

    def equations(self, geometry: Geometry) -> list[Equation]:
        at = geometry.points[self.at]
        return [*on_line(self.bodies, at, self.axis), *parallel_axes(self.bodies, self.axis)]

    @property
    def slide(self) -> Vector:
        return self.axis
