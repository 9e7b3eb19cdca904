"""The numbers of a model file: its parameters, and the expressions that use them."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from graphlib import CycleError, TopologicalSorter

import numpy as np

from sim3d.errors import InputError, unknown
from sim3d.formats.documents import Document, Key
from sim3d.formats.model_file.schema import ParameterTable
from sim3d.model.arrays import Vector, as_vector
from sim3d.model.expressions import Expression, Formula, parse
from sim3d.model.parameters import Parameter, as_typed, finite_number
from sim3d.model.units import Units, unit_named

LARGEST = 1e12
"""For a coordinate, a length or a speed."""

_QUANTITIES = {
    **dict.fromkeys(["points", "lengths", "centre", "width", "thickness", "clearance"], "length"),
    **dict.fromkeys(["bore", "shift"], "length"),
    **{"rpm": "rate of turn", "speed": "speed", "duration": "time", "view": "angle"},
    **{"mass": "mass", "density": "density", "inertia": "moment of inertia"},
    "gravity": "acceleration",
}
"""What a key measures, to refuse "30 deg" for a length. Keys that are not here take any unit."""


def _measured(quantity: str, keys: tuple[Key, ...]) -> list[str]:
    if not quantity and keys and keys[0] != "parameters":
        words = [key for key in keys if isinstance(key, str)]
        quantity = _QUANTITIES.get(words[0]) or _QUANTITIES.get(words[-1], "")
    return [] if quantity in ("", "any") else [quantity]


@dataclass(frozen=True)
class Formulas:
    """A file's expressions, each parsed once however often the model is rebuilt."""

    document: Document
    names: Collection[str]
    units: Units = field(default_factory=Units)
    _parsed: dict[str, Expression] = field(default_factory=dict)

    def __getitem__(self, text: str) -> Expression:
        if text not in self._parsed:
            self._parsed[text] = parse(text, self.names, units=self.units)
        return self._parsed[text]


@dataclass(frozen=True)
class Values:
    """Works out a file's amounts for one set of parameter values."""

    formulas: Formulas
    parameters: dict[str, float]

    @property
    def document(self) -> Document:
        return self.formulas.document

    def number(self, amount: float | str, *keys: Key, quantity: str = "") -> float:
        """The amount at those keys, in the model's units. `quantity` is what it must measure."""
        if not isinstance(amount, str) and abs(amount) <= LARGEST:
            return amount
        with self.document.at(*keys):
            if isinstance(amount, str):
                expression = self.formulas[amount]
                if expression.terms:
                    expression.measuring(*_measured(quantity, keys))
                amount = float(expression(lambda name: np.float64(self.parameters[name])))
            if not abs(amount) <= LARGEST:
                raise InputError(f"{amount:g} is too large. The limit is {LARGEST:g}.")
        return amount

    def positive(self, amount: float | str, *keys: Key) -> float:
        value = self.number(amount, *keys)
        with self.document.at(*keys):
            if value <= 0:
                raise InputError(f"this must be more than 0, not {value:g}.")
        return value

    def vector(self, amounts: Sequence[float | str], *keys: Key) -> Vector:
        x, y, z = [*(self.number(amount, *keys) for amount in amounts), 0.0, 0.0][:3]
        return x, y, z

    def of_time(self, amount: float | str, *keys: Key, quantity: str) -> Formula:
        """An amount that may also use `t`, in which "90 rpm * t" is an angle."""
        units = replace(Units.of_columns(self.formulas.units.length), turning="deg/s")
        with self.document.at(*keys):
            expression = parse(str(amount), [*self.parameters, "t"], units=units).measuring(
                quantity
            )
        used = {name: self.parameters[name] for name in expression.names - {"t"}}
        return Formula(expression, used, self.document.place(keys))

    def direction(self, amounts: Sequence[float | str], *keys: Key) -> Vector:
        vector = self.vector(amounts, *keys)
        with self.document.at(*keys):
            if not (length := math.hypot(*vector)):
                raise InputError(
                    "an axis of zero length has no direction. Give one such as [0, 0, 1]."
                )
        return as_vector(np.divide(vector, length))


def _in_order(formulas: Formulas, tables: Mapping[str, ParameterTable]) -> list[str]:
    """The parameters, each after those that it is made from."""
    uses: dict[str, Collection[str]] = {}
    for name, table in tables.items():
        with formulas.document.at("parameters", name):
            if not (name[0].isalpha() or name[0] == "_"):
                raise InputError("a parameter's name must start with a letter.")
            uses[name] = sorted(formulas[table.value].names) if isinstance(table.value, str) else ()
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
        with formulas.document.at("parameters", circle[0]):
            raise InputError(
                f"the parameters are circular: {' uses '.join(circle)}. Make one of them a number."
            ) from None


def label_notes(formulas: Formulas, tables: Mapping[str, ParameterTable]) -> Iterator[str]:
    """A `unit` key converts nothing, which matters where it is not the model's own."""
    for name, table in tables.items():
        label = unit_named(table.unit)
        if not label or label == (usual := formulas.units.usual(label.quantity)):
            continue
        with formulas.document.at("parameters", name):
            converted = isinstance(table.value, str) and formulas[table.value].terms
        if converted or label.quantity in ("length", "angle"):
            number = "2" if isinstance(table.value, str) else as_typed(table.value)
            ends = "" if table.min is None else ", and min and max likewise"
            way = f'To convert it, write value = "{number} {label.symbol}"{ends}. '
            way = "" if converted else way
            yield (
                f'{formulas.document.place(("parameters", name))}: unit = "{table.unit}" is only '
                f"a label, so {name} is taken in {usual.symbol}. {way}"
                f'Label it unit = "{usual.symbol}".'
            )


def settle_parameters(
    formulas: Formulas, tables: Mapping[str, ParameterTable], changes: Mapping[str, float]
) -> tuple[Values, dict[str, Parameter]]:
    """Every parameter's value, and what the file says about it."""
    for name in changes:
        if name not in tables:
            raise unknown("parameter", name, tables)
    values, defaults = Values(formulas, dict.fromkeys(tables, math.nan)), {}
    for name in _in_order(formulas, tables):
        defaults[name] = values.number(tables[name].value, "parameters", name)
        values.parameters[name] = finite_number(name, changes.get(name, defaults[name]))
    declared = {}
    for name, table in tables.items():
        ends = [
            values.number(x, "parameters", name) for x in (table.min, table.max) if x is not None
        ]
        with formulas.document.at("parameters", name):
            if len(ends) == 1 or (ends and ends[0] >= ends[1]):
                raise InputError("give both min and max, with min the smaller, or neither.")
        span = (ends[0], ends[1]) if ends else None
        derived = isinstance(table.value, str) and bool(formulas[table.value].names)
        declared[name] = Parameter(
            name, defaults[name], span, table.unit, table.meaning, derived=derived
        )
    return values, declared
