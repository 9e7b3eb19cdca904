"""The functions with which a goal turns columns into numbers, exact between samples too."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.integrate import simpson

from sim3d.design.between_samples import first_zero, peak, value_at
from sim3d.errors import InputError
from sim3d.model.arrays import Array
from sim3d.model.column_language import COLUMN_FUNCTIONS
from sim3d.model.functions import FUNCTIONS, Function, Jet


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
        return COLUMN_FUNCTIONS | {
            "max": Function(partial(self._extreme, 1), 1, FUNCTIONS["max"].most),
            "min": Function(partial(self._extreme, -1), 1, FUNCTIONS["min"].most),
            "range": Function(lambda x: self._extreme(1, x) - self._extreme(-1, x)),
            "mean": Function(self._mean),
            "rms": Function(lambda x: np.sqrt(self._mean(x * x))),
            "std": Function(lambda x: np.sqrt(self._mean((x - self._mean(x)) ** 2))),
            "argmax": Function(self._where_highest),
            "argmin": Function(lambda x: self._where_highest(-x)),
            "at": Function(self._at, 2, 2),
        }

    def _column(self, x: Any) -> Array:
        column: Array = Jet.of(x).value + np.zeros_like(self.t)
        if not np.isfinite(column).all():
            raise InputError("A column of the goal is not finite here. Judge a shorter run.")
        return column

    def _extreme(self, sign: int, *values: Any) -> Any:
        if len(values) > 1:
            return FUNCTIONS["max" if sign > 0 else "min"].apply(*values)
        return np.float64(sign * peak(sign * self._column(values[0]))[0])

    def _mean(self, x: Any) -> Any:
        return simpson(self._column(x)) / (len(self.t) - 1)

    def _where_highest(self, x: Any) -> Any:
        value = np.float64(value_at(self.drive, peak(self._column(x))[1]))
        return self._in_cycle(value) if self.repeats else value

    def _in_cycle(self, value: Any) -> Any:
        """The same place in the cycle that starts at 0. Rounding must not make a 0 into 360."""
        cycle = np.ptp(self.drive)
        return (value + 1e-9 * cycle) % cycle - 1e-9 * cycle

    def _at(self, x: Any, value: Any) -> Any:
        if np.ndim(Jet.of(value).value):
            raise InputError("at takes a column and one drive value, as in at(theta, 90).")
        low, high = self.drive.min(), self.drive.max()
        if not low - 1e-9 * (high - low) <= value <= high + 1e-9 * (high - low):
            if not self.repeats:
                raise InputError(
                    f"The drive never reaches {value:g}: it runs from {low:g} to {high:g}. "
                    "Give `at` a value between those."
                )
            value = low + (value - low) % (high - low)
        place = first_zero(self.drive - np.clip(value, low, high))
        return np.float64(value_at(self._column(x), place))
