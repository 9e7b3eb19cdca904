"""A universal joint: two forks on a grooved ball."""

import math
from collections.abc import Iterator

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints import Joint, Universal
from sim3d.model.parts import Piece
from sim3d.model.transforms import unit
from sim3d.solids.fittings import BEARING, BRIGHT
from sim3d.solids.primitives import (
    Solid,
    ball,
    turned,
    union,
)
from sim3d.solids.spatial.forks import BOW, HEAD, PROUD, pairs_of_forks, round_pin
from sim3d.solids.spatial.items import (
    SEGMENTS,
    Fitting,
    Item,
    Survey,
    rod_spheres,
    spheres_at,
)

_BALL_RADII = (3.2, 2.4, 4.2, 5.5)
"""Of a fork's inside, the usual one first."""
_BALL, _GROOVE_FLOOR = 1.6, 0.9


def _grooved_ball(survey: Survey, joint: Universal, radius: float, cost: float) -> Fitting:
    """A ball pinned in the first fork, and the second fork's pegs, which run in its groove."""
    at, stock, end = survey.points[joint.at], survey.stock, radius + BOW + PROUD
    axis, axis2 = np.array(joint.axis), np.array(joint.axis2)

    def headed(way: Array, start: float) -> Solid:
        shank = round_pin(survey, at, way, stock.pin, (start, end))
        return shank + round_pin(survey, at, way, stock.collar, (end - HEAD / 4, end + HEAD))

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
            Piece(f"pin {joint.name}", headed(axis, -end - HEAD), BRIGHT),
            Piece(f"ball {joint.name}", ball(_BALL, at, SEGMENTS) - union(grooves), BEARING),
        ]

    def pegs() -> list[Piece]:
        return [
            Piece(f"peg {joint.name} {number}", headed(way, _GROOVE_FLOOR), BRIGHT)
            for number, way in enumerate((axis2, -axis2), start=1)
        ]

    spindle = rod_spheres(at - axis * radius, at + axis * radius, stock.pin)
    return (
        Item(
            joint.bodies[0], np.vstack([spheres_at(at, _BALL), spindle]), core, (), joint.name, cost
        ),
        Item(
            joint.bodies[1],
            rod_spheres(at - axis2 * radius, at + axis2 * radius, stock.pin),
            pegs,
            mate=joint.name,
        ),
    )


def fittings(survey: Survey, joint: Universal) -> Iterator[Fitting]:
    """Two forks with no body between them, so the first one carries the centre piece."""
    axes = np.array(joint.axis), np.array(joint.axis2)
    ends: list[tuple[Joint, str, Array]] = [
        (joint, body, axis) for body, axis in zip(joint.bodies, axes, strict=True)
    ]
    for forks, radius, cost in pairs_of_forks(survey, ends, _BALL_RADII, 0.8 * survey.stock.pin):
        yield *forks, *_grooved_ball(survey, joint, radius, cost)
