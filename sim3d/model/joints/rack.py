"""A pinion, which is the first body, and its rack. The laws' parameter is the pinion's turn."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import TURN, Array, Z, as_vector
from sim3d.model.equations import Equation, angle, height, proportional
from sim3d.model.joints.joint import Geometry, across_z, along_z
from sim3d.model.joints.keys import Count, Direction
from sim3d.model.joints.reports import Measure
from sim3d.model.joints.teeth import USUAL_PRESSURE_ANGLE, Bar, Mesh, Toothed, Wheel, check_teeth
from sim3d.model.joints.transmission import PARALLEL, SAME_PLACE
from sim3d.model.ratios import Ratio, exactly
from sim3d.model.rigid import BodyMotion
from sim3d.model.transforms import cross, dot, unit


@dataclass(frozen=True, kw_only=True)
class Rack(Toothed):
    type = "rack"
    on_second = ("along",)

    teeth: Count
    along: Direction
    axis: Direction = Z

    def __post_init__(self) -> None:
        super().__post_init__()
        check_teeth(self.teeth)
        if abs(np.dot(self.axis, self.along)) > PARALLEL:
            raise InputError(
                "the rack must run square to its pinion's axis: make `along` perpendicular to "
                "`axis`."
            )

    def _wheel_axes(self) -> list[tuple[str | None, Array]]:
        return super()._wheel_axes()[:1]

    def mesh(self, geometry: Geometry) -> Mesh:
        (centre, on_line), axis, along = self.places(geometry), *np.array([self.axis, self.along])
        left = unit(cross(axis, along))
        above = float((centre - on_line) @ left)
        if abs(above) <= SAME_PLACE * geometry.size:
            raise InputError(
                f"the pitch line through {self.centres[1]} passes through the pinion's axis. Move "
                "that point a pitch radius to one side."
            )
        module, slope = 2 * abs(above) / self.teeth, math.radians(USUAL_PRESSURE_ANGLE)
        pitch_point, sense = centre - above * left, 1 if above > 0 else -1
        return Mesh(
            Wheel(self.bodies[0], centre, axis, self.teeth, abs(above), module, slope),
            Bar(self.bodies[1], pitch_point, along, sense * left, module, slope),
            pitch_point,
            sense,
        )

    def check(self, geometry: Geometry) -> None:
        super().check(geometry)
        self.mesh(geometry)

    def equations(self, geometry: Geometry) -> list[Equation]:
        (pinion, _, _, sense), on_rack = self.mesh(geometry), self.bodies[::-1]
        return [
            angle(on_rack, self.axis, proportional(1)),
            height(on_rack, pinion.centre, self.along, proportional(-sense * pinion.radius)),
        ]

    def ratios(self, geometry: Geometry) -> tuple[Ratio, ...]:
        pinion, _, _, sense = self.mesh(geometry)
        turn = Ratio(self.axis, as_vector(pinion.centre), Fraction(-1))
        return turn, Ratio(self.along, None, exactly(sense * pinion.radius))

    def _offsets(self, geometry: Geometry, first: BodyMotion, second: BodyMotion) -> Array:
        centre, on_line = (geometry.points[point] for point in self.centres)
        up = second.rotation @ np.cross(self.axis, self.along)
        return dot(first.point(centre).p - second.point(on_line).p, up)[:, None]

    def pitches(self) -> dict[str, int]:
        return {self.bodies[0]: self.teeth}

    def measures(self, geometry: Geometry) -> dict[str, Measure]:
        travel = Measure(TURN * self.mesh(geometry).first.radius, "{}")
        return {"travel_per_turn": travel, **super().measures(geometry)}

    @property
    def keeps_to_plane(self) -> bool:
        return along_z(self.axis) and across_z(self.along)
