"""Solids as arrays of triangles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, product
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from manifold3d import Manifold
from numpy.typing import NDArray

from sim3d.model.arrays import Array
from sim3d.model.parts import Look, Part
from sim3d.model.transforms import moved, unit
from sim3d.solids.meshing import meshed_part, meshed_parts, meshed_pieces, posed

SHARP_DEGREES = 28
"""Faces that meet at more than this show a crisp edge."""
_WAYS = unit(np.array([way for way in product(range(-2, 3), repeat=3) if way > (0, 0, 0)], float))
"""The directions along which a sketch is bounded, at both ends."""


class Mesh(NamedTuple):
    vertices: Array
    triangles: NDArray[np.int64]


class Surface(NamedTuple):
    """The faces of a part that share a look, with vertices doubled along crisp edges."""

    look: Look | None
    vertices: Array
    normals: Array
    triangles: NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Sketch(Part):
    """A part for pictures alone. Its surfaces may overlap, and so enclose no one solid."""

    surfaces: list[Surface]
    outline: Array
    """Vertices that very nearly bound it in every pose."""
    anchors: list[Array]
    """For each vertex, the place that it moves with when refitted. Round things keep their axis."""


def outermost(vertices: Array) -> NDArray[np.int64]:
    """The numbers of the vertices that lie furthest out, in directions all round."""
    if not len(vertices):
        return np.zeros(0, np.int64)
    heights = _WAYS.astype(np.float32) @ (vertices - vertices[0]).astype(np.float32).T
    return np.unique([heights.argmin(axis=1), heights.argmax(axis=1)])


def joined(meshes: Sequence[Mesh | Surface]) -> Mesh:
    starts = accumulate((len(mesh.vertices) for mesh in meshes), initial=0)
    triangles = [mesh.triangles + start for mesh, start in zip(meshes, starts, strict=False)]
    return Mesh(
        np.concatenate([np.empty((0, 3)), *(mesh.vertices for mesh in meshes)]),
        np.concatenate([np.empty((0, 3), np.int64), *triangles]),
    )


def watertight_mesh(solid: Manifold) -> Mesh:
    """A closed mesh, in which neighbouring triangles share their vertices."""
    mesh = solid.to_mesh64()
    return Mesh(np.array(mesh.vert_properties[:, :3]), np.array(mesh.tri_verts, np.int64))


def outline(solid: Manifold) -> Array:
    """The vertices of a solid's convex hull, which bound it in every pose."""
    return watertight_mesh(solid.hull()).vertices


def outlines(parts: Mapping[str, Part]) -> dict[str, Array]:
    """For each part, points that bound it in every pose."""
    whole = meshed_parts({b: part for b, part in parts.items() if not isinstance(part, Sketch)})
    return {b: p.outline if isinstance(p, Sketch) else outline(whole[b]) for b, p in parts.items()}


def mesh_of(part: Part) -> Mesh:
    """All of a part's triangles. They are watertight unless it is a sketch."""
    return joined(part.surfaces) if isinstance(part, Sketch) else watertight_mesh(meshed_part(part))


def front_of(part: Part, X_WB: Array, x: float, y: float) -> float | None:
    """The greatest z of a posed part on the line through (x, y), if that meets it."""
    if not isinstance(part, Sketch):
        solid = posed(meshed_part(part), X_WB)
        *_, back, _, _, front = solid.bounding_box()
        hits = solid.ray_cast((x, y, 2 * front - back), (x, y, 2 * back - front))
        return max((hit.position[2] for hit in hits), default=None)
    vertices, triangles = mesh_of(part)
    u, v, z = (moved(X_WB, vertices) - (x, y, 0)).T
    a, b = triangles.T[[1, 2, 0]], triangles.T[[2, 0, 1]]
    shares = u[a] * v[b] - v[a] * u[b]
    areas = shares.sum(axis=0)
    met = (shares >= -1e-9 * areas).all(axis=0) & (areas > 1e-9 * areas.max(initial=0))
    heights = (shares[:, met] * z[triangles[met].T]).sum(axis=0) / areas[met]
    return float(heights.max()) if met.any() else None


_SURFACES: WeakKeyDictionary[Part, list[Surface]] = WeakKeyDictionary()


def surfaces(part: Part) -> list[Surface]:
    """A part ready to draw. It is worked out once."""
    if isinstance(part, Sketch):
        return part.surfaces
    if part not in _SURFACES:
        _SURFACES[part] = surfaces_of(meshed_part(part), part)
    return _SURFACES[part]


def surfaces_of(solid: Manifold, part: Part, cut: Look | None = None) -> list[Surface]:
    """Of a part's solid, or of what is left of it. Faces that no piece has get the look `cut`."""
    mesh = solid.calculate_normals(SHARP_DEGREES).to_mesh64()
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
            runs.setdefault(looks.get(int(source), cut), []).append(run)
    result = []
    for look, faces in runs.items():
        used, renumbered = np.unique(np.concatenate(faces), return_inverse=True)
        result.append(
            Surface(look, properties[used, :3], properties[used, 3:6], renumbered.reshape(-1, 3))
        )
    return result
