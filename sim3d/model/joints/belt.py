"""A belt that does not slip, round a pulley on each body.

The laws' parameter is the turn of the smaller pulley on whatever carries both.
"""

import math
from dataclasses import dataclass

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import Array, Z
from sim3d.model.equations import Equation, bearing, proportional
from sim3d.model.joints.joint import Geometry, along_z
from sim3d.model.joints.keys import Direction, Flag, Lengths
from sim3d.model.joints.transmission import Transmission
from sim3d.model.transforms import cross, unit


@dataclass(frozen=True, kw_only=True)
class Belt(Transmission):
    type = "belt"
    nicknames = ("chain", "pulley", "pulleys")

    radii: Lengths
    axis: Direction = Z
    crossed: Flag = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if min(self.radii) <= 0:
            raise InputError(
                f"a pulley's radius must be more than 0, not {min(self.radii):g}. To reverse the "
                "second pulley, write crossed = true."
            )

    @property
    def _signed_radii(self) -> tuple[float, float]:
        return self.radii[0], -self.radii[1] if self.crossed else self.radii[1]

    def slant(self, geometry: Geometry) -> float:
        """The angle by which each span closes in on the line of centres, from the first pulley."""
        first, second = self._signed_radii
        return math.asin((first - second) / self.centre_distance(geometry))

    def spans(self, geometry: Geometry) -> Array:
        """(2, 2, 3): where each straight span leaves one pulley, and where it meets the other.

        They are in the order and direction in which the belt runs as the first pulley turns
        anticlockwise: to the second pulley, and back. All are in the first pulley's plane.
        """
        centre, line = self.places(geometry)[0], self.line_of_centres(geometry)
        ahead, slant, (r1, r2) = unit(line), self.slant(geometry), self._signed_radii
        left = math.cos(slant) * cross(np.array(self.axis), ahead)
        out, back = math.sin(slant) * ahead - left, math.sin(slant) * ahead + left
        ends: Array = centre + np.array([r1 * out, line + r2 * out, line + r2 * back, r1 * back])
        return ends.reshape(2, 2, 3)

    def wraps(self, geometry: Geometry) -> tuple[float, float]:
        """The angle through which the belt lies on each pulley."""
        more = 2 * self.slant(geometry)
        return math.pi + more, math.pi + (more if self.crossed else -more)

    def length(self, geometry: Geometry) -> float:
        span = self.centre_distance(geometry) * math.cos(self.slant(geometry))
        return 2 * span + float(np.dot(self.radii, self.wraps(geometry)))

    def travel(self, s: Array) -> Array:
        """How far the belt has run along its `spans`, at those values of the laws' parameter."""
        return min(self.radii) * s

    def check(self, geometry: Geometry) -> None:
        super().check(geometry)
        self.require_apart(geometry)
        if (apart := self.centre_distance(geometry)) <= sum(self.radii):
            raise InputError(
                f"pulleys of radii {self.radii[0]:g} and {self.radii[1]:g} overlap on centres "
                f"{apart:.6g} apart. Put them more than {sum(self.radii):g} apart."
            )

    def equations(self, geometry: Geometry) -> list[Equation]:
        c1, c2 = self.places(geometry)
        law1, law2 = (proportional(-min(self.radii) / radius) for radius in self._signed_radii)
        return [
            bearing(self.bodies, c1, self.axis, c2, law1),
            bearing(self.bodies[::-1], c2, self.axis, c1, law2),
        ]

    @property
    def keeps_to_plane(self) -> bool:
        return along_z(self.axis)
