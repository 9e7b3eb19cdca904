"""Joining copies to a model: their names, their merged bodies, and the joints that they share."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sim3d.errors import InputError, unknown
from sim3d.formats.documents import Document
from sim3d.formats.model_file.copies.placing import Copy, Linkage
from sim3d.model.arrays import Array
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.transforms import cross

_ALIKE = 1e-8
"""In radians, or sizes of the model."""


class Twin(NamedTuple):
    """The joint that does the work of a duplicate, and their coordinates' ratio: 1 or -1."""

    name: str
    sign: float


def gathered(own: Linkage, copies: Sequence[Copy], document: Document) -> Linkage:
    """All that the copies bring. A body of ours has only their points."""
    whole = Linkage()
    owners = {kind: dict.fromkeys(getattr(own, kind), "this model") for kind in vars(own)}
    for copy in copies:
        with document.at("copies", copy.group, "merge"):
            for body in (body for body in copy.merged.values() if body not in owners["bodies"]):
                raise unknown("body", body, owners["bodies"])
            _check_not_joined(copy)
        made = copy.linkage
        bodies = [copy.name(body) for body in copy.original.bodies if not copy.shares(body)]
        for kind, names in (("points", made.points), ("bodies", bodies), ("joints", made.joints)):
            for name in names:
                if name in owners[kind]:
                    with document.at("copies", copy.group):
                        raise InputError(
                            f"{name} names one of the {kind} of the copy {copy.title}, and one of "
                            f"{owners[kind][name]}. Rename that, or these copies."
                        )
                owners[kind][name] = f"a copy in [copies.{copy.group}]"
        whole.points |= made.points
        whole.joints |= made.joints
        for body, points in made.bodies.items():
            whole.bodies[body] = tuple(dict.fromkeys([*whole.bodies.get(body, ()), *points]))
    return whole


def _check_not_joined(copy: Copy) -> None:
    for joint in copy.original.joints.values():
        first, second = joint.bodies
        if copy.body(first) == copy.body(second):
            raise InputError(
                f"{first} and {second} of {copy.original.name} move differently, about their joint "
                f"{joint.name}, so they cannot both be part of {copy.body(first)}."
            )


def _wrenches(joint: Joint, mechanism: Mechanism) -> Array:
    """Rows (k, 6) of the moments and forces that a joint carries. Its laws' are left out."""
    origin, rows = next(iter(mechanism.points.values())), [np.zeros(6)]
    for each in joint.equations(mechanism):
        if not each.law:
            arm = (each.target - origin) / mechanism.size if each.is_point else each.target
            rows.append(np.append(cross(arm, each.normal), each.is_point * each.normal))
    return np.array(rows)


def _rank(rows: Array) -> int:
    return int(np.linalg.matrix_rank(rows, _ALIKE)) if len(rows) else 0


def _twists(body: str, joints: Sequence[Joint], mechanism: Mechanism) -> Array:
    """Rows (k, 6) that span the ways in which those joints let a body start to move."""
    mounts = [joint for joint in joints if {*joint.bodies} == {GROUND, body}] or joints
    moving = list(dict.fromkeys([GROUND, body, *(b for joint in mounts for b in joint.bodies)]))
    blocks = [np.zeros((1, len(moving), 6))]
    for joint in mounts:
        rows = _wrenches(joint, mechanism)
        blocks.append(np.zeros((len(rows), len(moving), 6)))
        for name, sign in zip(joint.bodies, (-1, 1), strict=True):
            blocks[-1][:, moving.index(name)] = sign * rows
    J = np.concatenate(blocks)[:, 1:]
    _, singular, Vt = np.linalg.svd(J.reshape(len(J), -1))
    _, singular, ways = np.linalg.svd(Vt[np.count_nonzero(singular > _ALIKE) :, :6])
    return ways[: np.count_nonzero(singular > _ALIKE)]


