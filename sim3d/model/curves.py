"""Plane curves through given places, with their first two derivatives. Places are x + iy.

The parameter runs from 0 at the first place to 1 at the last, and may go beyond either.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import TURN, Array, Complex

_STRAIGHT = 1e-9
"""The sine of the least angle at the middle place of an arc."""
_SAMPLES_A_SPAN, _NEWTON_STEPS = 32, 8


class Curve(ABC):
    period: float | None = None
    """The parameter after which a closed curve repeats."""

    @abstractmethod
    def __call__(self, t: Array) -> tuple[Complex, Complex, Complex]:
        """The places, and their first and second derivatives."""

    @abstractmethod
    def nearest(self, place: complex) -> float:
        """The parameter at which the curve comes nearest to a place."""


class Arc(Curve):
    """The circle through three places."""

    def __init__(self, start: complex, middle: complex, end: complex) -> None:
        a, b = middle - start, end - start
        area = (a.conjugate() * b).imag
        if abs(area) <= _STRAIGHT * abs(a) * abs(b):
            raise InputError(
                "these three points are in line, or two coincide, so they make no arc. For a "
                "straight slot, give `along`."
            )
        self.start = start
        self.centre = start + 1j * (a * abs(b) ** 2 - b * abs(a) ** 2) / (2 * area)
        self.sweep = 2 * float(np.angle((end - middle) / a))
        """Radians from the first place to the last, anticlockwise."""
        self.period = TURN / abs(self.sweep)

    def __call__(self, t: Array) -> tuple[Complex, Complex, Complex]:
        # Measured from the start, so that a very flat arc loses no digits to its distant centre.
        radius, turned = self.start - self.centre, np.expm1(1j * self.sweep * t)
        arm = radius * (1 + turned)
        return self.start + radius * turned, 1j * self.sweep * arm, -(self.sweep**2) * arm

    def nearest(self, place: complex) -> float:
        turn = float(np.angle(1 + (place - self.start) / (self.start - self.centre)))
        return (turn + TURN * round((self.sweep / 2 - turn) / TURN)) / self.sweep


class Spline(Curve):
    """The natural cubic spline by chord length, which runs on straight past its ends.

    If its last place is its first, it is a smooth closed loop.
    """

    def __init__(self, places: Sequence[complex]) -> None:
        from scipy.interpolate import CubicSpline

        run = np.concatenate([[0], np.cumsum(np.abs(np.diff(places)))])
        self.knots: Array = run / run[-1]
        self.closed = places[0] == places[-1]
        self.period = 1.0 if self.closed else None
        ends = "periodic" if self.closed else "natural"
        self._cubic = CubicSpline(self.knots, np.array(places, complex), bc_type=ends)  # type: ignore[call-overload]

    def __call__(self, t: Array) -> tuple[Complex, Complex, Complex]:
        inside = t if self.closed else np.clip(t, 0, 1)
        place, slope, bend = (self._cubic(inside, order) for order in range(3))
        return place + slope * (t - inside), slope, bend

    def nearest(self, place: complex) -> float:
        samples = np.linspace(self.knots[:-1], self.knots[1:], _SAMPLES_A_SPAN).T.ravel()
        t = samples[[np.argmin(np.abs(self(samples)[0] - place))]]
        for _ in range(_NEWTON_STEPS):
            here, slope, bend = self(t)
            miss, speed = (here - place).conj(), np.abs(slope) ** 2
            t = t - (miss * slope).real / np.maximum(speed + (miss * bend).real, speed / 2)
        return float(t[0])


@lru_cache(maxsize=64)
def curve_through(places: tuple[complex, ...]) -> Curve:
    """An arc through three places, or a spline through more."""
    return Arc(*places) if len(places) == 3 else Spline(places)
