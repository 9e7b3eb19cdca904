"""The search along axes that take only whole numbers, where there is no slope to follow."""

from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from sim3d.design.optimization.search import Search
from sim3d.model.arrays import Array

_MOST_TRIED_IN_FULL = 2500
_MOST_MOVES = 60
_FITTED = 3
"""Of the neighbours, so many of the best have their other parameters fitted again."""


def _snapped(point: Array, strides: Array) -> Array:
    steps = np.where(strides, strides, 1)
    return np.where(strides, np.round(point / steps) * steps, point)


def every_design(strides: Array) -> list[Array]:
    """All the points of the cube, if all its axes are whole and there are few."""
    if not strides.all() or np.prod(1 / strides + 1) > _MOST_TRIED_IN_FULL:
        return []
    axes = (np.linspace(0, 1, round(1 / stride) + 1) for stride in strides)
    return [np.array(point) for point in product(*axes)]


def _neighbours(point: Array, strides: Array) -> Iterator[Array]:
    """A step along one whole axis, or along two at once."""
    steps = [sign * row for row in np.diag(strides)[strides > 0] for sign in (1, -1)]
    for step in (*steps, *(a + b for a, b in combinations(steps, 2))):
        if step.any() and (np.abs(point + step - 0.5) <= 0.5 + 1e-9).all():
            yield point + step


def descend_in_steps(search: Search, point: Array, strides: Array, *, smooth: bool) -> None:
    """From a design that works, go from neighbour to better neighbour until there is none."""

    def fitted(start: Array) -> Search:
        local = Search(search.score)
        if local.score(start) and not strides.all():
            local.descend(start, smooth=smooth)
        return local

    best = fitted(_snapped(point, strides)).best
    for _ in range(_MOST_MOVES):
        if not best:
            return
        near = _neighbours(_snapped(best[0], strides), strides)
        scored = [(each, score) for each in near if (score := search.score(each))]
        scored.sort(key=lambda each: each[1].rank)
        tried = (fitted(each).best for each, _ in scored[:_FITTED])
        rank = best[1].rank
        best = next((each for each in tried if each and each[1].rank < rank), None)
