"""The designs to choose from: each is a point in the unit cube, one axis a varied parameter."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import TypeAlias

import numpy as np

from sim3d.errors import InputError, listed, unknown
from sim3d.model.arrays import Array
from sim3d.model.expressions import Expression, parse
from sim3d.model.mechanism import Mechanism
from sim3d.model.parameters import finite_number
from sim3d.model.units import Units

Range: TypeAlias = tuple[float, float]
Vary: TypeAlias = str | Sequence[str] | Mapping[str, Range | None]

MOST_VARIED = 50


@dataclass(frozen=True)
class Space:
    start: Mechanism
    names: tuple[str, ...]
    low: Array
    high: Array
    ties: Mapping[str, Expression]
    """Each after those that it uses."""

    @staticmethod
    def of(mechanism: Mechanism, vary: Vary, tie: Mapping[str, str]) -> "Space":
        given = ranges_of(vary)
        if not 1 <= len(given) <= MOST_VARIED:
            raise InputError(
                f"Name 1 to {MOST_VARIED} parameters to vary. {mechanism.name} has "
                f"{listed(mechanism.parameters) if mechanism.parameters else 'none'}."
            )
        if both := [name for name in given if name in tie]:
            raise InputError(f"{listed(both)} cannot be both varied and tied. Choose one.")
        low, high = np.array([_range(mechanism, *each) for each in given.items()]).T
        return Space(mechanism, tuple(given), low, high, _ties(mechanism, tie))

    @cached_property
    def strides(self) -> Array:
        """Along each axis, the step from one whole number to the next. 0 where any will do."""
        whole = [self.start.declared[name].whole for name in self.names]
        return np.asarray(whole / (self.high - self.low))

    def point(self, values: Mapping[str, float]) -> Array:
        """The point nearest to some parameters' values."""
        chosen = np.array([values[name] for name in self.names])
        point: Array = np.clip((chosen - self.low) / (self.high - self.low), 0, 1)
        return point

    def values(self, point: Array) -> dict[str, float]:
        chosen = np.clip(self.low + point * (self.high - self.low), self.low, self.high)
        chosen = np.where(self.strides, chosen.round(), chosen)
        return dict(zip(self.names, chosen.tolist(), strict=True))

    def build(self, values: Mapping[str, float]) -> Mechanism:
        """The mechanism with these values, and the tied parameters following them."""
        values = dict(values)
        known = {**self.start.parameters, **values}
        for name, formula in self.ties.items():
            known[name] = values[name] = float(formula(lambda used: np.float64(known[used])))
        return self.start.with_parameters(**values)


def ranges_of(vary: Vary) -> dict[str, Range | None]:
    if isinstance(vary, Mapping):
        return dict(vary)
    return dict.fromkeys([vary] if isinstance(vary, str) else vary)


def _range(mechanism: Mechanism, name: str, given: Range | None) -> Range:
    if name not in mechanism.parameters:
        raise unknown("parameter", name, mechanism.parameters)
    declared = mechanism.declared[name]
    if declared.choices:
        raise InputError(
            f"{name} is a switch, so it cannot vary. Set it, and optimise once each way."
        )
    ends = declared.range if given is None else given
    if ends is None:
        raise InputError(
            f"{name} has no range. Give it min and max in the model, or vary it as {name}=A:B."
        )
    if np.shape(ends) != (2,):
        raise InputError(f"The range of {name} must be two numbers, not {ends!r}.")
    low, high = (finite_number(f"The range of {name}", end) for end in ends)
    if not -1e12 <= low < high <= 1e12:
        raise InputError(
            f"The range of {name} must rise, and stay within 1e12. It is {low:g} to {high:g}."
        )
    if declared.whole:
        if math.ceil(low) >= math.floor(high):
            raise InputError(f"{name} is a whole number, and its range holds fewer than two.")
        return math.ceil(low), math.floor(high)
    return low, high


def _ties(mechanism: Mechanism, tie: Mapping[str, str]) -> dict[str, Expression]:
    formulas = {}
    for name, text in tie.items():
        if name not in mechanism.parameters:
            raise unknown("parameter", name, mechanism.parameters)
        formulas[name] = parse(str(text), mechanism.parameters, units=Units(mechanism.units))
        for used in sorted(formulas[name].names - {*tie, *mechanism.changes}):
            if mechanism.declared[used].derived:
                raise InputError(
                    f"{name} cannot be tied to {used}, which the model works out from other "
                    f"parameters. Write the formula of {used} in its place."
                )
    try:
        order = list(TopologicalSorter({n: f.names for n, f in formulas.items()}).static_order())
    except CycleError as error:
        raise InputError(
            f"The ties are circular: {' uses '.join(error.args[1][::-1])}. Remove one."
        ) from None
    return {name: formulas[name] for name in order if name in formulas}
