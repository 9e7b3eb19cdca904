"""A machine as actors. The window, videos and photographs all draw this."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import Array, X, Z
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.parts import Look
from sim3d.model.transforms import moved
from sim3d.rendering.depth.shadow import Backdrop
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene.actors import Actor, Curve, place
from sim3d.rendering.scene.annotation import Annotation
from sim3d.rendering.scene.camera import Camera
from sim3d.rendering.scene.cutaway import Cutaway
from sim3d.rendering.scene.layout import Layout
from sim3d.rendering.scene.lettering import Sprite
from sim3d.rendering.scene.overlays import Overlays

_FLOOR_LIGHT, _WALL_LIGHT = (-0.22, 1.0, 0.36), (-0.6, 0.8, 1.0)
"""Towards the light that casts shadows: to the right, up, and to the front."""
_FLAT = 0.3
"""A machine can hang on a wall if it is no deeper than this share of its size."""
_GHOST_OPACITY = 0.22


class Scene:
    """Meshes are built once; showing another sample changes only their matrices."""

    def __init__(self, layout: Layout, options: RenderOptions) -> None:
        self.layout, self.options = layout, options
        self.bodies: dict[str, list[Actor]] = {}
        self.cutaway = Cutaway.of(layout, options)
        for body in layout.parts:
            if body not in options.hide:
                self.bodies[body] = [
                    Actor(surface, self._look(body, surface.look), body=body)
                    for surface in self.cutaway.surfaces(body)
                ]
        self.marks = list(Overlays(layout, options))
        self.annotation = Annotation(self.marks, layout.cycle, options)
        self._motion: Motion | None = None
        self._followed: list[list[Array]] = []

    def _look(self, body: str, own: Look | None) -> Look:
        look = own or self.layout.mechanism.look(body)
        if body in self.options.ghost:
            return Look(look.colour, min(look.opacity, _GHOST_OPACITY))
        return look

    def actors(self) -> Iterator[Actor]:
        for actors in self.bodies.values():
            yield from actors
        for mark in self.marks:
            yield from mark.actors

    def stands_still(self) -> list[Actor]:
        """The actors that no sample moves."""
        marks = (actor for mark in self.marks if not mark.move for actor in mark.actors)
        return [*self.bodies.get(GROUND, ()), *marks]

    def curves(self) -> list[Curve]:
        return [curve for mark in self.marks for curve in mark.curves]

    def sprites(self, camera: Camera, size: tuple[int, int]) -> list[Sprite]:
        """What lies flat on the picture, as the scene stands now."""
        return self.annotation.sprites(camera, size)

    @cached_property
    def backdrop(self) -> Backdrop:
        """The floor; or the wall, for a flat machine that has nothing to stand on."""
        layout, mechanism = self.layout, self.layout.mechanism
        up, swept = np.array(mechanism.up), {body: layout.swept(body) for body in layout.parts}
        points = np.concatenate([swept[body] for body in self.bodies or swept])
        stands = GROUND in self.bodies and (swept[GROUND] @ up).min() <= (points @ up).min()
        if layout.stand_in and GROUND in self.bodies:  # whose links may dip below its old base
            earlier = layout.stand_in[0]
            stands = min(earlier.parts, key=lambda b: (earlier.swept(b) @ up).min()) == GROUND
        if mechanism.planar and not stands and np.ptp(points[:, 2]) < _FLAT * layout.size:
            return Backdrop.behind(points, np.array(Z), np.array(_WALL_LIGHT))
        return Backdrop.behind(points, up, _FLOOR_LIGHT @ np.array([X, up, np.cross(X, up)]))

    def extent(self) -> Array:
        """Points that enclose all that is shown, through the whole cycle."""
        swept = [self.layout.swept(body) for body in self.bodies]
        points = np.concatenate([np.empty((0, 3)), *swept, *(mark.extent for mark in self.marks)])
        if not len(points):
            raise InputError("Every body is hidden, so there is nothing to draw.")
        return points

    def moving_points(self, motion: Motion, sample: int) -> Array:
        """Points that enclose all that moves and its shadow, once that sample is shown."""
        parts = [
            moved(self.layout.pose(body, motion, sample), self.layout.outlines[body])
            for body in self.bodies
            if body != GROUND
        ]
        others = [actor for mark in self.marks if mark.move for actor in mark.actors]
        points = np.concatenate([np.empty((0, 3)), *parts, *(a.corners() for a in others)])
        return np.concatenate([points, self.backdrop.cast(points)]) if len(points) else points

    def show(self, motion: Motion, sample: int) -> None:
        """Pose everything as at one sample of a motion."""
        self.annotation.shown = motion, sample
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
