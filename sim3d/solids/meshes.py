"""Solids as arrays of triangles."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from manifold3d import Manifold
from numpy.typing import NDArray

from sim3d.model.arrays import Array
from sim3d.model.parts import Look, Part
from sim3d.solids.meshing import meshed_part, meshed_pieces

_SHARP_DEGREES = 28
"""Faces that meet at more than this show a crisp edge."""


class Mesh(NamedTuple):
    vertices: Array
    triangles: NDArray[np.int64]


class Surface(NamedTuple):
    """The faces of a part that share a look, with vertices doubled along crisp edges."""

    look: Look | None
    vertices: Array
    normals: Array
    triangles: NDArray[np.int64]


def watertight_mesh(solid: Manifold) -> Mesh:
    """A closed mesh, in which neighbouring triangles share their vertices."""
    mesh = solid.to_mesh64()
    return Mesh(np.array(mesh.vert_properties[:, :3]), np.array(mesh.tri_verts, np.int64))


def outline(solid: Manifold) -> Array:
    """The vertices of a solid's convex hull, which bound it in every pose."""
    return watertight_mesh(solid.hull()).vertices


_SURFACES: WeakKeyDictionary[Part, list[Surface]] = WeakKeyDictionary()


def surfaces(part: Part) -> list[Surface]:
    """A part ready to draw. It is worked out once."""
    if part not in _SURFACES:
        _SURFACES[part] = _surfaces(part)
    return _SURFACES[part]


def _surfaces(part: Part) -> list[Surface]:
    mesh = meshed_part(part).calculate_normals(_SHARP_DEGREES).to_mesh64()
    properties, triangles = np.array(mesh.vert_properties), np.array(mesh.tri_verts, np.int64)
    looks = {
        source.original_id(): piece.look
        for source, piece in zip(meshed_pieces(part), part.pieces, strict=True)
    }
    runs: dict[Look | None, list[NDArray[np.int64]]] = {}
    for source, run in zip(
        mesh.run_original_id, np.split(triangles, mesh.run_index[1:-1] // 3), strict=True
    ):
        if len(run):
            runs.setdefault(looks[int(source)], []).append(run)
    result = []
    for look, faces in runs.items():
        used, renumbered = np.unique(np.concatenate(faces), return_inverse=True)
        result.append(
            Surface(look, properties[used, :3], properties[used, 3:6], renumbered.reshape(-1, 3))
        )
    return result
