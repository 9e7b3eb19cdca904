"""Hooke's joint: the second body turns about an axis of each body."""

from dataclasses import dataclass, field

import numpy as np

from sim3d.errors import InputError
from sim3d.model.equations import Equation, cosine, same_point
from sim3d.model.joints.joint import Geometry, Joint
from sim3d.model.joints.keys import Direction


@dataclass(frozen=True, kw_only=True)
class Universal(Joint):
    type = "universal"
    nicknames = ("cardan", "hooke")
    freedoms = 2

    axis: Direction = field()
    axis2: Direction
    """On the second body."""

    def __post_init__(self) -> None:
        if np.linalg.norm(np.cross(self.axis, self.axis2)) < 1e-6:
            raise InputError(
                "axis and axis2 are parallel. A universal joint's two axes must cross."
            )

    def equations(self, geometry: Geometry) -> list[Equation]:
        at = geometry.points[self.at]
        return [*same_point(self.bodies, at), cosine(self.bodies, self.axis, self.axis2)]
