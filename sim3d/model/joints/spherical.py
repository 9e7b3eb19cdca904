"""A ball joint: the second body turns every way about a point."""

from dataclasses import dataclass

from sim3d.model.equations import Equation, same_point
from sim3d.model.joints.joint import Geometry, Joint


@dataclass(frozen=True, kw_only=True)
class Spherical(Joint):
    type = "spherical"
    nicknames = ("ball",)
    freedoms = 3

    def equations(self, geometry: Geometry) -> list[Equation]:
        return same_point(self.bodies, geometry.points[self.at])
