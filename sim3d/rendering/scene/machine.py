"""A machine as actors. The window and the video both draw this."""

from collections.abc import Iterator

import numpy as np
from vtkmodules.vtkRenderingCore import vtkActor, vtkLight, vtkProp, vtkRenderer

from sim3d.errors import InputError
from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.parts import Look
from sim3d.model.transforms import moved
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene.actors import place, solid_actor
from sim3d.rendering.scene.layout import Layout
from sim3d.rendering.scene.overlays import Overlays
from sim3d.rendering.themes import THEMES, rgb
from sim3d.solids.meshes import surfaces

_GHOST_OPACITY = 0.22


class Scene:
    """Meshes are built once; showing another sample changes only their matrices."""

    def __init__(self, layout: Layout, options: RenderOptions, picture_height: int) -> None:
        self.layout, self.options = layout, options
        self.bodies: dict[str, list[vtkActor]] = {}
        for body, part in layout.parts.items():
            if body not in options.hide:
                self.bodies[body] = [
                    solid_actor(surface, self._look(body, surface.look))
                    for surface in surfaces(part)
                ]
        self.marks = list(Overlays(layout, options, picture_height))
        self._motion: Motion | None = None
        self._followed: list[list[Array]] = []

    def _look(self, body: str, own: Look | None) -> Look:
        look = own or self.layout.mechanism.look(body)
        if body in self.options.ghost:
            return Look(look.colour, min(look.opacity, _GHOST_OPACITY))
        return look

    def actors(self) -> Iterator[vtkProp]:
        for actors in self.bodies.values():
            yield from actors
        for mark in self.marks:
            yield from mark.actors

    def extent(self) -> Array:
        """Points that enclose all that is shown, through the whole cycle."""
        swept = [self.layout.swept(body) for body in self.bodies]
        points = np.concatenate([np.empty((0, 3)), *swept, *(mark.extent for mark in self.marks)])
        if not len(points):
            raise InputError("Every body is hidden, so there is nothing to draw.")
        return points

    def moving_points(self, motion: Motion, sample: int) -> Array:
        """Points that enclose all that moves, once that sample is shown."""
        parts = [
            moved(self.layout.pose(body, motion, sample), self.layout.outlines[body])
            for body in self.bodies
            if body != GROUND
        ]
        marks = [corner for mark in self.marks if mark.move for corner in mark.corners()]
        return np.concatenate([*parts, np.reshape(marks, (-1, 3))])

    def add_to(self, renderer: vtkRenderer) -> None:
        renderer.SetBackground(*rgb(THEMES[self.options.theme].background))
        # Plain blending: VTK's order-independent pass costs a whole extra frame, without AA.
        renderer.SetUseOIT(False)
        if not renderer.GetLights().GetNumberOfItems():
            renderer.AddLight(vtkLight())  # Without one, VTK gives the shader no normals.
        for actor in self.actors():
            renderer.AddViewProp(actor)

    def remove_from(self, renderer: vtkRenderer) -> None:
        for actor in self.actors():
            renderer.RemoveViewProp(actor)

    def show(self, motion: Motion, sample: int) -> None:
        """Pose everything as at one sample of a motion."""
        if motion is not self._motion:
            self._motion = motion
            self._followed = [[follow(motion) for follow in mark.follows] for mark in self.marks]
        for body, actors in self.bodies.items():
            X_WB = self.layout.pose(body, motion, sample)
            for actor in actors:
                place(actor, X_WB)
        for mark, followed in zip(self.marks, self._followed, strict=True):
            if mark.move:
                mark.move(*(vectors[sample] for vectors in followed))
