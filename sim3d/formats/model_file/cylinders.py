"""The [cylinders] of a model file: each a barrel and a rod, which slide between two points."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sim3d.errors import InputError, unknown
from sim3d.formats.documents import Document
from sim3d.formats.model_file.copies.placing import Linkage
from sim3d.formats.model_file.lengths import SAME_PLACE
from sim3d.formats.model_file.schema import ModelTable
from sim3d.formats.model_file.values import Values
from sim3d.model.arrays import X, as_vector
from sim3d.model.expressions import Expression, weighted_sum
from sim3d.model.joints import Prismatic, Revolute, Spherical
from sim3d.model.mechanism import Derived, Mechanism
from sim3d.model.transforms import unit


def halves(name: str) -> tuple[str, str]:
    return f"{name}_barrel", f"{name}_rod"


def add_cylinders(model: ModelTable, linkage: Linkage, document: Document) -> None:
    """Add their bodies and joints. Those are hinges until `with_cylinders` has the final points."""
    holders = {p: body for body, points in reversed(linkage.bodies.items()) for p in points}
    for name, table in model.cylinders.items():
        with document.at("cylinders", name):
            for body, end in zip(halves(name), table.ends, strict=True):
                if end not in linkage.points:
                    raise unknown("point", end, linkage.points)
                if end not in holders:
                    raise InputError(
                        f"{end} is on no body. List it on the one that holds this end."
                    )
                if body in linkage.bodies:
                    raise InputError(f"this makes a body {body}, and there is one. Rename either.")
                eye = f"{end}_{body}" if end in linkage.joints else end
                linkage.bodies[body] = (end,)
                linkage.joints[eye] = Revolute(eye, (holders[end], body), end)
    for name, table in model.cylinders.items():
        with document.at("cylinders", name):
            if name in linkage.joints or name in model.joints:
                raise InputError(f"this makes a slide {name}, and there is a joint. Rename either.")
        linkage.joints[name] = Prismatic(name, halves(name), table.ends[1], axis=X)


def without_slides(mechanism: Mechanism, model: ModelTable) -> Mechanism:
    """For fitting a sketch, which a cylinder does not hold."""
    return replace(
        mechanism,
        joints={name: j for name, j in mechanism.joints.items() if name not in model.cylinders},
        drives=tuple(drive for drive in mechanism.drives if drive.joint not in model.cylinders),
    )


def _eyes(mechanism: Mechanism, model: ModelTable) -> Iterator[tuple[str, str, str]]:
    """The joints at the ends that the file leaves as they are: name, cylinder's body and point."""
    bodies = {body for name in model.cylinders for body in halves(name)}
    spoken_for = {*model.cylinders, *model.joints, *(drive.joint for drive in mechanism.drives)}
    spoken_for |= {motor for drive in model.drives for motor in drive.motors}
    for name, joint in mechanism.joints.items():
        body = joint.bodies[1]
        if name not in spoken_for and body in bodies:
            yield name, body, joint.at


def with_cylinders(mechanism: Mechanism, model: ModelTable, values: Values) -> Mechanism:
    joints, columns = dict(mechanism.joints), dict(mechanism.columns)
    bores = dict(mechanism.styling.bores)
    for name, table in model.cylinders.items():
        start, end = (mechanism.points[point] for point in table.ends)
        first, second = (mechanism.carriers[point] for point in table.ends)
        with values.document.at("cylinders", name):
            if first == second:
                raise InputError(f"both ends are on {first}, so it cannot stroke. Move one.")
            if (length := math.dist(start, end)) <= SAME_PLACE * mechanism.size:
                raise InputError("its ends coincide. Write them as far apart as its eyes are.")
        joints[name] = replace(joints[name], axis=as_vector(unit(np.subtract(end, start))))
        travel = f"{name}.q"
        sum_ = Expression(f"{name}.length", frozenset([travel]), weighted_sum({travel: 1}, length))
        columns[f"{name}.length"] = Derived(sum_, mechanism.units)
        if table.bore is not None:
            bores[name] = values.positive(table.bore, "cylinders", name, "bore")
    eyes = list(_eyes(mechanism, model))
    others = joints.keys() - {name for name, _, _ in eyes}
    kind = Revolute if all(joints[name].keeps_to_plane for name in others) else Spherical
    joints |= {name: kind(name, (mechanism.carriers[at], body), at) for name, body, at in eyes}
    styling = replace(mechanism.styling, bores=bores)
    return replace(mechanism, joints=joints, columns=columns, styling=styling)
