"""What a joint tells of itself beyond its equations: its figures, columns and true forces."""

from collections.abc import Callable
from typing import NamedTuple

from sim3d.model.arrays import Array


class Measure(NamedTuple):
    """A figure that `info` reports."""

    value: float | list[float]
    """One number, or the least and the most."""
    unit: str = ""
    """With {} for the model's unit of length."""


class LawColumn(NamedTuple):
    """A column that follows from the parameter of a joint's laws."""

    unit: str
    """With {} for the model's unit of length. A column in "deg" computes radians."""
    compute: Callable[[Array], Array]


class Force(NamedTuple):
    """On a joint's second body, at each sample, in N. Its moment is in N times lengths."""

    place: Array
    force: Array
    moment: Array
    """About that place."""
