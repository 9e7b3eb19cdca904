"""The functions with which a goal turns columns into numbers, exact between samples too."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial import polynomial
from scipy.integrate import simpson
from scipy.interpolate import make_interp_spline

from sim3d.errors import InputError
from sim3d.model.arrays import Array
from sim3d.model.functions import FUNCTIONS, Function

_REACH = 3
_WIDTH = 2 * _REACH + 1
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


def _value(x: Array, place: float) -> float:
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
    if abs(np.diff(window, _WIDTH - 1)[0]) >= _ROUGH * np.abs(np.diff(window, 2)).max():
        return x[sample], sample
    slope = (_FIT @ window)[1:] * np.arange(1, _WIDTH)
    low, high = max(sample - 1, 0), min(sample + 1, len(x) - 1)
    place = middle + _root(slope, sample - middle, low - middle, high - middle)
    return max((x[sample], sample), (_value(x, place), place))


def _peak(x: Array) -> tuple[float, float]:
    fenced = np.concatenate([[-np.inf], x, [-np.inf]])
    tops = np.flatnonzero((x >= fenced[:-2]) & (x >= fenced[2:]))
    rivals = tops[np.argsort(-x[tops], kind="stable")[:_RIVALS]]
    return max((_summit(x, int(top)) for top in rivals), key=lambda summit: summit[0])


@dataclass(frozen=True)
class Readings:
    """The functions over one run, whose samples are equal steps of time apart."""

    t: Array
    drive: Array
    """In the table's unit."""
    repeats: bool
    """Whether the run is a whole cycle of a drive that keeps turning."""

    @property
    def functions(self) -> dict[str, Function]:
        return FUNCTIONS | {
            "max": Function(partial(self._extreme, 1), 1, FUNCTIONS["max"].most),
            "min": Function(partial(self._extreme, -1), 1, FUNCTIONS["min"].most),
            "range": Function(lambda x: self._extreme(1, x) - self._extreme(-1, x)),
            "mean": Function(self._mean),
            "rms": Function(lambda x: np.sqrt(self._mean(x * x))),
            "std": Function(lambda x: np.sqrt(self._mean((x - self._mean(x)) ** 2))),
            "argmax": Function(self._where_highest),
            "argmin": Function(lambda x: self._where_highest(-x)),
            "at": Function(self._at, 2, 2),
            "rate": Function(self._rate),
        }

    def _column(self, x: Any) -> Array:
        column: Array = x + np.zeros_like(self.t)
        if not np.isfinite(column).all():
            raise InputError("A column of the goal is not finite here. Judge a shorter run.")
        return column

    def _extreme(self, sign: int, *values: Any) -> Any:
        if len(values) > 1:
            return FUNCTIONS["max" if sign > 0 else "min"].apply(*values)
        return np.float64(sign * _peak(sign * self._column(values[0]))[0])

    def _mean(self, x: Any) -> Any:
        return simpson(self._column(x)) / (len(self.t) - 1)

    def _where_highest(self, x: Any) -> Any:
        value = np.float64(_value(self.drive, _peak(self._column(x))[1]))
        return self._in_cycle(value) if self.repeats else value

    def _in_cycle(self, value: Any) -> Any:
        """The same place in the cycle that starts at 0. Rounding must not make a 0 into 360."""
        cycle = np.ptp(self.drive)
        return (value + 1e-9 * cycle) % cycle - 1e-9 * cycle

    def _at(self, x: Any, value: Any) -> Any:
        if np.ndim(value):
            raise InputError("at takes a column and one drive value, as in at(theta, 90).")
        low, high = self.drive.min(), self.drive.max()
        if not low - 1e-9 * (high - low) <= value <= high + 1e-9 * (high - low):
            if not self.repeats:
                raise InputError(
                    f"The drive never reaches {value:g}: it runs from {low:g} to {high:g}. "
                    "Give `at` a value between those."
                )
            value = low + (value - low) % (high - low)
        gap = self.drive - np.clip(value, low, high)
        before = int(np.argmax(gap[:-1] * gap[1:] <= 0))
        middle, window = _around(gap, before)
        first = before - middle
        place = middle + _root(_FIT @ window, first + 0.5, first, first + 1)
        return np.float64(_value(self._column(x), place))

    def _rate(self, x: Any) -> Any:
        order = np.argsort(self.t)
        return make_interp_spline(self.t[order], self._column(x)[order], _WIDTH)(self.t, 1)
