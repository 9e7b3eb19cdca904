"""The shapes that a model adds to its bodies."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from sim3d.model.arrays import Array, Complex, Z
from sim3d.model.parts import Piece
from sim3d.model.styling import Shape
from sim3d.model.transforms import basis, pose
from sim3d.solids.elements.wheel import road_wheel, spoked_wheel
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.primitives import Solid, ball, block, cylinder, extruded, plate, union

_CHAMFER = 0.06
"""As a share of a shape's least size."""


def frame_of(shape: Shape) -> Array:
    """X_WS, where S has the shape's middle as its origin and its axis as z."""
    return pose(basis(shape.axis), shape.at)


def corners_of(shape: Shape) -> Complex:
    """An outline's corners, in its own frame."""
    x, y, _ = (np.subtract(shape.corners, shape.at) @ basis(shape.axis)).T
    corners: Complex = x + 1j * y
    return corners


def _scoop(shape: Shape) -> Solid:
    """Two cheeks, and a wall along every side but the one from the last corner to the first."""
    corners, half = corners_of(shape).tolist(), shape.width / 2
    wall = min(shape.wall, 0.9 * half)
    cheeks = [extruded(tuple(corners), (side * half, side * (half - wall))) for side in (-1, 1)]
    proud = half + wall / 8
    sides = [[(z.real, z.imag) for z in ends] for ends in pairwise(corners)]
    return union(
        [*cheeks, *(plate(ends, wall / 2, (-proud, proud), segments=16) for ends in sides)]
    )


def _solid(shape: Shape) -> Solid:
    span = (-shape.width / 2, shape.width / 2)
    match shape.type:
        case "ball":
            return ball(shape.radius)
        case "box":
            x, y, z = ((-size / 2, size / 2) for size in shape.size)
            return block(x, y, z, _CHAMFER * min(shape.size))
        case "disc":
            return cylinder(Z, shape.radius, span, _CHAMFER * min(shape.width, shape.radius))
    return _scoop(shape) if shape.wall else extruded(tuple(corners_of(shape).tolist()), span)


def shape_pieces(shape: Shape) -> list[Piece]:
    """In the written pose. The layout must see that they touch the rest of their body."""
    if shape.spokes:
        casting, tyre = spoked_wheel(shape.radius, shape.width, shape.spokes)
        pieces = [Piece("wheel", casting, shape.look, True), Piece("tyre", tyre, BRIGHT, True)]
    elif shape.type == "wheel":
        rim, rubber = road_wheel(shape.radius, shape.width)
        pieces = [replace(rim, look=shape.look or rim.look), rubber]
    else:
        pieces = [Piece(shape.type, _solid(shape), shape.look, integral=True)]
    return [replace(piece, solid=piece.solid.placed(frame_of(shape))) for piece in pieces]
