"""Standard items that machines share: bushes, stands, keys, bolts and wheels."""

import numpy as np
from numpy.typing import ArrayLike

from sim3d.model.arrays import ORIGIN, X, Y, Z
from sim3d.model.parts import BRONZE, STEEL, Look, Piece
from sim3d.model.transforms import basis, pose, unit
from sim3d.solids.primitives import (
    FEW_SEGMENTS,
    Solid,
    Span,
    aimed,
    bore,
    cylinder,
    hexagon,
    mirrored,
    plate,
    ring,
    union,
)

BRIGHT = Look(STEEL)
_BLACKENED = Look("#3a414b")
BEARING = Look(BRONZE)

BUSH_WALL = 0.35
"""A bush's wall, as a share of its bore's radius."""


def bushed(
    housing: Solid, name: str, axis: ArrayLike, radius: float, span: Span, at: ArrayLike = ORIGIN
) -> tuple[Solid, Piece]:
    """A housing drilled through, and the bush with that bore which lines it over `span`."""
    wall = BUSH_WALL * radius
    bush = ring(axis, (radius, radius + wall), span, wall / 6, at)
    drilled = housing - bore(axis, radius + wall / 2, span, at=at)
    return drilled, Piece(name, bush, BEARING, integral=True)


def key(
    axis: ArrayLike, side: ArrayLike, radius: float, span: Span, at: ArrayLike = ORIGIN
) -> Piece:
    """A round-ended key that stands proud of a shaft, on the given side of it."""
    half_width = radius / 4
    start, end = sorted(span)
    ends = np.add(at, np.outer([start + half_width, end - half_width], unit(axis)))
    centre = float(np.dot(at, unit(side)))
    heights = (centre + 0.6 * radius, centre + 1.18 * radius)
    return Piece(
        "key", plate(ends, half_width, heights, half_width / 6, side, FEW_SEGMENTS), _BLACKENED
    )


def _bolt_head(axis: ArrayLike, radius: float, at: ArrayLike) -> Solid:
    """A hexagon head on its washer, seated on a face at `at`."""
    washer = cylinder(axis, 1.25 * radius, (-radius / 5, radius / 5), 0, at, FEW_SEGMENTS)
    return washer + hexagon(axis, radius, (0, 0.9 * radius), radius / 10, at)


def bolted_foot(corners: ArrayLike, up: ArrayLike, span: Span, bolt: float) -> tuple[Solid, Piece]:
    """A base plate over `span` along `up`, and the bolts of radius `bolt` at its corners."""
    way, centres = unit(up), np.array(corners, float)
    seats = centres + np.outer(max(span) - centres @ way, way)
    bolts = union(_bolt_head(way, bolt, seat) for seat in seats)
    foot = plate(centres, 2.2 * bolt, span, bolt / 4, way, FEW_SEGMENTS)
    return foot, Piece("bolts", bolts, BRIGHT, integral=True)


def tapered_stand(
    top: complex, radius: float, spread: float, deck: float, span: Span, chamfer: float
) -> Solid:
    """A plate in the x-y plane, round at the top, whose sole is sunk a little below y = `deck`."""
    soles = [(top.real + side * (spread - 2 * chamfer), deck - chamfer) for side in (-1, 1)]
    radii = (radius, 2 * chamfer, 2 * chamfer)
    return plate([(top.real, top.imag), *soles], radii, span, chamfer)


def pedestal(
    axis: ArrayLike, up: ArrayLike, radius: float, span: Span, deck: float, at: ArrayLike = ORIGIN
) -> Solid:
    """A tapered stand for a level bearing over `span`, on a base whose top is at height `deck`."""
    chamfer = radius / 16
    inside = (min(span) + chamfer, max(span) - chamfer)
    drop = deck - float(np.dot(at, up))
    spread = min(radius - drop / 6, 2 * radius)
    stand = tapered_stand(0j, radius, spread, drop, inside, chamfer)
    y, z = unit(up), unit(axis)
    return stand.placed(pose(np.column_stack([np.cross(y, z), y, z]), at))


def handwheel(axis: ArrayLike, radius: float, span: Span) -> Solid:
    """A disc with five holes, which show it turning. One web lies along the first axis across."""
    chamfer, count = radius / 40, 5
    angles = 2 * np.pi * (np.arange(count) + 0.5) / count
    centres = 0.6 * radius * np.column_stack([np.cos(angles), np.sin(angles)]) @ basis(axis).T[:2]
    holes = union(bore(axis, 0.2 * radius, span, chamfer, at, FEW_SEGMENTS) for at in centres)
    return cylinder(axis, radius, span, 1.5 * chamfer, segments=72) - holes


def yoke_bow(
    radii: Span, half_width: float, eye: Span, eye_radius: float, bore_radius: float, chamfer: float
) -> Solid:
    """Half a ring that arches over z, with a bored eye at each end on the y axis."""
    arch = ring(Z, radii, (-half_width, half_width), 1.5 * chamfer, degrees=180, segments=72)
    eyes = union(cylinder(Y, eye_radius, span, chamfer) for span in (eye, mirrored(eye)))
    holes = union(bore(Y, bore_radius, span, chamfer / 2) for span in (eye, mirrored(eye)))
    return aimed(arch, X) + eyes - holes
