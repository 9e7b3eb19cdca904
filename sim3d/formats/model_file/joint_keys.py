"""A joint of the type that its table names, from the keys that the type declares."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, create_model

from sim3d.errors import InputError, listed, unknown
from sim3d.formats.documents import Key, Table
from sim3d.formats.model_file.schema import Amount, Coordinates, JointTable, ModelTable
from sim3d.formats.model_file.values import Values
from sim3d.model.joints import JOINT_TYPES, Joint
from sim3d.model.joints import keys as kinds
from sim3d.model.joints.keys import keys_of
from sim3d.model.lift import LAWS, Segment

_WHOLE = 1e-9


class _Reader(NamedTuple):
    written: Any
    """What the file must have."""
    read: Callable[..., Any]


class _SegmentTable(Table):
    over: Amount
    to: Amount | None = None
    law: str = "cycloidal"


def _one_each(given: list[Any]) -> list[Any]:
    if len(given) != 2:
        raise ValueError(f"this takes two, one for each body, not {len(given)}")
    return given


def _as_given(_: Values, given: Any, *keys: Key) -> Any:
    return given


def _each(read: Callable[..., Any]) -> Callable[..., Any]:
    return lambda values, given, *keys: tuple(read(values, each, *keys) for each in given)


def _count(values: Values, amount: float | str, *keys: Key) -> int:
    number = values.number(amount, *keys)
    if abs(number - round(number)) > _WHOLE:
        with values.document.at(*keys):
            raise InputError(
                f"this must be a whole number such as {round(number)}, not {number:.10g}."
            )
    return round(number)


def _segment(values: Values, table: _SegmentTable, *keys: Key) -> Segment:
    if (law := table.law.strip().lower()) not in LAWS:
        with values.document.at(*keys):
            raise unknown("law", table.law, LAWS)
    to = None if table.to is None else values.number(table.to, *keys)
    return Segment(_angle(values, table.over, *keys), to, law)


_length, _angle = (partial(Values.number, quantity=each) for each in ("length", "angle"))
_TwoAmounts = Annotated[list[Amount], AfterValidator(_one_each)]
_READERS = {
    kinds.DIRECTION: _Reader(Coordinates, Values.direction),
    kinds.NUMBER: _Reader(Amount, Values.number),
    kinds.LENGTH: _Reader(Amount, _length),
    kinds.LENGTHS: _Reader(_TwoAmounts, _each(_length)),
    kinds.ANGLE: _Reader(Amount, _angle),
    kinds.COUNT: _Reader(Amount, _count),
    kinds.COUNTS: _Reader(_TwoAmounts, _each(_count)),
    kinds.POINTS: _Reader(list[str], _each(_as_given)),
    kinds.CENTRES: _Reader(Annotated[list[str], AfterValidator(_one_each)], _each(_as_given)),
    kinds.FLAG: _Reader(bool, _as_given),
    kinds.HAND: _Reader(Literal["left", "right"], _as_given),
    kinds.SEGMENTS: _Reader(list[_SegmentTable], _each(_segment)),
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


def needs_at(table: JointTable) -> bool:
    """Whether a joint of the table's type is at a point that the table must name."""
    return any(each.needs_at for each in _types_named(table.type))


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
    keys = keys_of(type(joint)).items()
    words = [word for word, key in keys if key.kind in (kinds.POINTS, kinds.CENTRES)]
    return [point for word in words for point in getattr(joint, word)]


def counting_parameters(model: ModelTable, joints: Mapping[str, Joint], values: Values) -> set[str]:
    """The whole numbers from which counts of teeth or slots are made without dividing."""
    amounts: list[Any] = []
    for name, table in model.joints.items():
        keys = keys_of(type(joints[name])) if name in joints else {}
        for word, given in (table.model_extra or {}).items():
            if word in keys and keys[word].kind in (kinds.COUNT, kinds.COUNTS):
                amounts += given if isinstance(given, list) else [given]
    found: set[str] = set()
    for amount in amounts:
        if isinstance(amount, str) and "/" not in amount:
            names = values.formulas[amount].names - found
            amounts += [model.parameters[name].value for name in names]
            found |= names
    written = {name: model.parameters[name].value for name in found}
    return {name for name, x in written.items() if isinstance(x, str) or x.is_integer()}