def check_merges(mechanism: Mechanism, copies: Sequence[Copy], document: Document) -> None:
    """Refuse two bodies as one, where each can move but there is no way that both can."""
    theirs = {name for copy in copies for name in copy.linkage.joints}
    own = [joint for name, joint in mechanism.joints.items() if name not in theirs]
    makers = {copy.name(body): copy for copy in copies for body in copy.original.bodies}
    ways: dict[str, Array] = {}

    def joints_of(copy: Copy) -> list[Joint]:
        return [mechanism.joints[name] for name in copy.linkage.joints if name in mechanism.joints]

    for copy in copies:
        for body, ours in copy.merged.items():
            if ours not in ways:
                joints = joints_of(makers[ours]) if ours in makers else own
                ways[ours] = (
                    np.zeros((0, 6)) if ours == GROUND else _twists(ours, joints, mechanism)
                )
            if not len(ways[ours]) or not len(its := _twists(ours, joints_of(copy), mechanism)):
                continue
            U, singular, _ = np.linalg.svd(ways[ours] - ways[ours] @ its.T @ its)
            ways[ours] = U.T[np.count_nonzero(singular > _ALIKE) :] @ ways[ours]
            if not len(ways[ours]):
                with document.at("copies", copy.group, "merge"):
                    raise InputError(
                        f"{body} of {copy.title} and {ours} move differently, so they cannot be "
                        "one body. Turn and shift the copy until their axes are in line, or join "
                        "the two by a joint."
                    )


def _twin_of(joint: Joint, other: Joint, mechanism: Mechanism) -> Twin | None:
    """Whether the other joint, between the same two bodies, allows just the same motion."""
    laws = any(each.law for each in joint.equations(mechanism))
    if type(joint) is not type(other) or laws:
        return None
    mine, its = _wrenches(joint, mechanism), _wrenches(other, mechanism)
    if _rank(np.vstack([mine, its])) > _rank(its):
        return None
    along = float(np.dot(joint.slide or joint.axis, other.slide or other.axis))
    same_way = joint.bodies == other.bodies
    if joint.freedoms == 2 and not (same_way and abs(np.dot(joint.axis, other.axis)) > 1 - _ALIKE):
        return None  # It may have an axis or a slot on each body, and so agree in this pose only.
    return Twin(other.name, math.copysign(1, along) * (1 if same_way else -1))


def duplicates(mechanism: Mechanism, copies: Sequence[Copy]) -> dict[str, Twin]:
    """The copies' joints that only repeat an earlier one, as a crank's bearing does the shaft's."""
    owners = {name: copy for copy in copies for name in copy.linkage.joints}
    driven = {drive.joint for drive in mechanism.drives}
    between: dict[frozenset[str], list[Joint]] = {}
    found = {}
    for name in sorted(mechanism.joints, key=lambda name: name in owners and name not in driven):
        joint = mechanism.joints[name]
        kept = between.setdefault(frozenset(joint.bodies), [])
        rivals = kept if name in owners and name not in driven else ()
        twins = (
            _twin_of(joint, other, mechanism)
            for other in rivals
            if owners.get(other.name) is not owners[name]
        )
        if twin := next(filter(None, twins), None):
            found[name] = twin
        else:
            kept.append(joint)
    return found


def with_shared_pins(mechanism: Mechanism, shared: Collection[str]) -> Mechanism:
    """Hinges at one place on one of those bodies go on one pin, as a pair of legs on a throw."""
    at: dict[str, list[Joint]] = {}
    for joint in mechanism.joints.values():
        at.setdefault(joint.at, []).append(joint)
    pins: dict[str, str] = {}
    for body in shared:
        names = [p for p in mechanism.bodies[body] if p in at and all(j.is_hinge for j in at[p])]
        places = np.array([mechanism.points[point] for point in names]) / mechanism.size
        for k, point in enumerate(names):
            first = names[int(np.argmax(np.abs(places - places[k]).max(axis=1) <= _ALIKE))]
            axis = at[first][0].axis
            if all(abs(np.dot(j.axis, axis)) > 1 - _ALIKE for j in [*at[first], *at[point]]):
                pins.setdefault(point, first)
    bodies = {
        body: points if body in shared else tuple(dict.fromkeys(pins.get(p, p) for p in points))
        for body, points in mechanism.bodies.items()
    }
    joints = {name: replace(j, at=pins.get(j.at, j.at)) for name, j in mechanism.joints.items()}
    return replace(mechanism, bodies=bodies, joints=joints)
