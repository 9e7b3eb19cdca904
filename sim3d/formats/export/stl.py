"""Binary STL."""

import numpy as np

from sim3d.solids.meshes import Mesh

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_HEADER_BYTES = 80


def stl_bytes(mesh: Mesh) -> bytes:
    corners = mesh.vertices[mesh.triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    facets = np.zeros(len(corners), _FACET)
    facets["corners"], facets["normal"] = corners, normals / np.where(lengths > 0, lengths, 1)
    header = b"sim3d part, millimetres".ljust(_HEADER_BYTES)
    return header + len(facets).to_bytes(4, "little") + facets.tobytes()
