"""The values of the forces and torques that a model gives as expressions of its columns."""

from collections.abc import Mapping

import numpy as np

from sim3d.errors import InputError
from sim3d.kinematics.columns import unsolved_table
from sim3d.model.arrays import Array
from sim3d.model.column_language import with_values
from sim3d.model.column_values import Table, value_of
from sim3d.model.expressions import Expression, Tree
from sim3d.model.loads import Push
from sim3d.model.mechanism import Mechanism
from sim3d.model.notation import brief


def _takes_rates(tree: Tree) -> bool:
    return isinstance(tree, tuple) and (
        tree[0] in ("rate", "slope") or any(map(_takes_rates, tree[1]))
    )


def _written_out(expression: Expression, mechanism: Mechanism) -> Expression:
    """With the model's own columns replaced by what they are made from."""
    own = mechanism.columns
    while expression.names & own.keys():
        expression = expression.substituted(lambda n: own[n].expression.tree if n in own else n)
    return expression


class Pushes:
    """Three components for each, of which those that use columns are `varying`."""

    def __init__(self, mechanism: Mechanism) -> None:
        self.loads = [load for load in mechanism.loading.loads if isinstance(load, Push)]
        self._formulas = [each for load in self.loads for each in load.components]
        self._expressions = [
            _written_out(with_values(each.expression, each.parameters), mechanism)
            for each in self._formulas
        ]
        self.varying = [k for k, each in enumerate(self._expressions) if each.names]
        self.steady = np.zeros(len(self._formulas))
        for k in set(range(len(self._formulas))) - set(self.varying):
            with self._formulas[k].placed():
                self.steady[k] = self._expressions[k](lambda _: 0)
        names = sorted({name for each in self._expressions for name in each.names})
        table = unsolved_table(mechanism) if names else {}
        self.units = {name: table[name].unit for name in names}
        """Of the columns that they use."""
        self.take_rates = any(_takes_rates(each.tree) for each in self._expressions)

    def _value(self, k: int, table: Table) -> Array:
        t, expression = table["t"].compute(), self._expressions[k]
        with self._formulas[k].placed():
            try:
                values: Array = value_of(expression, table) + np.zeros(len(t))
            except InputError as error:
                raise InputError(f"at t = {t[0]:.6g} s, {error}") from None
            if not np.isfinite(values).all():
                when = t[~np.isfinite(values)][0]
                raise InputError(f"'{brief(expression.text)}' has no value at t = {when:.6g} s.")
        return values

    def values(self, table: Table) -> Array:
        """(n, varying)"""
        return np.column_stack([self._value(k, table) for k in self.varying])

    def at_one_time(self, columns: Mapping[str, float]) -> list[float]:
        """The same, and sooner, for one sample of expressions that take no rates."""
        values = []
        for k in self.varying:
            try:
                values.append(self._expressions[k](lambda name: np.float64(columns[name])))
            except InputError as error:
                place = self._formulas[k].place
                raise InputError(f"{place}: at t = {columns['t']:.6g} s, {error}") from None
        return values
