"""The keys of a model file, and the kinds of value they take."""

import math
import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, PlainValidator

from sim3d.formats.documents import Table
from sim3d.model.units import unit_named

MOST_BODIES, MOST_POINTS, MOST_PARAMETERS, MOST_JOINTS, MOST_DRIVES = 500, 2000, 1000, 2000, 32
LONGEST_NAME, MOST_SHAPES, MOST_COPIES, MOST_CYLINDERS = 100, 1000, 500, 100


def _amount(value: object) -> float | str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"this must be a number, or an expression in quotes, not {value!s:.60}")
    if not abs(value) < 1e308 or not math.isfinite(value):
        raise ValueError(f"{value!s:.20} is not a finite number. Give a real value")
    return float(value)


def _coordinates(values: list[Any]) -> list[Any]:
    if len(values) not in (2, 3):
        hint = ". Write decimals with a point, not a comma" if len(values) > 3 else ""
        raise ValueError(f"this takes x and y, or x, y and z, not {len(values)} numbers{hint}")
    return values


def _name(name: str) -> str:
    if not name.strip() or len(name) > LONGEST_NAME or re.search("[\x00-\x1f\x7f-\x9f]", name):
        raise ValueError(f"a name must be 1 to {LONGEST_NAME} printable characters")
    return name


def _at_most(most: int, what: str) -> BeforeValidator:
    def check(items: object) -> object:
        if isinstance(items, dict | list) and len(items) > most:
            raise ValueError(f"a model may have {most} {what}, and this has {len(items)}")
        return items

    return BeforeValidator(check)


def _symbol(given: object) -> object:
    unit = unit_named(given) if isinstance(given, str) else None
    return unit.symbol if unit else given


def _two(names: list[str]) -> list[str]:
    if len(names) != 2 or names[0] == names[1]:
        raise ValueError("name two different bodies here")
    return names


Amount = Annotated[float | str, PlainValidator(_amount)]
"""A number, or an expression of parameters."""
Coordinates = Annotated[list[Amount], AfterValidator(_coordinates)]
Name = Annotated[str, AfterValidator(_name)]
TwoBodies = Annotated[list[str], AfterValidator(_two)]


def _amounts(given: object) -> float | str | list[float | str]:
    return [_amount(each) for each in given] if isinstance(given, list) else _amount(given)


Amounts = Annotated[float | str | list[float | str], PlainValidator(_amounts)]
"""One amount, or a list of them."""


class ParameterTable(Table):
    value: Amount
    min: Amount | None = None
    max: Amount | None = None
    unit: str = ""
    meaning: str = ""


def _as_table(given: object) -> object:
    return given if isinstance(given, dict) else {"value": _amount(given)}


class ColumnTable(Table):
    value: Amount
    unit: Annotated[str, AfterValidator(lambda unit: unit and _name(unit))] | None = None


def _two_ends(ends: list[Any]) -> list[Any]:
    if len(ends) != 2:
        raise ValueError("give the lowest and the highest value, as in [-30, 100]")
    return ends


class JointTable(Table):
    """The keys of every joint. Those of its type are checked once that is known."""

    model_config = ConfigDict(extra="allow")

    type: str = "revolute"
    at: str | None = None
    bodies: TwoBodies | None = None
    friction: Amount | None = None
    stops: Annotated[list[Amount], AfterValidator(_two_ends)] | None = None
    restitution: Amount | None = None


RESISTANCE_KEYS = frozenset(("friction", "stops", "restitution"))


class DynamicsTable(Table):
    duration: Amount
    rpm: dict[str, Amount] = Field(default_factory=dict)
    speed: dict[str, Amount] = Field(default_factory=dict)


class DriveTable(Table):
    joint: str | None = None
    point: str | None = None
    path: str | None = None
    motors: list[str] = Field(default_factory=list)
    bodies: TwoBodies | None = None
    rpm: Amount | None = None
    speed: Amount | None = None
    position: Amounts | None = None
    duration: Amount | None = None
    start: Amount | None = Field(None, alias="from")
    stop: Amount | None = Field(None, alias="to")


