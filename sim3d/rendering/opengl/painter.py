"""Draws a scene. The window and the video both use this, with or without a GPU."""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import Protocol, TypeVar

import moderngl
import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.transforms import pose
from sim3d.rendering.depth import occlusion, shadow
from sim3d.rendering.depth.materials import material_of
from sim3d.rendering.depth.patches import Singles
from sim3d.rendering.depth.relief import Relief
from sim3d.rendering.opengl import lines
from sim3d.rendering.opengl.programs import Program
from sim3d.rendering.scene.actors import Actor
from sim3d.rendering.scene.camera import Camera
from sim3d.rendering.scene.machine import Scene
from sim3d.rendering.themes import THEMES, rgb

_LINE = 1.25 / 720
"""The width of an edge line, as a share of the picture's height."""
_DARKEST = 0.55, 0.8
"""The share of its light that a crease can lose, and of the key's that a shadow can."""
_SHADOW_UNIT, _OCCLUSION_UNIT = 0, 1
_RIBBON = np.array([0, 1, 2, 2, 1, 3], np.uint32)


class _Releasable(Protocol):
    def release(self) -> None: ...


Held = TypeVar("Held", bound=_Releasable)


class Studio:
    """An OpenGL context with its shaders, which take long to compile and so are kept."""

    def __init__(self, context: moderngl.Context) -> None:
        self.context = context
        self.solid, self.line, self.backdrop = (
            Program(context, name) for name in ("solid", "line", "backdrop")
        )


