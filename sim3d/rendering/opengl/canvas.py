"""Pictures of a scene, drawn in memory."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from sim3d.rendering.opengl.offscreen import offscreen_studio
from sim3d.rendering.opengl.painter import Painter
from sim3d.rendering.opengl.studio import Store
from sim3d.rendering.scene.camera import Camera, Region
from sim3d.rendering.scene.machine import Scene


class Canvas:
    """A painter, and the picture it has drawn so far."""

    def __init__(self, painter: Painter, store: Store, size: tuple[int, int]) -> None:
        self._painter, context = painter, store.context
        self._still, self._target = (
            store.hold(
                context.framebuffer(
                    store.hold(context.renderbuffer(size)),
                    store.hold(context.depth_renderbuffer(size)),
                )
            )
            for _ in range(2)
        )
        self._camera: Camera | None = None
        channels = 4 if painter.scene.options.transparent else 3
        self._picture = np.empty((size[1], size[0], channels), np.uint8)
        self._patch = np.empty(self._picture.size, np.uint8)

    def draw(self, camera: Camera, region: Region | None = None) -> NDArray[np.uint8]:
        """The picture, top row first, read anew within `region`. The next one overwrites it.

        What stands still is drawn again only for another camera.
        """
        height, width, channels = self._picture.shape
        left, bottom, right, top = region or Region(0, 0, width, height)
        if left < right and bottom < top:
            patch = self._patch[: (top - bottom) * (right - left) * channels]
            with self._painter.studio.context as context:
                if camera is not self._camera:
                    self._painter.paint_still(self._still, camera)
                    self._camera = camera
                context.copy_framebuffer(self._target, self._still)
                self._painter.paint_moving(self._target, camera)
                self._target.read_into(patch, (left, bottom, right - left, top - bottom), channels)
            rows = patch.reshape(top - bottom, right - left, channels)
            self._picture[height - top : height - bottom, left:right] = rows[::-1]
        return self._picture


@contextmanager
def canvas(scene: Scene, size: tuple[int, int]) -> Iterator[Canvas]:
    """Its pictures have an alpha channel, by which they are multiplied, if the scene is clear."""
    studio = offscreen_studio()
    store = Store(studio.context)
    try:
        with studio.context:
            sheet = Canvas(store.hold(Painter(studio, scene)), store, size)
        yield sheet
    finally:
        with studio.context:
            store.release()
