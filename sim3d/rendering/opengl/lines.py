"""Edge lines and curves, as the rows of numbers that the line shader takes."""

from collections.abc import Sequence

import numpy as np

from sim3d.model.arrays import Array
from sim3d.rendering.depth.edges import EdgeFinder
from sim3d.rendering.depth.patches import Singles
from sim3d.rendering.depth.relief import edges
from sim3d.rendering.scene.actors import Actor, Curve
from sim3d.rendering.themes import rgb

LAYOUT = "3f 3f 3f 4f 1f", "start", "stop", "normal", "colour", "width"
_START, _STOP, _NORMAL, _COLOUR, _OPACITY, _WIDTH = np.s_[0:3, 3:6, 6:9, 9:12, 12, 13]
_NUMBERS = 14
_SEE_THROUGH_LINES = 1.6
"""A see-through part's lines are this many times as opaque as its faces."""


class Outlines:
    """The lines of some actors."""

    def __init__(self, actors: Sequence[Actor]) -> None:
        self._actors = actors
        every = [edges(actor.surface) for actor in actors]
        self._finder = EdgeFinder(every)
        counts = [len(each.tones) for each in every]
        self._owners = np.repeat(np.arange(len(actors)), counts)
        # For each edge: its two ends, its normal, and each end's share of a stretch.
        self._own = np.zeros((sum(counts), 11), np.float32)
        blocks = np.split(self._own, np.cumsum(counts)[:-1])
        for actor, each, block in zip(actors, every, blocks, strict=True):
            block[:, :6] = actor.surface.vertices[each.ends.T].reshape(-1, 6)
            between = each.planes[each.faces[0], :3] + each.planes[each.faces[1], :3]
            block[:, _NORMAL] = between / (np.linalg.norm(between, axis=1, keepdims=True) + 1e-9)
            if actor.shares is not None:
                block[:, 9:] = actor.shares[each.ends.T]
        self._inks = np.array(
            [(*rgb(a.look.colour), min(1, _SEE_THROUGH_LINES * a.look.opacity)) for a in actors],
            np.float32,
        )

    def rows(self, eye: Array, origin: Array, width: float) -> Singles:
        """As the actors stand now, measured from an origin. The eye has four coordinates."""
        X_WB = np.array([actor.X_WB for actor in self._actors])
        eyes = (np.linalg.inv(X_WB) @ eye) * [[actor.visible] for actor in self._actors]
        numbers, tones = self._finder.seen_from(eyes.astype(np.float32))
        own, owners = self._own.take(numbers, axis=0), self._owners[numbers]
        if any(stretches := [actor.stretch for actor in self._actors]):
            own[:, 2:6:3] += own[:, 9:] * np.take(stretches, owners)[:, None]
        X_WB[:, :3, 3] -= origin
        X = X_WB[:, :3].astype(np.float32).take(owners, axis=0)
        vectors = own[:, :9].reshape(-1, 3, 3) @ X[:, :, :3].transpose(0, 2, 1)
        vectors[:, :2] += X[:, None, :, 3]
        vectors[:, 2] /= (
            np.sqrt(np.einsum("ij,ij->i", vectors[:, 2], vectors[:, 2]))[:, None] + 1e-9
        )
        rows = np.empty((len(numbers), _NUMBERS), np.float32)
        rows[:, :9] = vectors.reshape(-1, 9)
        rows[:, _COLOUR.start : _WIDTH] = self._inks.take(owners, axis=0)
        rows[:, _COLOUR] *= tones[:, None]
        rows[:, _WIDTH] = width
        return rows


def curve_rows(curves: Sequence[Curve], origin: Array, pixels_a_length: float) -> Singles:
    blocks = [np.zeros((len(curve.points) - 1, _NUMBERS), np.float32) for curve in curves]
    for curve, rows in zip(curves, blocks, strict=True):
        rows[:, _START], rows[:, _STOP] = curve.points[:-1] - origin, curve.points[1:] - origin
        rows[:, _COLOUR], rows[:, _OPACITY] = rgb(curve.colour), 1
        rows[:, _WIDTH] = 2 * curve.radius * pixels_a_length
    return np.concatenate([np.empty((0, _NUMBERS), np.float32), *blocks])
