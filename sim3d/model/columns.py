"""A column of a table: one quantity over time, computed when first asked for."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.functions import Jet


class Column(NamedTuple):
    unit: str
    """Its unit in tables and plots. A column in "deg" computes radians."""
    compute: Callable[[], Array]
    rates: Sequence[Callable[[], Array]] = ()
    """Its first and second derivatives by time, as far as they are known exactly."""

    @staticmethod
    def of(unit: str, values: Array, *rates: Array) -> "Column":
        return Column(unit, partial(np.asarray, values), [partial(np.asarray, x) for x in rates])

    def _in_unit(self, values: Array) -> Array:
        return np.degrees(values) if self.unit == "deg" else values

    def shown(self) -> Array:
        """Its values in its unit."""
        return self._in_unit(self.compute())

    def jet(self) -> Jet:
        """In its unit. A derivative that is not known is NaN."""
        rate, curve, *_ = *(self._in_unit(each()) for each in self.rates), np.nan, np.nan
        return Jet(self.shown(), rate, curve)


def with_unit(label: str, unit: str) -> str:
    return f"{label} [{unit}]" if unit else label
