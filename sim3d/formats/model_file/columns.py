"""The [columns] and the `outputs` of a model file."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from sim3d.dynamics.forces import every_column
from sim3d.errors import InputError, Sim3dWarning
from sim3d.formats.documents import Document
from sim3d.formats.model_file.schema import LoadedTable
from sim3d.model.column_language import column_expression, parse_columns, with_values
from sim3d.model.column_units import unit_of
from sim3d.model.expressions import Expression
from sim3d.model.mechanism import Derived, Mechanism
from sim3d.model.units import unit_named

DEEPEST_COLUMN = 32


def _in_order(expressions: Mapping[str, Expression], document: Document) -> list[str]:
    """The columns as written, but each after those that it is made from."""
    uses = {name: sorted(each.names & expressions.keys()) for name, each in expressions.items()}
    depths: dict[str, int] = {}
    try:
        for name in TopologicalSorter(uses).static_order():
            depths[name] = max((depths[each] + 1 for each in uses[name]), default=0)
    except CycleError as error:
        circle = error.args[1][::-1]
        with document.at("columns", circle[0]):
            raise InputError(
                f"the columns are circular: {' uses '.join(circle)}. Write one without the others."
            ) from None
    for name in (name for name in uses if depths[name] > DEEPEST_COLUMN):
        with document.at("columns", name):
            raise InputError(f"columns may be made from one another only {DEEPEST_COLUMN} deep.")
    return sorted(uses, key=depths.__getitem__)


def _unit(stated: str | None, found: str, place: str) -> str:
    if stated is None:
        return found
    label, own = unit_named(stated), unit_named(found)
    if label and own and label != own:
        warnings.warn(
            f'{place}: unit = "{stated}" is only a label, and the value is in {found}. To convert '
            f"it, divide it by (1 {label.symbol}).",
            Sim3dWarning,
            stacklevel=2,
        )
    return label.symbol if label else stated


def with_columns(mechanism: Mechanism, model: LoadedTable, document: Document) -> Mechanism:
    if not model.columns:
        return mechanism
    units, expressions = every_column(mechanism), {}
    known = dict.fromkeys([*units, *model.columns])
    parameters = {name: x for name, x in mechanism.parameters.items() if name not in known}
    for name, table in model.columns.items():
        with document.at("columns", name):
            if name in units or name in mechanism.parameters:
                kind = "column" if name in units else "parameter"
                raise InputError(f"there is already a {kind} {name}. Give this another name.")
            if not (name[0].isalpha() or name[0] == "_"):
                raise InputError("a column's name must start with a letter.")
            expression = parse_columns(str(table.value), mechanism, known)
        expressions[name] = with_values(expression, parameters)
    columns = dict(mechanism.columns)
    for name in _in_order(expressions, document):
        found, stated = unit_of(expressions[name], units.__getitem__), model.columns[name].unit
        units[name] = _unit(stated, found, document.place(("columns", name)) if stated else "")
        columns[name] = Derived(expressions[name], units[name])
    return replace(mechanism, columns=columns)


def check_outputs(mechanism: Mechanism, document: Document) -> None:
    known = every_column(mechanism) if mechanism.outputs else {}
    with document.at("outputs"):
        for text in mechanism.outputs:
            column_expression(text, mechanism, known)
