"""A still of several poses, in which the earlier ones fade behind the present one."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.rendering.opengl.canvas import canvas
from sim3d.rendering.scene.camera import Camera
from sim3d.rendering.scene.lettering import overlaid
from sim3d.rendering.scene.machine import Scene
from sim3d.rendering.scene.marks import Mark
from sim3d.rendering.video.shooting import Pixels, shoot

_OLDEST, _NEWEST = 0.14, 0.42
"""The opacity of the earlier poses."""
_PLAINLY_CHANGED = 12
"""Levels of 255 by which a pixel differs where a part covers it."""


class Poses(NamedTuple):
    motion: Motion
    samples: NDArray[np.int64]


def strobe(
    scene: Scene, camera: Camera, present: Motion, earlier: Poses, size: tuple[int, int]
) -> Pixels:
    """The first sample of `present`, in front of the earlier poses, which come oldest first.

    Each earlier pose is drawn solid and then faded, so its hidden faces stay hidden, and the frame
    hides it where it should.
    """
    (shot,) = (each.copy() for each in shoot(scene, camera, present, np.zeros(1, np.int64), size))
    mode, blank = ("RGBa", "RGB")[shot.shape[2] == 3], np.zeros((size[1], size[0], 4), np.uint8)
    lettering = overlaid(blank, scene.sprites(camera, size))[..., 3:] > 0
    picture = np.asarray(Image.fromarray(shot).convert(mode), np.float32)

    layers = _moving_parts(scene, camera, present, earlier, size)
    _, covered = next(layers)
    free = (1 - covered) * ~lettering
    for opacity, (pose, cover) in zip(
        np.geomspace(_NEWEST, _OLDEST, len(earlier.samples))[::-1], layers, strict=True
    ):
        picture = picture + np.float32(opacity) * cover * free * (pose - picture)
    image = Image.frombytes(mode, size, picture.round().astype(np.uint8).tobytes())
    return np.asarray(image.convert(mode.upper()))


def _moving_parts(
    scene: Scene, camera: Camera, present: Motion, earlier: Poses, size: tuple[int, int]
) -> Iterator[tuple[NDArray[np.float32], NDArray[np.float32]]]:
    """The present pose and each earlier one: its picture, and how far it covers each pixel.

    The moving parts are drawn as marks, which cast no shadow and so change no other pixels.
    """
    moving = [actor for body, own in scene.bodies.items() if body != GROUND for actor in own]
    moving += [actor for mark in scene.marks if mark.move for actor in mark.actors]
    doubles = {
        actor: replace(actor, role="mark" if actor.role == "machine" else actor.role, body=None)
        for actor in moving
    }
    _ = scene.backdrop  # so that the copy has the same
    stage = copy(scene)
    stage.bodies = {body: own for body, own in scene.bodies.items() if body == GROUND}
    stage.marks = [mark for mark in scene.marks if not mark.move]
    stage.marks.append(Mark(tuple(doubles.values()), move=lambda: None, extent=scene.extent()))

    with canvas(stage, size) as sheet:
        for double in doubles.values():
            double.visible = False
        empty = sheet.draw(camera).astype(np.float32)
        for motion, sample in [(present, 0), *((earlier.motion, k) for k in earlier.samples)]:
            scene.show(motion, sample)
            for actor, double in doubles.items():
                double.X_WB, double.stretch = actor.X_WB, actor.stretch
                double.visible = actor.visible and (motion is present or actor.role == "machine")
            pose = sheet.draw(camera).astype(np.float32)
            change = np.abs(pose - empty).max(axis=2, keepdims=True)
            yield pose, np.minimum(change / _PLAINLY_CHANGED, 1)
