"""Dimensions as a drawing has them: extension lines, a line or arc with two heads, and a value."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, pairwise

import numpy as np

from sim3d.model.arrays import Array, Z, as_vector
from sim3d.model.dimensions import Angle, Dimension, Length
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.parts import Look
from sim3d.model.rigid import displacement
from sim3d.model.transforms import basis, moved, pose, unit
from sim3d.rendering.scene.actors import Actor, place
from sim3d.rendering.scene.labels import Label
from sim3d.rendering.scene.layout import Layout
from sim3d.rendering.scene.lettering import ITALIC
from sim3d.rendering.scene.marks import Mark, arc, merged, surface_of
from sim3d.rendering.themes import Theme
from sim3d.solids.meshes import Surface, front_of
from sim3d.solids.primitives import turned

# Shares of the machine's size.
_WIRE, _HEAD_RADIUS, _HEAD_LENGTH = 0.0005, 0.003, 0.017
_GAP, _OVERRUN, _ELBOW_ROOM = 0.004, 0.009, 0.036
_ROOM_FOR_A_VALUE, _DEEPEST = 0.115, 0.1
_TIERS = (0.045, 0.085, 0.125)
"""From what is measured to its dimension line."""
_SIDES = 6
_POSES = 10
_ALONG = np.linspace(0.15, 0.85, 5)[:, None]


def _lathed(profile: list[tuple[float, float]], start: Array, stop: Array) -> Surface:
    """A profile whose heights are shares of the way from start to stop."""
    shape, R = surface_of(turned(Z, profile, segments=_SIDES)), basis(stop - start)
    X_WS = pose(R * (1, 1, float(np.linalg.norm(stop - start))), start)
    return shape._replace(vertices=moved(X_WS, shape.vertices), normals=shape.normals @ R.T)


class Draughtsman:
    """Draws dimensions one after another, each where it keeps clearest of links and the others."""

    def __init__(self, layout: Layout, theme: Theme) -> None:
        self.layout, self.theme, self.size = layout, theme, layout.size
        self._thickness = _WIRE * self.size
        self._some = slice(None, None, max(1, layout.cycle.samples // _POSES))
        points = layout.mechanism.points
        self._taken = [
            self._paths(body, np.array(points[a]) + _ALONG * np.subtract(points[b], points[a]))
            for body, names in layout.mechanism.bodies.items()
            for a, b in (combinations(names, 2) if len(names) < 5 else pairwise(names))
        ]

    def _poses(self, body: str, motion: Motion) -> Array:
        X_WB = displacement(motion.bodies[body]).copy()
        X_WB[:, :3, 3] += self.layout.offsets[body]
        return X_WB

    def _paths(self, body: str, places: Array) -> Array:
        """A flat machine is read from the front, where depth parts nothing."""
        layout = self.layout
        X_BW = np.linalg.inv(layout.mechanism.frames.get(body, np.eye(4)))
        paths = moved(layout.cycle.poses[body][self._some] @ X_BW, places)
        return paths * (1, 1, not layout.mechanism.planar)

    def _wire(self, start: Array, stop: Array) -> Surface:
        radius = self._thickness
        return _lathed([(0, 0), (radius, 0), (radius, 1), (0, 1)], start, stop)

    def _head(self, tip: Array, back: Array, span: float) -> Surface:
        """Where there is no room for two heads they point in from outside."""
        length = _HEAD_LENGTH * self.size * (1 if span > 2.6 * _HEAD_LENGTH * self.size else -1)
        profile = [(0, 0.0), (_HEAD_RADIUS * self.size + self._thickness, 1), (0, 1)]
        return _lathed(profile, tip, tip + length * unit(back))

    def _extension(self, start: Array, stop: Array) -> Surface:
        way = unit(stop - start) * self.size
        return self._wire(start + _GAP * way, stop + _OVERRUN * way)

    def _shown_at(self, point: str, body: str) -> Array:
        """On its body's face, or on that of a part which lies close in front of it there."""
        layout, mechanism = self.layout, self.layout.mechanism
        x, y, z = mechanism.points[point]
        front = front_of(layout.parts[body], mechanism.frames.get(body, np.eye(4)), x, y)
        own, foremost = z if front is None else front, layout.shown_at(point)[1][2]
        close = not layout.exploded and foremost - own < _DEEPEST * self.size
        return np.array([x, y, foremost if close else own])

    def _along(self, length: Length) -> Array:
        start, stop = (self.layout.mechanism.points[point] for point in length.ends)
        return unit(length.along or np.subtract(stop, start))

    def _is_flat(self, length: Length) -> bool:
        return self.layout.mechanism.planar and abs(self._along(length)[2]) < 1e-9

    def _line(self, length: Length, ends: Array) -> Array:
        """The ends of the dimension line."""
        level, along, flat = ends.copy(), self._along(length), self._is_flat(length)
        if flat:
            level[:, 2] = ends[:, 2].max()
        ways = unit(np.cross(Z, along))[None] if flat else basis(along).T[:2]
        taken, options = np.hstack(self._taken or [self._paths(GROUND, level)]), []
        for way in (*ways, *-ways):
            base = level[np.argmax(level @ way)]
            for tier in _TIERS:
                line = base + tier * self.size * way + np.outer((level - base) @ along, along)
                paths = self._paths(length.body, line[0] + _ALONG * (line[1] - line[0]))
                apart = np.linalg.norm(paths[:, :, None] - taken[:, None], axis=3).min(axis=2)
                crowding = np.maximum(0, 1 - apart / (1.2 * _ELBOW_ROOM * self.size)).mean()
                outward = np.linalg.norm(paths.mean(axis=1) - taken.mean(axis=1), axis=1).mean()
                options.append((crowding + 4 * tier - outward / self.size, line))
        best: Array = min(options, key=lambda option: option[0])[1]
        self._taken.append(self._paths(length.body, np.linspace(best[0], best[1], 12)))
        return best

    def _length(self, length: Length) -> tuple[list[Surface], Array]:
        ends = np.array([self.layout.mechanism.points[point] for point in length.ends])
        if self._is_flat(length):
            ends = np.array([self._shown_at(point, length.body) for point in length.ends])
        start, stop = line = self._line(length, ends)
        value = self._span(length)
        surfaces = [self._wire(start, stop), *map(self._extension, ends, line)]
        surfaces += [self._head(start, stop - start, value), self._head(stop, start - stop, value)]
        return surfaces, line.mean(axis=0)

    def _angle(self, angle: Angle) -> tuple[list[Surface], Array]:
        vertex, (u, v), radius = np.array(angle.vertex), np.array(angle.arms), angle.radius
        if self.layout.mechanism.planar and not (u[2] or v[2]):
            vertex[2] = self.layout.outlines[angle.body][:, 2].max()
        sweep, across = np.radians(angle.degrees), v - (u @ v) * u
        w = unit(across if np.linalg.norm(across) > 1e-9 else basis(u)[:, 1])
        R = np.column_stack([u, w, np.cross(u, w)])
        bow = arc(radius, self._thickness, sweep, _SIDES)
        bow = bow._replace(vertices=bow.vertices @ R.T + vertex, normals=bow.normals @ R.T)

        def on_arc(turn: float) -> Array:
            point: Array = vertex + radius * R @ (np.cos(turn), np.sin(turn), 0)
            return point

        step = min(_HEAD_LENGTH * self.size / radius, sweep / 2)
        surfaces = [bow]
        for end, next_to_it in ((0, step), (sweep, sweep - step)):
            tip = on_arc(end)
            surfaces.append(self._head(tip, on_arc(next_to_it) - tip, radius * sweep))
            surfaces.append(self._wire(vertex, tip + _OVERRUN * self.size * unit(tip - vertex)))
        return surfaces, on_arc(sweep / 2)

    def _words(self, each: Dimension) -> str:
        value = self.layout.mechanism.parameters[each.name] if each.name else self._span(each)
        figures = f"{float(f'{value:.4g}'):g}".replace("-", "\u2212")
        return f"{each.name} = " * bool(each.name) + figures + "\u00b0" * isinstance(each, Angle)

    def _mark(self, each: Dimension) -> Mark:
        layout, theme = self.layout, self.theme
        drawn, middle = self._angle(each) if isinstance(each, Angle) else self._length(each)
        wires = merged(drawn)
        if layout.mechanism.planar:  # Lit as if flat, every line is as bright as every other.
            wires = wires._replace(normals=np.tile(Z, (len(wires.normals), 1)))
        actor, words = Actor(wires, Look(theme.ink), "in front"), self._words(each)
        roomy = self._span(each) > _ROOM_FOR_A_VALUE * self.size
        where = partial(layout.path, each.body, as_vector(middle))
        label = Label(words, where, theme.ink, theme.background, 1, roomy, face=ITALIC)
        poses = partial(self._poses, each.body)
        tips = np.array([x.vertices[k] for x in drawn for k in (0, len(x.vertices) // 2, -1)])
        swept = moved(poses(layout.cycle)[:: max(1, layout.cycle.samples // 36)], tips)
        return Mark(
            (actor,), (poses,), partial(place, actor), swept.reshape(-1, 3), labels=(label,)
        )

    def _span(self, each: Dimension) -> float:
        points = self.layout.mechanism.points
        return 0 if isinstance(each, Angle) else each.measured(*(points[p] for p in each.ends))

    def marks(self, dimensions: Sequence[Dimension]) -> Iterator[Mark]:
        """Short lengths come first, so that long ones pass outside them."""
        return map(self._mark, sorted(dimensions, key=self._span))