class Painter:
    """A scene's buffers and textures. The studio's context must be current for every call.

    Lengths are sent from the middle of the scene, so that single precision is enough anywhere.
    """

    def __init__(self, studio: Studio, scene: Scene) -> None:
        self.studio, self.scene = studio, scene
        self._held = ExitStack()
        context, self._relief = studio.context, Relief(scene)
        self._extent = scene.extent()
        self._origin = self._extent.mean(axis=0)
        self._X_OW = pose(np.eye(3), -self._origin)
        actors = sorted(scene.actors(), key=lambda actor: actor.look.opacity < 1)
        self._meshes = {actor: self._mesh(actor) for actor in actors}
        groups = (
            [actor for actor in actors if actor.role != "in front" and actor.look.opacity == 1],
            [actor for actor in actors if actor.role != "in front" and actor.look.opacity < 1],
            [actor for actor in actors if actor.role == "in front"],
        )
        self._layers = [(group, lines.Outlines(group) if group else None) for group in groups]
        self._volumes = {
            body: self._smooth(context.texture3d(each.darkness.shape[::-1], 1, each.darkness))
            for body, each in self._relief.occlusions.items()
        }
        self._clear = self._smooth(context.texture3d((1, 1, 1), 1, b"\0"))
        self._shadow = self._smooth(context.texture((shadow.CELLS, shadow.CELLS), 4))
        corners = self._hold(context.buffer(np.array([0, 0, 1, 0, 0, 1, 1, 1], np.float32)))
        self._square = self._hold(context.vertex_array(studio.backdrop.linked, corners, "corner"))
        self._ribbons = 0
        self._rows, self._corners = (
            self._hold(context.buffer(reserve=4, dynamic=True)) for _ in range(2)
        )
        self._lines = self._hold(
            context.vertex_array(studio.line.linked, [(self._rows, *lines.LAYOUT)], self._corners)
        )

    def _hold(self, thing: Held) -> Held:
        self._held.callback(thing.release)
        return thing

    def _smooth(
        self, texture: moderngl.Texture | moderngl.Texture3D
    ) -> moderngl.Texture | moderngl.Texture3D:
        texture.repeat_x = texture.repeat_y = False
        if isinstance(texture, moderngl.Texture3D):
            texture.repeat_z = False
        return self._hold(texture)

    def _mesh(self, actor: Actor) -> moderngl.VertexArray:
        context, surface = self.studio.context, actor.surface
        rows = np.empty((len(surface.vertices), 7), np.float32)
        rows[:, :3], rows[:, 3:6] = surface.vertices, surface.normals
        rows[:, 6] = 0 if actor.shares is None else actor.shares
        vertices = self._hold(context.buffer(rows))
        triangles = self._hold(context.buffer(surface.triangles.astype(np.uint32, order="C")))
        content = [(vertices, "3f 3f 1f", "position", "normal", "share")]
        return self._hold(context.vertex_array(self.studio.solid.linked, content, triangles))

    def release(self) -> None:
        self._held.close()

    def paint(self, target: moderngl.Framebuffer, camera: Camera, size: tuple[int, int]) -> None:
        """Draw the scene as it stands now, within the target's scissor if it has one."""
        studio, scene, context = self.studio, self.scene, self.studio.context
        X_WO = pose(np.eye(3), self._origin)
        view = {
            "X_CW": camera.X_CW @ X_WO,
            "projection": camera.projection(self._extent, size[0] / size[1]),
        }
        studio.solid.set(**view, X_PW=scene.backdrop.X_PW @ X_WO)
        studio.solid.set(shadow=_SHADOW_UNIT, occlusion=_OCCLUSION_UNIT)
        studio.line.set(**view, pixels=size)
        studio.backdrop.set(**view, X_WP=self._X_OW @ scene.backdrop.X_WP, shadow=_SHADOW_UNIT)
        self._shadow.write(self._relief.shadow())
        self._shadow.use(_SHADOW_UNIT)

        target.use()
        target.viewport = (0, 0, *size)
        context.blend_func = moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA
        self._background(target, camera)
        for number, (actors, outlines) in enumerate(self._layers):
            studio.solid.set(inFront=float(number == 2))
            studio.line.set(inFront=float(number == 2))
            self._solids(target, actors)
            if outlines:
                self._draw_lines(target, outlines.rows(camera.eye, self._origin, _LINE * size[1]))
            if number == 0:
                scale = size[1] / (2 * camera.half_height)
                self._draw_lines(target, lines.curve_rows(scene.curves(), self._origin, scale))

    def _background(self, target: moderngl.Framebuffer, camera: Camera) -> None:
        options, backdrop = self.scene.options, self.scene.backdrop
        theme = THEMES[options.theme]
        colour = (0, 0, 0, 0) if options.transparent else (*rgb(theme.background), 1)
        target.depth_mask = True
        target.clear(*colour)
        if camera.eye @ (*backdrop.normal, -backdrop.normal @ backdrop.corner) > 0:
            self.studio.context.enable_only(moderngl.NOTHING)
            self.studio.backdrop.set(
                background=colour,
                shadeColour=(*rgb(theme.shadow.colour), theme.shadow.opacity),
                pool=(0, 0, 0) if options.transparent else rgb(theme.pool),
            )
            self._square.render(moderngl.TRIANGLE_STRIP)

    def _solids(self, target: moderngl.Framebuffer, actors: Sequence[Actor]) -> None:
        context, program = self.studio.context, self.studio.solid
        context.polygon_offset = 1, 1  # Faces give way to their own lines.
        for actor in (actor for actor in actors if actor.visible):
            clear = actor.look.opacity < 1
            # Without a GPU, blending an opaque pixel is a quarter of its cost.
            context.enable_only(moderngl.DEPTH_TEST | moderngl.CULL_FACE | clear * moderngl.BLEND)
            target.depth_mask = not clear
            material = material_of(actor.look)
            program.set(
                X_WB=self._X_OW @ actor.X_WB,
                stretch=actor.stretch,
                colour=(*rgb(actor.look.colour), actor.look.opacity),
                material=(material.metal, material.gloss),
                darkest=_DARKEST if actor.role == "machine" else (0, 0),
            )
            self._darken(actor.body)
            self._meshes[actor].render()
        context.polygon_offset = 0, 0

    def _darken(self, body: str | None) -> None:
        if body is None or body not in self._volumes:
            self._clear.use(_OCCLUSION_UNIT)
            self.studio.solid.set(volume=(0, 0, 0, 0), perLength=(0, 0, 0))
            return
        darkness, corner, cell = self._relief.occlusions[body]
        self._volumes[body].use(_OCCLUSION_UNIT)
        lengths: Array = cell * np.array(darkness.shape[::-1])
        self.studio.solid.set(volume=(*corner, occlusion.LIFT * cell), perLength=1 / lengths)

    def _draw_lines(self, target: moderngl.Framebuffer, rows: Singles) -> None:
        if not len(rows):
            return
        if len(rows) > self._ribbons:
            self._ribbons = 2 * len(rows)
            corners = 4 * np.arange(self._ribbons, dtype=np.uint32)[:, None] + _RIBBON
            self._corners.orphan(corners.nbytes)
            self._corners.write(corners)
        self._rows.orphan(4 * rows.nbytes)
        self._rows.write(rows.repeat(4, axis=0))
        self.studio.context.enable_only(moderngl.DEPTH_TEST | moderngl.BLEND)
        target.depth_mask = False
        self._lines.render(vertices=len(_RIBBON) * len(rows))
