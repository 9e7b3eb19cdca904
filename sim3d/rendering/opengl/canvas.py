"""Pictures of a scene, drawn in memory."""

from collections.abc import Iterator
from contextlib import contextmanager

import moderngl
import numpy as np
from numpy.typing import NDArray

from sim3d.rendering.opengl.offscreen import offscreen_studio
from sim3d.rendering.opengl.painter import Painter
from sim3d.rendering.scene.camera import Camera, Region
from sim3d.rendering.scene.machine import Scene


class Canvas:
    """A painter, and the picture it has drawn so far."""

    def __init__(self, painter: Painter, target: moderngl.Framebuffer, channels: int) -> None:
        self._painter, self._target = painter, target
        width, height = target.size
        self._picture = np.empty((height, width, channels), np.uint8)
        self._patch = np.empty(self._picture.size, np.uint8)

    def draw(self, camera: Camera, region: Region | None = None) -> NDArray[np.uint8]:
        """The picture, top row first, drawn anew within `region`. The next one overwrites it.

        Without a GPU the cost of a frame is in its pixels, so those that stay are not touched.
        """
        height, width, channels = self._picture.shape
        left, bottom, right, top = region or Region(0, 0, width, height)
        if left < right and bottom < top:
            rectangle = left, bottom, right - left, top - bottom
            patch = self._patch[: (top - bottom) * (right - left) * channels]
            with self._painter.studio.context:
                self._target.scissor = rectangle
                self._painter.paint(self._target, camera, (width, height))
                self._target.read_into(patch, rectangle, channels)
            rows = patch.reshape(top - bottom, right - left, channels)
            self._picture[height - top : height - bottom, left:right] = rows[::-1]
        return self._picture


@contextmanager
def canvas(scene: Scene, size: tuple[int, int]) -> Iterator[Canvas]:
    """Its pictures have an alpha channel, by which they are multiplied, if the scene is clear."""
    studio = offscreen_studio()
    with studio.context as context:
        colour, depth = context.renderbuffer(size), context.depth_renderbuffer(size)
        target, painter = context.framebuffer(colour, depth), Painter(studio, scene)
    try:
        yield Canvas(painter, target, 4 if scene.options.transparent else 3)
    finally:
        with studio.context:
            for each in (painter, target, colour, depth):
                each.release()
