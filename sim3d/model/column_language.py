"""Expressions of a table's columns: for [columns], plots, loads and goals alike."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import reduce
from typing import Any, NoReturn

import numpy as np

from sim3d.errors import InputError, unknown
from sim3d.model.expressions import Expression, Tree, parse
from sim3d.model.functions import FUNCTIONS, Function
from sim3d.model.mechanism import Mechanism
from sim3d.model.units import Units

_OF_POINTS = re.compile(r"(?i)\b(distance|angle)\s*\(")
_ONE_NAME = re.compile(r"[^-+*/^%(),]*")


def _unreached(*_: Any) -> NoReturn:
    raise AssertionError(
        "It is written out when it is read, or worked out from its operands' rates."
    )


COLUMN_FUNCTIONS = FUNCTIONS | {
    "rate": Function(_unreached),
    "slope": Function(_unreached, 2, 2),
    "distance": Function(_unreached, 2, 2),
    "angle": Function(_unreached, 3, 3),
}


def _arrow(start: Tree, end: Tree) -> list[Tree]:
    return [("-", (f"{end}.{axis}", f"{start}.{axis}")) for axis in "xyz"]


def _angle(a: list[Tree], b: list[Tree]) -> Tree:
    """Between two vectors, from 0 to 180."""

    def product(i: int, j: int) -> Tree:
        return "*", (a[i], b[j])

    across = tuple(("-", (product(i, j), product(j, i))) for i, j in ((1, 2), (2, 0), (0, 1)))
    along = reduce(lambda x, y: ("+", (x, y)), (product(i, i) for i in range(3)))
    return "atan2", (("hypot", across), along)


def _written_out(tree: Tree, names: Collection[str], points: Collection[str]) -> Tree:
    """With `distance` and `angle` as arithmetic of their points' coordinates."""
    if not isinstance(tree, tuple):
        if isinstance(tree, str) and tree not in names:
            raise InputError(f"{tree} is a point. Name one of its columns, such as {tree}.x.")
        return tree
    name, operands = tree
    if name not in ("distance", "angle"):
        return name, tuple(_written_out(each, names, points) for each in operands)
    for each in operands:
        if not isinstance(each, str):
            raise InputError(f"{name} takes the names of points, as in distance(P, Q).")
        if each not in points:
            raise unknown("point", each, points)
    P, Q, *R = operands
    return _angle(_arrow(Q, P), _arrow(Q, R[0])) if R else ("hypot", tuple(_arrow(P, Q)))


def parse_columns(
    text: str,
    mechanism: Mechanism,
    columns: Collection[str],
    functions: Mapping[str, Function] = COLUMN_FUNCTIONS,
    kind: str = "column or parameter",
) -> Expression:
    """Read an expression of those columns and the mechanism's parameters, in the table's units."""
    names = dict.fromkeys([*columns, *mechanism.parameters])
    points = mechanism.carriers if _OF_POINTS.search(text) else {}
    expression = parse(
        text, {**names, **points}, functions, kind, Units.of_columns(mechanism.units)
    )
    if not points:
        return expression
    written = expression.with_tree(_written_out(expression.tree, names, points))
    return replace(written, terms=expression.terms)


def with_values(expression: Expression, parameters: Mapping[str, float]) -> Expression:
    return expression.substituted(lambda n: np.float64(parameters[n]) if n in parameters else n)


def column_expression(text: str, mechanism: Mechanism, columns: Collection[str]) -> Expression:
    """What stands where a column's name may. A name that is both is the column's."""
    if text in columns:
        return Expression(text, frozenset([text]), text)
    if not isinstance(text, str) or _ONE_NAME.fullmatch(text):
        raise unknown("column", str(text), columns)
    expression = parse_columns(text, mechanism, columns, kind="column")
    return with_values(
        expression, {n: x for n, x in mechanism.parameters.items() if n not in columns}
    )
