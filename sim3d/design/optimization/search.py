"""A seeded search of the unit cube: a wide sample, then descents from its best points."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import least_squares, linprog, minimize

from sim3d.model.arrays import Array

TOLERANCE = 1e-7
"""By how much a relation may fail and still hold, as a share of its scale."""

_STEP = 1e-7
_MOST_FITS, _MOST_STEPS, _MOST_CUTS = 50, 100, 30
_NEAR_MISS = 1e-2
"""A design so near its constraints is worth moving inside them."""
_PENALTY = 10
"""What mending a breach is taken to cost, for each unit of it."""
_SIDE = 10
"""SLSQP gets a cube this large, lest its first steps leap from corner to corner."""
_HOPELESS = 1e6
"""What a descent is told of a design that does not work, so that it steps back."""


@dataclass(frozen=True)
class Score:
    """How good one design is. All its numbers are scaled to be about 1."""

    aims: Array
    """The one number to make least, or else the misses whose squares are."""
    squared: bool
    equal: Array
    """Constraints that hold at 0."""
    spare: Array
    """Constraints that hold at 0 and above."""

    @property
    def cost(self) -> float:
        return float(self.aims @ self.aims if self.squared else self.aims[0])

    @property
    def breaches(self) -> Array:
        return np.concatenate([self.equal, np.minimum(self.spare, 0)])

    @property
    def rank(self) -> tuple[float, float]:
        """Less is better. Keeping the constraints comes before the goal."""
        breaches = np.abs(self.breaches)
        return float(breaches[breaches > TOLERANCE].sum()), self.cost

    @property
    def merit(self) -> float:
        """About what it would cost inside the constraints. Less is better."""
        breach, cost = self.rank
        return cost + _PENALTY * breach if breach < _NEAR_MISS else np.inf


def _shortest_step(start: Array, spare: Array, equal: Array, unit: float) -> Array | None:
    """A step within the cube. A constraint's row holds its slopes, then its value at `start`.

    The linear programme finds the step and its largest component in multiples of `unit`, which is
    about their size, so that its own tolerances do not swallow them.
    """
    count = len(start)
    axes = np.vstack([np.eye(count), -np.eye(count)])
    found = linprog(
        np.eye(count + 1)[-1],
        np.block([[axes, -np.ones((2 * count, 1))], [-spare[:, :-1], np.zeros((len(spare), 1))]]),
        np.concatenate([np.zeros(2 * count), spare[:, -1] / unit]),
        np.column_stack([-equal[:, :-1], np.zeros(len(equal))]),
        equal[:, -1] / unit,
        [*zip(-start / unit, (1 - start) / unit, strict=True), (0, None)],
    )
    return None if found.x is None else unit * found.x[:-1]


class Search:
    """Remembers the best design that it has judged, so one that does not work never wins."""

    def __init__(self, judge: Callable[[Array], Score | None]) -> None:
        self._judge = judge
        self._recent: dict[bytes, Score | None] = {}
        self.best: tuple[Array, Score] | None = None
        self._promising: tuple[Array, Score] | None = None
        """The design of least merit in this descent."""

    def score(self, point: Array) -> Score | None:
        point = np.clip(point, 0, 1)
        if (key := point.tobytes()) not in self._recent:
            if len(self._recent) > 2 * len(point) + 2:
                del self._recent[next(iter(self._recent))]
            score = self._recent[key] = self._judge(point)
            if score and (not self.best or score.rank < self.best[1].rank):
                self.best = point, score
            if score and score.merit < (self._promising[1].merit if self._promising else np.inf):
                self._promising = point, score
        return self._recent[key]

    def descend(self, point: Array, *, smooth: bool) -> None:
        """Go downhill from a design that works. Least squares is enough for a smooth problem."""
        self._promising = None
        score = self.score(point)
        assert score
        if score.squared:
            fitted = self._fit(point, lambda s: np.concatenate([s.aims, s.breaches]))
            found = self.score(fitted)
            assert found
            if not found.rank[0] and (smooth or found.cost <= TOLERANCE**2):
                return
            # Least squares stalls where two peaks are level, and it is hard to start from there.
            point = fitted if smooth else point
        end = self._minimise(point)
        # It may stop just outside a constraint, or pass by, with a design that is otherwise best.
        if self._breach(end):
            self._fit(end, lambda s: s.breaches)
        if self._promising and self._promising[1].rank[0]:
            self._step_inside(self._promising[0])

    def _step_inside(self, start: Array) -> None:
        """Take the shortest step that keeps the constraints, by the method of cutting planes.

        Where two peaks are level a constraint has a kink, and mending one side breaks the other.
        So each try adds its tangent planes to those of the last few. Constraints are also curved,
        so the oldest planes go when they leave no room.
        """
        point, margin = start, self._breach(start)
        cuts: deque[Array] = deque(maxlen=len(start) + 1)

        def tangents(part: Callable[[Score], Array], at: Array) -> Array:
            values, jacobian = self._with_slopes(part, at)
            here, slopes = values(at), jacobian(at)
            return np.column_stack([slopes, here + slopes @ (start - at)])

        for _ in range(_MOST_CUTS):
            cuts.append(tangents(lambda s: s.spare - margin, point))
            equal = tangents(lambda s: s.equal, point)
            while (step := _shortest_step(start, np.vstack(cuts), equal, margin)) is None:
                cuts.popleft()
                if not cuts:
                    return
            point = np.clip(start + step, 0, 1)
            if not self._breach(point):
                return

    def _breach(self, point: Array) -> float:
        score = self.score(point)
        return score.rank[0] if score else 0

    def _with_slopes(
        self, part: Callable[[Score], Array], start: Array, failed: float = _HOPELESS
    ) -> tuple[Callable[[Array], Array], Callable[[Array], Array]]:
        """A part of the score as a function, and its Jacobian from designs that work."""
        first = self.score(start)
        assert first
        count = len(part(first))

        def values(point: Array) -> Array:
            score = self.score(point)
            return part(score) if score else np.full(count, failed)

        def slopes(point: Array) -> Iterator[Array]:
            here = self.score(point)
            for way in np.eye(len(point)):
                steps = (step for step in (_STEP, -_STEP) if here and 0 <= point @ way + step <= 1)
                nearby = ((step, self.score(point + step * way)) for step in steps)
                found = ((part(s) - part(here)) / step for step, s in nearby if s and here)
                yield next(found, np.zeros(count))

        return values, lambda point: np.column_stack(list(slopes(point)))

    def _fit(self, point: Array, part: Callable[[Score], Array]) -> Array:
        misses, jacobian = self._with_slopes(part, point)

        # The first trust region is as large as the start is far from 0, so the cube is moved off.
        def moved(function: Callable[[Array], Array]) -> Any:
            return lambda x: function(x - 1)

        found = least_squares(
            moved(misses),
            point + 1,
            moved(jacobian),
            bounds=(1, 2),
            ftol=1e-4,
            xtol=1e-12,
            gtol=1e-15,
            max_nfev=_MOST_FITS,
        )
        return np.clip(found.x - 1, 0, 1) if self.score(found.x - 1) else point

    def _minimise(self, point: Array) -> Array:
        score = self.score(point)
        assert score

        def enlarged(part: Callable[[Score], Array], failed: float) -> dict[str, Any]:
            values, jacobian = self._with_slopes(part, point, failed)
            return {
                "fun": lambda x: values(x / _SIDE),
                "jac": lambda x: jacobian(x / _SIDE) / _SIDE,
            }

        costs = enlarged(lambda s: np.array([s.cost]), _HOPELESS)
        cost: dict[str, Any] = {key: lambda x, f=f: f(x)[0] for key, f in costs.items()}
        constraints: list[Any] = []
        if len(score.equal):
            constraints.append({"type": "eq"} | enlarged(lambda s: s.equal, _HOPELESS))
        if len(score.spare):
            constraints.append({"type": "ineq"} | enlarged(lambda s: s.spare, -_HOPELESS))
        found = minimize(
            cost["fun"],
            point * _SIDE,
            jac=cost["jac"],
            method="SLSQP",
            bounds=[(0, _SIDE)] * len(point),
            constraints=constraints,
            options={"maxiter": _MOST_STEPS, "ftol": 1e-10},
        )
        end: Array = np.clip(found.x / _SIDE, 0, 1)
        return end
