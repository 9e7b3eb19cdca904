"""Gravity, [masses] and [[loads]] in a model file."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from sim3d.errors import InputError, unknown
from sim3d.formats.documents import Key, Table
from sim3d.formats.model_file.schema import Amount, Coordinates, LoadedTable
from sim3d.formats.model_file.values import Values
from sim3d.kinematics.columns import column_names
from sim3d.model.arrays import Array, Vector
from sim3d.model.column_language import parse_columns
from sim3d.model.drives import RPM
from sim3d.model.expressions import Formula
from sim3d.model.loads import DENSITIES, Load, Loading, Mass, Motor, Payload, Push, Spring
from sim3d.model.mechanism import GROUND, Mechanism


def _about_z(given: object) -> object:
    return given if isinstance(given, list) else [0, 0, given]


def _as_list(given: object) -> object:
    return given if isinstance(given, list) else [given]


class MassTable(Table):
    material: str | None = None
    density: Amount | None = None
    mass: Amount | None = None
    centre: Coordinates | None = None
    inertia: Annotated[list[Amount], BeforeValidator(_as_list)] | None = None


class LoadTable(Table):
    type: Literal["force", "torque", "spring", "damper", "mass", "motor"]
    body: str | None = None
    at: str | None = None
    force: Coordinates | None = None
    torque: Annotated[Coordinates, BeforeValidator(_about_z)] | None = None
    points: Annotated[list[str], Field(min_length=2, max_length=2)] | None = None
    joint: str | None = None
    stiffness: Amount | None = None
    damping: Amount | None = None
    rest: Amount | None = None
    stall_torque: Amount | None = None
    free_rpm: Amount | None = None
    mass: Amount | None = None
    inertia: Annotated[list[Amount], BeforeValidator(_as_list)] | None = None


_KEYS = {
    "force": (("at", "force"), ("body",)),
    "torque": (("body", "torque"), ()),
    "spring": (("stiffness",), ("points", "joint", "rest", "damping")),
    "damper": (("damping",), ("points", "joint")),
    "mass": (("at", "mass"), ("body", "inertia")),
    "motor": (("joint", "stall_torque", "free_rpm"), ()),
}
"""For each type of load, the keys that it needs and those that it may have."""


def _known(kind: str, name: str, names: Any) -> str:
    if name not in names:
        raise unknown(kind, name, names)
    return name


def _not_negative(values: Values, amount: float | str, *keys: Key, quantity: str = "") -> float:
    return values.number(amount, *keys, quantity=quantity) and values.positive(amount, *keys)


def _inertia(amounts: Sequence[float | str], values: Values, *keys: Key) -> Array:
    numbers = [values.number(amount, *keys, "inertia") for amount in amounts]
    if len(numbers) not in (1, 3, 6):
        raise InputError("inertia is one number, [Ixx, Iyy, Izz], or those and Ixy, Ixz, Iyz.")
    xx, yy, zz, xy, xz, yz = [*(numbers * 3 if len(numbers) == 1 else numbers), 0, 0, 0][:6]
    tensor = np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])
    if np.linalg.eigvalsh(tensor).min() < -1e-12 * np.abs(tensor).max():
        raise InputError("that inertia is negative about some axis. Check its signs.")
    return tensor


def _mass(table: MassTable, usual: float, values: Values, *keys: Key) -> Mass:
    if sum(each is not None for each in (table.material, table.density, table.mass)) > 1:
        raise InputError("give one of material, density and mass.")
    if table.material is not None:
        name = table.material.lower().replace("aluminum", "aluminium").replace(" ", "-")
        usual = DENSITIES[_known("material", name, DENSITIES)]
    return Mass(
        usual if table.density is None else _not_negative(values, table.density, *keys, "density"),
        None if table.mass is None else _not_negative(values, table.mass, *keys, "mass"),
        None if table.centre is None else values.vector(table.centre, *keys, "centre"),
        None if table.inertia is None else _inertia(table.inertia, values, *keys),
    )


def _spring(table: LoadTable, mechanism: Mechanism, values: Values, *keys: Key) -> Spring:
    twists = any(name == table.joint and not j.slide for name, j in mechanism.joints.items())
    stiffness, damping = (
        _not_negative(
            values, getattr(table, key) or 0.0, *keys, key, quantity="torsional " * twists + key
        )
        for key in ("stiffness", "damping")
    )
    rest = table.rest
    if rest is not None:
        rest = values.number(rest, *keys, "rest", quantity="angle" if twists else "length")
    if table.points and not table.joint:
        a, b = (_known("point", point, mechanism.carriers) for point in table.points)
        length = math.dist(mechanism.points[a], mechanism.points[b])
        return Spring((a, b), stiffness, damping, length if rest is None else rest)
    if table.joint and not table.points:
        usable = [name for name, joint in mechanism.joints.items() if joint.has_one_freedom]
        joint = mechanism.joints[_known("hinge or slide", table.joint, usable)]
        return Spring(
            joint.name, stiffness, damping, (rest or 0) * (1 if joint.slide else np.pi / 180)
        )
    raise InputError(
        f"a {table.type} acts between two `points`, or in a `joint`. Give one of them."
    )


def _motor(table: LoadTable, mechanism: Mechanism, values: Values, *keys: Key) -> Motor:
    hinges = [name for name, joint in mechanism.joints.items() if joint.is_hinge]
    torque = values.number(table.stall_torque or 0.0, *keys, "stall_torque", quantity="torque")
    rpm = values.number(table.free_rpm or 0.0, *keys, "free_rpm", quantity="rate of turn")
    if not rpm or torque < 0 < rpm:
        raise InputError(
            "free_rpm must not be 0, nor stall_torque against it. To run backwards, make free_rpm "
            "negative."
        )
    return Motor(_known("hinge", table.joint or "", hinges), math.copysign(torque, rpm), rpm * RPM)


def _load(
    table: LoadTable, mechanism: Mechanism, columns: Sequence[str], values: Values, *keys: Key
) -> Load:
    needed, optional = _KEYS[table.type]
    for key in [*needed, *sorted(table.model_fields_set - {"type"})]:
        if (key in table.model_fields_set) != (key in needed + optional):
            raise InputError(f"a {table.type} {'needs' if key in needed else 'takes no'} `{key}`.")
    if table.type == "motor":
        return _motor(table, mechanism, values, *keys)
    if table.type in ("spring", "damper"):
        return _spring(table, mechanism, values, *keys)
    at = mechanism.points[_known("point", table.at, mechanism.points)] if table.at else None
    holders = [b for b, points in mechanism.bodies.items() if table.at in points and b != GROUND]
    if not table.body and not holders:
        raise InputError(f"no moving body has the point {table.at}. Name one with `body`.")
    # On a pin that several bodies share, a load goes to the last: the slider, at a rod's end.
    body = _known("body", table.body or holders[-1], mechanism.bodies)
    if table.mass is not None:
        inertia = _inertia(table.inertia or [0.0], values, *keys)
        return Payload(body, Mass(0, _not_negative(values, table.mass, *keys, "mass"), at, inertia))
    amounts = [*(table.force or table.torque or ()), 0][:3]
    expressions = (
        parse_columns(str(x), mechanism, columns, kind="parameter or column") for x in amounts
    )
    place, parameters = values.document.place(keys), dict(values.parameters)
    components = (Formula(each.measuring(table.type), parameters, place) for each in expressions)
    return Push(body, at, tuple(components))


def with_loads(mechanism: Mechanism, model: LoadedTable, values: Values) -> Mechanism:
    if not (model.masses or model.loads or model.gravity or model.material):
        return mechanism
    document = values.document
    with document.at("material"):
        usual = _mass(MassTable(material=model.material), DENSITIES["steel"], values)
    masses = dict.fromkeys(mechanism.bodies, usual) | dict(mechanism.loading.masses)
    for body, given in model.masses.items():
        with document.at("masses", body):
            table = document.checked(MassTable, given, "masses", body)
            masses[_known("body", body, masses)] = _mass(
                table, usual.density, values, "masses", body
            )
    loads, columns = list(mechanism.loading.loads), column_names(mechanism) if model.loads else []
    for number, given in enumerate(model.loads):
        with document.at("loads", number):
            load = document.checked(LoadTable, given, "loads", number)
            loads.append(_load(load, mechanism, columns, values, "loads", number))
    gravity: Vector | float = Loading.gravity
    if model.gravity:
        gravity = values.vector(model.gravity, "gravity")
        gravity = gravity[0] if len(model.gravity) == 1 else gravity
    loading = Loading(gravity, masses, tuple(loads), mechanism.loading.resistances)
    return replace(mechanism, loading=loading)
