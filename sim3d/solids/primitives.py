"""The shapes that parts are drawn from. Lengths along an axis are measured from `at`."""

import math
from collections.abc import Iterable, Sequence
from itertools import product
from typing import TypeAlias

import numpy as np
from manifold3d import CrossSection, Manifold, Mesh64, OpType
from numpy.typing import ArrayLike, NDArray

from sim3d.model.arrays import ORIGIN, Array, Z
from sim3d.model.transforms import basis, pose, unit

Solid: TypeAlias = Manifold
Span: TypeAlias = tuple[float, float]

SEGMENTS = 48
"""Facets in a circle. Their sag, 0.2% of the radius, is far less than any running clearance."""
FEW_SEGMENTS = 24
"""For small round things, whose sag is 0.9% of the radius."""
_BAR_SEGMENTS, _BEND_STEPS = 32, 7
_PRECISION, _FAR = 1e-7, 200
"""The usual relative precision of booleans, and how many sizes from the origin it serves."""


def mirrored(span: Span) -> Span:
    """The same stretch on the other side of the origin."""
    return -span[1], -span[0]


def placed(solid: Solid, X_WB: Array) -> Solid:
    """A solid drawn in frame B, in frame W."""
    solid = solid.transform(np.ascontiguousarray(X_WB[:3]))
    if solid.is_empty():
        return solid
    # Booleans round to a share of the largest coordinate, which blurs a small solid far away.
    box = solid.bounding_box()
    size, distance = math.dist(box[:3], box[3:]), max(map(abs, box))
    if distance > _FAR * size:
        return solid.with_precision(_PRECISION * _FAR * size / distance)
    return solid


def aimed(solid: Solid, axis: ArrayLike, at: ArrayLike = ORIGIN) -> Solid:
    """A solid drawn about z at the origin, moved to an axis through a point."""
    return placed(solid, pose(basis(axis), at))


def union(solids: Iterable[Solid]) -> Solid:
    return Manifold.batch_boolean(list(solids), OpType.Add)


def hull(*solids: Solid) -> Solid:
    """The smallest convex solid around others: a forging that blends them."""
    return Manifold.batch_hull(solids)


def _counterclockwise(outline: ArrayLike) -> CrossSection:
    return CrossSection.non_zero(np.array(outline, float))


def turned(
    axis: ArrayLike,
    profile: Sequence[tuple[float, float]],
    at: ArrayLike = ORIGIN,
    segments: int = SEGMENTS,
    degrees: float = 360,
) -> Solid:
    """What a lathe makes of a closed profile of (radius, height) corners."""
    return aimed(_counterclockwise(profile).revolve(segments, degrees), axis, at)


def _side(radius: float, span: Span, chamfer: float) -> list[tuple[float, float]]:
    """A cylinder's wall from its start to its end, stepping in by `chamfer` at both."""
    start, end = sorted(span)
    if not chamfer:
        return [(radius, start), (radius, end)]
    depth = min(abs(chamfer), (end - start) / 3)
    lip = radius - np.copysign(depth, chamfer)
    return [(lip, start), (radius, start + depth), (radius, end - depth), (lip, end)]


def cylinder(
    axis: ArrayLike,
    radius: float,
    span: Span,
    chamfer: float = 0,
    at: ArrayLike = ORIGIN,
    segments: int = SEGMENTS,
) -> Solid:
    wall = _side(radius, span, chamfer)
    return turned(axis, [(0, min(span)), *wall, (0, max(span))], at, segments)


def bore(
    axis: ArrayLike,
    radius: float,
    span: Span,
    chamfer: float = 0,
    at: ArrayLike = ORIGIN,
    segments: int = SEGMENTS,
) -> Solid:
    """What to subtract for a hole through faces at the ends of `span`, countersunk at both."""
    wall = _side(radius, span, -chamfer)
    mouth, overrun = wall[0][0], radius / 100
    start, end = min(span) - overrun, max(span) + overrun
    return turned(axis, [(0, start), (mouth, start), *wall, (mouth, end), (0, end)], at, segments)


