"""How much of the room's light a part's creases and bores lose. It is baked once for each part.

A point is as dark as there is surface crowding the space just above it. That is kept in a small
volume round the part and not in its vertices, of which a flat face has too few.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array
from sim3d.rendering.depth.patches import Patches, blurred

LIFT = 2.3
"""How far above a surface its crowding is read, in cells."""
_BLUR = (1, 1)
_BORDER = 5
_OWN, _DARKEST = 0.04, 0.46
"""Area in a cell, in cells' faces: what a flat face gives itself, and what takes all the light."""


class Occlusion(NamedTuple):
    darkness: NDArray[np.uint8]
    """By z, y and x."""
    corner: Array
    cell: float


def occlusion_of(surfaces: Sequence[Patches], cell: float) -> Occlusion:
    places = np.hstack([each.places for each in surfaces])
    areas = np.concatenate([np.full(s.places.shape[1], s.area / cell**2, "f4") for s in surfaces])
    corner = places.min(axis=1) - _BORDER * cell
    x, y, z = cells = ((places - corner[:, None]) / cell).astype(np.int32)
    width, height, depth = (cells.max(axis=1) + 1 + _BORDER).tolist()
    grid = np.zeros((depth, height, width), np.float32)
    np.add.at(grid.ravel(), (z * height + y) * width + x, areas)
    crowding = blurred(grid, _BLUR, (0, 1, 2))
    crowding -= _OWN
    crowding *= 1 / (_DARKEST - _OWN)
    crowding.clip(0, 1, out=crowding)
    crowding *= 255 * crowding * (3 - 2 * crowding)  # eased, which hides the patches' grain
    return Occlusion(crowding.astype(np.uint8), corner.astype(float), cell)
