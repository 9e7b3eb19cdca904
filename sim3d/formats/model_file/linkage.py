"""A model's points, bodies, joints and drives: its own, its cylinders' and its copies'."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from sim3d.errors import InputError, unknown
from sim3d.formats.documents import Document
from sim3d.formats.model_file.copies.belongings import with_belongings
from sim3d.formats.model_file.copies.merging import (
    check_merges,
    duplicates,
    gathered,
    with_shared_pins,
)
from sim3d.formats.model_file.copies.placing import Copy, Linkage
from sim3d.formats.model_file.cylinders import add_cylinders, with_cylinders, without_slides
from sim3d.formats.model_file.lengths import SAME_PLACE, with_lengths
from sim3d.formats.model_file.schema import ModelTable
from sim3d.formats.model_file.values import Values
from sim3d.model.joints import Revolute, hinges_at_shared_points
from sim3d.model.joints.trains import Train
from sim3d.model.mechanism import GROUND, Mechanism


def _check_names(model: ModelTable, copied: Linkage, document: Document) -> None:
    with document.at("bodies"):
        if GROUND not in model.bodies or len(model.bodies | copied.bodies) < 2:
            raise InputError(f'a model needs a body named "{GROUND}", which is fixed, and another.')
    known = model.points | copied.points
    for body, points in model.bodies.items():
        with document.at("bodies", body):
            for stranger in (point for point in points if point not in known):
                raise unknown("point", stranger, known)
            if len(set(points)) < len(points):
                raise InputError("this lists a point twice. Remove one.")
    used = {point for points in model.bodies.values() for point in points}
    used |= {joint.at or name for name, joint in model.joints.items()}
    for point in (point for point in model.points if point not in used):
        with document.at("points", point):
            raise InputError(f"{point} is on no body. List it under [bodies], or remove it.")


def _add_hinges_to_copies(own: Linkage, copied: Linkage) -> None:
    """A body of ours that lists a copy's point is hinged there to the copy's first that does."""
    holders = {p: body for body, points in reversed(copied.bodies.items()) for p in points}
    for body, points in own.bodies.items():
        for point in points:
            if point in holders and point not in copied.bodies.get(body, ()):
                name = f"{point}_{body}" if point in copied.joints else point
                copied.joints[name] = Revolute(name, (holders[point], body), point)


def read_linkage(model: ModelTable, copies: Sequence[Copy], values: Values) -> Linkage:
    """With the joints that [joints] may change."""
    document = values.document
    points = {name: values.vector(place, "points", name) for name, place in model.points.items()}
    bodies = {body: tuple(model.bodies.get(body, ())) for body in (GROUND, *model.bodies)}
    hinges = hinges_at_shared_points(
        {b: [p for p in ps if p in points] for b, ps in bodies.items()}
    )
    own = Linkage(points, bodies, {joint.name: joint for joint in hinges})
    copied = gathered(own, copies, document)
    _check_names(model, copied, document)
    if len(own.joints) < len(hinges):
        twice = next(joint.name for joint in hinges if own.joints[joint.name] is not joint)
        with document.at("points"):
            raise InputError(f"{twice} is also the name of a hinge on another point. Rename it.")
    _add_hinges_to_copies(own, copied)
    for body, more in copied.bodies.items():
        bodies[body] = tuple(dict.fromkeys([*bodies.get(body, ()), *more]))
    whole = Linkage(points | copied.points, bodies, own.joints | copied.joints)
    add_cylinders(model, whole, document)
    return whole


def _check_apart(
    mechanism: Mechanism, bodies: Mapping[str, Sequence[str]], document: Document
) -> None:
    """Two points of a body may share a place only to carry two different joints."""
    points, reach = mechanism.points, SAME_PLACE * mechanism.size

    def plain(a: str, b: str) -> bool:
        here = [joint for joint in mechanism.joints.values() if joint.at in (a, b)]
        return all(j.is_hinge and abs(np.dot(j.axis, here[0].axis)) > 1 - 1e-9 for j in here)

    for body, names in bodies.items():
        for a, b in combinations(names, 2):
            if math.dist(points[a], points[b]) <= reach and plain(a, b):
                with document.at("points", b):
                    raise InputError(
                        f"{a} and {b} coincide on {body}. Move them apart, or use one point for "
                        "both: any number of bodies may share it."
                    )


def _settled(mechanism: Mechanism, document: Document) -> Mechanism:
    """With each joint completed by its neighbours, and checked."""
    joints = {}
    for name, joint in mechanism.joints.items():
        with document.at("joints", name):
            joints[name] = joint.settled(mechanism)
            joints[name].check(mechanism)
    if any(joints[name] is not joint for name, joint in mechanism.joints.items()):
        mechanism = replace(mechanism, joints=joints)
    with document.at("joints"):
        Train(mechanism).check()
    return mechanism


def assembled(
    mechanism: Mechanism, model: ModelTable, copies: Sequence[Copy], values: Values
) -> Mechanism:
    """With its sketch fitted, its cylinders aimed, and its copies joined on."""
    document = values.document
    _check_apart(mechanism, model.bodies, document)
    if model.lengths:
        fitted = with_lengths(without_slides(mechanism, model), model, values)
        mechanism = replace(mechanism, points=fitted.points)
        _check_apart(mechanism, model.bodies, document)
    if model.cylinders:
        mechanism = with_cylinders(mechanism, model, values)
    mechanism = _settled(mechanism, document)
    if not copies:
        return mechanism
    check_merges(mechanism, copies, document)
    twins = duplicates(mechanism, copies)
    joints = {name: joint for name, joint in mechanism.joints.items() if name not in twins}
    shared = dict.fromkeys([GROUND, *(body for copy in copies for body in copy.merged.values())])
    joined = with_shared_pins(replace(mechanism, joints=joints), shared)
    return with_belongings(joined, copies, twins, document)