def _two_points(names: list[str]) -> list[str]:
    if len(names) != 2 or names[0] == names[1]:
        raise ValueError("name two different points here: the barrel's end, then the rod's")
    return names


class CylinderTable(Table):
    ends: Annotated[list[str], AfterValidator(_two_points)]
    bore: Amount | None = None


class CopyTable(Table):
    model: str
    count: Amount | None = None
    set: dict[str, Amount] = Field(default_factory=dict)
    at: Amounts | None = None
    mirror: Literal["x", "y", "z"] | None = None
    turn: Amounts = 0.0
    axis: Coordinates | None = None
    shift: Coordinates | None = None
    merge: dict[str, str] = Field(default_factory=dict)


class BodyLook(Table):
    colour: str | None = None
    color: str | None = None
    opacity: Annotated[float, Field(gt=0, le=1)] = 1
    mesh: str | None = None
    scale: Amount = 1.0
    style: (
        Literal[
            "bar", "plate", "beam", "rod", "disc", "rail", "piston", "cylinder", "damper", "valve"
        ]
        | None
    ) = None
    bore: Amount | None = None


class LooksTable(Table):
    width: Amount | None = None
    thickness: Amount | None = None
    clearance: Amount | None = None
    frame: Literal["stands", "wall", "overhead", "chassis", "none"] | None = None
    up: Literal["y", "z"] | None = None
    view: Annotated[list[Amount], Field(min_length=2, max_length=2)] | None = None


def _gravity(given: object) -> object:
    return _coordinates(given) if isinstance(given, list) else [given]


class LoadedTable(Table):
    """The keys that every kind of model file has."""

    format: int
    gravity: Annotated[list[Amount], BeforeValidator(_gravity)] | None = None
    material: str | None = None
    dynamics: DynamicsTable | None = None
    masses: dict[str, Any] = Field(default_factory=dict)
    columns: Annotated[
        dict[Name, Annotated[ColumnTable, BeforeValidator(_as_table)]],
        _at_most(MOST_PARAMETERS, "columns of its own"),
    ] = Field(default_factory=dict)
    loads: Annotated[list[Any], _at_most(MOST_JOINTS, "loads")] = Field(default_factory=list)


class ModelTable(LoadedTable):
    name: str = ""
    description: str = ""
    units: Annotated[Literal["mm", "cm", "m", "in"], BeforeValidator(_symbol)] = "mm"
    outputs: list[str] = Field(default_factory=list)
    parameters: Annotated[
        dict[Name, Annotated[ParameterTable, BeforeValidator(_as_table)]],
        _at_most(MOST_PARAMETERS, "parameters"),
    ] = Field(default_factory=dict)
    points: Annotated[dict[Name, Coordinates], _at_most(MOST_POINTS, "points")]
    lengths: Annotated[dict[str, Amount], _at_most(MOST_POINTS, "lengths")] = Field(
        default_factory=dict
    )
    bodies: Annotated[dict[Name, list[str]], _at_most(MOST_BODIES, "bodies")]
    joints: Annotated[dict[Name, JointTable], _at_most(MOST_JOINTS, "joints")] = Field(
        default_factory=dict
    )
    cylinders: Annotated[dict[Name, CylinderTable], _at_most(MOST_CYLINDERS, "cylinders")] = Field(
        default_factory=dict
    )
    copies: Annotated[dict[Name, CopyTable], _at_most(MOST_COPIES, "tables of copies")] = Field(
        default_factory=dict
    )
    drives: Annotated[list[DriveTable], _at_most(MOST_DRIVES, "drives")] = Field(
        default_factory=list
    )
    looks: dict[str, Any] = Field(default_factory=dict)
    """The keys of `LooksTable`, and a `BodyLook` under the name of any body or slide."""
    shapes: Annotated[list[Any], _at_most(MOST_SHAPES, "shapes")] = Field(default_factory=list)
