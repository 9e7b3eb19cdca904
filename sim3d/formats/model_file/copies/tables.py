"""From the tables of [copies] to each copy, in its pose and its place."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from sim3d.errors import InputError, unknown
from sim3d.formats.documents import Key
from sim3d.formats.model_file.copies.placing import Copy
from sim3d.formats.model_file.schema import (
    MOST_BODIES,
    MOST_COPIES,
    MOST_JOINTS,
    MOST_POINTS,
    MOST_SHAPES,
    CopyTable,
    ModelTable,
)
from sim3d.formats.model_file.values import Formulas, Values
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import ORIGIN, Array, Z
from sim3d.model.description import Description
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.model.transforms import rotation
from sim3d.model.units import Units, unit_named

Builder: TypeAlias = Callable[[Description, Mapping[str, float]], Mechanism]

_LIMITS = {
    "bodies": MOST_BODIES,
    "points": MOST_POINTS,
    "joints": MOST_JOINTS,
    "loads": MOST_JOINTS,
    "shapes": MOST_SHAPES,
}
_ROUNDING = 1e-15


def _count(table: CopyTable, values: Values, *keys: Key) -> int:
    lists = {key: x for key in ("at", "turn") if isinstance(x := getattr(table, key), list)}
    usual = len(next(iter(lists.values()), [0]))
    count = usual if table.count is None else values.number(table.count, *keys, "count")
    with values.document.at(*keys, "count"):
        if abs(count - round(count)) > 1e-9 or not 1 <= round(count) <= MOST_COPIES:
            raise InputError(
                f"count must be a whole number from 1 to {MOST_COPIES}, not {count:g}."
            )
    for key, amounts in lists.items():
        with values.document.at(*keys, key):
            if len(amounts) != round(count):
                raise InputError(
                    f"this lists {len(amounts)} values for {round(count)} copies. Give one for "
                    "each, or one expression of `copy`."
                )
    return round(count)


def _in_units(values: Values, units: str) -> Values:
    """For amounts that may use `copy`, and that go to a model in those units."""
    names = [*values.parameters, "copy"]
    return Values(Formulas(values.document, names, Units(units)), dict(values.parameters))


def _units_of(source: Description) -> str:
    unit = unit_named(str(source.tables.get("units", "mm")))
    return unit.symbol if unit and unit.quantity == "length" else "mm"


def _amount(given: Any, number: int) -> float | str:
    amount: float | str = given[number - 1] if isinstance(given, list) else given
    return amount


def _pose(original: Mechanism, amount: float | str, values: Values, *keys: Key) -> Motion:
    with values.document.at(*keys, "at"):
        if not original.drives:
            raise InputError(f"{original.name} has no drive to pose it by. Leave out `at`.")
        at = values.number(amount, *keys, "at", quantity=original.lead.quantity)
        return simulate(original, at=at)


def _turning(table: CopyTable, number: int, values: Values, *keys: Key) -> Array:
    turn = values.number(_amount(table.turn, number), *keys, "turn", quantity="angle")
    axis = values.direction(table.axis, *keys, "axis") if table.axis else Z
    R_WM = rotation(axis, np.radians(turn % 360)) * [-1 if c == table.mirror else 1 for c in "xyz"]
    return np.where(np.abs(R_WM - np.round(R_WM)) < _ROUNDING, np.round(R_WM), R_WM)


def _merged(table: CopyTable, original: Mechanism) -> dict[str, str]:
    for body in table.merge:
        if body.lower() == GROUND and (body == GROUND or body not in original.bodies):
            raise InputError("a copy's ground is always ours. Merge one of its moving bodies.")
        if body not in original.bodies:
            raise unknown(f"body of {original.name} named", body, list(original.bodies)[1:])
    return table.merge


def _group(
    name: str, table: CopyTable, source: Description, values: Values, build: Builder
) -> Iterator[tuple[Copy, int]]:
    """Each copy, and how many there are."""
    keys, document, units = ("copies", name), values.document, values.formulas.units.length
    count = _count(table, values, *keys)
    ours, theirs = _in_units(values, units), _in_units(values, _units_of(source))
    originals: dict[tuple[float, ...], Mechanism] = {}
    for number in range(1, count + 1):
        ours.parameters["copy"] = theirs.parameters["copy"] = number
        changes = {
            key: theirs.number(x, *keys, "set", key, quantity="any") for key, x in table.set.items()
        }
        if (setting := tuple(changes.values())) not in originals:
            with document.at(*keys):
                originals[setting] = build(source, changes)
        original, at = originals[setting], table.at
        with document.at(*keys, "merge"):
            merged = _merged(table, original)
        pose = None if at is None else _pose(original, _amount(at, number), theirs, *keys)
        shift = ours.vector(table.shift, *keys, "shift") if table.shift else ORIGIN
        R_WM = _turning(table, number, ours, *keys)
        yield Copy(name, number, original, pose, R_WM, shift, units, merged), count


def _amounts(copy: Copy) -> dict[str, int]:
    original = copy.original
    return {
        "bodies": sum(not copy.shares(body) for body in original.bodies),
        "points": len(original.points),
        "joints": len(original.joints),
        "loads": len(original.loading.loads),
        "shapes": len(original.styling.shapes),
    }


def read_copies(
    model: ModelTable, source: Description, values: Values, build: Builder
) -> list[Copy]:
    """A count past the limits is refused at its first copy."""
    copies = []
    totals = {what: len(getattr(model, what)) for what in _LIMITS}
    for name, table in model.copies.items():
        for copy, count in _group(name, table, source.copied[table.model], values, build):
            for what, amount in _amounts(copy).items():
                whole = totals[what] + amount * (count - copy.number + 1)
                if whole > _LIMITS[what]:
                    with values.document.at("copies", name, "count"):
                        raise InputError(
                            f"a model may have {_LIMITS[what]:,} {what}, and with {count} of "
                            f"{table.model} this has {whole:,}. Make fewer copies."
                        )
                totals[what] += amount
            copies.append(copy)
    return copies
