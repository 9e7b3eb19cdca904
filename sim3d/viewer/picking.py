"""From a place on the screen to a sample of the cycle."""

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND
from sim3d.model.transforms import moved
from sim3d.rendering.scene.machine import Scene
from sim3d.solids.meshing import meshed_pieces

_STRIDE = 0.04
"""The share of the cycle searched at a time."""


def followed(path: Array, pointer: Array, sample: int) -> int:
    """Slide along a closed path of pixels from `sample`, for as long as that nears the pointer.

    The nearest sample of all would jump wherever the path crosses or retraces itself.
    """
    distances = np.linalg.norm(path[:-1] - pointer, axis=1)
    count, reach = len(distances), max(1, round(_STRIDE * len(distances)))
    ahead = np.arange(1, reach + 1)
    nearby = np.append(0, np.column_stack([ahead, -ahead]))
    sample %= count
    while (
        best := (sample + nearby[np.argmin(distances[(sample + nearby) % count].round(6))]) % count
    ) != sample:
        sample = int(best)
    return sample


def nearest(curves: list[Array], pointer: Array) -> int:
    """The sample under a pointer in a graph: by x alone if that only rises or only falls."""
    steps = np.diff(curves[0][:, 0])
    axes = 1 if (steps > 0).all() or (steps < 0).all() else 2
    distances = np.linalg.norm((np.array(curves) - pointer)[..., :axes], axis=2)
    return int(np.argmin(np.nan_to_num(distances, nan=np.inf).min(axis=0)))


def first_hit(scene: Scene, start: Array, way: Array) -> tuple[str, Array] | None:
    """The body that a ray meets first, and where. It passes through a see-through frame."""
    hits, extent = [], scene.extent()
    depths = (extent - start) @ way
    ends = start + np.outer([max(0, depths.min()), depths.max()], way)
    for body, actors in scene.bodies.items():
        part = scene.layout.parts[body]
        for piece, solid in zip(part.pieces, meshed_pieces(part), strict=True):
            see_through = body in scene.options.ghost or (piece.look and piece.look.opacity < 1)
            if actors and not (body == GROUND and see_through):
                X_WB = actors[0].X_WB
                near, far = moved(np.linalg.inv(X_WB).astype(float), ends)
                for hit in solid.ray_cast(tuple(near), tuple(far)):
                    if not scene.cutaway.removes(body, np.array(hit.position)):
                        hits.append((body, moved(X_WB, np.array([hit.position]))[0]))
    return min(hits, key=lambda hit: float(hit[1] @ way), default=None)
