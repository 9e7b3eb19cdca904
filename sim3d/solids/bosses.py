"""Bosses that would hold a link or a gear off the bed, parted off to be printed beside it."""

import numpy as np
from manifold3d import Manifold

from sim3d.model.arrays import Array, Complex
from sim3d.solids.meshes import watertight_mesh
from sim3d.solids.resting import area_vectors, upright

_THINNEST, _KERF = 0.3, 1e-3
"""In millimetres: the least that prints as a piece, and a cut's distance from its face."""
_LEAST_GAIN = 1.5
"""A cut must make the piece's foot this many times as large."""
_MOST_PARTED = 0.3
"""As a share of the piece's volume."""
_ROUND, _WIDEST_BORE = 0.95, 0.6
"""Shares of the circle round a boss: the least that it fills, and the most that its bore takes."""


def parted(solid: Manifold, down: Array) -> tuple[Manifold, list[Manifold]]:
    """A solid in millimetres without the bosses under its lower face, and those bosses.

    Only round, bored ones come off, since their pin centres them again. Whatever stands too
    little proud to be printed apart is planed away.
    """
    mesh = watertight_mesh(solid)
    vectors, heights = area_vectors(mesh), mesh.vertices @ -down
    shadows = vectors @ down
    flat = shadows > (1 - 1e-6) * np.linalg.norm(vectors, axis=1)
    levels, areas = heights[mesh.triangles[flat, 0]], shadows[flat]
    bed = heights.min()
    foot = areas[levels < bed + _KERF].sum()
    best: tuple[Manifold, list[Manifold]] = solid, []
    for level in np.unique(levels[levels > bed + _KERF].round(4)):
        gain = areas[np.abs(levels - level) < _KERF].sum()
        if gain < (_LEAST_GAIN - 1) * foot:
            continue
        below = solid.trim_by_plane(tuple(down), _KERF - level)
        rest = solid.trim_by_plane(tuple(-down), level + _KERF)
        lumps = [lump for lump in below.decompose() if _depth(lump, down) >= _THINNEST]
        if (
            below.volume() > _MOST_PARTED * solid.volume()
            or not all(_is_boss(lump, down) for lump in lumps)
            or len(rest.decompose()) != 1
        ):
            break
        best, foot = (rest, lumps), foot + gain
    return best


def _depth(lump: Manifold, down: Array) -> float:
    return float(np.ptp(watertight_mesh(lump).vertices @ down))


def _is_boss(lump: Manifold, down: Array) -> bool:
    contours = upright(lump, down).project().to_polygons()
    if len(contours) != 2:
        return False
    bore, rim = sorted((each[:, 0] + 1j * each[:, 1] for each in contours), key=_area)
    centre = complex(*((part.min() + part.max()) / 2 for part in (rim.real, rim.imag)))
    circle = np.pi * np.abs(rim - centre).max() ** 2
    is_central = abs(bore.mean() - centre) < np.abs(bore - centre).min()
    return bool(is_central and _area(rim) > _ROUND * circle and _area(bore) < _WIDEST_BORE * circle)


def _area(contour: Complex) -> float:
    return abs(float(np.sum(contour.conj() * np.roll(contour, -1)).imag)) / 2
