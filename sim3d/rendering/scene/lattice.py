"""Points on a surface that do not depend on how it is cut into triangles.

A mesh's triangles differ with the processor's rounding. A view that is chosen from these points
does not.
"""

import numpy as np

from sim3d.model.transforms import rotation, unit
from sim3d.rendering.depth.patches import Patches
from sim3d.solids.meshes import Surface

_R_LB = rotation(tuple(unit(np.array([0.53, 0.29, 0.8]))), 0.47)
"""The lattice lies askew in the body, so that no face or edge of a tidy part lines up with it."""
_OFFSET = 0.37
"""In steps of the lattice, to keep its lines off the origin."""
_MEAN_SLANT = 0.83
"""The largest component of a unit normal, averaged over all directions."""


def pierced(surface: Surface, area: float) -> Patches:
    """Where the lines of a cubic lattice pierce it: about one point for each `area`.

    A face takes only the lines that run most nearly along its normal. Each normal is lengthened
    as far as its points are thinned by the face's slant.
    """
    step = np.sqrt(area * _MEAN_SLANT)
    vertices = _R_LB @ surface.vertices.T / step + _OFFSET
    # Most triangles are small. One that holds a line reaches into other cells along two axes.
    cells = np.floor(vertices).astype(np.int32)
    a, b, c = (cells.take(corner, axis=1) for corner in surface.triangles.T)
    corners = vertices.T[surface.triangles[((a != b) | (a != c)).sum(axis=0) >= 2]]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    along = np.abs(normals).argmax(axis=1)
    flat = np.take_along_axis(corners, (along[:, None, None] + [1, 2]) % 3, axis=2)

    # Try every line within each triangle's bounding rectangle.
    low = np.ceil(flat.min(axis=1))
    columns, rows = (np.floor(flat.max(axis=1)) - low + 1).astype(int).T
    counts = columns * rows
    faces = np.repeat(np.arange(len(counts)), counts)
    place = np.arange(len(faces)) - (np.cumsum(counts) - counts)[faces]
    lines = low[faces] + np.column_stack(np.divmod(place, rows[faces]))

    x, y = np.moveaxis(flat[faces] - lines[:, None], 2, 0)
    weights = x[:, [1, 2, 0]] * y[:, [2, 0, 1]] - y[:, [1, 2, 0]] * x[:, [2, 0, 1]]
    is_inside = (weights > 0).all(axis=1) | (weights < 0).all(axis=1)
    faces, weights = faces[is_inside], weights[is_inside]

    points = np.einsum("ij,ijk->ik", weights / weights.sum(axis=1, keepdims=True), corners[faces])
    shares = _MEAN_SLANT * normals[faces] / np.abs(normals[faces]).max(axis=1, keepdims=True)
    p_B, n_B = (points - _OFFSET) * step @ _R_LB, shares @ _R_LB
    return Patches(p_B.T.astype(np.float32), n_B.T.astype(np.float32), area)
