"""Which layer each member goes in, so that none hits another member or a pin.

Two members whose footprints ever cross need different layers. One that ever crosses a pin must lie
outside the layers that the pin passes through. The frame is behind them all, so a pin on the frame
passes through every layer behind its member; where that cannot be, it is held from the front.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations
from math import inf

from sim3d.cancellation import checkpoint
from sim3d.model.mechanism import GROUND
from sim3d.solids.planar.layer_search import Problem, Through, best_layers, faults
from sim3d.solids.planar.plan import Member, Pin, Plan
from sim3d.solids.planar.sweeps import Sweep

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
            ahead = {u for member, u in self.unit.items() if member.foremost and pin in member.pins}
            if pin.is_pivot and ahead < self.on[pin]:
                self.on[pin] -= ahead
                self.in_way[pin] |= ahead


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


def assign_layers(crossings: Crossings, liked: Order) -> Layers:
    """The best arrangement found, or the `liked` one if that is as sound."""
    pins = list(crossings.on)
    problem = Problem(
        tuple(frozenset(each) for each in crossings.apart.values()),
        tuple(
            Through(
                frozenset(crossings.on[p]),
                frozenset(crossings.in_way[p]),
                GROUND in p.bodies,
                p.side,
            )
            for p in pins
        ),
    )
    layers = best_layers(problem)
    known = {
        u: liked.get((m.body, m.name), 0) for m, u in crossings.unit.items() if m.body != GROUND
    }
    other = tuple(known.get(unit, 0) for unit in crossings.apart)
    if all(other) and faults(problem, other) <= faults(problem, layers):
        layers = other
    from_front = (pin for pin, each in zip(pins, problem.pins, strict=True) if each.cost(layers)[1])
    of = {member: layers[unit] for member, unit in crossings.unit.items()}
    return Layers(of, frozenset(from_front), faults(problem, layers)[0])
