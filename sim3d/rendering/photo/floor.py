"""The floor or wall, which shows only by its shadow, and in the dark by a pool of light."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.transforms import basis, moved, pose
from sim3d.rendering.depth.patches import Singles
from sim3d.rendering.depth.shadow import Backdrop
from sim3d.rendering.photo.exposure import studio, traced
from sim3d.rendering.photo.extra import denoised, mitsuba
from sim3d.rendering.photo.lighting import shadow_light
from sim3d.rendering.scene.camera import Camera, Region
from sim3d.rendering.themes import Theme, rgb

_REACH = 1.5
"""The side of the square that is traced, in sides of the backdrop. The shadow fades out in it."""
_CELLS_A_PIXEL, _FEWEST_CELLS, _MOST_CELLS = 0.45, 48, 512
"""Along its side, for each pixel of the picture's height."""
_SAMPLES = 16
_GAP = 1e-3
"""Between the machine and the floor, in the studio's lengths."""
_FAINT = 0.12
"""The loss of light below which a shadow fades out."""
_DEPTH = 1.5
"""How dark a total loss is, against the theme's shadow."""


def shadow_on(backdrop: Backdrop, casters: Sequence[Any], X_SW: Array, pixels: int) -> Singles:
    """The share of light that each cell loses, traced from between the machine and the floor."""
    mi, cells = mitsuba(), int(np.clip(_CELLS_A_PIXEL * pixels, _FEWEST_CELLS, _MOST_CELLS))
    middle = moved(X_SW @ backdrop.X_WP, np.array([(0.5, 0.5, 0)]))[0]
    half = _REACH * backdrop.side * X_SW[0, 0] / 2

    def square(depth: float, signs: tuple[int, int, int]) -> Any:
        R_SP = basis(backdrop.normal) * (half, half, 1) * signs
        return mi.ScalarTransform4f(pose(R_SP, middle - depth * backdrop.normal).tolist())

    floor = mi.load_dict({"type": "rectangle", "to_world": square(_GAP, (1, 1, 1))})
    optics = {"type": "orthographic", "to_world": square(0, (-1, 1, -1)), "near_clip": _GAP / 2}
    # Only a path can pass through what is see-through.
    method = {"type": "path", "max_depth": 6, "rr_depth": 6}

    def light(shapes: Sequence[Any], side: int, samples: int) -> Singles:
        scene, whole = studio([floor, *shapes], shadow_light(backdrop)), Region(0, 0, side, side)
        return traced(scene, method, optics, (side, side), whole, samples)[::-1, :, :3]

    lit = denoised(light(casters, cells, _SAMPLES) / light([], 32, 64).mean()).mean(axis=2)
    loss = np.clip(1 - lit, 0, 1)
    loss *= loss**2 / (loss**2 + _FAINT**2)
    out = np.hypot(*np.meshgrid(*2 * [np.linspace(-1, 1, cells)]))
    fade = np.clip((0.98 - out) / 0.45, 0, 1)
    return np.asarray(loss * fade**2 * (3 - 2 * fade), np.float32)


def background(
    backdrop: Backdrop,
    shadow: Singles,
    camera: Camera,
    size: tuple[int, int],
    theme: Theme,
    *,
    clear: bool,
) -> Singles:
    """RGBA from 0 to 1, multiplied by alpha. Beyond the shadow it is just the theme's colour."""
    picture = np.zeros((size[1], size[0], 4), np.float32)
    if not clear:
        picture[:] = (*rgb(theme.background), 1)
    if camera.eye @ (*backdrop.normal, -backdrop.normal @ backdrop.corner) <= 0:
        return picture
    u, v, ahead = _on_backdrop(backdrop, camera, size)
    if not clear:
        glow = ahead * np.maximum(1 - 4 * (u**2 + v**2), 0)
        picture[..., :3] += glow[..., None] ** 2 * np.array(rgb(theme.pool), np.float32)
    from scipy.ndimage import map_coordinates  # It is slow to load, and other pictures need none.

    cells = (np.array([v, u]) / _REACH + 0.5) * len(shadow) - 0.5
    darkness = ahead * map_coordinates(shadow, cells, order=1)
    darkness = np.minimum(_DEPTH * theme.shadow.opacity * darkness, 1)[..., None]
    picture += darkness * (np.array((*rgb(theme.shadow.colour), 1), np.float32) - picture)
    return picture


def _on_backdrop(
    backdrop: Backdrop, camera: Camera, size: tuple[int, int]
) -> tuple[Singles, Singles, Singles]:
    """Where each pixel looks, in sides from the backdrop's middle, and 1 if it meets it at all."""
    X_WP = backdrop.X_WP
    X_CP = camera.projection(np.array([backdrop.corner, camera.target]), size[0] / size[1])
    to_picture = (X_CP @ camera.X_CW @ X_WP)[np.ix_([0, 1, 3], [0, 1, 3])]
    x, y = (((2 * np.arange(n) + 1) / n - 1).astype(np.float32) for n in size)
    rows = np.linalg.pinv(to_picture).astype(np.float32)
    u, v, w = (a * x - b * y[:, None] + c for a, b, c in rows)
    ahead = w > 1e-12
    w = np.where(ahead, w, 1)
    return (u / w - 0.5).clip(-9, 9), (v / w - 0.5).clip(-9, 9), ahead.astype(np.float32)
