"""Cylinders, dampers and struts, with a coil round those that have a spring."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from sim3d.model.arrays import Array, as_vector
from sim3d.model.joints import Joint
from sim3d.model.loads import Spring
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.model.parts import Piece, Strut
from sim3d.model.transforms import moved, unit
from sim3d.solids.elements.cylinder import Cylinder, CylinderSize, find_cylinders
from sim3d.solids.elements.strut import WIRE
from sim3d.solids.primitives import cylinder as round_bar
from sim3d.solids.spatial.items import (
    SEGMENTS,
    Fitting,
    Item,
    Port,
    Survey,
    length,
    rod_spheres,
    square_to,
)
from sim3d.solids.spatial.roles import Roles, is_ball, other_body, parallel, swivels

_MOST_BORE, _BORE_OF_LENGTH = 1.35, 0.045
"""A bore's radius: at most, and as a share of the closed length."""
_BALL_END, _SHARED_END, _FORK_END, _HINGE_END = 2.2, 6.0, 5.2, 1.9
"""How far from a pivot its fitting reaches."""
_MOST_STROKE = 0.62
"""As a share of the closed length. A longer stroke leaves no room for the ends."""
_COILS = ((1.25, 0, 1), (1.0, 0, 1), (1.0, 0.1, 0.92), (1.4, 0.4, 0.92), (1.0, 0.5, 0.9))
"""A coil's radius over the least that clears the barrel, and how far along its ends are."""
_RAISES = (0, 2, 4, 7, 10)
"""How far a strut's foot may be moved up from its hub."""


def _struts(mechanism: Mechanism) -> Iterator[Cylinder]:
    """MacPherson's: the barrel is part of a hub carrier, and the rod hangs from a ball."""
    joints = Roles(mechanism).joints
    for joint in mechanism.joints.values():
        if (
            not joint.slide
            or GROUND in joint.bodies
            or not parallel(np.array(joint.slide), np.array(joint.axis))
        ):
            continue
        barrel, rod = sorted(joint.bodies, key=lambda body: -len(joints[body]))
        heads = [each for each in joints[rod] if each is not joint]
        if len(joints[barrel]) < 3 or len(heads) != 1 or not swivels(heads[0]):
            continue
        chord = np.subtract(mechanism.points[heads[0].at], mechanism.points[joint.at])
        on_line = not joint.turns or not chord.any() or parallel(chord, np.array(joint.slide))
        if on_line and mechanism.styling.slides.get(joint.name) not in ("rail", "piston"):
            yield Cylinder(replace(joint, bodies=(barrel, rod)), "", heads[0].at)


def find_legs(motion: Motion) -> dict[str, Cylinder]:
    """By their barrels and their rods. A strut has no foot, and is listed by its rod alone."""
    mechanism, found = motion.mechanism, {}
    for each in _struts(mechanism):
        found[each.rod] = each._replace(joint=mechanism.joints[each.joint.name])
    for each in find_cylinders(mechanism):
        shortest, longest = each.lengths(motion)
        style = mechanism.styling.slides.get(each.joint.name)
        if longest - shortest < _MOST_STROKE * shortest and style != "piston":
            found |= {each.barrel: each, each.rod: each}
    return found


def springs_on(mechanism: Mechanism, leg: Cylinder) -> list[Spring]:
    """Those in its slide, or between its pivots."""
    springs = (load for load in mechanism.loading.loads if isinstance(load, Spring))
    return [
        s for s in springs if s.ends in (leg.joint.name, (leg.foot, leg.head), (leg.head, leg.foot))
    ]


def _reach(survey: Survey, body: str, slide: Joint) -> float:
    ends = survey.others(body, slide)
    if any(len(survey.roles.swivels_at(joint)) > 1 for joint in ends):
        return _SHARED_END
    return max(_BALL_END if is_ball(j) else _FORK_END if swivels(j) else _HINGE_END for j in ends)


def _is_damper(survey: Survey, leg: Cylinder) -> bool:
    style = survey.mechanism.styling.slides.get(leg.joint.name)
    suspends = survey.roles.wheels or survey.roles.bodies("wishbone", "upright")
    return style == "damper" if style else bool(springs_on(survey.mechanism, leg) or suspends)


def _size(survey: Survey, leg: Cylinder, bodies: tuple[str, str], foot: Array) -> CylinderSize:
    head = survey.points[leg.head]
    lengths = np.linalg.norm(moved(survey.relative(*bodies), head[None])[:, 0] - foot, axis=1)
    lengths = np.append(lengths, length(head - foot))
    shortest, longest = float(lengths.min()), float(lengths.max())
    eyes = (
        _reach(survey, bodies[0], leg.joint) if leg.foot else 0.0,
        _reach(survey, bodies[1], leg.joint),
    )
    given = survey.mechanism.styling.bores.get(leg.joint.name)
    radius = given / 2 / survey.scale if given else min(_BORE_OF_LENGTH * shortest, _MOST_BORE)
    if not given:
        radius = max(radius, min(0.9, 0.1 * shortest))
    size = (shortest, longest), radius, eyes, survey.stock.clearance, _is_damper(survey, leg)
    return CylinderSize(foot, head, *size)


