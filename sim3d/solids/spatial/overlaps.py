"""How far the bounds of two items overlap through a motion."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array
from sim3d.model.transforms import moved
from sim3d.solids.spatial.items import Item

_MARGIN = 0.06
"""The gap kept between bounding spheres, in knuckle radii."""
_PER_ROOT_OF_PAIRS = 0.05
"""How much deeper an overlap counts as more spheres take part in it."""


class Overlaps:
    """Each pair is measured once."""

    def __init__(self, poses: Mapping[str, Array]) -> None:
        self._poses = poses
        self._swept: dict[Item, tuple[NDArray[np.float32], ...]] = {}
        self._depths: dict[tuple[Item, Item], float] = {}

    def forget(self) -> None:
        """Free the memory that a long walk takes."""
        self._swept.clear()

    def _sweep(self, item: Item) -> tuple[NDArray[np.float32], ...]:
        """An item's spheres at each sample, their radii, the box round them all, and each box."""
        if item not in self._swept:
            centres = moved(self._poses[item.body], item.spheres[:, :3]).astype(np.float32)
            radii = (item.spheres[:, 3] + _MARGIN / 2).astype(np.float32)
            low, high = centres.min(axis=1) - radii.max(), centres.max(axis=1) + radii.max()
            whole = np.array([low.min(axis=0), high.max(axis=0)])
            self._swept[item] = centres, radii, whole, low, high
        return self._swept[item]

    def _gaps(self, a: Item, b: Item, near: NDArray[np.intp]) -> Array:
        """At the least, between each sphere of one item and the other's spheres or bulk."""
        if a.bulk or b.bulk:
            gaps = []
            for ball, solid in ((a, b), (b, a)):
                centres, radii, *_ = self._sweep(ball)
                X_WS = self._poses[solid.body][near]
                for bulk in solid.bulk:
                    local = (centres[near] - X_WS[:, None, :3, 3]) @ X_WS[:, :3, :3]
                    gaps.append(bulk.distance(local).min(axis=0) - radii)
            return np.concatenate(gaps)
        (p, r, *_), (q, s, *_) = self._sweep(a), self._sweep(b)
        p, q = p[near], q[near]
        squares = p @ (-2 * q.transpose(0, 2, 1))
        squares += (p * p).sum(axis=2)[:, :, None]
        squares += (q * q).sum(axis=2)[:, None]
        apart: Array = np.sqrt(np.abs(squares.min(axis=0))) - r[:, None] - s
        return apart

    def depth(self, a: Item, b: Item) -> float:
        """How far the spheres of two items overlap at worst, and more if they do so for long."""
        if (
            a.body == b.body
            or (a.mate and a.mate == b.mate)
            or a.mate in b.passes
            or b.mate in a.passes
            or not (a.spheres.size and b.spheres.size)
        ):
            return 0.0
        if (a, b) not in self._depths:
            (*_, low, high), (*_, bottom, top) = self._sweep(a), self._sweep(b)
            near, depth = ((low < top) & (bottom < high)).all(axis=1), 0.0
            if near.any():
                gaps = self._gaps(a, b, np.flatnonzero(near))
                depth = max(-float(gaps.min()), 0) * (
                    1 + _PER_ROOT_OF_PAIRS * math.sqrt((gaps < 0).sum())
                )
            self._depths[a, b] = depth
        return self._depths[a, b]

    def among(self, items: Sequence[Item]) -> Iterator[tuple[int, int, float]]:
        """The numbers of each two that overlap, and the depth. All must have spheres."""
        boxes = np.array([self._sweep(item)[2] for item in items])
        meet = (boxes[:, None, 0] < boxes[:, 1]).all(axis=2)
        for i, j in np.argwhere(np.triu(meet & meet.T, 1)).tolist():
            if depth := self.depth(items[i], items[j]):
                yield i, j, depth
