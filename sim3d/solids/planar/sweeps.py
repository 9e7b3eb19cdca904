"""Footprints through a motion."""

from collections.abc import Sequence

import numpy as np

from sim3d.kinematics.dyads import across
from sim3d.model.arrays import Array, Complex
from sim3d.model.motion import Motion
from sim3d.solids.planar.plan import Capsule, Member, carried, to_segment


class Sweep:
    """Some capsules at each sample, grown by what they may cover between two samples."""

    def __init__(self, start: Complex, end: Complex, capsules: Sequence[Capsule], slack: float):
        self.start, self.end = start, end
        steps = np.abs(np.diff([start, end], axis=1)).max(axis=(0, 1), initial=0)
        self.radius = np.array([capsule.radius for capsule in capsules]) + slack + steps / 2
        self.spans = np.array([capsule.span for capsule in capsules])
        x, y = np.real([start, end]), np.imag([start, end])
        self.low = np.stack([x.min(axis=0), y.min(axis=0)]) - self.radius
        self.high = np.stack([x.max(axis=0), y.max(axis=0)]) + self.radius
        """(2, samples, capsules): the corners of the box round each."""
        self._least, self._most = self.low.min(axis=1), self.high.max(axis=1)

    @staticmethod
    def of_body(motion: Motion, body: str, capsules: Sequence[Capsule], slack: float) -> "Sweep":
        starts, ends, *_ = zip(*capsules, strict=True)
        return Sweep(carried(motion, body, starts), carried(motion, body, ends), capsules, slack)

    @staticmethod
    def of_member(motion: Motion, member: Member, slack: float) -> "Sweep":
        if member.path:
            return Sweep(*member.path, member.footprint, slack)
        return Sweep.of_body(motion, member.body, member.footprint, slack)

    def depths(self, other: "Sweep") -> tuple[float, float] | None:
        """How far in front of this the other must lie, or how far behind, if they ever meet."""
        ever = (self._least[:, :, None] < other._most[:, None]) & (
            other._least[:, None] < self._most[:, :, None]
        )
        i, j = np.nonzero(ever.all(axis=0))
        if not len(i):
            return None
        near = (self.low[..., i] < other.high[..., j]) & (other.low[..., j] < self.high[..., i])
        n, pair = np.nonzero(near.all(axis=0))
        i, j = i[pair], j[pair]
        a, b, c, d = self.start[n, i], self.end[n, i], other.start[n, j], other.end[n, j]
        crossing = (across(b - a, c - a) * across(b - a, d - a) < 0) & (
            across(d - c, a - c) * across(d - c, b - c) < 0
        )
        gaps = to_segment(np.array([a, b, c, d]), np.array([c, c, a, a]), np.array([d, d, b, b]))
        met = crossing | (gaps.min(axis=0) < self.radius[i] + other.radius[j])
        if not met.any():
            return None
        own, others = self.spans[i[met]], other.spans[j[met]]
        return float((own[:, 1] - others[:, 0]).max()), float((others[:, 1] - own[:, 0]).max())

    def gaps(self, places: Complex) -> Array:
        """How near it comes to each of some fixed places."""
        start, end = self.start[::2], self.end[::2]
        gaps = to_segment(places[:, None, None], start, end) - self.radius
        nearest: Array = gaps.min(axis=(1, 2))
        return nearest

    def lowest(self, left: float, right: float, up: int) -> float:
        """The least of `up` times y that it reaches between two values of x."""
        places = np.linspace(self.start, self.end, 9)
        reach = self.radius + np.abs(self.end - self.start) / 8
        over = (places.real + reach > left) & (places.real - reach < right)
        return float((up * places.imag - self.radius)[over].min(initial=np.inf))
