"""A target and its limits as the search sees them: centred, of size 1, and in radians."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from sim3d.model.arrays import Array, Complex, Numbers
from sim3d.model.target import Target

_POSE_WEIGHT = 0.5
"""An error of angle counts as the arc that it makes at this radius, in sizes of the path."""
_FIRST_ANGLE_WEIGHT = 30
"""Angles count from the first row's, so that row's error must be next to nothing."""
_CLOSING_STEPS, _FEWEST_IN_A_LOOP = 1.5, 8
"""A path of so many points is a loop if its ends are within so many of its longest steps."""
_LAP_SPARE, _LAP_SPARE_BY_POINTS = 1.05, 4
"""A curve through a loop of n points may be (the first + the second / n) times their polygon."""


@dataclass(frozen=True)
class Limits:
    longest: float
    """In sizes of the path."""
    proportion: float
    """The most that one distance between a body's joints may be, in multiples of another."""
    cosine: float
    """The most that the cosine of a transmission angle may be, either way."""


@dataclass(frozen=True, eq=False)
class Problem:
    points: Complex | None
    drives: Array | None
    turns: Complex | None
    """The angles, as unit complex numbers."""
    angle_weight: float
    progress: Array
    """The share of the way at which each row lies. It always rises."""
    lap: float | None
    """For a loop with no timing, the longest that the tracer's whole curve may be."""
    limits: Limits
    centre: complex
    size: float

    @staticmethod
    def of(target: Target, limits: Limits) -> "Problem":
        n, centre, points, lap = len(target), 0j, None, None
        drives, angles = (
            None if column is None else np.radians(column - column[0])
            for column in (target.drives, target.angles)
        )
        progress: Array = np.arange(n, dtype=float)
        if target.points is not None:
            places = target.points @ np.array([1, 1j])
            centre = complex(places.mean())
            points = (places - centre) / target.size
        if points is not None and drives is None:
            steps, gap = np.abs(np.diff(points)), abs(points[-1] - points[0])
            nearly = n >= _FEWEST_IN_A_LOOP and gap <= _CLOSING_STEPS * steps.max()
            loops = target.closed or nearly or gap == 0
            whole = steps.sum() + gap * loops
            progress = np.append(0, steps.cumsum()) / whole + 1e-12 * progress
            lap = whole * (_LAP_SPARE + _LAP_SPARE_BY_POINTS / n) if loops else None
        else:
            progress /= n - 1
        turns = None if angles is None else np.exp(1j * angles)
        weight = _POSE_WEIGHT if points is not None else 1 / np.radians(target.size)
        return Problem(points, drives, turns, weight, progress, lap, limits, centre, target.size)

    def __len__(self) -> int:
        return len(self.progress)

    @property
    def angle_weights(self) -> Array:
        return np.where(np.arange(len(self)), 1.0, _FIRST_ANGLE_WEIGHT) * float(self.angle_weight)

    def thinned(self, most: int) -> Self:
        """With at most so many rows, spread along it, the first and the last among them."""
        if len(self) <= most:
            return self
        place = self.progress + np.linspace(0, 1, len(self))
        rows = np.unique(np.searchsorted(place, np.linspace(0, place[-1], most)))

        def kept(column: Numbers | None) -> Numbers | None:
            return None if column is None else column[rows]

        return replace(
            self,
            points=kept(self.points),
            drives=kept(self.drives),
            turns=kept(self.turns),
            progress=self.progress[rows],
        )
