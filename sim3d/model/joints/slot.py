"""A pin of the second body in a straight slot of the first: it slides, and turns."""

from dataclasses import dataclass

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import Vector, Z
from sim3d.model.equations import Equation, height, parallel_axes
from sim3d.model.joints.joint import Geometry, Joint, across_z, along_z
from sim3d.model.joints.keys import Direction
from sim3d.model.transforms import unit


@dataclass(frozen=True, kw_only=True)
class Slot(Joint):
    type = "slot"
    freedoms = 2
    turns = True

    along: Direction
    axis: Direction = Z

    def __post_init__(self) -> None:
        if abs(np.dot(self.axis, self.along)) > 1e-9:
            raise InputError(
                "the slot must run square to its pin: make `along` perpendicular to `axis`."
            )

    def equations(self, geometry: Geometry) -> list[Equation]:
        at, wall = geometry.points[self.at], unit(np.cross(self.axis, self.along))
        return [
            height(self.bodies, at, self.axis),
            height(self.bodies, at, wall),
            *parallel_axes(self.bodies, self.axis),
        ]

    @property
    def slide(self) -> Vector:
        return self.along

    @property
    def keeps_to_plane(self) -> bool:
        return along_z(self.axis) and across_z(self.along)
