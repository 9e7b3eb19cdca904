"""The studio round a machine: a soft room, a large lamp that casts its shadow, and two more."""

from typing import Any

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.transforms import pose, unit
from sim3d.rendering.depth.shadow import Backdrop
from sim3d.rendering.photo.extra import mitsuba
from sim3d.rendering.scene.camera import Camera

_ROWS = 64
_FLOOR, _HORIZON, _CEILING = 0.13, 0.05, 0.26
"""The room's radiance, where a white card in even light of 1 would be just white."""
_AROUND = 0.36
"""The radiance of the even room that softens the shadow."""
_KEY = 0.68, 15
"""The light on a card that faces it, in the same measure, and its radius in degrees."""
_LAMPS = ((0.9, 0.1, 0.4), 0.17, 20), ((0.45, 0.6, -0.65), 0.26, 14), ((-0.6, 0.2, 0.8), 0.24, 16)
"""A fill, a rim light and one for faces to mirror. They go with the camera: right, up and back."""


def room(backdrop: Backdrop, camera: Camera) -> dict[str, Any]:
    """All the light, as a map of what lies in each direction."""
    R_WC = camera.X_CW[:3, :3].T
    ways = _directions()
    radiance = np.interp(ways[..., 1], (-0.5, -0.1, 0.7), (_FLOOR, _HORIZON, _CEILING))
    for way, light, radius in ((backdrop.light @ R_WC, *_KEY), *_LAMPS):
        radiance += _lamp(ways, np.array(way), light, radius)
    return _emitter(radiance, R_WC)


def shadow_light(backdrop: Backdrop) -> dict[str, Any]:
    """The key and an even room, so that the shadow is the same from wherever it is seen."""
    return _emitter(_AROUND + _lamp(_directions(), backdrop.light, *_KEY), np.eye(3))


def _directions() -> Array:
    """Of the map's pixels, as Mitsuba lays them out: y is up."""
    down = np.linspace(0, np.pi, _ROWS)[:, None]
    around = 2 * np.pi * (np.arange(2 * _ROWS) + 0.5) / (2 * _ROWS)
    x, y, z = np.sin(down) * np.sin(around), np.cos(down), -np.sin(down) * np.cos(around)
    return np.stack(np.broadcast_arrays(x, y, z), axis=-1)


def _lamp(ways: Array, towards: Array, light: float, degrees: float) -> Array:
    radius = np.radians(degrees)
    aside = np.arccos(np.clip(ways @ unit(towards), -1, 1)) / radius
    return np.asarray(np.interp(aside, (0.8, 1.2), (light / np.sin(radius) ** 2, 0)))


def _emitter(radiance: Array, R_WE: Array) -> dict[str, Any]:
    mi = mitsuba()
    return {
        "type": "envmap",
        "bitmap": mi.Bitmap(np.repeat(radiance[..., None], 3, axis=2).astype(np.float32)),
        "to_world": mi.ScalarTransform4f(pose(R_WE, np.zeros(3)).tolist()),
    }
