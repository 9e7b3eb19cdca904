"""A follower's lift over one turn of its cam: rises, dwells and returns, each by its law."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from sim3d.errors import InputError
from sim3d.model.arrays import TURN, Array

MOST_SEGMENTS = 100
_SHORTEST = 1.0
"""In degrees, for a segment that moves the follower."""
_CLOSES = 1e-9
_ROUNDING = 1e-11
"""In radians. An angle this short of a segment is in it, since the acceleration may jump there."""


def _cycloidal(u: Array) -> Array:
    cos, sin = np.cos(TURN * u), np.sin(TURN * u)
    return np.array([u - sin / TURN, 1 - cos, TURN * sin, TURN**2 * cos])


def _harmonic(u: Array) -> Array:
    cos, sin = np.cos(np.pi * u), np.sin(np.pi * u)
    return np.divide([1 - cos, np.pi * sin, np.pi**2 * cos, -(np.pi**3) * sin], 2.0)


def _polynomial(*coefficients: float) -> Callable[[Array], Array]:
    return partial(_values, [Polynomial(coefficients).deriv(order) for order in range(4)])


def _values(polynomials: Sequence[Polynomial], u: Array) -> Array:
    return np.array([each(u) for each in polynomials])


LAWS: dict[str, Callable[[Array], Array]] = {
    "cycloidal": _cycloidal,
    "harmonic": _harmonic,
    "3-4-5": _polynomial(0, 0, 0, 10, -15, 6),
    "4-5-6-7": _polynomial(0, 0, 0, 0, 35, -84, 70, -20),
}
"""Each rises from 0 to 1 as u does, and gives its three derivatives too."""


class Segment(NamedTuple):
    over: float
    """Degrees of the cam."""
    to: float | None = None
    """The follower's value at its end. None for a dwell."""
    law: str = "cycloidal"


def check_segments(segments: Sequence[Segment]) -> None:
    if not 1 <= len(segments) <= MOST_SEGMENTS:
        raise InputError(f"`motion` takes 1 to {MOST_SEGMENTS} segments, not {len(segments)}.")
    for number, (over, to, _) in enumerate(segments, 1):
        if over < (least := 0 if to is None else _SHORTEST):
            raise InputError(f"segment {number} must be over {least:g} deg or more, not {over:g}.")
    total = sum(segment.over for segment in segments)
    if abs(total - 360) > 360 * _CLOSES:
        last = segments[-1].over + 360 - total
        advice = f"Make the last over = {last:.10g}" if last >= _SHORTEST else "Shorten them"
        dwell = f", or add {{ over = {360 - total:.10g} }}" if total < 360 else ""
        raise InputError(f"the segments add up to {total:.10g} deg, not 360. {advice}{dwell}.")
    ends = [(k, each.to) for k, each in enumerate(segments, 1) if each.to is not None]
    if ends and abs(ends[-1][1]) > _CLOSES * max(abs(to) for _, to in ends):
        raise InputError(
            f"the follower ends the turn at {ends[-1][1]:g}, and must return to 0, where it is "
            f"written. Give segment {ends[-1][0]} or a later one to = 0."
        )


def boundaries(segments: Sequence[Segment]) -> Array:
    """The cam's angle in radians at the start of each segment, and at the end of the last."""
    angles: Array = np.radians(np.cumsum([0, *(segment.over for segment in segments)]))
    return angles


def lift(segments: Sequence[Segment], angle: Array) -> Array:
    """(4, n): the lift at the cam's angles, and its three derivatives by them, in radians."""
    starts, within = boundaries(segments), (angle + _ROUNDING) % TURN - _ROUNDING
    numbers = np.searchsorted(starts[1:-1], within + _ROUNDING, side="right")
    found, level = np.zeros((4, len(angle))), 0.0
    for number, (over, to, law) in enumerate(segments):
        if (here := numbers == number).any():
            if to is not None:
                span = np.radians(over)
                shape = LAWS[law]((within[here] - starts[number]) / span)
                found[:, here] = (to - level) * shape / span ** np.arange(4)[:, None]
            found[0, here] += level
        level = level if to is None else to
    return found
