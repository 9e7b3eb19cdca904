"""The ways to make a universal joint: two forks, on a cross or on a grooved ball."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.model.transforms import pose, unit
from sim3d.solids.fittings import BEARING, BRIGHT, yoke_bow
from sim3d.solids.primitives import FEW_SEGMENTS, Solid, Span, ball, cylinder, turned, union
from sim3d.solids.spatial.items import (
    SEGMENTS,
    TINY,
    Fitting,
    Item,
    Port,
    Site,
    beads_at,
    length,
    rod_beads,
    square_to,
)

_CROSS_RADII, _BALL_RADII = (4.2, 3.2, 2.4, 5.5), (3.2, 2.4, 4.2, 5.5)
"""Of a fork's inside, the usual one first."""
_BOW, _HALF_WIDTH, _EYE, _PROUD = 0.7, 0.55, 0.85, 0.12
_HUB, _HEAD = 1.5, 0.25
_BALL, _GROOVE_FLOOR = 1.6, 0.9


def _pin(site: Site, at: Array, axis: Array, radius: float, span: Span) -> Solid:
    return cylinder(axis, radius, span, site.stock.chamfer / 2, at, FEW_SEGMENTS)


def _stems(site: Site, joint: Joint, body: str, axis: Array) -> list[tuple[Array, float]]:
    """The ways a fork's stem may point, and their costs. The first is to the other joints."""
    toward, others = site.toward(body, joint), site.others(body, joint)
    if length(np.cross(toward, axis)) < TINY and others:
        toward = np.array(others[0].axis)
    stem = square_to(axis, toward)
    side = np.cross(axis, stem)
    return [(stem, 0), (-stem, 0.5), (side, 1), (-side, 1)]


def _fork(
    site: Site, joint: Joint, body: str, axis: Array, stem: Array, radius: float, hole: float
) -> Item:
    at, outer = site.points[joint.at], radius + _BOW

    def pieces() -> list[Piece]:
        eye, chamfer = (radius - _PROUD, outer + _PROUD), site.stock.chamfer
        bow = yoke_bow((radius, outer), _HALF_WIDTH, eye, _EYE, hole, chamfer)
        frame = np.column_stack([np.cross(axis, stem), axis, stem])
        hub = cylinder(stem, _EYE, (radius + _BOW / 3, outer + _HUB), chamfer, at, SEGMENTS)
        return [Piece("link", bow.placed(pose(frame, at)) + hub)]

    angles = np.linspace(0, np.pi, math.ceil(4.5 * radius))
    arch = at + (radius + _BOW / 2) * (
        np.outer(np.cos(angles), axis) + np.outer(np.sin(angles), stem)
    )
    beads = [beads_at(arch, 0.7), beads_at(arch[[0, -1]], 1)]
    beads.append(beads_at(at + np.outer((outer, outer + _HUB - 0.5), stem), 1))
    port = Port(at + stem * (outer + _HUB - 1), None, (stem,))
    return Item(body, np.vstack(beads), pieces, (port,))


def _pairs_of_forks(
    site: Site, ends: list[tuple[Joint, str, Array]], radii: tuple[float, ...], hole: float
) -> Iterator[tuple[Fitting, float, float]]:
    stems = [_stems(site, *end) for end in ends]
    for (rank, radius), first, second in product(enumerate(radii), stems[0], stems[1]):
        forks = (
            _fork(site, *ends[0], first[0], radius, hole),
            _fork(site, *ends[1], second[0], radius, hole),
        )
        yield forks, radius, 0.8 * rank + first[1] + second[1]


def crosses(site: Site) -> dict[str, tuple[Joint, Joint]]:
    """The bodies that are nothing but two hinges at right angles through one point."""
    found: dict[str, tuple[Joint, Joint]] = {}
    taken = [drive.joint for drive in site.mechanism.drives]
    for body, points in site.mechanism.bodies.items():
        joints = [joint for joint in site.mechanism.joints.values() if body in joint.bodies]
        if body == GROUND or [joint.type for joint in joints] != ["revolute"] * 2:
            continue
        a, b = joints
        spread = max(length(site.points[p] - site.points[a.at]) for p in (*points, b.at))
        if spread < TINY and abs(np.dot(a.axis, b.axis)) < TINY and not {a.name, b.name} & {*taken}:
            found[body] = a, b
            taken += [a.name, b.name]
    return found


