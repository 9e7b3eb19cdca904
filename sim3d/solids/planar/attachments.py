"""A model's own shapes, joined to the bodies that carry them."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sim3d.model.arrays import Array, Vector, Z, as_vector
from sim3d.model.parts import Piece
from sim3d.model.styling import Shape
from sim3d.solids.elements.shapes import shape_pieces
from sim3d.solids.meshes import outline
from sim3d.solids.meshing import meshed
from sim3d.solids.planar import links
from sim3d.solids.planar.plan import Capsule, Member, filled, spot
from sim3d.solids.primitives import Solid, Span, bent_bar, block, cylinder, union
from sim3d.solids.stock import Stock

_SIDES = 16
"""Of the polygon that stands in for a shape."""


def lifted(shape: Shape, by: float) -> list[Piece]:
    return [replace(p, solid=p.solid.shifted((0, 0, by))) for p in shape_pieces(shape)]


def _root(shape: Shape, towards: Array) -> Vector:
    """A place in a shape. An outline's middle may be empty, so it is its nearest corner."""
    return min(shape.corners or [shape.at], key=lambda corner: math.dist(corner, towards))


def _arm_ends(
    shape: Shape, roots: Sequence[complex], height: float, stock: Stock
) -> tuple[complex, Vector]:
    """The root nearest to a shape, and where an arm from it ends. In a box that is just inside."""
    if shape.type == "box":
        room = np.maximum(np.divide(shape.size, 2) - stock.radius, 0)
        starts = [(root.real, root.imag, height) for root in roots]
        ends = [as_vector(end) for end in np.clip(starts, shape.at - room, shape.at + room)]
    else:
        ends = [_root(shape, np.array(spot(roots[0])))] * len(roots)
    return min(
        zip(roots, ends, strict=True), key=lambda arm: math.dist(spot(arm[0]), (*arm[1][:2], 0))
    )


def footprint_of(points: Array) -> list[Capsule]:
    """A polygon round some points, as seen from the front."""
    places, span = points[:, 0] + 1j * points[:, 1], (points[:, 2].min(), points[:, 2].max())
    ways = np.exp(2j * np.pi * np.arange(_SIDES) / _SIDES)
    reach = (places[:, None] / ways).real.max(axis=0)
    step = 2 * np.pi / _SIDES
    corners = ways * (reach + 1j * (np.roll(reach, -1) - reach * np.cos(step)) / np.sin(step))
    return filled(links.convex(corners.tolist()), 0, span)


def loose_ends(held: Sequence[Solid], added: Sequence[Solid]) -> list[int]:
    """Which of the added solids to tie on, so that each touches the held ones or another."""
    fixed, waiting = [meshed(union(held))], dict(enumerate(map(meshed, added)))
    loose = []
    while waiting:
        touching = (k for k, mesh in waiting.items() if any((mesh ^ f).volume() > 0 for f in fixed))
        if (number := next(touching, None)) is None:
            loose.append(number := next(iter(waiting)))
        fixed.append(waiting.pop(number))
    return loose


def attach(member: Member, shapes: Sequence[Shape], height: float, stock: Stock) -> None:
    """Adds shapes to a member. What lies at z = `height` in the model is in its middle plane."""
    made = [lifted(shape, -height) for shape in shapes]
    solids = [union(piece.solid for piece in pieces) for pieces in made]
    span: Span = (-member.half, member.half)
    places = [end for capsule in member.footprint for end in capsule[:2]]
    for number in loose_ends([piece.solid for piece in member.pieces], solids):
        roots = [pin.at for pin in member.pins] or places
        root, (x, y, z) = _arm_ends(shapes[number], roots, height, stock)
        at = complex(x, y)
        reach = (min(z - height, span[0] / 2), max(z - height, span[1] / 2))
        arm = cylinder(Z, 0.6 * stock.radius, reach, 0, spot(at))
        if abs(at - root) > stock.chamfer:
            arm += links.bar(root, at, span, stock)
            if shapes[number].type == "box":  # Its round end would come out of a thin one.
                wide = (-2 * stock.radius, 2 * stock.radius)
                beyond = block((0, wide[1]), wide, (reach[0] - member.half, reach[1] + member.half))
                arm -= links.laid(beyond, at, (at - root) / abs(at - root))
        member.pieces.append(Piece("link", arm))
        member.footprint += [
            Capsule(root, at, stock.radius, span),
            Capsule(at, at, 0.6 * stock.radius, reach),
        ]
    for pieces, solid in zip(made, solids, strict=True):
        member.pieces += [
            replace(p, name="link") if p.integral and not p.look else p for p in pieces
        ]
        member.footprint += footprint_of(outline(meshed(solid)))
        for pin in (pin for pin in member.pins if member.body in pin.riders and not pin.rooted_in):
            head = cylinder(
                Z, pin.collar(stock), (-member.half - stock.gap, member.half + stock.gap)
            )
            if (meshed(solid) ^ meshed(head.shifted(spot(pin.at)))).volume() > 0:
                pin.rooted_in = member.body  # The shape leaves no room for a head.


def frame_shapes(
    shapes: Sequence[Shape], lift: float, frame: Sequence[Solid], anchors: Array, stock: Stock
) -> list[Piece]:
    """The frame's shapes, and a stay to the nearest anchor from each that would float."""
    made = [lifted(shape, lift) for shape in shapes]
    stays = []
    solids = [union(piece.solid for piece in pieces) for pieces in made]
    for number in loose_ends(frame, solids):
        mesh = meshed(solids[number])
        low, high = np.reshape(mesh.bounding_box(), (2, 3))
        sunk = np.minimum(stock.radius, (high - low) / 4)
        starts = np.clip(anchors, low + sunk, high - sunk)
        nearest = np.linalg.norm(anchors - starts, axis=1).argmin()
        start, end = starts[nearest], anchors[nearest]
        if not mesh.winding_number(start[None])[0]:
            start = np.add(_root(shapes[number], end), (0, 0, lift))
        stays.append(Piece("link", bent_bar([start, end], stock.thickness / 2.2, 0)))
    return [*stays, *(piece for pieces in made for piece in pieces)]
