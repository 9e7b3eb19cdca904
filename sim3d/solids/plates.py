"""Pieces that lie flat, arranged on a printer's bed. Lengths are in millimetres."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import ConvexHull

from sim3d.model.arrays import Array
from sim3d.solids.bed import SPACING, Bed
from sim3d.solids.meshes import Mesh

_USUAL_WIDTH, _ROUNDING = 200.0, 1e-6
_TURNS = np.exp(1j * np.radians(np.arange(180)))

Plate = dict[int, tuple[float, float]]
"""For the number of each piece on it, where the corner of its box goes."""


def turned(mesh: Mesh, bed: Bed | None = None) -> Mesh:
    """Turned about z to take little room, or aslant if it fits only so. Its box starts at 0."""
    plan = mesh.vertices[:, 0] + 1j * mesh.vertices[:, 1]
    outlines = np.outer(_TURNS, plan[ConvexHull(mesh.vertices[:, :2]).vertices])
    widths, depths = np.ptp(outlines.real, axis=1), np.ptp(outlines.imag, axis=1)
    too_large = np.zeros(len(_TURNS), bool)
    if bed:
        too_large = (widths + 2 * SPACING > bed.width) | (depths + 2 * SPACING > bed.depth)
    plan = plan * _TURNS[np.lexsort((widths * depths, depths > widths, too_large))[0]]
    vertices = np.column_stack([plan.real, plan.imag, mesh.vertices[:, 2]])
    return Mesh(vertices - vertices.min(axis=0), mesh.triangles)


def one_plate(meshes: Sequence[Mesh]) -> Plate:
    """All of them apart, on a plate as large as that takes."""
    sizes = _sizes(meshes)
    width = max(_USUAL_WIDTH - SPACING, sizes[:, 0].max(), sizes.prod(axis=1).sum() ** 0.5)
    (plate,) = _packed(dict(enumerate(sizes.tolist())), width, math.inf)
    return {number: (x + SPACING, y + SPACING) for number, (x, y) in plate.items()}


def plates(meshes: Sequence[Mesh], bed: Bed) -> list[Plate]:
    """As many plates as they fill, each centred. Those that the bed cannot hold share the last."""
    sizes = _sizes(meshes)
    held = {
        number: sizes[number].tolist()
        for number, mesh in enumerate(meshes)
        if bed.holds(mesh.vertices)
    }
    result = []
    for plate in _packed(held, bed.width - SPACING, bed.depth - SPACING):
        used = np.max([sizes[number] + place for number, place in plate.items()], axis=0) - SPACING
        dx, dy = ((bed[:2] - used) / 2).tolist()
        result.append({number: (x + dx, y + dy) for number, (x, y) in plate.items()})
    if others := [number for number in range(len(meshes)) if number not in held]:
        places = one_plate([meshes[number] for number in others])
        result.append({others[index]: place for index, place in places.items()})
    return result


def _sizes(meshes: Sequence[Mesh]) -> Array:
    return np.array([np.ptp(mesh.vertices[:, :2], axis=0) + SPACING for mesh in meshes])


class _Space(NamedTuple):
    front: float
    left: float
    back: float
    right: float

    def contains(self, other: "_Space") -> bool:
        return (
            self.front <= other.front
            and self.left <= other.left
            and self.back >= other.back
            and self.right >= other.right
        )

    def around(self, taken: "_Space") -> Iterator["_Space"]:
        """The largest rectangles that are left of it. They may overlap each other."""
        sides = (
            self._replace(back=min(self.back, taken.front)),
            self._replace(right=min(self.right, taken.left)),
            self._replace(front=max(self.front, taken.back)),
            self._replace(left=max(self.left, taken.right)),
        )
        return (side for side in sides if side.front < side.back and side.left < side.right)


def _packed(sizes: Mapping[int, Sequence[float]], width: float, depth: float) -> Iterator[Plate]:
    """Maximal rectangles: each box, largest first, takes the foremost space that it fits."""
    waiting = sorted(sizes, key=lambda number: -math.prod(sizes[number]))
    while waiting:
        plate: Plate = {}
        free = {_Space(0, 0, depth + _ROUNDING, width + _ROUNDING)}
        for number in waiting:
            w, d = sizes[number]
            if room := [s for s in free if s.left + w <= s.right and s.front + d <= s.back]:
                y, x, *_ = min(room)
                plate[number] = x, y
                left = {side for s in free for side in s.around(_Space(y, x, y + d, x + w))}
                free = {s for s in left if not any(t != s and t.contains(s) for t in left)}
        waiting = [number for number in waiting if number not in plate]
        yield plate
