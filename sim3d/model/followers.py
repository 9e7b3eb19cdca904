"""Where a disc cam touches its follower, in complex numbers about the cam's axis.

Places are on the frame that carries both, and derivatives are by the cam's angle, in radians.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import Array, Complex, Coordinate
from sim3d.model.lift import Segment, lift


class Touch(NamedTuple):
    place: Complex
    normal: Complex
    """Out of the cam."""
    radius: Array
    """Of the cam's curvature there. Negative where it is hollow, or else undercut."""
    way: Complex
    """The follower's direction of travel where the force acts, as its joint's value rises."""

    @property
    def pressure_angle(self) -> Array:
        slope = self.normal / self.way
        return np.arctan2(slope.imag * np.sign(slope.real), np.abs(slope.real))


@dataclass(frozen=True)
class Follower:
    """The cam's angle s is counted from the written pose, which is `start` into its segments."""

    segments: Sequence[Segment]
    start: float
    at: complex
    pivot: complex | None
    """That of a follower that swings."""
    way: complex
    """The direction of one that slides, or else its swing in radians for a lift of 1."""

    def travel(self, s: Array) -> Coordinate:
        q, qd, qdd, _ = lift(self.segments, np.append(self.start + s, self.start))
        return Coordinate(q[:-1] - q[-1], qd[:-1], qdd[:-1])

    def swing(self, s: Array) -> Coordinate:
        gain = 0 if self.pivot is None else self.way.real
        return Coordinate(*(gain * x for x in self.travel(s)))

    def _track(self, s: Array) -> tuple[Complex, Complex, Complex]:
        if self.pivot is None:
            q, qd, qdd = (self.way * x.astype(complex) for x in self.travel(s))
            return self.at + q, qd, qdd
        q, qd, qdd = self.swing(s)
        arm = (self.at - self.pivot) * np.exp(1j * q)
        return self.pivot + arm, 1j * qd * arm, (1j * qdd - qd**2) * arm

    def _way(self, place: Complex) -> Complex:
        if self.pivot is None:
            return np.full(len(place), self.way)
        return 1j * self.way * (place - self.pivot)

    def pitch_curve(self, s: Array) -> tuple[Complex, Complex, Complex]:
        """The path of `at` on the cam, with two derivatives. It runs clockwise."""
        (p, v, a), back = self._track(s), np.exp(-1j * s)
        return back * p, back * (v - 1j * p), back * (a - 2j * v - p)

    def roller(self, radius: float, s: Array) -> Touch:
        centre, slope, bend = (np.exp(1j * s) * x for x in self.pitch_curve(s))
        speed = np.abs(slope)
        normal, turning = 1j * slope / speed, (slope * bend.conj()).imag / speed**3
        curvature = np.where(turning == 0, np.finfo(float).eps / speed, turning)
        return Touch(centre - radius * normal, normal, 1 / curvature - radius, self._way(centre))

    def reach(self, face: complex, s: Array) -> Coordinate:
        """How far a flat face, with that normal as written, is from the cam's axis."""
        if self.pivot is None:
            q, qd, qdd = ((self.way / face).real * x for x in self.travel(s))
            return Coordinate(q + (self.at / face).real, qd, qdd)
        swing = self.swing(s)
        pivot = self.pivot / face * np.exp(-1j * swing.q)
        offset = ((self.at - self.pivot) / face).real
        return swing.through(pivot.real + offset, pivot.imag, -pivot.real)

    def flat(self, face: complex, s: Array) -> Touch:
        """The cam is the envelope of the face, whose reach is the cam's support function."""
        (p, pd, pdd), swing = self.reach(face, s), self.swing(s)
        normal, rate = face * np.exp(1j * swing.q), swing.qd - 1
        slope = pd / rate
        place = (p + 1j * slope) * normal
        return Touch(place, normal, p + (pdd - slope * swing.qdd) / rate**2, self._way(place))
