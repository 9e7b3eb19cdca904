"""Tracing rays through a camera, a strip of the picture at a time."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.transforms import moved
from sim3d.progress import stage
from sim3d.rendering.depth.patches import Singles
from sim3d.rendering.photo.extra import denoised, mitsuba
from sim3d.rendering.scene.camera import VIEW_ANGLE, Camera, Region

_SAMPLES, _GUIDE_SAMPLES = 16, 4
"""Rays for each pixel: of its light, and of the colour and normal that guide the denoiser."""
_BOUNCES, _BOUNCES_SEE_THROUGH = 5, 14
_PIXELS_A_STRIP = 24_000
"""Progress is shown, and work can be given up, between strips."""
_BLOCK = 16


def studio(shapes: Iterable[Any], light: dict[str, Any]) -> Any:
    named = {f"shape{number}": shape for number, shape in enumerate(shapes)}
    return mitsuba().load_dict({"type": "scene", "light": light, **named}, optimize=False)


def lens(camera: Camera, X_SW: Array, points: Array, aspect: float) -> dict[str, Any]:
    """A camera that sees these points of the world, in the studio's frame S."""
    mi, scale = mitsuba(), float(X_SW[0, 0])
    near, far = (scale * depth for depth in camera.depths(points))
    position, target = moved(X_SW, np.array([camera.position, camera.target]))
    if camera.orthographic:  # It also sees what lies behind it.
        back = (1 - near) * camera.X_CW[2, :3]
        position, near, far = position + back, 1, far + 1 - near
        target = target + back
    X_SC = mi.ScalarTransform4f().look_at(position.tolist(), target.tolist(), camera.up.tolist())
    clips = {"near_clip": float(near), "far_clip": float(far)}
    if camera.orthographic:
        half_width = scale * camera.half_height * aspect
        return {
            "type": "orthographic",
            "to_world": X_SC.scale([half_width, half_width, 1]),
            **clips,
        }
    return {"type": "perspective", "to_world": X_SC, "fov": VIEW_ANGLE, "fov_axis": "y", **clips}


def traced(
    scene: Any,
    method: dict[str, Any],
    optics: dict[str, Any],
    size: tuple[int, int],
    region: Region,
    samples: int,
) -> Singles:
    """A region's RGBA pixels, top row first, followed by any channels that the method adds."""
    mi = mitsuba()
    film = {
        "type": "hdrfilm",
        "width": size[0],
        "height": size[1],
        "crop_offset_x": region.left,
        "crop_offset_y": size[1] - region.top,
        "crop_width": region.right - region.left,
        "crop_height": region.top - region.bottom,
        "pixel_format": "rgba",
        "rfilter": {"type": "box"},
    }
    sampler = {"type": "multijitter", "sample_count": samples}
    sensor = mi.load_dict({**optics, "film": film, "sampler": sampler})
    integrator = mi.load_dict({**method, "block_size": _BLOCK})
    return np.array(integrator.render(scene, sensor, seed=region.top), np.float32)


def exposed(
    scene: Any, optics: dict[str, Any], size: tuple[int, int], region: Region, *, see_through: bool
) -> tuple[Singles, Singles]:
    """The light from a region, multiplied by its cover, and that cover. Both are free of noise."""
    bounces = _BOUNCES_SEE_THROUGH if see_through else _BOUNCES
    paths = {"type": "path", "max_depth": bounces, "rr_depth": bounces, "hide_emitters": True}
    guides = {"type": "aov", "aovs": "albedo:albedo,normal:sh_normal"}
    rows = _BLOCK * max(1, _PIXELS_A_STRIP // (region.right - region.left) // _BLOCK)
    strips = []
    with stage("Tracing light") as progress:
        for top in progress.counting(range(region.top, region.bottom, -rows)):
            strip = region._replace(top=top, bottom=max(top - rows, region.bottom))
            light = traced(scene, paths, optics, size, strip, _SAMPLES)
            guide = traced(scene, guides, optics, size, strip, _GUIDE_SAMPLES)
            strips.append(np.dstack([light, guide[..., -6:]]))
    light, cover, albedo, normal = np.split(np.nan_to_num(np.vstack(strips)), [3, 4, 7], axis=2)
    with stage("Removing noise"):
        light = denoised(light, albedo, normal)
        if see_through:
            smooth = denoised(cover.repeat(3, axis=2), albedo, normal).mean(axis=2, keepdims=True)
            met = np.abs(normal).max(axis=2, keepdims=True) > 0
            cover = np.where(cover > 0.999, 1, smooth * (met | (cover > 0)))
    return light, cover.clip(0, 1)
