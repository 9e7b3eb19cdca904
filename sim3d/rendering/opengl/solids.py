"""Draws the faces of actors."""

from collections.abc import Iterable
from typing import NamedTuple

import moderngl
import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.transforms import pose
from sim3d.rendering.depth.materials import material_of
from sim3d.rendering.depth.occlusion import LIFT, Occlusion
from sim3d.rendering.opengl.programs import Program
from sim3d.rendering.opengl.studio import Store, Studio
from sim3d.rendering.scene.actors import Actor
from sim3d.rendering.themes import rgb


class _Mesh(NamedTuple):
    program: Program
    faces: moderngl.VertexArray
    volume: moderngl.Texture3D | None
    uniforms: dict[str, bytes]


class SolidPainter:
    def __init__(self, studio: Studio, store: Store, X_OW: Array) -> None:
        self._studio, self._store, self._X_OW = studio, store, X_OW
        self._meshes: dict[Actor, _Mesh] = {}
        self._volumes: dict[int, moderngl.Texture3D] = {}

    def add(self, actor: Actor, occlusion: Occlusion | None) -> moderngl.Buffer:
        """Returns its vertices: a position, a normal and a share of stretch for each."""
        store, surface, material = self._store, actor.surface, material_of(actor.look)
        rows = np.empty((len(surface.vertices), 7), np.float32)
        rows[:, :3], rows[:, 3:6] = surface.vertices, surface.normals
        rows[:, 6] = 0 if actor.shares is None else actor.shares
        program = self._studio.creased if occlusion else self._studio.plain
        vertices, triangles = store.buffer(rows), store.buffer(surface.triangles.astype(np.uint32))
        content = [(vertices, "3f 3f 1f", "position", "normal", "share")]
        faces = store.hold(store.context.vertex_array(program.linked, content, triangles))
        uniforms = program.packed(
            colour=(*rgb(actor.look.colour), actor.look.opacity),
            material=(material.metal, material.gloss),
        )
        volume = None
        if occlusion:
            darkness, corner, cell = occlusion
            if id(darkness) not in self._volumes:
                self._volumes[id(darkness)] = store.volume(darkness)
            volume, scales = self._volumes[id(darkness)], 1 / cell / np.flip(darkness.shape)
            uniforms |= program.packed(
                X_VB=pose(np.diag(scales), -corner * scales), lift=LIFT * cell
            )
        self._meshes[actor] = _Mesh(program, faces, volume, uniforms)
        return vertices

    def paint(self, target: moderngl.Framebuffer, actors: Iterable[Actor]) -> None:
        context = self._studio.context
        context.polygon_offset = 1, 1  # Faces give way to the lines and shadows that lie on them.
        for actor in (actor for actor in actors if actor.visible):
            program, faces, volume, uniforms = self._meshes[actor]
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