def ring(
    axis: ArrayLike,
    radii: Span,
    span: Span,
    chamfer: float = 0,
    at: ArrayLike = ORIGIN,
    degrees: float = 360,
    segments: int = SEGMENTS,
) -> Solid:
    """A tube, or an arc of one, with its four edges chamfered."""
    inner, outer = radii
    profile = _side(outer, span, chamfer) + _side(inner, span, -chamfer)[::-1]
    return turned(axis, profile, at, segments, degrees)


def block(x: Span, y: Span, z: Span, chamfer: float = 0) -> Solid:
    """A box with all twelve edges chamfered."""
    spans = np.sort([x, y, z], axis=1)
    chamfer = min(chamfer, np.ptp(spans, axis=1).min() / 3)
    inset = spans + np.array([chamfer, -chamfer])
    corners = [
        corner
        for face in range(3)
        for corner in product(*np.where(np.arange(3)[:, None] == face, spans, inset))
    ]
    return Manifold.hull_points(corners)


def plate(
    centres: ArrayLike,
    radius: float | Sequence[float],
    span: Span,
    chamfer: float = 0,
    axis: ArrayLike = Z,
    segments: int = SEGMENTS,
) -> Solid:
    """A convex plate with round corners about `centres`: a bar, if there are two.

    Its faces lie at the ends of `span` along `axis`, counted from the origin.
    """
    frame = basis(axis)
    flat = np.array(centres, float)
    flat = (np.pad(flat, ((0, 0), (0, 3 - flat.shape[1]))) @ frame)[:, :2]
    radii = np.broadcast_to(radius, len(flat))
    angles = np.linspace(0, 2 * np.pi, segments, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    corners = [
        np.column_stack([centre + reach * circle, np.full(segments, height)])
        for centre, outer in zip(flat, radii, strict=True)
        for reach, height in _side(outer, span, chamfer)
    ]
    return aimed(Manifold.hull_points(np.concatenate(corners)), axis)


def ball(radius: float, at: ArrayLike = ORIGIN, segments: int = SEGMENTS) -> Solid:
    return aimed(Manifold.sphere(radius, segments), Z, at)


def tube(centres: Array, radius: float, sides: int) -> tuple[Array, Array, NDArray[np.int64]]:
    """The vertices, normals and triangles of an open tube along distinct points."""
    # Where the path doubles back, the chord ahead is the only direction there is.
    ahead = unit(np.diff(centres, axis=0))
    tangents = unit(np.vstack([ahead, ahead[-1]]) + 0.99 * np.vstack([ahead[0], ahead]))
    across = [basis(tangents[0])[:, 0]]
    for tangent in tangents[1:]:
        side = across[-1] - tangent * (across[-1] @ tangent)
        length = math.hypot(*side)
        across.append(side / length if length > 1e-3 else basis(tangent)[:, 0])
    angles = np.linspace(0, 2 * np.pi, sides, endpoint=False)[:, None]
    u, v = np.array(across)[:, None], np.cross(tangents, across)[:, None]
    normals = u * np.cos(angles) + v * np.sin(angles)
    a = np.arange((len(centres) - 1) * sides).reshape(-1, sides)
    b = np.roll(a, -1, axis=1)
    triangles = np.stack([a, b, b + sides, a, b + sides, a + sides], axis=-1).reshape(-1, 3)
    return (centres[:, None] + radius * normals).reshape(-1, 3), normals.reshape(-1, 3), triangles


def bent_bar(corners: ArrayLike, radius: float, bend: float) -> Solid:
    """A round bar through some corners, curving for a length `bend` either side of each."""
    points = np.array(corners, float)
    s = np.linspace(0, 1, _BEND_STEPS)[:, None]
    centres = [points[:1]]
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        back, on = unit(before - corner), unit(after - corner)
        centres.append(corner + bend * ((1 - s) ** 2 * back + s**2 * on))
    vertices, _, walls = tube(np.vstack([*centres, points[-1:]]), radius, _BAR_SEGMENTS)
    fan = np.array([(0, k + 1, k) for k in range(1, _BAR_SEGMENTS - 1)])
    triangles = np.vstack([walls, fan, len(vertices) - _BAR_SEGMENTS + fan[:, ::-1]])
    return Manifold(Mesh64(vertices, triangles.astype(np.uint64)))
