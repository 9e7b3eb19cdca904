"""Photographs of a scene, with the interface of OpenGL's canvas."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sim3d.model.parts import Look
from sim3d.model.transforms import pose
from sim3d.progress import stage
from sim3d.rendering.depth.patches import Singles
from sim3d.rendering.photo import floor
from sim3d.rendering.photo.exposure import exposed, lens, studio
from sim3d.rendering.photo.lighting import room
from sim3d.rendering.photo.shapes import actor_shape, curve_shape
from sim3d.rendering.scene.actors import Actor, Curve
from sim3d.rendering.scene.camera import Camera, Region
from sim3d.rendering.scene.machine import Scene
from sim3d.rendering.themes import THEMES

_SHOULDER = 0.7
"""Light above this is eased towards white, as film does it."""
_MARGIN_PIXELS = 8


class Canvas:
    """Lengths go to Mitsuba in sizes of the machine, from its middle: the studio's frame S."""

    def __init__(self, scene: Scene, size: tuple[int, int]) -> None:
        self._scene, self._size, self._extent = scene, size, scene.extent()
        scale = 1 / scene.layout.size
        self._X_SW = pose(scale * np.eye(3), -scale * self._extent.mean(axis=0))

    def draw(self, camera: Camera, region: Region | None = None) -> NDArray[np.uint8]:
        """The picture, top row first. Light goes everywhere, so all is drawn whatever `region`."""
        scene, options = self._scene, self._scene.options
        actors = [actor for actor in scene.actors() if actor.visible]
        with stage("Tracing the shadow"):
            casters = [
                actor_shape(
                    replace(a, role="mark", look=Look("#000000", a.look.opacity)), self._X_SW
                )
                for a in actors
                if a.role == "machine"
            ]
            shadow = floor.shadow_on(scene.backdrop, casters, self._X_SW, self._size[1])
        picture = floor.background(
            scene.backdrop,
            shadow,
            camera,
            self._size,
            THEMES[options.theme],
            clear=options.transparent,
        )
        self._add(picture, camera, [a for a in actors if a.role != "in front"], scene.curves())
        self._add(picture, camera, [a for a in actors if a.role == "in front"], [])
        pixels: NDArray[np.uint8] = (255 * picture.clip(0, 1) + 0.5).astype(np.uint8)
        return pixels if options.transparent else np.ascontiguousarray(pixels[..., :3])

    def _add(
        self, picture: Singles, camera: Camera, actors: Sequence[Actor], curves: Sequence[Curve]
    ) -> None:
        """Photograph some things, and lay them over the picture."""
        (width, height), X_SW = self._size, self._X_SW
        points = [actor.vertices() for actor in actors]
        points += [c.points + c.radius * way for c in curves for way in (*np.eye(3), *-np.eye(3))]
        region = camera.region(np.vstack([np.empty((0, 3)), *points]), self._size, _MARGIN_PIXELS)
        if region.left >= region.right or region.bottom >= region.top:
            return
        shapes = [*(actor_shape(a, X_SW) for a in actors), *(curve_shape(c, X_SW) for c in curves)]
        light, cover = exposed(
            studio(shapes, room(self._scene.backdrop, camera)),
            lens(camera, X_SW, self._extent, width / height),
            self._size,
            region,
            see_through=any(actor.look.opacity < 1 for actor in actors),
        )
        under = picture[height - region.top : height - region.bottom, region.left : region.right]
        colour = _developed(light / cover.clip(1e-3))
        under += cover * (np.dstack([colour, np.ones_like(cover)]) - under)


def _developed(light: Singles) -> Singles:
    """In sRGB."""
    light, room_above = np.maximum(light, 0), 1 - _SHOULDER
    eased = _SHOULDER + room_above * np.tanh((light - _SHOULDER) / room_above)
    light = np.where(light < _SHOULDER, light, eased)
    return np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


@contextmanager
def canvas(scene: Scene, size: tuple[int, int]) -> Iterator[Canvas]:
    """Its pictures have an alpha channel, by which they are multiplied, if the scene is clear."""
    yield Canvas(scene, size)
