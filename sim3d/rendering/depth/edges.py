"""The edges that get a line: creases, and outlines as the camera sees them.

Smooth lines over them hide the steps of a frame that is not multisampled.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array
from sim3d.rendering.depth.patches import Singles
from sim3d.solids.meshes import Surface

_CREASE, _FLAT = np.cos(np.radians([28, 0.2]))
_CHAMFER = np.cos(np.radians(60))
OUTLINE, _CORNER, _BEVEL = 0.36, 0.55, 0.86
"""How light a line is, beside the faces that it parts."""
_HASH = np.sqrt([2.0, 3.0, 5.0]) * (1, np.e, np.pi)


class Edges(NamedTuple):
    """A surface's edges that are not flat."""

    planes: Singles
    """(faces, 4). A plane times a point is positive in front of the face."""
    faces: NDArray[np.int64]
    """(2, n): those on either side. At a border they are the same."""
    ends: NDArray[np.int64]
    """(2, n) vertices."""
    tones: Singles
    """A crease's lightness, or 0 for an edge that shows only as an outline."""
    lengths: Singles


def edges_of(surface: Surface, normals: Array) -> Edges:
    """Find them, given the surface's `face_normals`."""
    vertices, triangles = surface.vertices, surface.triangles
    lengths = np.sqrt(np.einsum("ij,ij->j", normals, normals))
    units = normals / np.maximum(lengths, np.finfo(float).tiny)
    offsets = np.einsum("ij,ji->j", units, vertices[triangles[:, 0]])
    planes = np.vstack([units, -offsets]).T.astype(np.float32, order="C")

    # Vertices are doubled along creases, so they are told apart by their places.
    welded = np.unique((vertices * _HASH).sum(axis=1), return_inverse=True)[1]
    starts, stops = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
    a, b = welded[starts], welded[stops]
    keys = np.minimum(a, b) * len(vertices) + np.maximum(a, b)
    order = np.argsort(keys)
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    one, other = order[firsts], order[np.append(firsts[1:], len(keys)) - 1]

    cosines = np.einsum("ij,ij->j", units.take(one // 3, axis=1), units.take(other // 3, axis=1))
    kept = (cosines < _FLAT) | (one == other)
    one, other, cosines = one[kept], other[kept], cosines[kept]
    # The smooth normals agree across an edge unless it is a crease, even beside a sliver.
    shaded = np.einsum("ij,ij->i", surface.normals[starts[one]], surface.normals[stops[other]])
    beyond = vertices[triangles[other // 3, (other + 2) % 3]] - vertices[starts[one]]
    hollow = np.einsum("ji,ij->i", units.take(one // 3, axis=1), beyond) > 0
    tones = np.select(
        [one == other, (cosines > _CREASE) | (shaded > _CREASE), cosines > _CHAMFER, hollow],
        [OUTLINE, 0, _BEVEL, OUTLINE],
        _CORNER,
    )
    faces, ends = np.array([one, other]) // 3, np.array([starts[one], stops[one]])
    lengths = np.linalg.norm(vertices[ends[0]] - vertices[ends[1]], axis=1)
    return Edges(planes, faces, ends, tones.astype(np.float32), lengths.astype(np.float32))


class Seen(NamedTuple):
    """The lines of one view."""

    numbers: NDArray[np.int64]
    """Which edges, counted through all the surfaces."""
    tones: Singles
    outlines: NDArray[np.bool_]
    """Which of them part a face that is seen from one that is not."""


class EdgeFinder:
    """Chooses among the edges of many surfaces at once."""

    def __init__(self, every: Sequence[Edges], shortest: float) -> None:
        """Bevels made of edges shorter than `shortest` are too fine to need a line."""
        self._planes = [edges.planes for edges in every]
        firsts = np.cumsum([0, *map(len, self._planes)])
        self._faces = np.hstack([e.faces + n for e, n in zip(every, firsts, strict=False)])
        self._tones = np.concatenate([edges.tones for edges in every])
        fine = np.concatenate([edges.lengths for edges in every]) < shortest
        self._creases = (self._tones > 0) & ~(fine & (self._tones == np.float32(_BEVEL)))

    def seen_from(self, eyes: Singles) -> Seen:
        """Given the eye in each surface's own coordinates, as (x, y, z, 1) or a direction."""
        facing = np.concatenate([p @ eye for p, eye in zip(self._planes, eyes, strict=True)]) > 0
        one, other = facing.take(self._faces)
        outlines = one != other
        numbers = np.flatnonzero(outlines | (one & self._creases))
        outlines = outlines[numbers]
        tones = np.where(outlines, np.float32(OUTLINE), self._tones[numbers])
        return Seen(numbers, tones, outlines)
