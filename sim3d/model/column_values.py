"""The values of an expression of columns, with `rate` and `slope` from their exact derivatives."""

import warnings
from collections.abc import Mapping
from functools import cache, partial
from typing import Any

import numpy as np

from sim3d.errors import Sim3dWarning
from sim3d.model.arrays import Array
from sim3d.model.column_language import COLUMN_FUNCTIONS
from sim3d.model.columns import Column
from sim3d.model.expressions import Expression, Tree, evaluated, names_in
from sim3d.model.functions import Function, Jet
from sim3d.model.mechanism import Mechanism
from sim3d.model.notation import brief

Table = Mapping[str, Column]

_DEGREE, _FEWEST_SAMPLES = 7, 36
"""Of the spline that gives a derivative which is not known exactly, and of the run under it."""
_AT_REST = 1e-7
"""Seconds. Speeds that the accelerations would give in less than this are rounding error."""
_VERTICAL = 1e12


def _sampled_rate(values: Any, t: Array) -> Any:
    from scipy.interpolate import make_interp_spline

    values, steps = values + 0 * t, np.diff(t)
    is_run = len(t) >= _FEWEST_SAMPLES and steps[0] and np.allclose(steps, steps[0], 1e-6, 0)
    if not is_run or not np.isfinite(values).all():
        return np.full_like(t, np.nan)
    order = np.argsort(t)
    return make_interp_spline(t[order], values[order], _DEGREE)(t, 1)


def _rate(t: Array, x: Any) -> Jet:
    jet = Jet.of(x)
    if np.isnan(jet.rate).all():
        return Jet(_sampled_rate(jet.value, t), np.nan, np.nan)
    return Jet(jet.rate + 0 * t, jet.curve, np.nan)


def _slope(t: Array, y: Any, x: Any) -> Jet:
    """dy/dx. Where the machine is at rest, as at each end of a swing, it is y''/x''."""
    rise, run = _rate(t, y), _rate(t, x)
    resting = abs(rise.value) + abs(run.value) <= _AT_REST * (abs(rise.rate) + abs(run.rate))
    ratio = rise / run
    value = np.where(resting, np.divide(rise.rate, run.rate), ratio.value)
    rate = np.where(resting, 0 * value, ratio.rate) if np.isfinite(ratio.rate).any() else np.nan
    return Jet(np.where(np.abs(value) < _VERTICAL, value, np.nan), rate, np.nan)


def _jet(tree: Tree, table: Table, functions: Mapping[str, Function]) -> Jet:
    t = table["t"].compute()
    rates = {"rate": Function(partial(_rate, t)), "slope": Function(partial(_slope, t))}
    jets = {name: table[name].jet() for name in set(names_in(tree))}
    with np.errstate(all="ignore"):
        return Jet.of(evaluated(tree, jets.__getitem__, {**functions, **rates}))


def _without_rates(
    expression: Expression, table: Table, functions: Mapping[str, Function]
) -> tuple[Expression, Mapping[str, Array]]:
    """With each outermost `rate` or `slope` as a variable, and the values of all its variables."""
    rates: dict[str, Tree] = {}

    def lifted(tree: Tree) -> Tree:
        if not isinstance(tree, tuple):
            return tree
        if tree[0] not in ("rate", "slope"):
            return tree[0], tuple(map(lifted, tree[1]))
        rates[name := f"\0{len(rates)}"] = tree
        return name

    plain = expression.with_tree(lifted(expression.tree))
    return plain, {
        name: _jet(rates[name], table, functions).value if name in rates else table[name].shown()
        for name in plain.names
    }


def value_of(
    expression: Expression, table: Table, functions: Mapping[str, Function] = COLUMN_FUNCTIONS
) -> Any:
    """A number or an array. Arithmetic that has no value is an error."""
    plain, used = _without_rates(expression, table, functions)
    return plain(used.__getitem__, functions)


def derived_column(expression: Expression, unit: str, table: Table) -> Column:
    """Where its arithmetic has no value, it is NaN."""
    scale = np.pi / 180 if unit == "deg" else 1.0

    def finite(values: Any) -> Array:
        full: Array = scale * values + 0 * table["t"].compute()
        return np.where(np.isfinite(full), full, np.nan)

    @cache
    def compute() -> Array:
        plain, used = _without_rates(expression, table, COLUMN_FUNCTIONS)
        with np.errstate(all="ignore"):
            values = finite(evaluated(plain.tree, used.__getitem__, COLUMN_FUNCTIONS))
        if (gaps := np.isnan(values)).any():
            warnings.warn(
                f"'{brief(expression.text)}' has no value at {gaps.sum()} of {len(gaps)} samples, "
                f"the first at t = {table['t'].compute()[gaps][0]:.6g} s. Those are left as nan.",
                Sim3dWarning,
                stacklevel=2,
            )
        return values

    jet = cache(lambda: _jet(expression.tree, table, COLUMN_FUNCTIONS))
    return Column(unit, compute, (lambda: finite(jet().rate), lambda: finite(jet().curve)))


def with_derived(mechanism: Mechanism, table: Table) -> dict[str, Column]:
    """The table with those of the model's own columns whose operands it has."""
    whole = dict(table)
    for name, (expression, unit) in mechanism.columns.items():
        if name not in whole and expression.names <= whole.keys():
            # Its operands alone, since a table that held itself would outlive its use.
            operands = {each: whole[each] for each in ("t", *expression.names)}
            whole[name] = derived_column(expression, unit, operands)
    return whole
