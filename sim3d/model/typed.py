"""A parameter's value as someone types it: with a unit, or as an expression of the others."""

import re
from collections.abc import Mapping

import numpy as np

from sim3d.errors import InputError, unknown
from sim3d.model.expressions import parse
from sim3d.model.notation import brief
from sim3d.model.parameters import Parameter
from sim3d.model.units import Units, unit_named


def typed_number(
    parameter: Parameter, text: str, length: str = "mm", others: Mapping[str, float] | None = None
) -> float:
    """The number that `text` stands for, in a model whose unit is `length`."""
    units, label, known = Units(length), unit_named(parameter.unit), others or {}
    try:
        expression = parse(text, known, units=units)
        if label and expression.measuring(label.quantity).terms:
            usual = units.usual(label.quantity)
            if label != usual and label.quantity not in ("length", "angle"):
                raise InputError(f"it is labelled {parameter.unit}, so leave out the unit.")
        return float(expression(lambda name: np.float64(known[name])))
    except InputError as error:
        cause = str(error).removeprefix(f"'{brief(text)}' is not arithmetic. ")
        if cause.startswith("'"):
            raise InputError(f"{parameter.name}: {cause}") from None
        raise InputError(
            f"{parameter.name} must be a number, not '{brief(text)}'. {cause[0].upper()}{cause[1:]}"
        ) from None


def worked_out(
    changes: Mapping[str, float | str],
    declared: Mapping[str, Parameter],
    length: str,
    values: Mapping[str, float],
) -> dict[str, float]:
    """Changes as numbers. An expression sees the plain numbers, and the expressions before it."""
    numbers = {name: x for name, x in changes.items() if not isinstance(x, str)}
    for name, text in changes.items():
        if isinstance(text, str):
            if name not in declared:
                raise unknown("parameter", name, declared)
            numbers[name] = typed_number(declared[name], text, length, {**values, **numbers})
    return numbers


def with_decimal_points(text: str) -> str:
    """For a field that holds one number, where a comma outside a function's brackets is decimal."""
    pieces, in_call, start = [], [False], 0
    for mark in re.finditer(r"\w\(|[()]|(?<![\w.])(\d*),(\d+)", text):
        if mark[0].endswith("("):
            in_call.append(in_call[-1] or len(mark[0]) > 1)
        elif mark[0] == ")":
            in_call = in_call[:-1] or [False]
        elif not in_call[-1]:
            if re.fullmatch(r"[1-9]\d{0,2},\d{3}", mark[0]):
                raise InputError(
                    f"{mark[0]} may be {mark[1]}.{mark[2]} or {mark[1]}{mark[2]}. Type one of them."
                )
            pieces.append(text[start : mark.end(1)])
            start = mark.start(2)
    return ".".join([*pieces, text[start:]])
