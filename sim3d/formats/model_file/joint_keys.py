"""A joint of the type that its table names, from the keys that the type declares."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

from pydantic import create_model

from sim3d.errors import InputError, listed, unknown
from sim3d.formats.documents import Table
from sim3d.formats.model_file.schema import Amount, Coordinates, JointTable
from sim3d.formats.model_file.values import Values
from sim3d.model.joints import JOINT_TYPES, Joint
from sim3d.model.joints.keys import DIRECTION, LENGTH, NUMBER, POINTS, keys_of


class _Reader(NamedTuple):
    written: Any
    """What the file must have."""
    read: Callable[..., Any]


_READERS = {
    DIRECTION: _Reader(Coordinates, Values.direction),
    NUMBER: _Reader(Amount, Values.number),
    LENGTH: _Reader(Amount, partial(Values.number, quantity="length")),
    POINTS: _Reader(list[str], lambda _, names, *keys: tuple(names)),
}


@cache
def _schema(joint_type: Any) -> type[Table]:
    keys: dict[str, Any] = {
        name: (_READERS[key.kind].written | None, None) for name, key in keys_of(joint_type).items()
    }
    schema: type[Table] = create_model(joint_type.__name__, __base__=Table, **keys)
    return schema


def _types_named(name: str) -> list[Any]:
    word = name.strip().lower()
    meant = next((each.type for each in JOINT_TYPES if word in each.nicknames), word)
    for spelling in (word, meant):
        if found := [each for each in JOINT_TYPES if each.type == spelling]:
            return found
    raise unknown("type", name, sorted({each.type for each in JOINT_TYPES}))


def _type_for(name: str, table: JointTable, values: Values) -> Any:
    """The type of that name whose keys the table has."""
    given = set(table.model_extra or ())
    with values.document.at("joints", name, "type"):
        types = _types_named(table.type)
    for key in sorted(given - {key for each in JOINT_TYPES for key in keys_of(each)}):
        with values.document.at("joints", name, key):
            own = dict.fromkeys(key for each in types for key in keys_of(each))
            raise unknown("key", key, [*JointTable.model_fields, *own])
    lacking = [
        [
            f"`{word}`, {key.kind.example}"
            for word, key in keys_of(each).items()
            if key.required and word not in given
        ]
        for each in types
    ]
    if all(lacking):
        needs = ", or ".join(first for first, *_ in reversed(lacking))
        raise InputError(f"a {table.type} joint needs {needs}.")
    chosen = types[lacking.index([])]
    if spare := sorted(given - set(keys_of(chosen))):
        if rival := [key for key in spare if any(key in keys_of(each) for each in types)]:
            needed = [word for word, key in keys_of(chosen).items() if key.required]
            raise InputError(f"give one of {listed(f'`{key}`' for key in [*rival, *needed])}.")
        raise InputError(
            f"a {table.type} joint takes no `{spare[0]}`. Remove it, or change the type."
        )
    return chosen


def read_joint(between: Joint, name: str, table: JointTable, values: Values) -> Joint:
    """A joint with the name, bodies and point of `between`, as the table under `name` has it."""
    joint_type = _type_for(name, table, values)
    keys = keys_of(joint_type)
    given = values.document.checked(_schema(joint_type), table.model_extra, "joints", name)
    found = {
        word: _READERS[keys[word].kind].read(values, value, "joints", name, word)
        for word, value in given
        if value is not None
    }
    if "axis" not in found:  # as an earlier entry for the whole pin left it
        found["axis"] = between.axis
    joint: Joint = joint_type(between.name, between.bodies, between.at, **found)
    return joint


def named_points(joint: Joint) -> list[str]:
    """The points that a joint's keys name."""
    words = [word for word, key in keys_of(type(joint)).items() if key.kind is POINTS]
    return [point for word in words for point in getattr(joint, word)]
