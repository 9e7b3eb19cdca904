"""Solids as meshes that survive a file's rounding."""

import numpy as np
from manifold3d import Manifold
from scipy.spatial import KDTree

from sim3d.solids.meshes import Mesh, watertight_mesh

_RESOLUTION = 1e-6
"""As a share of the largest coordinate: about ten steps of a single-precision number."""
_MOST_NUDGES = 20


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
