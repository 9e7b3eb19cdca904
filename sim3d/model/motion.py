"""The one result type."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from sim3d.errors import OutputError, unknown
from sim3d.model.arrays import Array
from sim3d.model.column_language import column_expression
from sim3d.model.column_units import unit_of
from sim3d.model.column_values import derived_column
from sim3d.model.columns import Column, with_unit
from sim3d.model.mechanism import Mechanism
from sim3d.model.rigid import BodyMotion, Track, displacement

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Solution:
    """What a solver finds: each body's motion, and any columns of the solver's own."""

    bodies: Mapping[str, BodyMotion]
    columns: Mapping[str, Column] = field(default_factory=dict)
    laws: Mapping[str, Array] = field(default_factory=dict)
    """For each joint that has laws, their parameter."""


@dataclass(frozen=True, eq=False, repr=False)
class Motion:
    """A mechanism's state at each of n samples. `motion["theta"]` is a column of its table.

    Wherever a column's name goes, an expression such as `"distance(A, B)"` may go too.
    """

    mechanism: Mechanism
    bodies: Mapping[str, BodyMotion]
    table: Mapping[str, Column]
    laws: Mapping[str, Array] = field(default_factory=dict)
    """For each joint that has laws, their parameter."""

    def __getitem__(self, name: str) -> Array:
        """A column as a read-only array, with angles in radians."""
        values = self._column(name).compute().view()
        values.flags.writeable = False
        return values

    def __contains__(self, name: object) -> bool:
        return name in self.table

    def __iter__(self) -> Iterator[str]:
        return iter(self.table)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy holds every column's values, since the means to work them out cannot travel."""
        table = {
            name: Column.of(unit, *(each() for each in (compute, *rates)))
            for name, (unit, compute, rates) in self.table.items()
        }
        return Motion, (self.mechanism, dict(self.bodies), table, dict(self.laws))

    def __repr__(self) -> str:
        return f"Motion({self.mechanism!r}, {self.samples} samples, {len(self.table)} columns)"

    def _repr_png_(self) -> object:
        """What a notebook shows. The drawing needs this module, so it is found by name."""
        return import_module("sim3d.rendering.notebook").motion_picture(self)

    @property
    def samples(self) -> int:
        return len(self["t"])

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns."""
        return tuple(self.table)

    def unit(self, name: str) -> str:
        """The unit of a column in tables and plots."""
        return self._column(name).unit

    def shown(self, name: str) -> Array:
        """A column in that unit, so with angles in degrees."""
        return self._column(name).shown()

    def heading(self, name: str) -> str:
        return with_unit(name, self.unit(name))

    def to_dataframe(self) -> "DataFrame":
        """The table, with angles in degrees. `attrs["units"]` has each column's unit."""
        try:
            from pandas import DataFrame
        except ImportError as error:
            raise OutputError(
                f"A DataFrame needs pandas ({error}). Run: pip install pandas"
            ) from None
        frame = DataFrame({name: self.shown(name) for name in self})
        frame.attrs["units"] = {name: self.unit(name) for name in self}
        return frame

    @cached_property
    def poses(self) -> Mapping[str, Array]:
        """For each body, the (n, 4, 4) matrices X_WB from part coordinates to the world."""
        frames = self.mechanism.frames
        return {
            name: displacement(self.bodies[name]) @ frames.get(name, np.eye(4))
            for name in self.mechanism.bodies
        }

    def track(self, point: str) -> Track:
        """A named point's position, velocity and acceleration, each (n, 3)."""
        mechanism = self.mechanism
        if point not in mechanism.carriers:
            raise unknown("point", point, mechanism.carriers)
        return self.bodies[mechanism.carriers[point]].point(mechanism.points[point])

    @cached_property
    def _expressions(self) -> dict[str, Column]:
        return {}

    def _column(self, name: str) -> Column:
        if name in self.table:
            return self.table[name]
        if name not in self._expressions:
            expression = column_expression(name, self.mechanism, self.table)
            unit = unit_of(expression, self.unit)
            self._expressions[name] = derived_column(expression, unit, self.table)
        return self._expressions[name]
