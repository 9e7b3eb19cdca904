"""The shapes that parts are drawn from. Lengths along an axis are measured from `at`."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from sim3d.model.arrays import ORIGIN, Z, as_vector
from sim3d.model.outlines import Outline, around_circles
from sim3d.model.solid import Box, Extrusion, Hull, Revolution, Sphere, Sweep, Union
from sim3d.model.solid import Solid as Solid
from sim3d.model.solid import Span as Span
from sim3d.model.transforms import basis, pose

SEGMENTS = 48
"""Facets in a circle. Their sag, 0.2% of the radius, is far less than any running clearance."""
FEW_SEGMENTS = 24
"""For small round things, whose sag is 0.9% of the radius."""


def mirrored(span: Span) -> Span:
    """The same stretch on the other side of the origin."""
    return -span[1], -span[0]


def aimed(solid: Solid, axis: ArrayLike, at: ArrayLike = ORIGIN) -> Solid:
    """A solid drawn about z at the origin, moved to an axis through a point."""
    return solid.placed(pose(basis(axis), at))


def union(solids: Iterable[Solid]) -> Solid:
    return Union(tuple(solids))


def hull(*solids: Solid) -> Solid:
    return Hull(solids)


def extruded(outline: Outline, span: Span, chamfer: float = 0) -> Solid:
    """An outline in the x-y plane, as a plate over `span` along z."""
    back, front = sorted(map(float, span))
    return Extrusion(outline, (back, front), float(min(chamfer, (front - back) / 3)))


def turned(
    axis: ArrayLike,
    profile: Sequence[tuple[float, float]],
    at: ArrayLike = ORIGIN,
    segments: int = SEGMENTS,
    degrees: float = 360,
) -> Solid:
    """What a lathe makes of a closed profile of (radius, height) corners."""
    outline = tuple(complex(radius, height) for radius, height in profile)
    return aimed(Revolution(outline, segments, degrees), axis, at)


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
    x, y, z = ((float(low), float(high)) for low, high in spans)
    return Box((x, y, z), float(chamfer))


def hexagon(
    axis: ArrayLike, radius: float, span: Span, chamfer: float = 0, at: ArrayLike = ORIGIN
) -> Solid:
    """A nut or a bolt's head, with its corners at `radius`."""
    corners = radius * np.exp(1j * np.radians(range(0, 360, 60)))
    return aimed(extruded(tuple(corners.tolist()), span, chamfer), axis, at)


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
    places = np.array(centres, float)
    x, y, _ = (np.pad(places, ((0, 0), (0, 3 - places.shape[1]))) @ basis(axis)).T
    radii = np.broadcast_to(radius, len(places)).tolist()
    outline = around_circles((x + 1j * y).tolist(), radii, segments)
    return aimed(extruded(outline, span, chamfer), axis)


def ball(radius: float, at: ArrayLike = ORIGIN, segments: int = SEGMENTS) -> Solid:
    return Sphere(float(radius), segments).shifted(at)


def bent_bar(corners: ArrayLike, radius: float, bend: float) -> Solid:
    """A round bar through some corners, curving for a length `bend` either side of each."""
    return Sweep(tuple(map(as_vector, np.array(corners, float))), float(radius), float(bend))
