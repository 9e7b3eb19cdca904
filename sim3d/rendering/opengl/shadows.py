"""Draws shadows, on the backdrop and on the frame."""

import moderngl
import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array
from sim3d.rendering.depth.relief import Relief
from sim3d.rendering.depth.shadow import CELLS
from sim3d.rendering.opengl.studio import Store, Studio, refill
from sim3d.rendering.scene.actors import Actor
from sim3d.rendering.scene.camera import Camera
from sim3d.rendering.themes import THEMES, rgb

_TILE = 8
"""Cells of the shadow's grid along a tile of the backdrop."""
_ANY_FACE, _LEVEL_FACE = (0.15, 0.6), (0.9, 0.97)
"""A frame's own shadow shows only on faces that lie level. On others it would be mere grain."""


class ShadowPainter:
    def __init__(self, studio: Studio, store: Store, relief: Relief, X_OW: Array) -> None:
        self._studio, self._store, self._relief, self._X_OW = studio, store, relief, X_OW
        self._texture, self._corners = store.image(CELLS), store.stream()
        content = [(self._corners, "2f", "corner")]
        self._tiles = store.hold(store.context.vertex_array(studio.backdrop.linked, content))
        self._receivers: dict[Actor, moderngl.VertexArray] = {}

    def add_receiver(self, actor: Actor, vertices: moderngl.Buffer) -> None:
        if len(faces := self._relief.lit_faces(actor)):
            store, content = self._store, [(vertices, "3f 3f 8x", "position", "normal")]
            triangles = store.buffer(faces.astype(np.uint32))
            array = store.context.vertex_array(self._studio.frame.linked, content, triangles)
            self._receivers[actor] = store.hold(array)

    def paint(
        self, target: moderngl.Framebuffer, camera: Camera, casters: list[Actor], *, still: bool
    ) -> None:
        """The shadow of what stands still comes with the pool of light, and so is drawn first."""
        relief, context = self._relief, self._studio.context
        backdrop, options = relief.scene.backdrop, relief.scene.options
        texels = relief.shadow(casters, relief.deck(casters) if still else 0)
        self._texture.write(texels)
        self._texture.use()
        context.enable_only(moderngl.DEPTH_TEST | moderngl.BLEND)
        target.depth_mask = False

        theme = THEMES[options.theme]
        pool = rgb(theme.pool) if still and not options.transparent else (0, 0, 0)
        corners = _tiles((texels[..., 0] > 0) | any(pool))
        if len(corners) and camera.eye @ (*backdrop.normal, -backdrop.normal @ backdrop.corner) > 0:
            colour = (*rgb(theme.shadow.colour), theme.shadow.opacity)
            self._studio.backdrop.set(X_WP=self._X_OW @ backdrop.X_WP, colour=colour, pool=pool)
            refill(self._corners, corners)
            self._tiles.render(vertices=len(corners))

        if options.quality == "draft" and not still:
            return
        context.enable(moderngl.CULL_FACE)
        self._studio.frame.set(
            X_PW=backdrop.X_PW @ np.linalg.inv(self._X_OW),
            light=backdrop.normal if still else backdrop.light,
            cosines=_LEVEL_FACE if still else _ANY_FACE,
        )
        for actor, faces in self._receivers.items():
            self._studio.frame.set(X_WB=self._X_OW @ actor.X_WB)
            faces.render()


def _tiles(dark: NDArray[np.bool_]) -> NDArray[np.float32]:
    """Triangles that cover these cells, and few others."""
    used = dark.reshape(-1, _TILE, CELLS // _TILE, _TILE).any(axis=(1, 3))
    rows, columns = np.nonzero(used)
    square = np.array([(0, 0), (1, 0), (0, 1), (0, 1), (1, 0), (1, 1)])
    corners = (np.column_stack([columns, rows])[:, None] + square) * (_TILE / CELLS)
    return np.array(corners.reshape(-1, 2), np.float32)
