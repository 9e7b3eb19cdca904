"""What a plane cuts from the record of a solid, as exact lines and arcs."""

import math

import numpy as np

from sim3d.model import solid as record
from sim3d.model.arrays import Array
from sim3d.model.outlines import ArcEdge, Outline, SplineEdge, facets
from sim3d.model.solid import Solid
from sim3d.solids.flat.biarcs import arcs_through
from sim3d.solids.flat.edges import Edges
from sim3d.solids.flat.regions import shared, united, without

_SQUARE = 1e-9
"""In radians."""
_SAME = 1e-6
"""In millimetres."""


class NotFlatError(Exception):
    """A solid's walls are not square to the plane."""


def region_of(outline: Outline, scale: float) -> Edges:
    """All that an outline encloses. `scale` takes it to millimetres."""
    corners, sweeps = list[complex](), list[float]()
    for edge in outline:
        if isinstance(edge, ArcEdge):
            angles = edge.start + edge.sweep * np.array([0, 0.5, 1])
            corners += (scale * (edge.centre + edge.radius * np.exp(1j * angles))).tolist()
            sweeps += [edge.sweep / 2, edge.sweep / 2, 0]
        elif isinstance(edge, SplineEdge):
            places = edge.places + edge.places[:1] * (len(outline) == 1)
            arcs = arcs_through(scale * np.array(places))
            corners += [*arcs.start, arcs.end[-1]]
            sweeps += [*arcs.sweep, 0]
        else:
            corners.append(scale * edge)
            sweeps.append(0)
    distinct = np.abs(corners - np.roll(corners, -1)) > _SAME
    loop = Edges.loop(np.array(corners)[distinct], np.array(sweeps)[distinct])
    return loop if loop.area > 0 else loop.reversed()


def _rings(solid: record.Revolution, z: float, scale: float) -> Edges:
    a = facets(solid.outline)
    b = np.roll(a, -1)
    crossing = (a.imag <= z) != (b.imag <= z)
    a, b = a[crossing], b[crossing]
    radii = sorted(scale * (a + (b - a) * (z - a.imag) / (b - a).imag).real, reverse=True)
    circles = (Edges.circle(0, radius) for radius in radii if radius > _SAME)
    return Edges.joined(each.reversed() if k % 2 else each for k, each in enumerate(circles))


def _in_own_frame(solid: Solid, z: float, scale: float) -> Edges:
    match solid:
        case record.Extrusion(outline, (back, front)):
            return region_of(outline, scale) if back <= z <= front else Edges.joined([])
        case record.Box(((left, right), (low, high), span)):
            corners = (left + 1j * low, right + 1j * low, right + 1j * high, left + 1j * high)
            return _in_own_frame(record.Extrusion(corners, span), z, scale)
        case record.Revolution(degrees=360):
            return _rings(solid, z, scale)
    raise NotFlatError


def _lengthwise(solid: Solid, X_SB: Array) -> Edges:
    """An extrusion's cut by a plane along it: a strip for each stretch of the outline's inside."""
    if (
        not isinstance(solid, record.Extrusion)
        or abs(X_SB[2, 2]) > _SQUARE * np.abs(X_SB[2, :2]).max()
    ):
        raise NotFlatError
    normal = complex(*X_SB[2, :2])
    # Turned so that the plane is the x axis.
    region = region_of(solid.outline, abs(normal)).moved(1j * abs(normal) / normal, 1j * X_SB[2, 3])
    far = 2 * max(map(abs, region.box))
    above = shared(region, Edges.loop([-far, far, far + 1j * far, -far + 1j * far]))
    cuts = above[np.abs(above.at(0.5).imag) < _SAME]
    along, strips = -1j * normal / abs(normal) ** 2, []
    for a, b in zip(cuts.start.real, cuts.end.real, strict=True):
        ends = along * (np.array([a, b, b, a]) - 1j * X_SB[2, 3])
        x, y = X_SB[:2] @ [ends.real, ends.imag, np.repeat(solid.span, 2), np.ones(4)]
        strips.append(region_of(tuple((x + 1j * y).tolist()), 1))
    return Edges.joined(strips)


def section(solid: Solid, X_SB: Array) -> Edges:
    """Its cut by the x-y plane of frame S. The matrix also scales it to millimetres."""
    match solid:
        case record.Placed():
            return section(solid.solid, X_SB @ solid.matrix)
        case record.Union(solids):
            return united([section(each, X_SB) for each in solids])
        case record.Difference(blank, tool):
            return without(section(blank, X_SB), [section(tool, X_SB)])
        case record.Intersection(first, second):
            return shared(section(first, X_SB), section(second, X_SB))
    x, y = X_SB[0, :2] + 1j * X_SB[1, :2]
    if math.hypot(*X_SB[2, :2]) > _SQUARE * abs(X_SB[2, 2]):
        return _lengthwise(solid, X_SB)
    region = _in_own_frame(solid, -X_SB[2, 3] / X_SB[2, 2], abs(x))
    region = region if (y / x).imag > 0 else region.mirrored()
    return region.moved(x / abs(x), complex(*X_SB[:2, 3]))
