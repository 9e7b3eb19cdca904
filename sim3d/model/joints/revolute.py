"""A hinge: the second body turns about an axis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sim3d.model.arrays import Z
from sim3d.model.equations import Equation, parallel_axes, same_point
from sim3d.model.joints.joint import Geometry, Joint, along_z
from sim3d.model.joints.keys import Direction
from sim3d.model.ratios import Ratio


@dataclass(frozen=True, kw_only=True)
class Revolute(Joint):
    type = "revolute"
    nicknames = ("hinge", "pin", "pivot")
    freedoms = 1
    turns = True

    axis: Direction = Z

    def equations(self, geometry: Geometry) -> list[Equation]:
        at = geometry.points[self.at]
        return [*same_point(self.bodies, at), *parallel_axes(self.bodies, self.axis)]

    def ratios(self, geometry: Geometry) -> tuple[Ratio, ...]:
        return (Ratio(self.axis, geometry.points[self.at], Fraction(1)),)

    @property
    def keeps_to_plane(self) -> bool:
        return along_z(self.axis)


def hinges_at_shared_points(bodies: Mapping[str, Sequence[str]]) -> list[Joint]:
    """A hinge about z wherever bodies share a point, named after it.

    A third body at point B is hinged to the first, by a joint named B_ and its own name.
    """
    sharing: dict[str, list[str]] = {}
    for body, points in bodies.items():
        for point in points:
            sharing.setdefault(point, []).append(body)
    return [
        Revolute(f"{point}_{other}" if number else point, (first, other), point)
        for point, (first, *others) in sharing.items()
        for number, other in enumerate(others)
    ]
