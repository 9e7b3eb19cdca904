"""Steady ratios between a joint's parameter and the turns and travels of its bodies."""

import math
from fractions import Fraction
from typing import NamedTuple

from sim3d.model.arrays import Vector

_LARGEST_DENOMINATOR = 10_000


class Ratio(NamedTuple):
    """A turn of the second body on the first, about a line of the written pose, or else a slide."""

    axis: Vector
    through: Vector | None
    """A point of that line. None for a slide."""
    rate: Fraction
    """In radians or lengths, as the joint's parameter rises by 1."""


def as_fraction(value: float, tolerance: float = 1e-13) -> Fraction | None:
    """The simple fraction that a number stands for, if any."""
    simple = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    return simple if math.isclose(simple, value, rel_tol=tolerance, abs_tol=tolerance**2) else None


def exactly(value: float) -> Fraction:
    """A number as a fraction, with rounding error taken out if it is a simple one."""
    return as_fraction(value) or Fraction(value)
