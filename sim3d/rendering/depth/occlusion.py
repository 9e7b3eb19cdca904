"""How much of the room's light a part's creases and bores lose. It is baked once for each part.

A point is as dark as there is surface crowding the space just above it. That is kept in a small
volume round the part and not in its vertices, of which a flat face has too few.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array
from sim3d.rendering.depth.patches import Patches, Singles, blurred
from sim3d.solids.meshes import Surface

LIFT = 2.3
"""How far above a surface its crowding is read, in cells."""
_BLUR = (1, 1)
_BORDER = 5
_OWN, _DARKEST = 0.04, 0.46
"""Area in a cell, in cells' faces: what a flat face gives itself, and what takes all the light."""
_LONG, _UNSEEN = 2.0, 12
"""A triangle is probed if it spans this many cells, for a difference of this many levels."""
_PROBES = np.array([k for k in product(range(5), repeat=3) if sum(k) == 4 and max(k) < 4], "f4") / 4


class Occlusion(NamedTuple):
    darkness: NDArray[np.uint8]
    """By z, y and x."""
    corner: Array
    cell: float


def occlusion_of(surfaces: Sequence[Patches], cell: float) -> Occlusion:
    places = np.hstack([each.places for each in surfaces])
    areas = np.concatenate([np.full(s.places.shape[1], s.area / cell**2, "f4") for s in surfaces])
    corner = places.min(axis=1) - _BORDER * cell
    x, y, z = cells = ((places - corner[:, None]) / cell).astype(np.int32)
    width, height, depth = (cells.max(axis=1) + 1 + _BORDER).tolist()
    grid = np.zeros((depth, height, width), np.float32)
    np.add.at(grid.ravel(), (z * height + y) * width + x, areas)
    crowding = blurred(grid, _BLUR, (0, 1, 2))
    crowding -= _OWN
    crowding *= 1 / (_DARKEST - _OWN)
    crowding.clip(0, 1, out=crowding)
    crowding *= 255 * crowding * (3 - 2 * crowding)  # eased, which hides the patches' grain
    return Occlusion(crowding.astype(np.uint8), corner.astype(float), cell)


def darkened(surface: Surface, occlusion: Occlusion) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
    """The darkness at each vertex, and the triangles that are too long for that to serve.

    Only those must read the volume at each pixel, which is slow without a GPU.
    """
    darkness, corner, cell = occlusion
    places = ((surface.vertices - corner) / cell + LIFT * surface.normals).T.astype(np.float32)
    strides = np.array(darkness.strides[::-1], np.int32)

    def at(cells: Singles) -> NDArray[np.uint8]:
        x, y, z = cells.astype(np.int32)
        numbers: NDArray[np.int32] = x * strides[0] + y * strides[1] + z * strides[2]
        return darkness.ravel().take(numbers, mode="clip")

    # Between the middles of cells, as OpenGL reads them.
    low = np.floor(places - 0.5)
    far, own = places - 0.5 - low, np.zeros(len(surface.vertices), np.float32)
    for step in product((0, 1), repeat=3):
        u, v, w = (share if up else 1 - share for share, up in zip(far, step, strict=True))
        own += u * v * w * at(low + np.array(step, np.float32)[:, None])

    a, b, c = (places.take(column, axis=1) for column in surface.triangles.T)
    long = np.flatnonzero(np.maximum(np.abs(a - b), np.abs(a - c)).max(axis=0) > _LONG)
    ends, values = np.array([a[:, long], b[:, long], c[:, long]]), own[surface.triangles[long].T]
    uneven = np.zeros(len(surface.triangles), bool)
    for shares in _PROBES:
        found = at(np.einsum("i,ijk->jk", shares, ends))
        uneven[long] |= np.abs(found - np.einsum("i,ik->k", shares, values)) > _UNSEEN
    return own.astype(np.uint8), uneven
