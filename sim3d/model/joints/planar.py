"""Face on face: the second body slides every way on a plane of the first, and turns on it."""

from dataclasses import dataclass

from sim3d.model.arrays import Z
from sim3d.model.equations import Equation, height, parallel_axes
from sim3d.model.joints.joint import Geometry, Guide, Joint, along_z
from sim3d.model.joints.keys import Direction
from sim3d.model.transforms import basis


@dataclass(frozen=True, kw_only=True)
class Planar(Joint):
    type = "planar"
    nicknames = ("plane", "face")
    freedoms = 3
    turns = True
    travels = True

    axis: Direction = Z
    """The plane's normal."""

    def equations(self, geometry: Geometry) -> list[Equation]:
        at = geometry.points[self.at]
        return [height(self.bodies, at, self.axis), *parallel_axes(self.bodies, self.axis)]

    def guide(self, geometry: Geometry) -> Guide:
        return Guide(geometry.points[self.at], basis(self.axis).T[:2])

    @property
    def keeps_to_plane(self) -> bool:
        return along_z(self.axis)
