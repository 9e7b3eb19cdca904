"""[dynamics] in a model file, and the friction and stops of its joints."""

import math
from dataclasses import replace

from sim3d.errors import InputError, unknown
from sim3d.formats.model_file.schema import RESISTANCE_KEYS, JointTable, LoadedTable, ModelTable
from sim3d.formats.model_file.values import Values
from sim3d.model.drives import RPM
from sim3d.model.joints import Joint
from sim3d.model.loads import Dynamics, Resistance
from sim3d.model.mechanism import Mechanism

SHORTEST_RUN = 1e-9
"""Seconds."""


def _resistance(found: Resistance, joint: Joint, table: JointTable, values: Values) -> Resistance:
    keys = "joints", joint.name
    if table.friction is not None:
        quantity = "force" if joint.slide else "torque"
        friction = values.number(table.friction, *keys, "friction", quantity=quantity)
        if friction < 0:
            raise InputError(f"friction must be 0 or more, not {friction:g}.")
        found = replace(found, friction=friction)
    if table.stops:
        quantity, scale = ("length", 1.0) if joint.slide else ("angle", math.radians(1))
        low, high = (values.number(end, *keys, "stops", quantity=quantity) for end in table.stops)
        if low >= high:
            raise InputError("the first stop must be lower than the second.")
        found = replace(found, stops=(scale * low, scale * high))
    if table.restitution is not None:
        restitution = values.number(table.restitution, *keys, "restitution")
        if not 0 <= restitution <= 1:
            raise InputError(f"restitution must be from 0 to 1, not {restitution:g}.")
        if found.stops == Resistance.stops:
            raise InputError("restitution is the bounce at a stop. Give `stops` too.")
        found = replace(found, restitution=restitution)
    return found


def with_resistances(mechanism: Mechanism, model: ModelTable, values: Values) -> Mechanism:
    found = dict(mechanism.loading.resistances)
    for name, table in model.joints.items():
        if table.model_fields_set & RESISTANCE_KEYS:
            with values.document.at("joints", name):
                if not (joint := mechanism.joints.get(name)) or not joint.has_one_freedom:
                    raise InputError("only a hinge or a slide takes friction and stops.")
                found[name] = _resistance(found.get(name, Resistance()), joint, table, values)
    if not found:
        return mechanism
    return replace(mechanism, loading=replace(mechanism.loading, resistances=found))


def with_dynamics(mechanism: Mechanism, model: LoadedTable, values: Values) -> Mechanism:
    if not (table := model.dynamics):
        return mechanism
    joints, speeds = mechanism.joints, {}
    with values.document.at("dynamics"):
        if not (
            mechanism.drives or any(not mechanism.planar or j.freedoms < 3 for j in joints.values())
        ):
            raise InputError("a planar model needs a hinge, a slide or a slot. Add one.")
    hinges = [name for name, joint in joints.items() if joint.is_hinge]
    slides = [name for name, joint in joints.items() if joint.is_slide]
    for key, kind, names, given, quantity, scale in (
        ("rpm", "hinge", hinges, table.rpm, "rate of turn", RPM),
        ("speed", "slide", slides, table.speed, "speed", 1.0),
    ):
        for name, amount in given.items():
            with values.document.at("dynamics", key):
                if name not in names and name in hinges + slides:
                    raise InputError(f"{name} is no {kind}. Hinges take `rpm`, and slides `speed`.")
                if name not in names:
                    raise unknown(kind, name, names)
            speeds[name] = scale * values.number(amount, "dynamics", key, name, quantity=quantity)
    duration = values.positive(table.duration, "dynamics", "duration")
    with values.document.at("dynamics", "duration"):
        if duration < SHORTEST_RUN:
            raise InputError(f"a run must last at least {SHORTEST_RUN:g} s.")
    return replace(mechanism, dynamics=Dynamics(duration, speeds))
