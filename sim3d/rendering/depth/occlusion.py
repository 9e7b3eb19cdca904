"""How much of the room's light a part's creases and bores lose. It is baked once for each part.

A point is as dark as there is surface crowding the space just above it. That is kept in a small
volume round the part and not in its vertices, of which a flat face has too few.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array
from sim3d.rendering.depth.patches import Patches, blurred

LIFT = 2.0
"""How far above a surface its crowding is read, in cells."""
_BLUR = (1, 1)
_BORDER = 5
_OWN, _DARKEST = 0.10, 0.36
"""Area in a cell, in cells' faces: what a flat face gives itself, and what takes all the light."""


class Occlusion(NamedTuple):
    darkness: NDArray[np.uint8]
    """By z, y and x."""
    corner: Array
    cell: float


def occlusion_of(own: Sequence[Patches], near: Iterable[Patches], cell: float) -> Occlusion:
    """That of a part's surfaces, among other patches given in its coordinates."""
    low = np.min([each.places.min(axis=1) for each in own], axis=0) - _BORDER * cell
    high = np.max([each.places.max(axis=1) for each in own], axis=0) + _BORDER * cell
    counts = np.ceil((high - low) / cell).astype(np.int32)[:, None]
    every = [*own, *near]
    cells = ((np.hstack([each.places for each in every]) - low[:, None]) / cell).astype(np.int32)
    areas = np.repeat([p.area / cell**2 for p in every], [p.places.shape[1] for p in every])
    inside = ((cells >= sum(_BLUR)) & (cells < counts - sum(_BLUR))).all(axis=0)
    (x, y, z), (width, height, depth) = cells, counts.ravel().tolist()
    grid = np.zeros((depth, height, width), np.float32)
    np.add.at(grid.ravel(), ((z * height + y) * width + x)[inside], areas[inside].astype("f4"))
    crowding = blurred(grid, _BLUR, (0, 1, 2))
    crowding -= _OWN
    crowding *= 255 / (_DARKEST - _OWN)
    return Occlusion(crowding.clip(0, 255, out=crowding).astype(np.uint8), low.astype(float), cell)
