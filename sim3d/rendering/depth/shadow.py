"""The machine's soft shadow, on the floor or wall and on its own frame.

Patches that face away from the light are counted on a coarse grid, which is then blurred. That
needs no second drawing of the triangles, and gives a penumbra that widens with distance.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array
from sim3d.model.transforms import basis, unit
from sim3d.rendering.depth.patches import Patches, blurred

CELLS = 144
_NEAR, _MIDDLE, _FAR = (1, 1, 1), (2, 2), (3, 4)
"""Steps of blur, each on top of the last, for what is that far from the backdrop."""
_LEVELS = (0.0, 0.1, 0.5)
"""Their heights, as shares of the grid's side."""
_STRENGTHS = (1.0, 0.75, 0.5)
_SOLID = 1.2
"""Counts are raised by this much, so that their grain does not show where the cover is whole."""
SPREAD = sum(_NEAR + _MIDDLE + _FAR) + 2
"""The furthest that a shadow is blurred, in cells."""


@dataclass(frozen=True, eq=False)
class Backdrop:
    """The floor or wall, and the square of it that shadows may reach."""

    normal: Array
    light: Array
    """Towards the light."""
    corner: Array
    side: float

    @staticmethod
    def behind(points: Array, normal: Array, light: Array) -> "Backdrop":
        """The one that touches these points, and has room for their shadow."""
        light, heights = unit(light), points @ normal
        cast = points - np.outer((heights - heights.min()) / (light @ normal), light)
        R_WP = basis(normal)
        low, high = (cast @ R_WP).min(axis=0), (cast @ R_WP).max(axis=0)
        side = float(max(*(high - low), np.ptp(heights) / 2) * CELLS / (CELLS - 2 * SPREAD - 4))
        corner = R_WP @ ((low + high) / 2 - (side / 2, side / 2, 0))
        return Backdrop(normal, light, corner, side)

    @cached_property
    def X_WP(self) -> Array:
        """From across the square, up it and towards the light, in sides, to the world."""
        X_WP = np.eye(4)
        X_WP[:3, :2] = self.side * basis(self.normal)[:, :2]
        X_WP[:3, 2] = 2 * self.side * self.light / (self.light @ self.normal)
        X_WP[:3, 3] = self.corner
        return X_WP

    @cached_property
    def X_PW(self) -> Array:
        return np.linalg.inv(self.X_WP).astype(float)

    def cast(self, points: Array) -> Array:
        """Points that enclose the shadow of some others."""
        flat = (points @ self.X_PW[:2, :3].T + self.X_PW[:2, 3]).T
        ways = np.array([(1, 0), (0.7, 0.7), (0, 1), (-0.7, 0.7)])
        reach = ways @ flat
        rim = flat.T[np.concatenate([reach.argmin(axis=1), reach.argmax(axis=1)])]
        square = SPREAD / CELLS * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])
        around: Array = (rim[:, None] + square).reshape(-1, 2) @ self.X_WP[:3, :2].T + self.corner
        return around


def shadow_map(
    backdrop: Backdrop, casters: Sequence[tuple[Patches, Array, float]], deck: float = 0
) -> NDArray[np.uint8]:
    """The shadow of patches, each given with its pose and its opacity.

    Its channels are the darkness on the backdrop, and the cover and mean height of what
    casts it from above the `deck`. Heights are in the backdrop's own coordinates.
    """
    places, covers = [np.empty((3, 0), np.float32)], [np.empty(0, np.float32)]
    per_area = _SOLID * (CELLS / backdrop.side) ** 2 / (backdrop.light @ backdrop.normal)
    for patches, X_WB, opacity in casters:
        X_PB = (backdrop.X_PW @ X_WB).astype(np.float32)
        away = -opacity * patches.area * per_area * (backdrop.light @ X_WB[:3, :3])
        places.append(X_PB[:3, :3] @ patches.places + X_PB[:3, 3:])
        covers.append(away.astype(np.float32) @ patches.normals)
    cover = np.concatenate(covers)
    chosen = np.flatnonzero(cover > 0)
    (x, y, height), cover = np.hstack(places).take(chosen, axis=1), cover[chosen]
    column, row = ((CELLS * z).clip(SPREAD - 2, CELLS - SPREAD + 1).astype(int) for z in (x, y))
    cells = row * CELLS + column

    far = ((2 * height - _LEVELS[1]) / (_LEVELS[2] - _LEVELS[1])).clip(0, 1)
    near = (1 - 2 * height / _LEVELS[1]).clip(0, 1)
    above = height > deck
    shares = near, 1 - near - far, far, above, above * height
    grids = np.zeros((len(shares), CELLS, CELLS), np.float32)
    for grid, share in zip(grids, shares, strict=True):
        np.add.at(grid.ravel(), cells, share * cover)
    grids = blurred(grids, _NEAR, (1, 2))
    layers = np.minimum(grids[:3], 1) * np.array(_STRENGTHS, np.float32)[:, None, None]
    darkness = blurred(layers[1] + blurred(layers[2], _FAR, (0, 1)), _MIDDLE, (0, 1)) + layers[0]

    texels = np.zeros((CELLS, CELLS, 4), np.uint8)
    channels = 1 - np.exp(-1.3 * darkness), grids[3], grids[4] / np.maximum(grids[3], 1e-9)
    for number, channel in enumerate(channels):
        texels[..., number] = channel.clip(0, 1) * 255 + 0.5
    return texels
