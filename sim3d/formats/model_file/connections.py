"""The joints and drives of a model file."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from sim3d.errors import InputError, listed, unknown
from sim3d.formats.model_file.copies.placing import Linkage
from sim3d.formats.model_file.joint_keys import named_points, needs_at, read_joint
from sim3d.formats.model_file.schema import RESISTANCE_KEYS, DriveTable, ModelTable
from sim3d.formats.model_file.values import Values
from sim3d.model.drives import RPM, Drive, TimeLaw
from sim3d.model.joints import Joint, Revolute


def _between(joints: dict[str, Joint], point: str, pair: Sequence[str], kept: Sequence[str]) -> str:
    """Rearrange the hinges on a pin so that one runs from the first of `pair` to the second."""
    on_pin = [
        j
        for name, j in joints.items()
        if j.at == point and name in (point, f"{point}_{j.bodies[1]}", f"{point}_{j.bodies[0]}")
    ]
    bodies = list(dict.fromkeys(body for joint in on_pin for body in joint.bodies))
    if not set(pair) <= set(bodies):
        raise InputError(f"{point} joins {listed(bodies)}, so name two of those as its bodies.")
    loose = [joint for joint in on_pin if joint.name not in kept]
    exact = [joint for joint in loose if set(joint.bodies) == set(pair)]
    chosen = exact or [j for body in pair[::-1] for j in loose if j.bodies[1] == body]
    if not chosen:
        raise InputError(f"the joint between {listed(pair)} at {point} is already driven.")
    joint = replace(chosen[0], bodies=(pair[0], pair[1]))
    if joint.name != point and point not in kept:  # The point's own name goes to this one.
        displaced = joints.pop(point)
        del joints[joint.name]
        name = f"{point}_{displaced.bodies[1]}"
        joints[name], joint = replace(displaced, name=name), replace(joint, name=point)
    joints[joint.name] = joint
    return joint.name


def read_joints(model: ModelTable, linkage: Linkage, values: Values) -> dict[str, Joint]:
    """The linkage's joints as [joints] changes them, and those that it adds."""
    points, bodies, joints = linkage.points, linkage.bodies, dict(linkage.joints)
    hinges = [joint for name, joint in joints.items() if name not in model.cylinders]
    for name, table in model.joints.items():
        keys = {*table.model_fields_set, *(table.model_extra or ())}
        if name in joints and keys and keys <= RESISTANCE_KEYS:
            continue
        with values.document.at("joints", name):
            for body in table.bodies or ():
                if body not in bodies:
                    raise unknown("body", body, bodies)
            with values.document.at("joints", name, "type"):
                is_at_a_point = needs_at(table)
            if not is_at_a_point:
                if name in joints or table.at or not table.bodies:
                    raise InputError(
                        f"a {table.type} joint takes a name of its own, `bodies` (two) and "
                        "`centres`, and no `at`."
                    )
                between = Revolute(name, (table.bodies[0], table.bodies[1]), "")
                joints[name] = read_joint(between, name, table, values)
                continue
            if name in joints:
                point = joints[name].at
                if table.at not in (None, point):
                    raise InputError(
                        f"this changes the joint at {point}. Give a new joint a new name."
                    )
                changed = [j.name for j in hinges if j.at == point] if name == point else [name]
                if table.bodies:
                    changed = [
                        _between(joints, point, table.bodies, [] if name == point else [point])
                    ]
                joints |= {each: read_joint(joints[each], name, table, values) for each in changed}
                continue
            at = table.at or (name if name in points else None)
            if at is None or not table.bodies:
                raise InputError(
                    f"no two bodies share a point {name}, so this is a new joint, and needs `at` "
                    "(a point) and `bodies` (two)."
                )
            if at not in points:
                raise unknown("point", at, points)
            hinge = Revolute(name, (table.bodies[0], table.bodies[1]), at)
            joints[name] = read_joint(hinge, name, table, values)
    for name, joint in joints.items():
        for point in (point for point in named_points(joint) if point not in points):
            with values.document.at("joints", name):
                raise unknown("point", point, points)
    return joints


