"""A part as a union of cells, each one primitive less the holes in it.

A question about one place then costs a few small meshes, however large the part is.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import product

import numpy as np
from manifold3d import Manifold, OpType
from numpy.typing import NDArray

from sim3d.model import solid as record
from sim3d.model.arrays import Array
from sim3d.model.parts import Part
from sim3d.model.solid import Solid
from sim3d.model.transforms import moved, unit
from sim3d.solids.meshes import outline
from sim3d.solids.meshing import meshed, posed

_MOST_POINTS = 2000
"""A hull with more vertices than this is slower to move about than its box is loose."""
_OUTLINES_KEPT = 512


def box_of(points: Array) -> Array:
    """The lowest and the highest corner of the box around some points (..., 3)."""
    across = np.ascontiguousarray(points.reshape(-1, 3).T)
    return np.array([across.min(axis=1), across.max(axis=1)])


def overlap(first: Array, second: Array) -> NDArray[np.bool_]:
    """Whether boxes (..., 2, 3) share any volume."""
    along = (first[..., 0, :] < second[..., 1, :]) & (second[..., 0, :] < first[..., 1, :])
    everywhere: NDArray[np.bool_] = along[..., 0] & along[..., 1] & along[..., 2]
    return everywhere


def bounding_points(mesh: Manifold) -> Array:
    """Points whose convex hull holds a mesh."""
    points = outline(mesh)
    return np.array(list(product(*box_of(points).T))) if len(points) > _MOST_POINTS else points


@lru_cache(_OUTLINES_KEPT)
def _outline(primitive: Solid) -> Array:
    return bounding_points(meshed(primitive))


def _points(primitive: Solid) -> Array:
    # Keeping a user's mesh as a key would keep it in memory.
    is_own = isinstance(primitive, record.Faceted)
    return bounding_points(meshed(primitive)) if is_own else _outline(primitive)


@dataclass(frozen=True, eq=False)
class Cell:
    """A primitive drawn in frame P, as it lies in its body B."""

    primitive: Solid
    X_BP: Array
    p_PQ: Array
    """Points whose convex hull holds the primitive."""
    holes: tuple["Cell", ...] = ()
    within: tuple[Solid, ...] = ()
    """Only what lies in all of these belongs to it."""
    _meshes: dict[tuple[int, ...], Manifold] = field(default_factory=dict, init=False)

    @cached_property
    def points(self) -> Array:
        return moved(self.X_BP, self.p_PQ)

    @cached_property
    def box(self) -> Array:
        return box_of(self.points)

    @cached_property
    def middle(self) -> Array:
        middle: Array = self.points.mean(axis=0)
        return middle

    @cached_property
    def axes(self) -> Array:
        """The primitive's own three directions, as rows."""
        return unit(self.X_BP[:3, :3].T)

    @cached_property
    def _hole_boxes(self) -> Array:
        return _boxes(self.holes)

    def mesh(self, box: Array) -> Manifold:
        """A mesh that is exact inside a box. Elsewhere it may lack holes."""
        near = tuple(np.flatnonzero(overlap(self._hole_boxes, box)).tolist())
        if near not in self._meshes:
            mesh = posed(meshed(self.primitive), self.X_BP)
            for bound in self.within:
                mesh ^= meshed(bound)
            if near:
                mesh -= joined([self.holes[each] for each in near], self.box)
            self._meshes[near] = mesh
        return self._meshes[near]


def joined(cells: Sequence[Cell], box: Array) -> Manifold:
    """One mesh of some cells, exact inside a box."""
    return Manifold.batch_boolean([cell.mesh(box) for cell in cells], OpType.Add)


def _boxes(cells: Sequence[Cell]) -> Array:
    return np.reshape([cell.box for cell in cells], (-1, 2, 3))


def _cells(solid: Solid, X_BS: Array) -> Iterator[Cell]:
    match solid:
        case record.Placed():
            yield from _cells(solid.solid, X_BS @ solid.matrix)
        case record.Union(solids):
            for each in solids:
                yield from _cells(each, X_BS)
        case record.Difference(blank, tool):
            holes = list(_cells(tool, X_BS))
            boxes = _boxes(holes)
            for cell in _cells(blank, X_BS):
                near = [holes[each] for each in np.flatnonzero(overlap(boxes, cell.box))]
                yield replace(cell, holes=(*cell.holes, *near)) if near else cell
        case record.Intersection(first, second):
            for cell in _cells(first, X_BS):
                yield replace(cell, within=(*cell.within, second.placed(X_BS)))
        case _:
            if len(points := _points(solid)):
                yield Cell(solid, X_BS, points)


def cells_of(part: Part) -> list[Cell]:
    return [cell for piece in part.pieces for cell in _cells(piece.solid, np.eye(4))]
