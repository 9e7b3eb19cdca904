"""A rod end: an eye round a ball, bolted to a boss. Lengths are in radii of a knuckle."""

import math

from sim3d.model.arrays import Array
from sim3d.model.parts import Piece
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.primitives import FEW_SEGMENTS, ball, cylinder, hexagon

BALL, EYE, HALF_WIDTH = 0.95, 1.45, 0.48
NECK, HEAD = 0.36, (0.9, 1.2)
BOSS_RADIUS, BOSS = 0.8, (1.5, 3.1)
"""The boss, and where it lies from the ball's centre."""
MOST_TILT = math.radians(35)
_BOLT, _HEAD_RADIUS, _SHIM = 0.22, 0.44, 0.02
_SEGMENTS = 32


def seat(clearance: float) -> float:
    """The facets of a seat lie inside its circle, so the circle is drawn a little larger."""
    return (BALL + clearance) * 1.01


def eye(name: str, at: Array, axis: Array, clearance: float) -> Piece:
    """The half that faces away from the boss comes off, to let the ball in."""
    ring = cylinder(axis, EYE, (-HALF_WIDTH, HALF_WIDTH), 0.12, at, _SEGMENTS)
    lid = cylinder(axis, 1.05 * EYE, (-EYE, 0), 0, at)
    hollow = ball(seat(clearance), at, _SEGMENTS + 8)
    return Piece(f"eye {name}", ring - hollow, integral=True, lid=lid)


def bolted_ball(name: str, at: Array, way: Array) -> list[Piece]:
    """The bolt, the ball with its spacer, and the boss."""
    shank = cylinder(way, _BOLT, (-HEAD[0] - _SHIM, sum(BOSS) / 2), 0, at, FEW_SEGMENTS)
    head = hexagon(way, _HEAD_RADIUS, (-HEAD[1], -HEAD[0]), 0.04, at)
    spacer = cylinder(way, NECK, (0, BOSS[0] - _SHIM), 0, at, FEW_SEGMENTS)
    return [
        Piece(f"bolt {name}", shank + head, BRIGHT),
        Piece(f"ball {name}", ball(BALL, at, _SEGMENTS) + spacer, BRIGHT),
        Piece("link", cylinder(way, BOSS_RADIUS, BOSS, 0.1, at, _SEGMENTS)),
    ]
