"""Parts from users' own STL, OBJ and PLY files."""

import warnings

import numpy as np
from manifold3d import ManifoldError

from sim3d.errors import InputError
from sim3d.model.parts import OwnMesh, Part, Piece
from sim3d.model.solid import Faceted
from sim3d.model.transforms import moved
from sim3d.solids.meshing import meshed

MOST_BYTES, MOST_TRIANGLES = 200_000_000, 2_000_000
_SUFFIXES = (".stl", ".obj", ".ply")


def own_part(body: str, mesh: OwnMesh) -> Part:
    def refused(cause: str) -> InputError:
        return InputError(f"Cannot use {mesh.path} for {body}: {cause}")

    if mesh.path.suffix.lower() not in _SUFFIXES:
        raise refused("a mesh must be an .stl, .obj or .ply file.")
    if not mesh.path.is_file():
        raise refused("there is no such file. Its path counts from the model file's folder.")
    if mesh.path.stat().st_size > MOST_BYTES:
        raise refused(f"it is larger than {MOST_BYTES // 10**6} MB. Export it more coarsely.")

    import pyvista as pv

    try:
        with pv.vtk_verbosity("off"), warnings.catch_warnings(action="ignore"):
            surface = pv.read(mesh.path)
    except (OSError, ValueError, RuntimeError):
        surface = None
    if (
        not isinstance(surface, pv.PolyData)
        or not surface.n_cells
        or not np.isfinite(surface.points).all()
    ):
        raise refused("no triangles could be read from it. Export it again.")
    surface = surface.triangulate().clean()
    if surface.n_cells > MOST_TRIANGLES:
        raise refused(f"it has more than {MOST_TRIANGLES:,} triangles. Export it more coarsely.")
    vertices = moved(np.array(mesh.placement), np.array(surface.points, float) * mesh.scale)
    triangles = np.array(surface.regular_faces, np.int64).reshape(-1, 3)
    try:
        volume = meshed(Faceted(vertices, triangles)).volume()
    except ManifoldError:
        volume = 0
    if not volume:
        raise refused("it is not a closed surface. Export it as a solid, or repair its holes.")
    outward = triangles if volume > 0 else triangles[:, ::-1]
    return Part((Piece(mesh.path.stem, Faceted(vertices, outward)),))
