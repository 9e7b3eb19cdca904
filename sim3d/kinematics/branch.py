"""The branch of a mechanism: every pose it passes through, as a function of one parameter."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from math import inf, isfinite

import numpy as np

from sim3d.kinematics.constraints import Row
from sim3d.kinematics.cycles import Gearing
from sim3d.kinematics.turns import RoughAngle
from sim3d.model.arrays import TURN, Array, Coordinate
from sim3d.model.joints import Joint
from sim3d.model.motion import Solution


@dataclass(frozen=True)
class Limit:
    """A dead point: the drive can go no further, though some bodies still could."""

    value: float
    bodies: Sequence[str] = ()


@dataclass(frozen=True)
class Branch:
    """One branch of a mechanism's motion, through its written pose.

    The parameter is the one of its `DriveSchedule`: nearly always the first drive's value.
    """

    solve: Callable[[Coordinate], Solution]
    rough_angle: RoughAngle
    extent: tuple[float, float]
    """The values between which it is known. With a period, it is known everywhere."""
    period: float | None = None
    """The travel after which every pose repeats."""
    low: Limit = Limit(-inf)
    high: Limit = Limit(inf)
    mobility: int = 1
    idle: Sequence[str] = ()
    """Bodies that could spin without moving any point. They are held from doing so."""
    steadying: Sequence[Row] = ()
    """The constraints that hold them."""
    change_points: Sequence[float] = ()
    """Where another branch crosses this one."""
    gearing: Gearing = field(default_factory=Gearing)

    @property
    def cycle(self) -> float | None:
        """The travel of a drive that turns fully: its period, or a part of a long one."""
        return self.period or self.gearing.part

    def unit(self, of_drives: float) -> float:
        """The travel that turns the fastest drive or wheel by about a radian."""
        return 1 / max(1 / of_drives, self.gearing.pace)

    def covers(self, low: float, high: float) -> bool:
        """Whether it is known from `low` to `high`, or to its dead points."""
        first, last = self.extent
        return bool(
            self.period
            or (first <= max(low, self.low.value) and min(high, self.high.value) <= last)
        )

    def repeating(self, period: float) -> "Branch":
        """This branch, known from 0 to `period`, as one that repeats after that."""

        def solve(values: Coordinate) -> Solution:
            laps, rest = np.divmod(values.q, period)
            solution = self.solve(values._replace(q=rest))
            ends = (
                self.solve(Coordinate.steady(np.array([period]), 0)).laws if solution.laws else {}
            )
            return replace(solution, laws={j: solution.laws[j] + laps * s for j, s in ends.items()})

        def rough_angle(joint: Joint, values: Array) -> Array:
            laps, rest = np.divmod(values, period)
            angles = self.rough_angle(joint, np.append(rest, [0, period]))
            gain = TURN * np.round((angles[-1] - angles[-2]) / TURN)
            return np.asarray(angles[:-2] + laps * gain)

        return replace(self, solve=solve, rough_angle=rough_angle, period=period)

    @property
    def swings(self) -> bool:
        """Whether it has a dead point at both ends."""
        return isfinite(self.low.value) and isfinite(self.high.value)
