"""A column's values, peaks and zeros between its samples."""

import numpy as np
from numpy.polynomial import polynomial

from sim3d.model.arrays import Array

_REACH = 3
WIDTH = 2 * _REACH + 1
"""Between samples, a column is the polynomial through this many of them."""
_FIT = np.linalg.inv(np.vander(np.arange(-_REACH, _REACH + 1.0), increasing=True))
_RIVALS = 4
"""So many of the highest peaks are refined, since the highest sample may be on a lower one."""
_ROUGH = 0.2
"""The sixth difference over the second, above which a column has a corner or a jump."""


def _around(x: Array, place: float) -> tuple[int, Array]:
    """The middle of the window about a place, counted in samples, and the samples in it."""
    middle = min(max(round(place), _REACH), len(x) - 1 - _REACH)
    return middle, x[middle - _REACH : middle + _REACH + 1]


def value_at(x: Array, place: float) -> float:
    middle, window = _around(x, place)
    return float(polynomial.polyval(place - middle, _FIT @ window))


def _root(coefficients: Array, start: float, low: float, high: float) -> float:
    """Newton's method on a polynomial, kept between two bounds."""
    terms = coefficients[::-1].tolist()
    for _ in range(8):
        value = slope = 0.0
        for term in terms:
            value, slope = value * start + term, slope * start + value
        if not slope:
            break
        start = min(max(start - value / slope, low), high)
    return start


def _summit(x: Array, sample: int) -> tuple[float, float]:
    """The height and the place of the peak beside a sample."""
    middle, window = _around(x, sample)
    if abs(np.diff(window, WIDTH - 1)[0]) >= _ROUGH * np.abs(np.diff(window, 2)).max():
        return x[sample], sample
    slope = (_FIT @ window)[1:] * np.arange(1, WIDTH)
    low, high = max(sample - 1, 0), min(sample + 1, len(x) - 1)
    place = middle + _root(slope, sample - middle, low - middle, high - middle)
    return max((x[sample], sample), (value_at(x, place), place))


def peak(x: Array) -> tuple[float, float]:
    """The highest value, and its place in samples."""
    fenced = np.concatenate([[-np.inf], x, [-np.inf]])
    tops = np.flatnonzero((x >= fenced[:-2]) & (x >= fenced[2:]))
    rivals = tops[np.argsort(-x[tops], kind="stable")[:_RIVALS]]
    return max((_summit(x, int(top)) for top in rivals), key=lambda summit: summit[0])


def first_zero(x: Array) -> float:
    """The place, in samples, where the sign first changes."""
    before = int(np.argmax(x[:-1] * x[1:] <= 0))
    middle, window = _around(x, before)
    first = before - middle
    return middle + _root(_FIT @ window, first + 0.5, first, first + 1)
