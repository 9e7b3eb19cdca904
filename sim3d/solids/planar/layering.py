"""Which layer each member goes in, so that none hits another member or a pin.

Two members whose footprints ever cross need different layers. One that ever crosses a pin must lie
outside the layers that the pin passes through. The frame is behind them all, so a pin on the frame
passes through every layer behind its member; where that cannot be, it is held from the front.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import inf

from sim3d.cancellation import checkpoint
from sim3d.model.mechanism import GROUND
from sim3d.solids.planar.plan import Member, Pin, Plan
from sim3d.solids.planar.sweeps import Sweep

# What an arrangement costs. Each layer that a pin passes through costs 1.
_CLASH, _FRONT_STAND, _LAYER = 10_000, 100, 3
_MOST_TRIES = 6000

Order = Mapping[tuple[str, str], int]
"""The layers of members, by their bodies and names."""


class Crossings:
    """What passes over what. Members that share a layer are one unit, known by its number."""

    def __init__(self, plan: Plan) -> None:
        numbers: dict[object, int] = {}
        self.unit = {m: numbers.setdefault(m.mates or m, len(numbers)) for m in plan.members}
        self.sweeps = {m: Sweep.of_member(plan.motion, m, plan.stock.clearance) for m in self.unit}
        self.apart: dict[int, dict[int, float]] = {unit: {} for unit in numbers.values()}
        """How far in front of a unit's middle plane another's must be, if it is in front."""
        for (a, u), (b, v) in combinations(self.unit.items(), 2):
            checkpoint()
            separate = u != v and not a.body == b.body == GROUND
            if separate and (depths := self.sweeps[a].depths(self.sweeps[b])):
                self.apart[u][v] = max(depths[0], self.apart[u].get(v, -inf))
                self.apart[v][u] = max(depths[1], self.apart[v].get(u, -inf))
        self.on = {pin: {u for m, u in self.unit.items() if pin in m.pins} for pin in plan.pins}
        self.in_way: dict[Pin, set[int]] = {}
        for pin in plan.pins:
            sweep = Sweep.of_body(
                plan.motion, pin.riders[0], [pin.capsule(plan.stock)], plan.stock.clearance
            )
            stubs = [other for other in plan.pins if other.encloses(pin, plan.stock)]
            spared = self.on[pin].union(*(self.on[stub] for stub in stubs))
            near = {v for u in self.on[pin] for v in self.apart[u]} - spared
            self.in_way[pin] = {
                u
                for member, u in self.unit.items()
                if (u in near or not pin.is_pivot)
                and u not in spared
                and sweep.depths(self.sweeps[member])
            }


@dataclass(frozen=True)
class Layers:
    of: Mapping[Member, int]
    """From 1, just in front of the frame."""
    from_front: frozenset[Pin]
    clashes: int

    @property
    def faults(self) -> tuple[int, int]:
        """Its clashes, and its pins that had to be held from the front."""
        return self.clashes, sum(not pin.side for pin in self.from_front)


class _Search:
    """Branch and bound over the units' layers. No cost falls as more units are placed."""

    def __init__(self, crossings: Crossings) -> None:
        self.crossing, self.on, self.in_way = crossings.apart, crossings.on, crossings.in_way
        self.framed = {pin for pin in self.on if GROUND in pin.bodies}
        self.concerned = {
            unit: [pin for pin in self.on if unit in self.on[pin] or unit in self.in_way[pin]]
            for unit in self.crossing
        }
        self.layers: dict[int, int] = {}
        self.best: dict[int, int] = {}
        self.least, self.tries = inf, 0

    def pin_cost(self, pin: Pin) -> tuple[float, bool]:
        """What a pin costs so far, and whether that is when held from the front."""
        own = [self.layers[unit] for unit in self.on[pin] if unit in self.layers]
        if not own:
            return 0, False
        others = [self.layers[unit] for unit in self.in_way[pin] if unit in self.layers]
        low, high = 0 if pin in self.framed else min(own), max(own)
        cost = high - low + _CLASH * sum(low <= layer <= high for layer in others)
        if pin not in self.framed or pin.side < 0:
            return cost, False
        from_front = _CLASH * sum(layer >= min(own) for layer in others)
        return (
            (from_front, True)
            if pin.side
            else min((cost, False), (_FRONT_STAND + from_front, True))
        )

    def _added_cost(self, unit: int, layer: int, top: int) -> float:
        self.layers[unit] = layer
        after = sum(self.pin_cost(pin)[0] for pin in self.concerned[unit])
        del self.layers[unit]
        shared = sum(self.layers.get(other) == layer for other in self.crossing[unit])
        return after + _CLASH * shared + _LAYER * max(0, layer - top)

    def needs_stands(self) -> bool:
        self.layers = dict(self.best)
        needed = any(self.pin_cost(pin)[1] and not pin.side for pin in self.on)
        self.layers = {}
        return needed

    def consider(self, layers: dict[int, int]) -> None:
        self.layers = layers
        verdicts = [self.pin_cost(pin) for pin in self.on]
        shared = any(layers[a] == layers[b] for a in layers for b in self.crossing[a])
        if not shared and all(cost < _CLASH for cost, _ in verdicts):
            self.layers = self.best
            fronts = sum(self.pin_cost(pin)[1] for pin in self.on)
            if self.least >= _CLASH or sum(front for _, front in verdicts) <= fronts:
                self.best, self.least = layers, 0

    def place(self, order: Sequence[int], deepest: int, cost: float = 0) -> None:
        if not order:
            self.best, self.least = dict(self.layers), cost
            return
        checkpoint()
        self.tries += 1
        unit, top = order[0], max(self.layers.values(), default=0)
        before = sum(self.pin_cost(pin)[0] for pin in self.concerned[unit])
        choices = sorted(
            (self._added_cost(unit, k, top) - before, k) for k in range(1, deepest + 1)
        )
        for added, layer in choices:
            if cost + added >= self.least or (self.best and self.tries > _MOST_TRIES):
                break
            self.layers[unit] = layer
            self.place(order[1:], deepest, cost + added)
            del self.layers[unit]


def assign_layers(crossings: Crossings, liked: Order) -> Layers:
    """The best arrangement found: fewest clashes, then fewest front stands, then shortest pins.

    The `liked` one is taken instead if it is as sound.
    """
    crossing, search = crossings.apart, _Search(crossings)
    # The most constrained unit goes next, so that a dead end shows early.
    order: list[int] = []
    while waiting := [unit for unit in crossing if unit not in order]:
        order.append(max(waiting, key=lambda u: (len({*crossing[u]} & {*order}), len(crossing[u]))))
    most = min(len(crossing), 2 + max(map(len, crossing.values())))
    for deepest in sorted({min(most, depth) for depth in (3, 4, 5, 6, 8, 12, most)}):
        search.tries = 0
        search.place(order, deepest)
        if search.least < _CLASH and not search.needs_stands():
            break
    known = {
        u: liked.get((m.body, m.name), 0) for m, u in crossings.unit.items() if m.body != GROUND
    }
    if known.keys() == crossing.keys() and all(known.values()):
        search.consider(known)
    search.layers = search.best
    from_front = frozenset(pin for pin in crossings.on if search.pin_cost(pin)[1])
    layers = {member: search.best[unit] for member, unit in crossings.unit.items()}
    return Layers(layers, from_front, int(search.least // _CLASH))
