"""Draws the faces of actors."""

from collections.abc import Iterable
from typing import NamedTuple

import moderngl
import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array
from sim3d.model.transforms import pose
from sim3d.rendering.depth.materials import material_of
from sim3d.rendering.depth.occlusion import LIFT, Occlusion, darkened
from sim3d.rendering.opengl.programs import Program
from sim3d.rendering.opengl.studio import Store, Studio
from sim3d.rendering.scene.actors import Actor
from sim3d.rendering.themes import rgb

_CREASED = "3f 3f 1f 4x", "position", "normal", "share"
_PLAIN = "3f 3f 1f 1f", "position", "normal", "share", "darkness"


class _Batch(NamedTuple):
    program: Program
    faces: moderngl.VertexArray
    uniforms: dict[str, bytes]
    volume: moderngl.Texture3D | None = None


class SolidPainter:
    def __init__(self, studio: Studio, store: Store, X_OW: Array) -> None:
        self._studio, self._store, self._X_OW = studio, store, X_OW
        self._batches: dict[Actor, list[_Batch]] = {}
        self._volumes: dict[int, moderngl.Texture3D] = {}

    def add(self, actor: Actor, occlusion: Occlusion | None, *, exactly: bool) -> moderngl.Buffer:
        """Returns its vertices: each a position, a normal, a share of stretch and a darkness.

        Its occlusion is read at each pixel where that shows, or `exactly` everywhere.
        """
        store, surface, material = self._store, actor.surface, material_of(actor.look)
        rows = np.zeros((len(surface.vertices), 8), np.float32)
        rows[:, :3], rows[:, 3:6] = surface.vertices, surface.normals
        rows[:, 6] = 0 if actor.shares is None else actor.shares
        uneven = np.full(len(surface.triangles), bool(occlusion))
        if occlusion and not exactly:
            darkness, uneven = darkened(surface, occlusion)
            rows[:, 7] = darkness / 255
        vertices = store.buffer(rows)

        def batch(program: Program, layout: tuple[str, ...], chosen: NDArray[np.bool_]) -> _Batch:
            triangles = store.buffer(surface.triangles.compress(chosen, axis=0).astype(np.uint32))
            faces = store.context.vertex_array(program.linked, [(vertices, *layout)], triangles)
            colour = (*rgb(actor.look.colour), actor.look.opacity)
            uniforms = program.packed(colour=colour, material=(material.metal, material.gloss))
            return _Batch(program, store.hold(faces), uniforms)

        self._batches[actor] = [] if uneven.all() else [batch(self._studio.plain, _PLAIN, ~uneven)]
        if occlusion and uneven.any():
            creased = batch(self._studio.creased, _CREASED, uneven)
            self._batches[actor].append(self._with_volume(creased, occlusion))
        return vertices

    def _with_volume(self, batch: _Batch, occlusion: Occlusion) -> _Batch:
        darkness, corner, cell = occlusion
        if id(darkness) not in self._volumes:
            self._volumes[id(darkness)] = self._store.volume(darkness)
        scales = 1 / cell / np.flip(darkness.shape)
        more = batch.program.packed(X_VB=pose(np.diag(scales), -corner * scales), lift=LIFT * cell)
        return batch._replace(uniforms=batch.uniforms | more, volume=self._volumes[id(darkness)])

    def paint(self, target: moderngl.Framebuffer, actors: Iterable[Actor]) -> None:
        context = self._studio.context
        context.polygon_offset = 1, 1  # Faces give way to the lines and shadows that lie on them.
        work = [(a, batch) for a in actors if a.visible for batch in self._batches[a]]
        # The costly ones come last, when more of them is hidden.
        for actor, (program, faces, uniforms, volume) in sorted(
            work, key=lambda w: bool(w[1].volume)
        ):
            clear = actor.look.opacity < 1
            # Without a GPU, blending an opaque pixel is a quarter of its cost.
            context.enable_only(moderngl.DEPTH_TEST | moderngl.CULL_FACE | clear * moderngl.BLEND)
            target.depth_mask = not clear
            program.write(uniforms)
            program.set(X_WB=self._X_OW @ actor.X_WB, stretch=actor.stretch)
            if volume:
                volume.use()
            faces.render()
        context.polygon_offset = 0, 0
