"""The marks that each option of `render` adds to a scene."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from sim3d.model.arrays import Array, Vector, as_vector
from sim3d.model.dimensions import Length
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.papers import paper_of
from sim3d.model.parts import BLUE, GREEN, RED
from sim3d.model.transforms import cross, moved
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene import marks
from sim3d.rendering.scene.arrows import arrow_marks
from sim3d.rendering.scene.belts import belt_mark
from sim3d.rendering.scene.dimension_lines import Draughtsman
from sim3d.rendering.scene.labels import MOST_LABELS, Label
from sim3d.rendering.scene.layout import Layout
from sim3d.rendering.scene.lettering import legible_on
from sim3d.rendering.scene.marks import Follow, Mark
from sim3d.rendering.scene.struts import strut_mark
from sim3d.rendering.scene.tracers import traced
from sim3d.rendering.themes import THEMES, Theme
from sim3d.solids.meshes import surfaces

# Shares of the machine's size.
_LINE, _ARROW, _DOT = 0.0017, 0.0034, 0.006
_AXIS, _LETTER, _BODY, _POINT = 0, 2, 3, 4
"""The ranks of labels. A dimension's is 1."""
_REPEATED = 2
"""Is added to the rank of one that is like an earlier one."""
_SHORT_NAME = 3
"""A point whose name is no longer counts as a letter."""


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
        yield from arrow_marks(self.layout, self.options)
        if self.options.dimensions:
            yield from self._dimensions()
        if self.options.labels:
            yield Mark((), labels=tuple(self._labels()))
        if self.layout.mechanism.dynamics and (speed := self.options.speed):
            pace = "real time" if f"{speed:.3g}" == "1" else f"{speed:.3g} \u00d7 real time"
            yield Mark((), key=(pace,))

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
            letter = Label(name, beyond, colour, None, _AXIS, scale=1.5)
            yield Mark((), extent=beyond(layout.cycle), labels=(letter,))

    def _dimensions(self) -> Iterator[Mark]:
        from sim3d.design.dimensions import dimensions_of

        mechanism = self.layout.mechanism
        shown = [x for x in dimensions_of(mechanism) if x.body not in self.options.hide]
        yield from Draughtsman(self.layout, self.theme).marks(shown)
        if any(isinstance(each, Length) for each in shown):
            yield Mark((), key=(f"lengths in {mechanism.units}",))

    def _labels(self) -> Iterator[Label]:
        """Of bodies or points that differ only in a number or a copy, the first matters most."""
        layout, mechanism, theme = self.layout, self.layout.mechanism, self.theme
        shown = [body for body in mechanism.bodies if body not in self.options.hide]
        kinds: set[tuple[int, str]] = set()

        def ranked(rank: int, kind: str) -> int:
            like = rank, re.sub(r"\d+", "", kind)
            repeated = like in kinds and rank != _LETTER
            kinds.add(like)
            return rank + _REPEATED * repeated

        for body in [body for body in shown if body != GROUND][:MOST_LABELS]:
            rank, colour = (
                ranked(_BODY, mechanism.originals.get(body, body)),
                mechanism.look(body).colour,
            )
            where = self._follow(body, self._middle(body))
            yield Label(body, where, legible_on(colour), colour, rank)
        points = dict.fromkeys(point for body in shown for point in mechanism.bodies[body])
        for point in list(points)[:MOST_LABELS]:
            rank = ranked(_LETTER if len(point) <= _SHORT_NAME else _POINT, point)
            where = self._follow(*layout.shown_at(point))
            yield Label(point, where, theme.ink, theme.background, rank, centred=False)

    def _middle(self, body: str) -> Vector:
        """A place on a part that is near its middle, and away from its points."""
        layout, mechanism = self.layout, self.layout.mechanism
        shape = marks.merged(surfaces(layout.parts[body]))
        corners = moved(mechanism.frames.get(body, np.eye(4)), shape.vertices)[shape.triangles]
        areas = np.linalg.norm(cross(*(corners[:, k] - corners[:, 0] for k in (1, 2))), axis=1)
        largest = corners[np.argsort(-areas, kind="stable")[:200]]
        places = ((largest + np.roll(largest, 1, axis=1)) / 2).reshape(-1, 3)
        cost = np.linalg.norm(places - areas @ corners.mean(axis=1) / areas.sum(), axis=1) / 3
        for point in mechanism.bodies[body]:
            apart = (places - mechanism.points[point]) * (1, 1, not mechanism.planar)
            cost += np.maximum(0, 0.08 * layout.size - np.linalg.norm(apart, axis=1))
        return as_vector(places[np.argmin(cost)])


def _turned(body: str, vector: Array, motion: Motion) -> Array:
    return motion.bodies[body].rotation @ vector
