"""The drives that move a mechanism. Their values are radians, lengths or seconds."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from sim3d.model.arrays import TURN, Array, Coordinate
from sim3d.model.equations import Equation, angle, height
from sim3d.model.expressions import Formula
from sim3d.model.functions import Jet
from sim3d.model.joints import Geometry

RPM = TURN / 60
"""One revolution a minute, in rad/s."""


@dataclass(frozen=True)
class TimeLaw:
    """A drive's value as an expression of `t`."""

    formula: Formula
    scale: float
    """Turns the formula's unit into the drive's."""
    origin: float = 0.0
    """The formula's value in the written pose."""

    def __call__(self, t: Array) -> Coordinate:
        jet = Jet.of(self.formula(lambda _: Jet(t, 1.0)))
        rates = jet.value - self.origin, jet.rate, jet.curve
        return Coordinate(*(self.scale * x + 0 * t for x in rates))


@dataclass(frozen=True)
class Drive:
    """What moves one coordinate of a joint, or else of a point that is led through the world."""

    joint: str
    rate: float
    quantity: Literal["angle", "length", "time"] = "angle"
    span: tuple[float, float] | None = None
    """The values it swings between, in place of running on."""
    position: Callable[[Array], Coordinate] | None = None
    """Its value as a function of time, in place of a rate."""
    duration: float | None = None
    """Seconds in one cycle of `position`."""
    point: str = ""
    axis: int = 0
    """Which of that point's coordinates."""
    motor: str = ""
    """The joint that does the work of leading it. Without one, the point is pushed."""

    @property
    def title(self) -> str:
        return self.joint or f"{self.point}.{'xyz'[self.axis]}"

    @property
    def slides(self) -> bool:
        return self.quantity == "length"

    @property
    def is_steady(self) -> bool:
        return not self.position and not self.span

    def equation(self, geometry: Geometry) -> Equation:
        """The measure that takes this drive's value."""
        if self.point:
            bodies = next(iter(geometry.bodies)), geometry.carriers[self.point]
            return height(bodies, geometry.points[self.point], np.eye(3)[self.axis])
        joint = geometry.joints[self.joint]
        if self.slides:
            return height(joint.bodies, geometry.points[joint.at], np.array(joint.slide))
        return angle(joint.bodies, joint.axis)


CLOCK = Drive("", 1.0, "time")
"""Stands in as the leading drive where no joint's value can, and moves nothing."""
