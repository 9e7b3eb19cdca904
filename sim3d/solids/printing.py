"""Solids made ready for a slicer: meshes that survive rounding, and a layout on the bed."""

from collections.abc import Sequence

import numpy as np
from manifold3d import Manifold
from scipy.spatial import KDTree

from sim3d.model.arrays import Array
from sim3d.model.transforms import basis
from sim3d.solids.meshes import Mesh, watertight_mesh

_RESOLUTION = 1e-6
"""As a share of the largest coordinate: about ten steps of a single-precision number."""
_MOST_NUDGES = 20
_FACES_TRIED = 40
_BED_WIDTH, _SPACING = 200.0, 5.0
"""In millimetres."""


def printable_mesh(solid: Manifold) -> Mesh:
    """A mesh that stays closed in single precision, when vertices are matched by position."""
    resolution = _RESOLUTION * float(np.abs(solid.bounding_box()).max())
    vertices, triangles = watertight_mesh(solid.as_original().simplify(2 * resolution))
    # Where a solid touches itself, distinct vertices coincide. Each retreats into its own faces.
    for _ in range(_MOST_NUDGES):
        crowded = np.unique(KDTree(vertices).query_pairs(resolution, output_type="ndarray"))
        if not len(crowded):
            break
        corners, inward = vertices[triangles], np.zeros_like(vertices)
        np.add.at(inward, triangles, corners.mean(axis=1, keepdims=True) - corners)
        lengths = np.linalg.norm(inward[crowded], axis=1, keepdims=True)
        vertices[crowded] += 2 * resolution * inward[crowded] / np.where(lengths > 0, lengths, 1)
    return Mesh(vertices, triangles)


def _resting_side(mesh: Mesh) -> Array:
    """The outward normal of the flat face on which the mesh stands widest and lowest."""
    corners = mesh.vertices[mesh.triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1)
    corners, normals, areas = (each[areas > 0] for each in (corners, normals, areas))
    normals /= areas[:, None]
    side = np.unique(normals.round(3) + 0.0, axis=0, return_inverse=True)[1].ravel()
    largest = np.argsort(-np.bincount(side, areas), kind="stable")[:_FACES_TRIED]
    ways = [normals[np.argmax(areas * (side == each))] for each in largest]
    flatness = 1e-4 * np.ptp(mesh.vertices, axis=0).max()

    def steadiness(way: Array) -> float:
        heights = corners @ way
        footprint = areas[heights.min(axis=1) > heights.max() - flatness].sum()
        return float(footprint / np.ptp(heights) ** 2)

    down: Array = max(ways, key=steadiness)
    return down


def _laid_flat(mesh: Mesh) -> Mesh:
    """The mesh standing on z = 0, turned to take little room, with its box's corner at 0."""
    vertices = mesh.vertices @ basis(-_resting_side(mesh))
    plan = vertices[:, 0] + 1j * vertices[:, 1]
    turns = np.exp(1j * np.radians(np.arange(180)))
    plan = plan * min(turns, key=lambda turn: np.ptp((plan * turn).imag))
    vertices = np.column_stack([plan.real, plan.imag, vertices[:, 2]])
    return Mesh(vertices - vertices.min(axis=0), mesh.triangles)


def on_the_bed(meshes: Sequence[Mesh]) -> list[tuple[Mesh, Array]]:
    """Each mesh laid flat, and where to move it so that all lie apart in rows."""
    flat = [_laid_flat(mesh) for mesh in meshes]
    sizes = np.array([mesh.vertices.max(axis=0)[:2] + _SPACING for mesh in flat])
    width = max(_BED_WIDTH, sizes[:, 0].max(), sizes.prod(axis=1).sum() ** 0.5)
    places = np.zeros((len(flat), 3))
    x = y = next_row = 0.0
    for index in np.argsort(-sizes[:, 1], kind="stable"):
        if x + sizes[index, 0] > width:
            x, y = 0.0, next_row
        places[index, :2] = x + _SPACING, y + _SPACING
        x, next_row = x + sizes[index, 0], max(next_row, y + sizes[index, 1])
    return list(zip(flat, places, strict=True))
