"""A screw and its nut: the second body advances along an axis as it turns about it.

The laws' parameter is that turn.
"""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import TURN, Vector, Z
from sim3d.model.equations import Equation, angle, height, on_line, parallel_axes, proportional
from sim3d.model.joints.joint import Copying, Geometry, Joint
from sim3d.model.joints.keys import Direction, Length
from sim3d.model.joints.reports import LawColumn, Measure
from sim3d.model.ratios import Ratio


@dataclass(frozen=True, kw_only=True)
class Screw(Joint):
    type = "screw"
    nicknames = ("helical", "thread", "leadscrew")
    freedoms = 1
    turns = True
    transmits = True

    lead: Length
    """The advance in one turn. Positive is right-handed."""
    axis: Direction = Z

    def __post_init__(self) -> None:
        if not self.lead:
            raise InputError("a screw of lead 0 is a hinge. Give the advance in one turn.")

    def equations(self, geometry: Geometry) -> list[Equation]:
        at = geometry.points[self.at]
        return [
            angle(self.bodies, self.axis, proportional(1)),
            height(self.bodies, at, self.axis, proportional(self.lead / TURN)),
            *on_line(self.bodies, at, self.axis),
            *parallel_axes(self.bodies, self.axis),
        ]

    def ratios(self, geometry: Geometry) -> tuple[Ratio, ...]:
        turn = Ratio(self.axis, geometry.points[self.at], Fraction(1))
        return turn, Ratio(self.axis, None, Fraction(self.lead) / Fraction(TURN))

    def regeared(self, change: Fraction) -> str:
        return f", or give it lead = {self.lead * change:.10g}"

    def pitches(self) -> dict[str, int]:
        return dict.fromkeys(self.bodies, 1)

    def measures(self, geometry: Geometry) -> dict[str, Measure]:
        return {"lead": Measure(self.lead, "{}")}

    def columns(self, geometry: Geometry) -> dict[str, LawColumn]:
        travel = LawColumn("{}", lambda s: s * self.lead / TURN)
        return {"turn": LawColumn("deg", np.asarray), "travel": travel}

    def copied(self, copying: Copying) -> "Screw":
        return replace(self, lead=copying.handedness * self.lead)

    @property
    def slide(self) -> Vector:
        return self.axis
