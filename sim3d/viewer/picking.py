"""From a place on the screen to a sample of the cycle."""

import numpy as np

from sim3d.model.arrays import Array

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
