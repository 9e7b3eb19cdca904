"""A copied model's expressions of its own columns, as expressions of ours."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from sim3d.errors import InputError, listed
from sim3d.formats.model_file.copies.merging import Twin
from sim3d.formats.model_file.copies.placing import Copy
from sim3d.kinematics.columns import length_units
from sim3d.model.column_language import with_values
from sim3d.model.expressions import Expression, Formula, Tree, weighted_sum
from sim3d.model.mechanism import Derived


@dataclass(frozen=True)
class Translation:
    """An expression keeps its value: it still measures along the original's axes, in its units."""

    copy: Copy
    twins: Mapping[str, Twin]
    known: Collection[str]
    """Our columns."""

    def joint(self, own: str) -> Twin:
        name = self.copy.name(own)
        return self.twins.get(name, Twin(name, 1.0))

    def posed(self, column: str) -> float:
        """A coordinate of the original in the copy's pose, from which ours counts."""
        return float(self.copy.pose.shown(column)[0]) if self.copy.pose else 0.0

    def _ours(self, column: str) -> "Tree | None":
        terms, constant = self._terms(column)
        is_known = terms and all(name in self.known for name in terms)
        return weighted_sum(terms, constant) if is_known else None

    def _expression(self, theirs: Expression) -> Expression | None:
        trees = {name: tree for name in theirs.names if (tree := self._ours(name)) is not None}
        return theirs.substituted(trees.__getitem__) if trees.keys() == theirs.names else None

    def formula(self, formula: Formula) -> Formula:
        theirs = with_values(formula.expression, formula.parameters)
        if not (ours := self._expression(theirs)):
            lacking = listed(name for name in sorted(theirs.names) if self._ours(name) is None)
            raise InputError(
                f"{formula.place} uses {lacking}, which the copy {self.copy.title} does not have "
                "here. Use its points' columns, or write this load in the model that copies it."
            )
        return Formula(ours, {}, formula.place)

    def column(self, derived: Derived) -> Derived | None:
        """None for one that needs what the copy does not have, such as its drive's torque."""
        if not (expression := self._expression(derived.expression)):
            return None
        theirs, ours = length_units(self.copy.original.units), length_units(self.copy.units)
        if derived.unit not in theirs:
            return Derived(expression, derived.unit)
        scaled = expression.with_tree(("*", (np.float64(self.copy.scale), expression.tree)))
        return Derived(scaled, ours[theirs.index(derived.unit)])

    def _terms(self, column: str) -> tuple[dict[str, float], float]:
        """The column as a sum of ours, each times a factor, and a constant."""
        copy, original = self.copy, self.copy.original
        if column == "t" or (column == "drive" and not original.lead.joint):
            return {"t": 1.0}, 0.0
        if column in original.columns:
            is_length = original.columns[column].unit in length_units(original.units)
            return {copy.name(column): 1 / copy.scale if is_length else 1.0}, 0.0
        owner, _, suffix = (f"{original.lead.joint}.q" if column == "drive" else column).rpartition(
            "."
        )
        if suffix in ("q", "qd", "qdd"):
            name, sign = self.joint(owner)
            factor = sign / copy.scale if original.joints[owner].slide else sign
            return {f"{name}.{suffix}": factor}, self.posed(column) if suffix == "q" else 0.0
        if suffix in ("angle", "omega", "alpha"):
            sign = copy.handedness * copy.R_WM[2, 2]
            start = self.posed(column) if suffix == "angle" else 0.0
            return {f"{copy.body(owner)}.{suffix}": sign}, start
        if not owner or suffix[:-1] not in ("", "v", "a", "w"):
            return {}, 0.0
        kind, axis = suffix[:-1], copy.R_WM[:, "xyz".index(suffix[-1])]
        name = copy.body(owner) if kind == "w" else copy.name(owner)
        factors = axis * copy.handedness if kind == "w" else axis / copy.scale
        terms = {f"{name}.{kind}{c}": float(x) for c, x in zip("xyz", factors, strict=True) if x}
        return terms, 0.0 if kind else -float(factors @ copy.p_WM)
