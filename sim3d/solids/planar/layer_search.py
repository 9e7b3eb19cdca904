"""Branch and bound over layers. Units are numbered from 0, and layer 0 means not placed yet."""

from collections.abc import Sequence
from functools import lru_cache
from math import inf
from typing import NamedTuple

from sim3d.cancellation import checkpoint

# What an arrangement costs. Each layer that a pin passes through costs 1.
_CLASH, _FRONT_STAND, _LAYER = 10_000, 100, 3
_MOST_TRIES, _DEPTHS = 4000, (3, 4, 5, 6, 8, 12)


class Through(NamedTuple):
    """A pin, as the search sees it."""

    units: frozenset[int]
    in_way: frozenset[int]
    framed: bool
    side: int

    def cost(self, layers: Sequence[int]) -> tuple[int, bool]:
        """What it costs so far, and whether that is when it is held from the front."""
        own = [layer for unit in self.units if (layer := layers[unit])]
        if not own:
            return 0, False
        others = [layer for unit in self.in_way if (layer := layers[unit])]
        low, high = 0 if self.framed else min(own), max(own)
        cost = high - low + _CLASH * sum(low <= layer <= high for layer in others)
        if not self.framed or self.side < 0 or (cost < _FRONT_STAND and not self.side):
            return cost, False
        ahead = _CLASH * sum(layer >= min(own) for layer in others)
        return (ahead, True) if self.side else min((cost, False), (_FRONT_STAND + ahead, True))


class Problem(NamedTuple):
    crossing: tuple[frozenset[int], ...]
    """For each unit, those that cannot share its layer."""
    pins: tuple[Through, ...]


def faults(problem: Problem, layers: Sequence[int]) -> tuple[int, int]:
    """An arrangement's clashes, and its pins that have to be held from the front."""
    shared = sum(layers[a] == layers[b] for a, each in enumerate(problem.crossing) for b in each)
    verdicts = [(pin.side, *pin.cost(layers)) for pin in problem.pins]
    clashes = shared // 2 + sum(cost // _CLASH for _, cost, _ in verdicts)
    return clashes, sum(front and not side for side, _, front in verdicts)


class _Search:
    """No cost falls as more units are placed."""

    def __init__(self, problem: Problem) -> None:
        self.crossing, units = problem.crossing, range(len(problem.crossing))
        self.concerned = [[p for p in problem.pins if u in p.units | p.in_way] for u in units]
        self.layers = [0 for _ in units]
        self.best: tuple[int, ...] = ()
        self.least: float = inf
        self.tries = 0

    def _cost_at(self, unit: int, layer: int) -> int:
        self.layers[unit] = layer
        return sum(pin.cost(self.layers)[0] for pin in self.concerned[unit])

    def place(self, order: Sequence[int], deepest: int, cost: int = 0) -> None:
        if not order:
            self.best, self.least = tuple(self.layers), cost
            return
        checkpoint()
        self.tries += 1
        unit, top = order[0], max(self.layers)
        taken, rest = (
            [self.layers[other] for other in self.crossing[unit]],
            cost - self._cost_at(unit, 0),
        )
        choices = []
        for layer in range(1, deepest + 1):
            added = _CLASH * taken.count(layer) + _LAYER * max(0, layer - top)
            if cost + added < self.least:
                choices.append((rest + added + self._cost_at(unit, layer), layer))
        for total, layer in sorted(choices):
            if total >= self.least or (self.least < inf and self.tries > _MOST_TRIES):
                break
            self.layers[unit] = layer
            self.place(order[1:], deepest, total)
        self.layers[unit] = 0


@lru_cache(maxsize=256)
def best_layers(problem: Problem) -> tuple[int, ...]:
    """Fewest clashes, then fewest front stands, then shortest pins. Repeats cost nothing."""
    crossing, search = problem.crossing, _Search(problem)
    # The most constrained unit goes next, so that a dead end shows early.
    order = sorted({unit for pin in problem.pins if pin.side and pin.in_way for unit in pin.units})
    while waiting := [unit for unit in range(len(crossing)) if unit not in order]:
        order.append(max(waiting, key=lambda u: (len(crossing[u] & {*order}), len(crossing[u]))))
    most = min(len(crossing), 2 + max(map(len, crossing)))
    least = max((len(pin.units) for pin in problem.pins), default=1)
    search.least = _CLASH
    for deepest in sorted({min(most, max(least, depth)) for depth in (*_DEPTHS, most)}):
        search.tries = 0
        search.place(order, deepest)
        if search.best and faults(problem, search.best) == (0, 0):
            break
    if not search.best:
        search.least, search.tries = inf, 0
        search.place(order, most)
    return search.best
