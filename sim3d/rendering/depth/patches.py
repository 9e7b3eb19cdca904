"""A surface as small patches spread evenly over it, and grids that gather them.

Shadows and darkened creases are both blurred counts of patches.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array
from sim3d.solids.meshes import Surface

Singles: TypeAlias = NDArray[np.float32]

# Multiples of these fill a square more evenly than random numbers do (Roberts' R2 sequence).
_STEPS = 1 / 1.324717957244746, 1 / 1.324717957244746**2


class Patches(NamedTuple):
    places: Singles
    """(3, n)."""
    normals: Singles
    """(3, n)."""
    area: float
    """Of each."""


def face_normals(surface: Surface) -> Array:
    """(3, triangles), each twice as long as its triangle's area."""
    a, b, c = (surface.vertices.T.take(corner, axis=1) for corner in surface.triangles.T)
    (x, y, z), (u, v, w) = b - a, c - a
    return np.array([y * w - z * v, z * u - x * w, x * v - y * u])


def patches_of(surface: Surface, normals: Array, area: float) -> Patches:
    """Patches of about this area, given the surface's `face_normals`."""
    doubled = np.sqrt(np.einsum("ij,ij->j", normals, normals))
    running = np.cumsum(doubled) / 2
    count = max(1, round(running[-1] / area))
    each = running[-1] / count
    faces = np.searchsorted(running, (np.arange(count) + 0.5) * each)
    along, across = np.modf(np.outer(_STEPS, np.arange(count)))[0]
    folded = along + across > 1
    along, across = np.abs(folded - along), np.abs(folded - across)
    a, b, c = (surface.vertices.T.take(corner, axis=1) for corner in surface.triangles[faces].T)
    places = a + along * (b - a) + across * (c - a)
    units = normals[:, faces] / np.maximum(doubled[faces], np.finfo(float).tiny)
    return Patches(places.astype(np.float32), units.astype(np.float32), float(each))


def blurred(grid: Singles, steps: Sequence[int], axes: Sequence[int]) -> Singles:
    """Blur by the weights 1/4, 1/2, 1/4 at each of these steps, in cells.

    The variance is half the sum of the steps' squares, and nothing spreads further than their
    sum. The grid must be empty that near its border, since it is blurred as one long row.
    """
    row = grid.ravel()
    for axis in axes:
        for step in steps:
            reach = step * grid.strides[axis] // grid.itemsize
            spread = row + row
            spread[reach:] += row[:-reach]
            spread[:-reach] += row[reach:]
            row = spread
    return (row * np.float32(0.25 ** (len(axes) * len(steps)))).reshape(grid.shape)