def _fitting(survey: Survey, leg: Cylinder, bodies: tuple[str, str], size: CylinderSize) -> Fitting:
    (start, end), r, name = size.barrel_span, size.radius, leg.joint.name
    way, written = unit(size.head - size.foot), length(size.head - size.foot)
    outward = (
        size.foot
        + size.head
        - 2 * np.mean([survey.points[j.at] for j in survey.mechanism.joints.values()], axis=0)
    )
    side, short = square_to(way, outward), size.eyes[1] - 0.5
    spheres = [rod_spheres(size.along(start + r), size.along(max(end - r, start + r)), 1.2 * r)]
    if not size.is_damper:
        pipe = side * (size.reach - 0.25 * r)
        spheres.append(rod_spheres(size.along(start + r) + pipe, size.along(end) + pipe, 0.25 * r))
    foot = Port(size.along(start + r / 4), None, (-way,))
    lug = []
    if not leg.foot:
        foot = Port(size.along(start - 0.5), None, (-way,), breadth=1.0)
        lug = [
            Piece(
                "link",
                round_bar(way, 1.1 * r, (start - 1.6, start + r / 4), r / 6, size.foot, SEGMENTS),
            )
        ]
    tip = size.along(written - short - 0.3)
    rod = rod_spheres(size.along(end + written - size.lengths[1]), tip - way / 2, size.rod_radius)
    return (
        Item(bodies[0], np.vstack(spheres), lambda: [*size.barrel(side), *lug], (foot,), name),
        Item(bodies[1], rod, lambda: size.rod(side, short), (Port(tip, None, (way,)),), name),
    )


def _coiled(
    fitting: Fitting, size: CylinderSize, coil: tuple[float, float, float], cost: float
) -> Fitting:
    """The coil's first seat is on the barrel, and its second on the rod."""
    (barrel, rod), (stout, low, high) = fitting, coil
    radius = stout * 1.04 * size.outer / (1 - 2 * WIRE)
    shortest, written = size.lengths[0], math.dist(size.foot, size.head)
    first = min(low * shortest, size.barrel_span[1] - 2 * radius)
    back = (1 - high) * shortest
    ends = size.along(first), size.along(written - back)
    strut = Strut(
        (barrel.body, rod.body), (as_vector(ends[0]), as_vector(ends[1])), radius, True, False
    )
    room = 1.6 * radius
    spans = (first + room, max(shortest - back - room, first + room)), (written - back - room,) * 2
    barrel_room, rod_room = (
        rod_spheres(size.along(a), size.along(b), 0.92 * radius) for a, b in spans
    )
    return (
        replace(
            barrel, spheres=np.vstack([barrel.spheres, barrel_room]), struts=(strut,), cost=cost
        ),
        replace(rod, spheres=np.vstack([rod.spheres, rod_room])),
    )


def _feet(survey: Survey, leg: Cylinder, barrel: str) -> list[Array]:
    if leg.foot:
        return [survey.points[leg.foot]]
    head, axis = survey.points[leg.head], np.array(leg.joint.slide)
    wheel = survey.roles.wheels.get(barrel)
    joints = [survey.points[joint.at] for joint in survey.others(barrel, leg.joint)]
    hub = survey.place(wheel.at) if wheel else np.mean(joints, axis=0)
    drop = float((hub - head) @ axis)
    return [
        head + axis * (drop - math.copysign(min(1.6 + rise, abs(drop) / 2), drop))
        for rise in _RAISES
    ]


def leg_fittings(survey: Survey, leg: Cylinder) -> Iterator[Fitting]:
    rod = next(b for b in leg.joint.bodies[::-1] if survey.roles.sliding.get(b) is leg)
    bodies = other_body(leg.joint, rod), rod
    sprung = any(spring.stiffness for spring in springs_on(survey.mechanism, leg))
    coils = _COILS if leg.foot else _COILS[3:]
    for (rank, foot), (number, coil) in product(
        enumerate(_feet(survey, leg, bodies[0])), enumerate(coils if sprung else coils[:1])
    ):
        size = _size(survey, leg, bodies, foot)
        barrel, piston = _fitting(survey, leg, bodies, size)
        cost = 0.3 * rank + 0.5 * number
        yield (
            _coiled((barrel, piston), size, coil, cost)
            if sprung
            else (replace(barrel, cost=cost), piston)
        )
