"""Moves the points of a rough sketch as little as makes the given lengths hold."""

import math
from collections.abc import Mapping

import numpy as np

from sim3d.errors import MechanismError, listed
from sim3d.model.arrays import Array, Vector, as_vector
from sim3d.model.transforms import unit

_EXACT, _GOOD_ENOUGH = 2e-15, 1e-11
_STRIDE = 0.1
"""Lengths change by at most this share at a time, so that the sketch keeps its branch."""
_MOST_STAGES, _MOST_ITERATIONS = 60, 80


class _Sketch:
    """The unknowns are how far each point moves along each direction that is open to it."""

    def __init__(self, points: Array, freedoms: list[Array], ends: list[tuple[int, int]]) -> None:
        self.points, (self.a, self.b) = points, np.array(ends).T
        self.owner = np.repeat(np.arange(len(points)), [len(each) for each in freedoms])
        self.ways = np.concatenate(freedoms)
        self.signs = 1.0 * (self.b[:, None] == self.owner) - (self.a[:, None] == self.owner)

    def moved(self, x: Array) -> Array:
        points = self.points.copy()
        np.add.at(points, self.owner, x[:, None] * self.ways)
        return points

    def spans(self, x: Array) -> Array:
        points = self.moved(x)
        return points[self.b] - points[self.a]

    def misses(self, x: Array, lengths: Array) -> Array:
        misses: Array = np.linalg.norm(self.spans(x), axis=1) - lengths
        return misses

    def jacobian(self, x: Array) -> Array:
        J: Array = self.signs * (unit(self.spans(x)) @ self.ways.T)
        return J

    def fitted(self, x: Array, lengths: Array, tolerance: float) -> Array:
        """Gauss-Newton, with the shortest steps that help."""
        miss = self.misses(x, lengths)
        for _ in range(_MOST_ITERATIONS):
            if np.abs(miss).max() < tolerance:
                break
            step = np.linalg.lstsq(self.jacobian(x), -miss, rcond=1e-9)[0]
            step *= min(1, lengths.min() / 2 / max(np.abs(step).max(), 1e-300))
            trials = ((y, self.misses(y, lengths)) for y in (x + step / 4**k for k in range(8)))
            better = next(
                (each for each in trials if each[1] @ each[1] < 0.9999 * (miss @ miss)), None
            )
            if better is None:
                break
            x, miss = better
        return x

    def in_line(self, x: Array, lengths: Array) -> list[int]:
        """The points that no length pushes sideways, if that is why the lengths fail."""
        J = self.jacobian(np.zeros_like(x))
        stuck = [
            point
            for point in np.unique(self.owner).tolist()
            if np.count_nonzero((self.a == point) | (self.b == point)) > 1
            and np.count_nonzero(self.owner == point) > 1
            and np.linalg.matrix_rank(J[:, self.owner == point], 1e-9) < 2
        ]
        if not stuck:
            return []
        aside = np.random.default_rng(0).normal(size=len(x)) * np.isin(self.owner, stuck)
        x = self.fitted(x + _STRIDE * lengths.min() * aside, lengths, _EXACT)
        return stuck if np.abs(self.misses(x, lengths)).max() < _GOOD_ENOUGH else []

    def nearest(self, x: Array, lengths: Array) -> Array:
        """Slide along whatever freedom is left, back towards the sketch."""
        share = 1.0
        for _ in range(4 * _MOST_ITERATIONS):
            _, singular, Vt = np.linalg.svd(self.jacobian(x))
            free = Vt[np.count_nonzero(singular > 1e-9) :]
            pull = free.T @ (free @ x)
            if share * np.abs(pull).max() < 1e-13:
                break
            trial = self.fitted(x - share * pull, lengths, _EXACT)
            holds = np.abs(self.misses(trial, lengths)).max() < _GOOD_ENOUGH
            if holds and trial @ trial <= x @ x * (1 + 1e-14):
                x = trial
            else:
                share /= 4
        return x


def fit_lengths(
    points: Mapping[str, Vector],
    lengths: Mapping[tuple[str, str], float],
    freedoms: Mapping[str, Array],
) -> dict[str, Vector]:
    """`freedoms` gives, for each point, the unit directions (k, 3) in which it may move."""
    names = list(dict.fromkeys(name for pair in lengths for name in pair))
    written, size = np.array([points[name] for name in names]), max(lengths.values())
    sketch = _Sketch(
        (written - written.mean(axis=0)) / size,
        [freedoms[name] for name in names],
        [(names.index(a), names.index(b)) for a, b in lengths],
    )
    x, wanted = np.zeros(len(sketch.ways)), np.array(list(lengths.values())) / size
    drawn = sketch.misses(x, wanted) + wanted
    if len(x) and np.abs(drawn - wanted).max() > _EXACT:
        stages = int(min(np.ceil(np.abs(np.log(wanted / drawn)).max() / _STRIDE), _MOST_STAGES))
        for between in np.linspace(drawn, wanted, stages + 1)[1:-1]:
            x = sketch.fitted(x, between, 1e-3)
        x = sketch.fitted(x, wanted, _EXACT)
    miss = np.abs(sketch.misses(x, wanted))
    tolerance = _GOOD_ENOUGH + 1e-15 * np.abs(written).max() / size
    for ((a, b), length), each in zip(lengths.items(), miss, strict=True):
        if each > tolerance and not len(freedoms[a]) + len(freedoms[b]):
            raise MechanismError(
                f"the lengths cannot close: {a}-{b} = {length:.12g}, but {a} and {b} are written "
                f"{math.dist(points[a], points[b]):.12g} apart. Points of the ground and of driven "
                "bodies do not move, so put that length into their coordinates under [points]."
            )
    if miss.max() > tolerance:
        if undecided := sketch.in_line(x, wanted):
            raise MechanismError(
                f"the sketch has {listed(names[k] for k in undecided)} in line with the links "
                "that meet there, so it picks no side. Draw it to the side that you mean."
            )
        culprits = [
            f"{a}-{b} = {length:g}"
            for ((a, b), length), each in zip(lengths.items(), miss, strict=True)
            if each > miss.max() / 20
        ]
        raise MechanismError(
            f"the lengths cannot close: {listed(culprits)} cannot hold, by about "
            f"{miss.sum() * size:.2g}. Change them, or sketch the points nearer to a pose that "
            "works. Points of the ground and of driven bodies do not move."
        )
    if len(x):
        x = sketch.nearest(x, wanted)
    shifts = (sketch.moved(x) - sketch.points) * size
    return {**points, **dict(zip(names, map(as_vector, written + shifts), strict=True))}
