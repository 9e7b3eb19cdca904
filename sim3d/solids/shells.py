"""The shaded faces of turned and extruded shapes, straight from their outlines.

They are what manifold3d would give, at a fraction of its cost and without its booleans.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from manifold3d import Manifold, triangulate
from numpy.typing import NDArray

from sim3d.model.arrays import TURN, Array, Complex
from sim3d.model.solid import Span
from sim3d.solids.meshes import SHARP_DEGREES, Surface, joined

FEWEST_SEGMENTS = math.ceil(360 / SHARP_DEGREES)
"""With fewer, a turned shape has crisp edges along it."""
_SMOOTH = math.cos(math.radians(SHARP_DEGREES))


class _Loop(NamedTuple):
    """A polygon whose sharp corners are doubled, once for the normal of each side."""

    corners: NDArray[np.int64]
    normals: Complex
    starts: NDArray[np.int64]
    """For each side, the doubled corner at which it starts. It ends at the next."""
    mitres: Complex
    """For each corner, the step that moves both its sides in by 1."""


def _loop(places: Complex) -> _Loop:
    """The material lies to the left of each side."""
    numbers = np.arange(len(places))
    behind = places - places[numbers - 1]
    before = -1j * behind / np.abs(behind)
    after = before[numbers + 1 - len(places)]
    cosines, between = (after * before.conj()).real, after + before
    sharp = cosines < _SMOOTH
    corners, starts = np.repeat(numbers, 1 + sharp), numbers + np.cumsum(sharp)
    normals = before[corners]
    normals[starts] = np.where(sharp, after, between)
    return _Loop(corners, normals / np.abs(normals), starts, -between / (1 + cosines + 1e-300))


def _spatial(places: Complex, z: Array | float) -> Array:
    points = np.empty((*np.broadcast(places, z).shape, 3))
    points[..., 0], points[..., 1], points[..., 2] = places.real, places.imag, z
    return points.reshape(-1, 3)


def together(surfaces: Sequence[Surface]) -> Surface:
    """With the look of the first."""
    if len(surfaces) == 1:
        return surfaces[0]
    vertices, triangles = joined(surfaces)
    normals = np.concatenate([each.normals for each in surfaces])
    return Surface(surfaces[0].look, vertices, normals, triangles)


def shell_of(solid: Manifold) -> Surface:
    mesh = solid.calculate_normals(SHARP_DEGREES).to_mesh64()
    values = np.array(mesh.vert_properties).reshape(-1, 6)
    return Surface(None, values[:, :3], values[:, 3:], np.array(mesh.tri_verts, np.int64))


@cache
def _round(segments: int) -> tuple[Complex, NDArray[np.int64], NDArray[np.int64]]:
    """The directions of a circle's corners, their numbers, and the number after each."""
    steps = np.arange(segments)
    return np.exp(1j * TURN * steps / segments), steps, (steps + 1) % segments


def turned_shell(profile: Complex, segments: int) -> Surface:
    """An anticlockwise polygon of places radius + i * height, turned once about z."""
    loop, (ways, steps, onward) = _loop(profile), _round(segments)
    places, normals = profile[loop.corners, None], loop.normals[:, None]
    off_axis = places.real[:, 0] > 1e-9 * places.real.max()
    # At the axis all the corners of a ring are one, so half of its triangles have no area.
    a, b = loop.starts, (loop.starts + 1) % len(places)
    first = np.stack([a, a, b], axis=1)[off_axis[a], None] * segments
    second = np.stack([a, b, b], axis=1)[off_axis[b], None] * segments
    triangles = np.concatenate(
        [
            first + np.stack([steps, onward, onward], axis=1),
            second + np.stack([steps, onward, steps], axis=1),
        ]
    )
    return Surface(
        None,
        _spatial(places.real * ways, places.imag),
        _spatial(normals.real * ways, normals.imag),
        triangles.reshape(-1, 3),
    )


def _wall(places: Complex, span: Span, chamfer: float) -> tuple[Surface, Complex]:
    """The wall along a polygon, and the polygon in which that ends at both faces."""
    loop, (back, front) = _loop(places), span
    lip, slope = places + chamfer * loop.mitres, math.sqrt(0.5)
    rings, heights, rises = [places, places], [back + chamfer, front - chamfer], [0.0, 0.0]
    if chamfer:
        rings = [lip, places, *rings, places, lip]
        heights = [back, heights[0], *heights, heights[1], front]
        rises = [-slope, -slope, *rises, slope, slope]
    count, rise = len(loop.corners), np.array(rises)[:, None]
    a, b = loop.starts, (loop.starts + 1) % count
    band = np.stack([a, b, b + count, a, b + count, a + count], axis=1)
    triangles = np.add.outer(count * np.arange(0, len(rings), 2), band).reshape(-1, 3)
    vertices = _spatial(np.array(rings)[:, loop.corners], np.array(heights)[:, None])
    normals = _spatial(np.sqrt(1 - rise**2) * loop.normals, rise)
    return Surface(None, vertices, normals, triangles), lip


def extruded_shell(
    rim: Complex, span: Span, chamfer: float, holes: Sequence[Complex] = ()
) -> Surface:
    """A plate with a chamfered rim. Its holes are anticlockwise too, and clear of all else."""
    walls, loops = zip(
        _wall(rim, span, chamfer), *(_wall(hole[::-1], span, 0) for hole in holes), strict=True
    )
    polygons = [_spatial(each - rim[0], 0)[:, :2].copy() for each in loops]
    places, face = np.concatenate(loops), np.array(triangulate(polygons), np.int64)
    faces = [
        Surface(None, _spatial(places, z), _spatial(0 * places, side), face[:, ::side])
        for z, side in zip(span, (-1, 1), strict=True)
    ]
    return together([*walls, *faces])
