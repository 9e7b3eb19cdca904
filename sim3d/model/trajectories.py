"""Where a point is at each time, as it is led along a path through given places.

Gentle bends are rounded by a spline, and passed at a steady speed. At a corner, and at the ends of
an open path, the point comes smoothly to rest.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import TURN, Array, Coordinate
from sim3d.model.transforms import dot, unit

CORNER = 35.0
"""Degrees. A sharper bend than this is a corner."""
_SAME_PLACE = 1e-9
"""As a share of the path's length."""
_CLOSING_GAP = 1.5
_DENSE, _SLACK = 1000, 2e-4
"""A path of more places is thinned, to within that share of its size."""
_RAMP = 0.05
"""The share of the path's length in which the point speeds up or slows down, at most."""
_LONG_STEP = 3.0
"""A step so many times as long as its neighbour is a straight line, and must not bulge."""


def lengths_along(line: Array) -> Array:
    return np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))])


def is_closed(line: Array) -> bool:
    """Whether its ends are about as near as its places are to each other."""
    lengths, gap = lengths_along(line), np.linalg.norm(line[-1] - line[0])
    return bool(gap <= _CLOSING_GAP * np.diff(lengths).max() and gap < lengths[-1] / 2)


def _simplified(line: Array) -> Array:
    """Without the places that add nothing (Douglas and Peucker), such as those of rounding."""
    slack = _SLACK * np.linalg.norm(np.ptp(line, axis=0))
    kept, spans = [0, len(line) - 1], [(0, len(line) - 1)]
    while spans:
        a, b = spans.pop()
        chord, arms = line[b] - line[a], line[a : b + 1] - line[a]
        shares = np.clip(arms @ chord / (chord @ chord or 1), 0, 1)
        misses = np.linalg.norm(arms - np.outer(shares, chord), axis=1)
        if misses.max() > slack:
            # Of places that are about as far off, the middle one keeps the spans short.
            far = np.flatnonzero(misses >= misses.max() * (1 - _SAME_PLACE))
            kept.append(middle := a + int(far[len(far) // 2]))
            spans += [(a, middle), (middle, b)]
    return line[sorted(kept)]


def _with_straights(run: Array, closed: bool) -> Array:
    """With more places on each long step, ever closer towards its ends."""
    steps = np.diff(lengths_along(run))
    around = np.pad(steps, 1, "wrap" if closed else "edge")
    shortest, places = np.minimum(around[:-2], around[2:]), [run[:1]]
    for (a, b), step, short in zip(pairwise(run), steps, shortest, strict=True):
        if step > _LONG_STEP * short:
            near = 0.5 ** np.arange(np.ceil(np.log2(step / short)), 1, -1)
            places.append(a + np.outer([*near, 0.5, *(1 - near[::-1])], b - a))
        places.append(b[None])
    return np.concatenate(places)


def _ramp(x: Array) -> Coordinate:
    """Travel at a speed that rises from 0 at x = 0 to 1 at x = 1, with no jump in acceleration."""
    u = np.clip(x, 0, 1)
    travel = u**2 / 2 + (np.cos(TURN * u) - 1) / TURN**2 + np.maximum(x - 1, 0)
    return Coordinate(travel, u - np.sin(TURN * u) / TURN, 1 - np.cos(TURN * u))


class Trajectory:
    def __init__(self, places: Array, duration: float) -> None:
        from scipy.interpolate import CubicSpline, PPoly

        steps = np.diff(lengths_along(places))
        if not steps.any():
            raise InputError("a path needs at least two different points. Add more.")
        line = places[np.append(True, steps > _SAME_PLACE * steps.sum())]
        self.closed = is_closed(line)
        line = _simplified(line) if len(line) > _DENSE else line
        if self.closed:
            repeats = np.linalg.norm(line[-1] - line[0]) <= _SAME_PLACE * steps.sum()
            line = np.vstack([line[:-1] if repeats else line, line[:1]])
        ways = unit(np.diff(line, axis=0))
        sharp = dot(ways, np.roll(ways, 1, axis=0)) < np.cos(np.radians(CORNER))
        self.stops = bool(sharp.any() or not self.closed)
        ends = [0, *(np.flatnonzero(sharp[1:]) + 1), len(line) - 1]
        runs = [_with_straights(line[a : b + 1], not self.stops) for a, b in pairwise(ends)]
        splines = [
            CubicSpline(lengths_along(run), run, bc_type="not-a-knot" if self.stops else "periodic")
            for run in runs
        ]
        self._lengths = np.array([spline.x[-1] for spline in splines])
        self._marks = np.concatenate([[0], np.cumsum(self._lengths)])
        knots = [mark + spline.x[:-1] for mark, spline in zip(self._marks, splines, strict=False)]
        self._curve = PPoly(
            np.concatenate([spline.c for spline in splines], axis=1),
            np.concatenate([*knots, self._marks[-1:]]),
        )
        # Time is counted as the length that would be passed at full speed.
        self._ramps = np.minimum(self._lengths, _RAMP * self._marks[-1]) * self.stops
        self._starts = np.concatenate([[0], np.cumsum(self._lengths + self._ramps)])
        self._speed = self._starts[-1] / duration
        self.stop_times: Array = self._starts / self._speed if self.stops else np.empty(0)
        """In its first cycle."""

    def _travel(self, t: Array) -> Coordinate:
        x = self._speed * t
        x = x % self._starts[-1] if self.closed else np.clip(x, 0, self._starts[-1])
        if not self.stops:
            return Coordinate.steady(x, self._speed)
        run = np.searchsorted(self._starts[1:-1], x, "right")
        x, ramp = x - self._starts[run], self._ramps[run]
        up, down = _ramp(x / ramp), _ramp((x - self._lengths[run]) / ramp)
        return Coordinate(
            self._marks[run] + ramp * (up.q - down.q),
            self._speed * (up.qd - down.qd),
            self._speed**2 / ramp * (up.qdd - down.qdd),
        )

    def coordinate(self, axis: int, t: Array) -> Coordinate:
        s = self._travel(t)
        return s.through(*(self._curve(s.q, order)[..., axis] for order in range(3)))


@dataclass(frozen=True)
class TrajectoryLaw:
    """One coordinate of a trajectory, counted from `origin`."""

    trajectory: Trajectory
    axis: int
    origin: float

    def __call__(self, t: Array) -> Coordinate:
        place = self.trajectory.coordinate(self.axis, t)
        return place._replace(q=place.q - self.origin)