def _drive(table: DriveTable, joint: Joint, values: Values, number: int) -> Drive:
    given = [key for key in ("rpm", "speed", "position") if getattr(table, key) is not None]
    if not joint.turns and not joint.slide:
        raise InputError(f"{joint.name} is a {joint.type} joint, which has no one axis to drive.")
    slides = not joint.turns or (joint.slide is not None and given == ["speed"])
    quantity: Literal["angle", "length"] = "length" if slides else "angle"
    pace = "speed" if slides else "rpm"
    if given not in ([pace], ["position"]):
        raise InputError(f"give the drive of a {joint.type} joint either `{pace}` or `position`.")
    scale = 1.0 if slides else np.pi / 180
    ends = [
        scale * values.number(end, "drives", number, key, quantity=quantity)
        for key, end in (("from", table.start), ("to", table.stop))
        if end is not None
    ]
    if isinstance(table.position, list):
        raise InputError("a joint's `position` is one expression. To lead a point, give `point`.")
    if table.position is not None:
        if ends:
            raise InputError("`position` sets the whole motion, so leave out `from` and `to`.")
        duration = table.duration and values.positive(table.duration, "drives", number, "duration")
        formula = values.of_time(table.position, "drives", number, "position", quantity=quantity)
        position = TimeLaw(formula, scale)
        return Drive(joint.name, 1.0, quantity, position=position, duration=duration or None)
    if table.duration is not None:
        raise InputError("`duration` goes with `position`. Remove it.")
    if len(ends) == 1 or (ends and ends[0] == ends[1]):
        raise InputError("give both `from` and `to`, with different values, or neither.")
    rate = values.number(getattr(table, pace), "drives", number, pace) * (1 if slides else RPM)
    if not rate and not number:
        raise InputError(f"the first drive's {pace} must not be 0.")
    if not rate and ends:
        raise InputError(f"a drive with {pace} = 0 is held still, so leave out `from` and `to`.")
    return Drive(joint.name, rate, quantity, (ends[0], ends[1]) if ends else None)


def read_drives(model: ModelTable, joints: dict[str, Joint], values: Values) -> tuple[Drive, ...]:
    """The drives of joints. One that names its bodies rearranges its pin's hinges in `joints`."""
    drives: list[Drive] = []
    for number, table in enumerate(model.drives):
        if table.point is not None:
            continue
        with values.document.at("drives", number):
            if table.joint is None:
                raise InputError("give the `joint` that this drives, or the `point` that it leads.")
            for key in sorted(table.model_fields_set & {"path", "motors"}):
                raise InputError(f"`{key}` goes with `point`, not with `joint`.")
            name, driven = table.joint, [drive.joint for drive in drives]
            if name not in joints and name in model.bodies:
                own = [joint.name for joint in joints.values() if name in joint.bodies]
                raise InputError(
                    f"{name} is a body, and a drive moves a joint. Its joints are {listed(own)}."
                )
            if name not in joints:
                raise unknown("joint", name, joints)
            if table.bodies and name == joints[name].at:
                name = _between(joints, name, table.bodies, driven)
            elif table.bodies:
                if set(table.bodies) != set(joints[name].bodies):
                    raise InputError(
                        f"{name} joins {listed(joints[name].bodies)}. Leave out `bodies`."
                    )
                if not joints[name].travels:
                    joints[name] = replace(joints[name], bodies=(table.bodies[0], table.bodies[1]))
            drive = _drive(table, joints[name], values, number)
            if any((other.joint, other.slides) == (name, drive.slides) for other in drives):
                raise InputError(
                    f"{name} is driven twice. Remove one drive, or give each `bodies`."
                )
            drives.append(drive)
    return tuple(drives)
