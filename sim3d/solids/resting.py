"""Which way up a piece prints best."""

import numpy as np
from manifold3d import Manifold
from scipy.spatial import ConvexHull

from sim3d.model.arrays import Array
from sim3d.model.transforms import basis
from sim3d.solids.meshes import Mesh, watertight_mesh

_SIDES_TRIED = 24
_LEANS = np.sin(np.radians([30, 55]))
"""From the vertical: up to the first a face prints well, and past the second only on supports."""
_FLATNESS = 5e-5
"""What lies this near the bed, as a share of the piece's size, touches it."""
_FIRST_SLICE, _THINNEST_LINE = 0.1, 0.6
"""In millimetres: the middle of the first layer, and the least width that is sure to print."""
_SLENDEREST = 6
"""A piece taller than this many widths of its foot may be knocked over."""
_OVERHANG_COST, _HEIGHT_COST, _SLENDERNESS_COST, _HALF_FOOT_COST = 0.5, 0.1, 0.05, 0.07
_TOPPLING_COST = 0.15
"""Each beside the cost of supports as large as the piece itself."""
_POINT = 1e-6
"""The foot of a piece that balances on a point or an edge, as a share of its surface."""


def area_vectors(mesh: Mesh) -> Array:
    """Each triangle's outward normal, as long as its area."""
    a, b, c = mesh.vertices[mesh.triangles.T]
    return np.cross(b - a, c - a) / 2


def resting_side(solid: Manifold) -> Array:
    """The way down for a solid in millimetres: for few supports, a broad foot and little height."""
    mesh = watertight_mesh(solid)
    vectors = area_vectors(mesh)
    areas = np.linalg.norm(vectors, axis=1)
    corners = mesh.vertices[mesh.triangles]
    origin = mesh.vertices[0]
    cones = np.sum((corners[:, 0] - origin) * vectors, axis=1) / 3
    surface, volume = areas.sum(), cones.sum()
    corners = corners - cones @ (corners.sum(axis=1) + origin) / (4 * volume)
    size = np.sqrt(surface)

    def cost(down: Array) -> float:
        heights = corners @ -down
        heights -= heights.min()
        shadows = vectors @ down
        touching = (shadows > 0) & (heights.max(axis=1) < _FLATNESS * size)
        need = np.interp(shadows / np.where(areas > 0, areas, 1), _LEANS, (0, 1))
        hanging = np.where(touching, 0, need * shadows)
        foot, overhang = shadows[touching].sum(), hanging.sum()
        supports = hanging @ heights.mean(axis=1)
        slenderness = heights.max() / np.sqrt(foot + overhang + _POINT * surface)
        return float(
            np.log1p(supports / volume)
            + _OVERHANG_COST * overhang / surface
            + _HEIGHT_COST * heights.max() / size
            + _SLENDERNESS_COST * max(0, slenderness - _SLENDEREST)
            + _TOPPLING_COST * _topples(corners[heights < _FLATNESS * size], down)
            - _HALF_FOOT_COST * np.log2(foot / surface + _POINT)
        )

    hull = ConvexHull(mesh.vertices)
    hull_areas = np.linalg.norm(
        area_vectors(Mesh(mesh.vertices, hull.simplices.astype(np.int64))), axis=1
    )
    real = areas > 0
    faces = _largest_sides(vectors[real] / areas[real, None], areas[real])
    sides = sorted([*faces, *_largest_sides(hull.equations[:, :3], hull_areas)], key=cost)
    return next((down for down in sides if _has_first_layer(solid, down)), sides[0])


def upright(solid: Manifold, down: Array) -> Manifold:
    """The solid turned so that `down` is -z."""
    return solid.transform(np.column_stack([basis(-down).T, np.zeros(3)]).copy(order="C"))


def _has_first_layer(solid: Manifold, down: Array) -> bool:
    """A slicer refuses a whole plate if one piece on it has none."""
    standing = upright(solid, down)
    section = standing.slice(standing.bounding_box()[2] + _FIRST_SLICE)
    return not section.offset(-_THINNEST_LINE / 2).is_empty()


def _topples(foot: Array, down: Array) -> bool:
    """Whether the centre of mass, at the origin, lies beyond those points on the bed."""
    x, y, _ = (foot @ basis(down)).T
    bearings = np.sort(np.arctan2(y, x))
    return bool(np.diff(bearings, append=bearings[0] + 2 * np.pi).max() > np.pi)


def _largest_sides(normals: Array, areas: Array) -> list[Array]:
    """The directions that most of a surface faces."""
    side = np.unique(normals.round(3) + 0.0, axis=0, return_inverse=True)[1].ravel()
    largest = np.argsort(-np.bincount(side, areas), kind="stable")[:_SIDES_TRIED]
    return [normals[np.argmax(np.where(side == each, areas, -1))] for each in largest]


def laid_down(mesh: Mesh, down: Array) -> Mesh:
    """The mesh standing on z = 0, on that side."""
    vertices = mesh.vertices @ basis(-down)
    return Mesh(vertices - vertices.min(axis=0), mesh.triangles)
