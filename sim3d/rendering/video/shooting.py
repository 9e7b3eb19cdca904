"""The loop that poses a scene and draws it, frame after frame."""

from collections.abc import Generator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from sim3d.model.arrays import TURN
from sim3d.model.motion import Motion
from sim3d.rendering.opengl.canvas import canvas
from sim3d.rendering.options import LARGEST_SIDE
from sim3d.rendering.photo import canvas as photo
from sim3d.rendering.scene.camera import Camera, Region
from sim3d.rendering.scene.lettering import overlaid
from sim3d.rendering.scene.machine import Scene

Pixels: TypeAlias = NDArray[np.uint8]

_EDGE_PIXELS, _LINE_REACH = 2, 0.002


def shoot(
    scene: Scene, camera: Camera, motion: Motion, samples: NDArray[np.int64], size: tuple[int, int]
) -> Generator[Pixels, None, None]:
    """A picture of each of a motion's samples. Each may overwrite the one before."""
    options, up, view = scene.options, np.array(motion.mechanism.up), camera
    fine = 2 if options.quality == "high" and 2 * max(size) <= LARGEST_SIDE else 1
    drawn = fine * size[0], fine * size[1]
    margin = _EDGE_PIXELS + _LINE_REACH * drawn[1]

    def view_of(frame: int) -> Camera:
        return camera.circled(up, TURN * frame / len(samples)) if options.orbit else camera

    scene.annotation.plan_film(motion, samples, view_of, size)
    with (photo.canvas if options.quality == "photo" else canvas)(scene, drawn) as sheet:
        before = None
        for number, sample in enumerate(samples):
            if before is None or options.orbit:
                view = view_of(number)
                before = Region(0, 0, *drawn)
            scene.show(motion, sample)
            now = camera.region(scene.moving_points(motion, sample), drawn, margin)
            picture = _developed(sheet.draw(view, now.joined(before)), fine)
            yield overlaid(picture, scene.sprites(view, size))
            before = now


def _developed(pixels: Pixels, fine: int) -> Pixels:
    """OpenGL's pixels at their final size, their colours no longer multiplied by alpha."""
    height, width, channels = pixels.shape
    if channels == 4:
        image = Image.frombytes("RGBa", (width, height), pixels.tobytes())
        return np.asarray(image.reduce(fine).convert("RGBA"))
    return pixels if fine == 1 else np.asarray(Image.fromarray(pixels).reduce(fine))
