"""Draws edge lines and curves. Each is a row of numbers for the line shader."""

from collections.abc import Sequence
from itertools import pairwise

import moderngl
import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array
from sim3d.rendering.depth.edges import EdgeFinder
from sim3d.rendering.depth.patches import Singles
from sim3d.rendering.depth.relief import edges
from sim3d.rendering.opengl.studio import Store, Studio, refill
from sim3d.rendering.scene.actors import Actor, Curve
from sim3d.rendering.themes import rgb

_LAYOUT = "3f 3f 3f 4f 1f", "start", "stop", "normal", "colour", "width"
_START, _STOP, _NORMAL, _COLOUR, _OPACITY, _WIDTH = np.s_[0:3, 3:6, 6:9, 9:12, 12, 13]
_NUMBERS = 14
_RIBBON = np.array([0, 1, 2, 2, 1, 3], np.uint32)
_MARKS_LINES = 0.4
"""A mark's lines darken it this much as a part's do, or a thin one would be all line."""
_STUB = 4
"""A line of fewer pixels is drawn as one point."""
_SEE_THROUGH_LINES = 1.6
"""A see-through part's lines are this many times as opaque as its faces."""

# An edge as it is kept: its ends, its normal, each end's share of a stretch, its tone, and 1.
_SHARES, _TONE, _ONE = np.s_[9:11, 11, 12]


class Outlines:
    """The lines of some actors."""

    def __init__(self, actors: Sequence[Actor], shortest: float) -> None:
        self._actors = actors
        every = [edges(actor.surface) for actor in actors]
        self._finder = EdgeFinder(every, shortest) if actors else None
        self._firsts = np.cumsum([0, *(len(each.tones) for each in every)])
        self._own = np.zeros((self._firsts[-1], _ONE + 1), np.float32)
        self._own[:, _ONE] = 1
        # For each actor, the matrix that takes its edges to rows.
        self._maps = np.zeros((len(actors), _ONE + 1, _NUMBERS), np.float32)
        blocks = np.split(self._own, self._firsts[1:])
        for actor, each, block, to_rows in zip(actors, every, blocks, self._maps, strict=False):
            block[:, :6] = actor.surface.vertices[each.ends.T].reshape(-1, 6)
            block[:, _NORMAL] = each.planes[each.faces[0], :3] + each.planes[each.faces[1], :3]
            if actor.shares is not None:
                block[:, _SHARES] = actor.shares[each.ends.T]
            own = np.array(rgb(actor.look.colour))
            darkening = 1 if actor.role == "machine" else _MARKS_LINES
            to_rows[_TONE, _COLOUR], to_rows[_ONE, _COLOUR] = darkening * own, (1 - darkening) * own
            to_rows[_ONE, _OPACITY] = min(1, _SEE_THROUGH_LINES * actor.look.opacity)

    def rows(self, eye: Array, origin: Array, width: float) -> tuple[Singles, NDArray[np.bool_]]:
        """The lines as the actors stand now, measured from an origin, and which are outlines."""
        if not self._finder:
            return np.empty((0, _NUMBERS), np.float32), np.empty(0, bool)
        X_WB, maps = np.array([actor.X_WB for actor in self._actors]), self._maps
        eyes = (np.linalg.inv(X_WB) @ eye) * [[actor.visible] for actor in self._actors]
        numbers, tones, outlines = self._finder.seen_from(eyes.astype(np.float32))
        own = self._own.take(numbers, axis=0)
        own[:, _TONE] = tones

        stretches = X_WB[:, :3, 2] * [[actor.stretch] for actor in self._actors]
        for vector in (_START, _STOP, _NORMAL):
            maps[:, vector, vector] = X_WB[:, :3, :3].transpose(0, 2, 1)
        for share, end in enumerate((_START, _STOP), start=_SHARES.start):
            maps[:, share, end], maps[:, _ONE, end] = stretches, X_WB[:, :3, 3] - origin
        maps[:, _ONE, _WIDTH] = width
        rows = np.empty((len(numbers), _NUMBERS), np.float32)
        spans = pairwise(np.searchsorted(numbers, self._firsts).tolist())
        for (first, last), to_rows in zip(spans, maps, strict=True):
            np.matmul(own[first:last], to_rows, out=rows[first:last])
        return rows, outlines


def curve_rows(curves: Sequence[Curve], origin: Array, pixels_a_length: float) -> Singles:
    blocks = [np.zeros((len(curve.points) - 1, _NUMBERS), np.float32) for curve in curves]
    for curve, rows in zip(curves, blocks, strict=True):
        rows[:, _START], rows[:, _STOP] = curve.points[:-1] - origin, curve.points[1:] - origin
        rows[:, _COLOUR], rows[:, _OPACITY] = rgb(curve.colour), 1
        rows[:, _WIDTH] = 2 * curve.radius * pixels_a_length
    return np.concatenate([np.empty((0, _NUMBERS), np.float32), *blocks])


class LinePainter:
    def __init__(self, studio: Studio, store: Store) -> None:
        self._context, self._room = studio.context, 0
        self._rows, self._corners = store.stream(), store.stream()
        content = [(self._rows, *_LAYOUT)]
        self._ribbons = store.hold(
            store.context.vertex_array(studio.line.linked, content, self._corners)
        )
        self._short = store.stream()
        content = [(self._short, *_LAYOUT)]
        self._stubs = store.hold(store.context.vertex_array(studio.stub.linked, content))

    def paint(self, target: moderngl.Framebuffer, rows: Singles, pixels_a_length: float) -> None:
        flags = moderngl.DEPTH_TEST | moderngl.BLEND | moderngl.PROGRAM_POINT_SIZE
        self._context.enable_only(flags)
        target.depth_mask = False
        x, y, z = (rows[:, _STOP.start + axis] - rows[:, axis] for axis in range(3))
        is_short = x * x + y * y + z * z < (_STUB / pixels_a_length) ** 2
        if len(short := rows.compress(is_short, axis=0)):
            refill(self._short, short)
            self._stubs.render(moderngl.POINTS, len(short))
        if len(long := rows.compress(~is_short, axis=0)):
            if len(long) > self._room:
                self._room = 2 * len(long)
                refill(self._corners, 4 * np.arange(self._room, dtype=np.uint32)[:, None] + _RIBBON)
            refill(self._rows, long.repeat(4, axis=0))
            self._ribbons.render(vertices=len(_RIBBON) * len(long))
