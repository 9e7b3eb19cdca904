"""The marks that each option of `render` adds to a scene."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sim3d.model.arrays import Array, Vector, as_vector
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.papers import paper_of
from sim3d.model.parts import BLUE, GREEN, RED
from sim3d.model.transforms import moved
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene import marks
from sim3d.rendering.scene.arrows import kinds_of_arrow
from sim3d.rendering.scene.belts import belt_mark
from sim3d.rendering.scene.layout import Layout
from sim3d.rendering.scene.marks import Follow, Mark
from sim3d.rendering.scene.struts import strut_mark
from sim3d.rendering.scene.tracers import traced
from sim3d.rendering.themes import THEMES, Theme
from sim3d.solids.meshes import mesh_of

# Shares of the machine's size.
_LINE, _ARROW, _DOT = 0.0017, 0.0034, 0.006
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Overlays:
    layout: Layout
    options: RenderOptions

    @property
    def theme(self) -> Theme:
        return THEMES[self.options.theme]

    def __iter__(self) -> Iterator[Mark]:
        paper = paper_of(self.layout.laid_out)
        if paper and not self.options.explode and GROUND not in self.options.hide:
            yield from map(marks.scenery, paper.scenery(self.layout.laid_out))
        for strut in () if self.options.explode else self.layout.assembly.struts:
            if not {*strut.bodies} - {GROUND} <= {*self.options.hide}:
                yield strut_mark(strut, self.layout.cycle)
        for belt in () if self.options.explode else self.layout.assembly.belts:
            if not {*belt.bodies} & {*self.options.hide}:
                yield belt_mark(belt, self.layout.cycle)
        for body in self.options.axes:
            yield from self._axes(body)
        for point in traced(self.layout.mechanism, self.options):
            yield from self._trace(point)
        yield from self._arrows()
        if self.options.labels:
            yield from self._labels()

    def _follow(self, body: str, written: Vector | Array) -> Follow:
        return partial(self.layout.path, body, written)

    def _trace(self, point: str) -> Iterator[Mark]:
        size, where = self.layout.size, self._follow(*self.layout.shown_at(point))
        yield marks.curve(where(self.layout.cycle), _LINE * size, self.theme.trace)
        yield marks.dot(where, _DOT * size, self.theme.trace)

    def _axes(self, body: str) -> Iterator[Mark]:
        """A body's own axes: at its frame's origin if it has one, else at its first point."""
        layout, mechanism = self.layout, self.layout.mechanism
        X_WB = mechanism.frames.get(body, np.eye(4))
        origin = X_WB[:3, 3]
        if body not in mechanism.frames and mechanism.bodies[body]:
            origin = np.array(layout.shown_at(mechanism.bodies[body][0])[1])
        reach = np.linalg.norm(moved(X_WB, layout.outlines[body]) - origin, axis=1).max()
        length = np.clip(1.5 * reach, 0.15 * layout.size, 0.34 * layout.size)
        tail = self._follow(body, origin)
        for name, colour, axis in zip("XYZ", (RED, GREEN, BLUE), X_WB[:3, :3].T, strict=True):
            tip = self._follow(body, origin + length * axis)
            beyond = self._follow(body, origin + 1.09 * length * axis)
            vector = partial(_turned, body, length * axis)
            yield marks.arrow(
                tail, vector, layout.cycle, 1.3 * _ARROW * layout.size, colour, in_front=False
            )
            yield marks.curve(tip(layout.cycle), _LINE * layout.size, colour)
            letter = marks.tag(name, beyond, 1.5, colour, None)
            yield replace(letter, extent=beyond(layout.cycle))

    def _arrows(self) -> Iterator[Mark]:
        """The key in the corner states each kind of arrow's one scale, and a run's speed."""
        layout, radius = self.layout, _ARROW * self.layout.size
        speed = self.options.speed if layout.mechanism.dynamics else None
        if speed:
            pace = "real time" if f"{speed:.3g}" == "1" else f"{speed:.3g} \u00d7 real time"
            yield marks.caption(pace, 0, self.theme.ink)
        for line, kind in enumerate(kinds_of_arrow(layout, self.options), start=bool(speed)):
            peak = max(np.linalg.norm(a.vector(layout.cycle), axis=1).max() for a in kind.arrows)
            scale = kind.longest * layout.size / peak if peak > _ROUNDING else 0.0
            for body, tail, vector in kind.arrows:
                start, scaled = self._follow(body, tail), partial(_scaled, vector, scale)
                yield marks.arrow(start, scaled, layout.cycle, radius, kind.colour, in_front=True)
            most = float(f"{peak:.3g}") if scale else 0
            key = f"{kind.name}, up to {most:g} {kind.unit}"
            yield marks.caption(key, line, kind.colour)

    def _labels(self) -> Iterator[Mark]:
        layout, mechanism, theme = self.layout, self.layout.mechanism, self.theme
        shown = [body for body in mechanism.bodies if body not in self.options.hide]
        lift = 0.032 * layout.size * np.array(mechanism.up)
        taken = []
        for point in dict.fromkeys(p for body in shown for p in mechanism.bodies[body]):
            above = partial(_shifted, self._follow(*layout.shown_at(point)), lift)
            taken.append(above(layout.cycle))
            yield marks.tag(point, above, 1, theme.ink, theme.background)
        for body in shown:
            if body != GROUND:
                where = self._follow(body, self._label_place(body, taken))
                taken.append(where(layout.cycle))
                yield marks.tag(body, where, 1, "#ffffff", mechanism.look(body).colour)

    def _label_place(self, body: str, taken: list[Array]) -> Vector:
        """The place on a part that keeps clearest of other labels' paths, and near its middle."""
        layout, some = self.layout, slice(None, None, 15)
        vertices, triangles = mesh_of(layout.parts[body])
        ends = vertices[triangles[:, :2]]
        longest = np.argsort(-np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1), kind="stable")[:200]
        places = np.concatenate([np.array([s, 1 - s]) @ ends[longest] for s in (0.3, 0.5, 0.7)])
        paths = moved(layout.cycle.poses[body][some], places) + layout.offsets[body]
        cost = np.linalg.norm(places - vertices.mean(axis=0), axis=1) / 8
        for other in taken:
            apart = (paths - other[some, None]) * (1, 1, not layout.mechanism.planar)
            cost += np.maximum(0, 0.11 * layout.size - np.linalg.norm(apart, axis=2)).mean(axis=0)
        X_WB = layout.mechanism.frames.get(body, np.eye(4))
        return as_vector(moved(X_WB, places)[np.argmin(cost)])


def _turned(body: str, vector: Array, motion: Motion) -> Array:
    return motion.bodies[body].rotation @ vector


def _scaled(vector: Follow, scale: float, motion: Motion) -> Array:
    return scale * vector(motion)


def _shifted(where: Follow, shift: Array, motion: Motion) -> Array:
    return where(motion) + shift
