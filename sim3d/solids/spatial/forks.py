"""The forks of a universal joint, and the cross between them where that is a body."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.model.transforms import pose
from sim3d.solids.fittings import BRIGHT, yoke_bow
from sim3d.solids.primitives import FEW_SEGMENTS, Solid, Span, ball, cylinder, union
from sim3d.solids.spatial.items import (
    SEGMENTS,
    TINY,
    Fitting,
    Item,
    Port,
    Survey,
    length,
    rod_spheres,
    spheres_at,
    square_to,
)
from sim3d.solids.spatial.studs import facing

_CROSS_RADII = (4.2, 3.2, 2.4, 5.5)
"""Of a fork's inside, the usual one first."""
BOW, _HALF_WIDTH, _EYE, PROUD = 0.7, 0.55, 0.85, 0.12
_HUB, HEAD = 1.5, 0.25


def round_pin(survey: Survey, at: Array, axis: Array, radius: float, span: Span) -> Solid:
    return cylinder(axis, radius, span, survey.stock.chamfer / 2, at, FEW_SEGMENTS)


def _stems(survey: Survey, joint: Joint, body: str, axis: Array) -> list[tuple[Array, float]]:
    """The ways a fork's stem may point, and their costs. The first is to the other joints."""
    toward, others = survey.toward(body, joint), survey.others(body, joint)
    if (line := survey.roles.line(body, joint)) is not None:
        toward = line / survey.scale
    elif (normal := facing(survey, body)) is not None:
        toward = normal
    if length(np.cross(toward, axis)) < TINY and others:
        toward = np.array(others[0].axis)
    stem = square_to(axis, toward)
    side = np.cross(axis, stem)
    return [(stem, 0), (-stem, 0.5), (side, 1), (-side, 1)]


def _fork(
    survey: Survey, joint: Joint, body: str, axis: Array, stem: Array, radius: float, hole: float
) -> Item:
    at, outer = survey.points[joint.at], radius + BOW

    def pieces() -> list[Piece]:
        eye, chamfer = (radius - PROUD, outer + PROUD), survey.stock.chamfer
        bow = yoke_bow((radius, outer), _HALF_WIDTH, eye, _EYE, hole, chamfer)
        frame = np.column_stack([np.cross(axis, stem), axis, stem])
        hub = cylinder(stem, _EYE, (radius + BOW / 3, outer + _HUB), chamfer, at, SEGMENTS)
        return [Piece("link", bow.placed(pose(frame, at)) + hub)]

    angles = np.linspace(0, np.pi, math.ceil(4.5 * radius))
    arch = at + (radius + BOW / 2) * (
        np.outer(np.cos(angles), axis) + np.outer(np.sin(angles), stem)
    )
    spheres = [spheres_at(arch, 0.7), spheres_at(arch[[0, -1]], 1)]
    spheres.append(spheres_at(at + np.outer((outer, outer + _HUB - 0.5), stem), 1))
    port = Port(at + stem * (outer + _HUB - 1), None, (stem,), solid=True)
    return Item(body, np.vstack(spheres), pieces, (port,))


def pairs_of_forks(
    survey: Survey, ends: list[tuple[Joint, str, Array]], radii: tuple[float, ...], hole: float
) -> Iterator[tuple[Fitting, float, float]]:
    if all(body == GROUND or body in survey.roles.forms for _, body, _ in ends):
        radii = tuple(sorted(radii))  # The end of a leg is as small as may be.
    stems = [_stems(survey, *end) for end in ends]
    for (rank, radius), first, second in product(enumerate(radii), stems[0], stems[1]):
        forks = (
            _fork(survey, *ends[0], first[0], radius, hole),
            _fork(survey, *ends[1], second[0], radius, hole),
        )
        yield forks, radius, 0.8 * rank + first[1] + second[1]


def crosses(survey: Survey) -> dict[str, tuple[Joint, Joint]]:
    """The bodies that are nothing but two hinges at right angles through one point."""
    found: dict[str, tuple[Joint, Joint]] = {}
    taken = [drive.joint for drive in survey.mechanism.drives]
    for body, points in survey.mechanism.bodies.items():
        joints = [joint for joint in survey.mechanism.joints.values() if body in joint.bodies]
        if body == GROUND or [joint.is_hinge for joint in joints] != [True, True]:
            continue
        a, b = joints
        spread = max(length(survey.points[p] - survey.points[a.at]) for p in (*points, b.at))
        if spread < TINY and abs(np.dot(a.axis, b.axis)) < TINY and not {a.name, b.name} & {*taken}:
            found[body] = a, b
            taken += [a.name, b.name]
    return found


def _cross(
    survey: Survey, body: str, joints: tuple[Joint, Joint], radius: float, cost: float
) -> Item:
    at, stock = survey.points[joints[0].at], survey.stock
    inner, outer = radius - PROUD - stock.clearance, radius + BOW + PROUD + stock.clearance

    def pieces() -> list[Piece]:
        axes = [np.array(joint.axis) for joint in joints]
        pins = [
            Piece(
                f"pin {joint.name} {number}",
                round_pin(survey, at, way, stock.pin, (inner / 2, outer + HEAD / 2))
                + round_pin(survey, at, way, stock.collar, (outer, outer + HEAD)),
                BRIGHT,
            )
            for joint, axis in zip(joints, axes, strict=True)
            for number, way in enumerate((axis, -axis), start=1)
        ]
        arms = [round_pin(survey, at, axis, stock.collar, (-inner, inner)) for axis in axes]
        return [*pins, Piece("link", union([ball(1.15, at, SEGMENTS), *arms]))]

    arms = [np.array(joint.axis) * (radius - 1.6) for joint in joints]
    spheres = [
        spheres_at(at, 1.15),
        *(rod_spheres(at - arm, at + arm, stock.collar) for arm in arms),
    ]
    return Item(body, np.vstack(spheres), pieces, cost=cost)


def cross_joints(survey: Survey, body: str, joints: tuple[Joint, Joint]) -> Iterator[Fitting]:
    """Two forks, and the cross that is a body of its own."""
    ends = [(j, j.bodies[j.bodies[0] == body], np.array(j.axis)) for j in joints]
    hole = survey.stock.pin + survey.stock.clearance
    for forks, radius, cost in pairs_of_forks(survey, ends, _CROSS_RADII, hole):
        yield *forks, _cross(survey, body, joints, radius, cost)
