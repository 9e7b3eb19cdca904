"""A belt that does not slip, round a pulley on each body.

The laws' parameter is the turn of the smaller pulley on whatever carries both.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import Array, Z
from sim3d.model.equations import Equation, bearing, proportional
from sim3d.model.joints.joint import Geometry, along_z
from sim3d.model.joints.keys import Direction, Flag, Lengths
from sim3d.model.joints.reports import Measure
from sim3d.model.joints.transmission import Transmission
from sim3d.model.ratios import Ratio, exactly
from sim3d.model.transforms import cross, unit

_SPOKES = 8
"""About how often in a turn a pulley looks the same."""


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

    def ratios(self, geometry: Geometry) -> tuple[Ratio, ...]:
        c1, c2 = (geometry.points[centre] for centre in self.centres)
        rate1, rate2 = (exactly(min(self.radii) / radius) for radius in self._signed_radii)
        return Ratio(self.axis, c1, -rate1), Ratio(self.axis, c2, rate2)

    def equations(self, geometry: Geometry) -> list[Equation]:
        (c1, c2), (rate1, rate2) = self.places(geometry), self.wheel_rates(geometry)
        law1, law2 = proportional(rate1), proportional(-rate2)
        return [
            bearing(self.bodies, c1, self.axis, c2, law1),
            bearing(self.bodies[::-1], c2, self.axis, c1, law2),
        ]

    def _line_of_action(
        self, geometry: Geometry, s: Array, force: Array, torque: Array
    ) -> tuple[Array, Array]:
        """The tight span pulls, and the slack one carries nothing."""
        tight = self.spans(geometry)[(torque > 0).astype(int)]
        return tight[:, 0], unit(tight[:, 1] - tight[:, 0]) * torque[:, None] / self.radii[0]

    def regeared(self, change: Fraction) -> str:
        return f", or give it radii = [{self.radii[0]:.10g}, {self.radii[1] / change:.10g}]"

    def pitches(self) -> dict[str, int]:
        return dict.fromkeys(self.bodies, _SPOKES)

    def measures(self, geometry: Geometry) -> dict[str, Measure]:
        first, second = self._signed_radii
        return {
            "ratio": Measure(second / first),
            "length": Measure(self.length(geometry), "{}"),
            "least_wrap": Measure(math.degrees(min(self.wraps(geometry))), "deg"),
        }

    @property
    def keeps_to_plane(self) -> bool:
        return along_z(self.axis)
