"""Draws a scene. The window and the video both use this, with or without a GPU."""

import moderngl
import numpy as np

from sim3d.model.transforms import pose
from sim3d.rendering.depth.relief import Relief
from sim3d.rendering.opengl.lines import LinePainter, Outlines, curve_rows
from sim3d.rendering.opengl.shadows import ShadowPainter
from sim3d.rendering.opengl.solids import SolidPainter
from sim3d.rendering.opengl.studio import Store, Studio
from sim3d.rendering.scene.actors import Actor
from sim3d.rendering.scene.camera import Camera
from sim3d.rendering.scene.machine import Scene
from sim3d.rendering.themes import THEMES, rgb

_LINE = 1.2 / 720
"""The width of an edge line, as a share of the picture's height."""
_FINE = 1 / 330
"""An edge this short is a few pixels long, as a share of the machine's size."""


class Painter:
    """A scene's buffers and textures. The studio's context must be current for every call.

    A picture is `paint_still` and then `paint_moving`. While the camera stays, a copy of the first
    can stand in for it. Lengths are sent from the middle of the scene, so that single precision is
    enough anywhere.
    """

    def __init__(self, studio: Studio, scene: Scene) -> None:
        self.studio, self.scene = studio, scene
        self._store, relief = Store(studio.context), Relief(scene)
        extent = scene.extent()
        self._box = np.array([(x.min(), x.max()) for x in extent.T]).T
        self._origin = self._box.mean(axis=0)
        self._X_OW = pose(np.eye(3), -self._origin)
        self._solids = SolidPainter(studio, self._store, self._X_OW)
        self._shadows = ShadowPainter(studio, self._store, relief, self._X_OW)
        self._lines = LinePainter(studio, self._store)

        # A stand-in is seen for one frame, which must come soon.
        self._fixed, fleeting = scene.stands_still(), scene.layout.stand_in is not None
        draft = fleeting or scene.options.quality == "draft"
        self._loose = [actor for actor in scene.actors() if actor not in self._fixed]
        self._layers: dict[str, list[Actor]] = {
            n: [] for n in ("still", "moving", "clear", "front")
        }
        for actor in scene.actors():
            layer = "still" if actor in self._fixed else "moving"
            layer = "clear" if actor.look.opacity < 1 else layer
            layer = "front" if actor.role == "in front" else layer
            self._layers[layer].append(actor)
            creased = not (fleeting if layer == "still" else draft)
            occlusion = relief.occlusion(actor) if creased else None
            exactly = layer == "still" or scene.options.quality == "high"
            vertices = self._solids.add(actor, occlusion, exactly=exactly)
            if layer == "still" and actor.role == "machine" and not fleeting:
                self._shadows.add_receiver(actor, vertices)
        shortest = 0 if scene.options.quality == "high" else _FINE * scene.layout.size
        self._outlines = {
            name: Outlines(() if draft else actors, 0 if name == "still" else shortest)
            for name, actors in self._layers.items()
        }

    def release(self) -> None:
        self._store.release()

    def paint_still(self, target: moderngl.Framebuffer, camera: Camera) -> None:
        """The background, and the frame with its shadow."""
        options, height = self.scene.options, target.height
        self._begin(target, camera)
        target.depth_mask = True
        background = (*rgb(THEMES[options.theme].background), 1)
        target.clear(*((0, 0, 0, 0) if options.transparent else background))
        self._solids.paint(target, self._layers["still"])
        self._shadows.paint(target, camera, self._fixed, still=True)
        rows, outlines = self._outlines["still"].rows(camera.eye, self._origin, _LINE * height)
        self._lines.paint(target, rows[~outlines], height / (2 * camera.half_height))
        # What moves may come between these and the background, so they wait for it.
        curves = curve_rows(self.scene.curves(), self._origin, height / (2 * camera.half_height))
        self._waiting = np.concatenate([rows[outlines], curves])

    def paint_moving(self, target: moderngl.Framebuffer, camera: Camera) -> None:
        """All the rest, as it stands now."""
        self._begin(target, camera)
        for name in ("moving", "clear", "front"):
            if name == "front" and self._layers[name]:
                self.studio.set(inFront=1)
            self._solids.paint(target, self._layers[name])
            rows, _ = self._outlines[name].rows(camera.eye, self._origin, _LINE * target.height)
            if name == "moving":
                self._shadows.paint(target, camera, self._loose, still=False)
                rows = np.concatenate([rows, self._waiting])
            self._lines.paint(target, rows, target.height / (2 * camera.half_height))

    def _begin(self, target: moderngl.Framebuffer, camera: Camera) -> None:
        target.use()
        target.viewport = (0, 0, *target.size)
        self.studio.context.blend_func = moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA
        corners = np.stack(np.meshgrid(*self._box.T), axis=-1).reshape(-1, 3)
        self.studio.set(
            X_CW=camera.X_CW @ pose(np.eye(3), self._origin),
            projection=camera.projection(corners, target.width / target.height),
            pixels=np.array(target.size, float),
            inFront=0,
        )
