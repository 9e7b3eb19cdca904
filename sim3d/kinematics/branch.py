"""The branch of a mechanism: every pose it passes through, as a function of one parameter."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf, isfinite

from sim3d.kinematics.constraints import Row
from sim3d.model.arrays import Array, Coordinate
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
    guide: Array
    """Rising values over the whole branch, so close that no body turns half a turn between two."""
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

    def covers(self, low: float, high: float) -> bool:
        """Whether it is known from `low` to `high`, or to its dead points."""
        first, last = self.guide[[0, -1]]
        return bool(
            self.period
            or (first <= max(low, self.low.value) and min(high, self.high.value) <= last)
        )

    @property
    def swings(self) -> bool:
        """Whether it has a dead point at both ends."""
        return isfinite(self.low.value) and isfinite(self.high.value)
