"""A planar joint: a round pad that rests on a plate. It is not held against lifting off."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from sim3d.model.arrays import TURN, Array
from sim3d.model.joints import Joint
from sim3d.model.parts import Piece
from sim3d.model.transforms import basis, moved
from sim3d.solids.primitives import (
    cylinder,
    plate,
)
from sim3d.solids.spatial.items import (
    SEGMENTS,
    TINY,
    Fitting,
    Item,
    Port,
    Survey,
    disc_spheres,
    spheres_at,
)

_PAD, _PAD_HEIGHT, _PLATE, _MARGIN = 1.3, 0.8, 0.7, 0.3
"""The pad's radius and height, the plate's thickness, and its margin round the pad's travel."""
_DROPS = (0, 1.5, 2.5, 4, 6)
"""How far the faces may lie from the joint's point. Any parallel plane guides alike."""
_COST_OF_DROP, _COST_OF_HANGING = 0.3, 1.0
_SPHERE, _MOST_ACROSS = 0.6, 14
_RIM_POINTS = 60


def _reach(survey: Survey, joint: Joint) -> Array:
    """The points of the pad's travel on the plate that lie furthest out, all the way round."""
    at = survey.points[joint.at]
    path = moved(survey.relative(*joint.bodies), at[None])[:, 0]
    angles = np.linspace(0, TURN, _RIM_POINTS, endpoint=False)
    ways = basis(joint.axis)[:, :2] @ [np.cos(angles), np.sin(angles)]
    reach: Array = path[np.argmax((path @ ways).round(9), axis=0)]
    return reach


def _plate(survey: Survey, joint: Joint, reach: Array, up: Array, cost: float) -> Item:
    """A plate whose face, towards `up`, lies through the points of `reach`."""
    face, middle, radius = float(reach[0] @ up), reach.mean(axis=0), _PAD + _MARGIN

    def pieces() -> list[Piece]:
        slab = plate(reach, radius, (face - _PLATE, face), survey.stock.chamfer, up, SEGMENTS)
        return [Piece("link", slab)]

    u, v, _ = basis(up).T
    spread = (reach - middle) @ np.column_stack([u, v])
    half = np.abs(spread).max(axis=0) + radius - _SPHERE / 2
    size = max(_SPHERE, float(half.max()) / _MOST_ACROSS * 1.5)
    rows = (np.linspace(-h, h, math.ceil(1.5 * h / size) + 1) for h in half)
    grid = np.array(list(product(*rows)))
    grid = grid[np.linalg.norm(grid, axis=1) <= np.linalg.norm(spread, axis=1).max() + radius]
    spheres = spheres_at(middle + grid @ [u, v] - size * up, size)
    port = Port(middle - _PLATE / 2 * up, None, (-up,))
    return Item(joint.bodies[0], spheres, pieces, (port,), joint.name, cost)


def _pad(survey: Survey, joint: Joint, at: Array, up: Array) -> Item:
    span = (survey.stock.clearance, _PAD_HEIGHT)

    def pieces() -> list[Piece]:
        return [Piece("link", cylinder(up, _PAD, span, survey.stock.chamfer, at, SEGMENTS))]

    port = Port(at + 0.8 * _PAD_HEIGHT * up, None, (up,))
    return Item(joint.bodies[1], disc_spheres(at, up, _PAD, span), pieces, (port,), joint.name)


def fittings(survey: Survey, joint: Joint) -> Iterator[Fitting]:
    """The plate may face either way, best towards the pad's own body, or else upwards."""
    axis, reach = np.array(joint.axis), _reach(survey, joint)
    first, second = joint.bodies
    best = survey.toward(second, joint) - survey.toward(first, joint) + (0, 0, TINY)
    for up, drop in product((axis, -axis), _DROPS):
        cost = _COST_OF_DROP * drop + _COST_OF_HANGING * (up @ best < 0)
        yield (
            _plate(survey, joint, reach - drop * up, up, cost),
            _pad(survey, joint, survey.points[joint.at] - drop * up, up),
        )