def _cross(site: Site, body: str, joints: tuple[Joint, Joint], radius: float, cost: float) -> Item:
    at, stock = site.points[joints[0].at], site.stock
    inner, outer = radius - _PROUD - stock.clearance, radius + _BOW + _PROUD + stock.clearance

    def pieces() -> list[Piece]:
        axes = [np.array(joint.axis) for joint in joints]
        pins = [
            Piece(
                f"pin {joint.name} {number}",
                _pin(site, at, way, stock.pin, (inner / 2, outer + _HEAD / 2))
                + _pin(site, at, way, stock.collar, (outer, outer + _HEAD)),
                BRIGHT,
            )
            for joint, axis in zip(joints, axes, strict=True)
            for number, way in enumerate((axis, -axis), start=1)
        ]
        arms = [_pin(site, at, axis, stock.collar, (-inner, inner)) for axis in axes]
        return [*pins, Piece("link", union([ball(1.15, at, SEGMENTS), *arms]))]

    arms = [np.array(joint.axis) * (radius - 1.6) for joint in joints]
    beads = [beads_at(at, 1.15), *(rod_beads(at - arm, at + arm, stock.collar) for arm in arms)]
    return Item(body, np.vstack(beads), pieces, cost=cost)


def cross_joints(site: Site, body: str, joints: tuple[Joint, Joint]) -> Iterator[Fitting]:
    """Two forks, and the cross that is a body of its own."""
    ends = [(j, j.bodies[j.bodies[0] == body], np.array(j.axis)) for j in joints]
    hole = site.stock.pin + site.stock.clearance
    for forks, radius, cost in _pairs_of_forks(site, ends, _CROSS_RADII, hole):
        yield *forks, _cross(site, body, joints, radius, cost)


def _grooved_ball(site: Site, joint: Joint, radius: float, cost: float) -> Fitting:
    """A ball pinned in the first fork, and the second fork's pegs, which run in its groove."""
    at, stock, end = site.points[joint.at], site.stock, radius + _BOW + _PROUD
    axis, axis2 = np.array(joint.axis), np.array(vars(joint)["axis2"])

    def headed(way: Array, start: float) -> Solid:
        shank = _pin(site, at, way, stock.pin, (start, end))
        return shank + _pin(site, at, way, stock.collar, (end - _HEAD / 4, end + _HEAD))

    def core() -> list[Piece]:
        rise, half = float(axis @ axis2), stock.pin + stock.clearance
        # Pegs that are not square to the axis lie at a latitude, and their ends reach further in.
        floor, grooves = _GROOVE_FLOOR - stock.clearance - 0.3 * abs(rise), []
        for height in {round(rise, 9), -round(rise, 9)}:
            out = unit((math.sqrt(1 - height**2), height))
            side = np.array([-out[1], out[0]])
            corners = ((floor, -half), (2 * _BALL, -half), (2 * _BALL, half), (floor, half))
            profile = np.array([r * out + h * side for r, h in corners])
            grooves.append(turned(axis, [(max(r, stock.pin), h) for r, h in profile], at, SEGMENTS))
        return [
            Piece(f"pin {joint.name}", headed(axis, -end - _HEAD), BRIGHT),
            Piece(f"ball {joint.name}", ball(_BALL, at, SEGMENTS) - union(grooves), BEARING),
        ]

    def pegs() -> list[Piece]:
        return [
            Piece(f"peg {joint.name} {number}", headed(way, _GROOVE_FLOOR), BRIGHT)
            for number, way in enumerate((axis2, -axis2), start=1)
        ]

    spindle = rod_beads(at - axis * radius, at + axis * radius, stock.pin)
    return (
        Item(
            joint.bodies[0], np.vstack([beads_at(at, _BALL), spindle]), core, (), joint.name, cost
        ),
        Item(
            joint.bodies[1],
            rod_beads(at - axis2 * radius, at + axis2 * radius, stock.pin),
            pegs,
            mate=joint.name,
        ),
    )


def universal_joints(site: Site, joint: Joint) -> Iterator[Fitting]:
    """Two forks with no body between them, so the first one carries the centre piece."""
    axes = np.array(joint.axis), np.array(vars(joint)["axis2"])
    ends = [(joint, body, axis) for body, axis in zip(joint.bodies, axes, strict=True)]
    for forks, radius, cost in _pairs_of_forks(site, ends, _BALL_RADII, 0.8 * site.stock.pin):
        yield *forks, *_grooved_ball(site, joint, radius, cost)
