"""The joints of a train whose values keep in proportion to the drives', in exact fractions.

Hinges, slides and screws join the bodies in a tree. Each other joint closes a loop through it. If
that loop only turns about the joint's own axes, their turns add up, and give linear equations.
"""

import math
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from sim3d.errors import MechanismError
from sim3d.model.arrays import Vector
from sim3d.model.equations import Law
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.ratios import Ratio

Sum: TypeAlias = dict[Hashable, Fraction]
"""Multiples of joints' parameters, by their names, and of drives' values, by their numbers."""

_IN_LINE = 1e-9
"""In radians, or sizes of the model."""
_CANCELS = 1e-9


class Edge(NamedTuple):
    """A joint of the tree, passed from one body to another."""

    joint: Joint
    sign: int
    """1 from its first body to its second."""

    @property
    def start(self) -> str:
        return self.joint.bodies[self.sign < 0]

    @property
    def end(self) -> str:
        return self.joint.bodies[self.sign > 0]


def _add(total: Sum, other: Sum, times: Fraction | int) -> None:
    for key, rate in other.items():
        before, more = total.pop(key, 0), times * rate
        if abs(float(after := before + more)) > _CANCELS * abs(float(more)):
            total[key] = after


def _off_axis(vector: Sequence[float], axis: Vector) -> float:
    (x, y, z), (a, b, c) = vector, axis
    return math.hypot(y * c - z * b, z * a - x * c, x * b - y * a)


def _sense(a: Ratio, b: Ratio, size: float) -> int:
    """1 or -1 if both turn about one line or slide in one direction, and otherwise 0."""
    if (a.through is None) != (b.through is None) or _off_axis(a.axis, b.axis) > _IN_LINE:
        return 0
    if a.through and b.through:
        apart = [p - q for p, q in zip(a.through, b.through, strict=True)]
        if _off_axis(apart, a.axis) > _IN_LINE * size:
            return 0
    return 1 if math.fsum(p * q for p, q in zip(a.axis, b.axis, strict=True)) > 0 else -1


class TrainRatios:
    def __init__(self, mechanism: Mechanism) -> None:
        self.mechanism = mechanism
        self.ratios = {name: joint.ratios(mechanism) for name, joint in mechanism.joints.items()}
        self.tree = {edge.end: edge for edge in self._tree()}
        """For each body, the edge that leads to it. Each comes after its start's."""
        self.in_linkage: set[str] = set()
        """The joints on loops that are not linear."""
        self.followers: dict[int, tuple[str, Law]] = {}
        """Each unsteady joint's law acts as one more drive, and has a number after theirs."""
        self._pivots: dict[Hashable, Sum] = {}

    def _tree(self) -> Iterator[Edge]:
        """Outwards from the ground, and through a screw only where nothing else leads."""
        edges: dict[str, list[Edge]] = {body: [] for body in self.mechanism.bodies}
        for name, joint in self.mechanism.joints.items():
            if joint.freedoms == 1 and self.ratios[name]:
                for edge in (Edge(joint, 1), Edge(joint, -1)):
                    edges[edge.start].append(edge)
        reached = {GROUND}
        for screws_too in (False, True):
            waiting = [body for body in edges if body in reached]
            for body in waiting:
                for edge in edges[body]:
                    if edge.end not in reached and (screws_too or edge.joint.has_one_freedom):
                        reached.add(edge.end)
                        waiting.append(edge.end)
                        yield edge

    def _route(self, body: str) -> list[Edge]:
        """The edges that lead to a body, the last first."""
        route = []
        while body != GROUND:
            route.append(self.tree[body])
            body = self.tree[body].start
        return route

    def path(self, start: str, end: str) -> list[Edge]:
        back, out = self._route(start), self._route(end)
        while back and out and back[-1] is out[-1]:
            del back[-1], out[-1]
        return [*(Edge(joint, -sign) for joint, sign in back), *out[::-1]]

    def _sums(self, joint: Joint) -> list[Sum] | None:
        """For each of a joint's ratios, the tree's turn or travel that matches it."""
        own, last = self.ratios[joint.name], 0
        sums: list[Sum] = [{} for _ in own]
        for step, sign in self.path(*joint.bodies):
            for ratio in self.ratios[step.name]:
                # A screw's two ratios may come in any order, but a mesh's first wheel is first.
                senses = [_sense(ratio, each, self.mechanism.size) for each in own]
                first = 0 if joint.freedoms == 1 else last
                if not any(senses[first:]):
                    return None
                last = next(k for k in range(first, len(own)) if senses[k])
                _add(sums[last], {step.name: ratio.rate}, sign * senses[last])
        return sums

    def _reduced(self, given: Sum) -> Sum:
        total = dict(given)
        for key in given.keys() & self._pivots.keys():
            _add(total, self._pivots[key], total.pop(key))
        return total

    def _impose(self, zero: Sum) -> bool:
        """Take one equation in. False if it ties the drives alone."""
        zero = self._reduced(zero)
        pivot = next((key for key in reversed(zero) if isinstance(key, str)), None)
        if pivot is None:
            return not zero
        scale = -zero.pop(pivot)
        value = {key: rate / scale for key, rate in zero.items()}
        for other in self._pivots.values():
            if pivot in other:
                _add(other, value, other.pop(pivot))
        self._pivots[pivot] = value
        return True

    def solve(self) -> dict[str, dict[int, Fraction]] | None:
        """For each joint that the drives decide, its parameter's rate by each drive's value."""
        mechanism, of_tree = self.mechanism, {edge.joint.name for edge in self.tree.values()}
        if len(self.tree) < len(mechanism.bodies) - 1:
            return None
        for number, drive in enumerate(mechanism.drives):
            ratios = self.ratios.get(drive.joint, ())
            rates = [each.rate for each in ratios if (not each.through) == drive.slides]
            if not rates or not self._impose({drive.joint: rates[0], number: Fraction(-1)}):
                return None
        for name, joint in mechanism.joints.items():
            if name in of_tree:
                continue
            if (sums := self._sums(joint)) is None or not self.ratios[name]:
                self.in_linkage |= {name, *(step.name for step, _ in self.path(*joint.bodies))}
                continue
            if law := joint.unsteady(mechanism):
                number = len(mechanism.drives) + len(self.followers)
                self.followers[number] = name, law
                sums[0][name], sums[1][number] = -self.ratios[name][0].rate, Fraction(-1)
                if not all(map(self._impose, sums)):
                    return None
                continue
            for total, ratio in zip(sums, self.ratios[name], strict=True):
                if not self._impose({**total, name: -ratio.rate}):
                    self._explain_lock(joint, sums)
                    return None
        return {
            name: {key: rate for key, rate in value.items() if isinstance(key, int)}
            for name, value in self._pivots.items()
            if isinstance(name, str) and all(isinstance(key, int) for key in value)
        }

    def _explain_lock(self, joint: Joint, sums: list[Sum]) -> None:
        """Where one drive turns both wheels of a mesh at another ratio than the mesh's own."""
        rates = [self._reduced(total) for total in sums]
        if len(self.mechanism.drives) > 1 or len(rates) != 2 or any({*r} != {0} for r in rates):
            return
        own = self.ratios[joint.name]
        change = rates[1][0] / rates[0][0] * own[0].rate / own[1].rate
        first, second = joint.bodies
        if change < 0:
            cause = f"the opposite way to {joint.name}. Add an idler to the loop, or take one out"
        else:
            cause = (
                f"{float(change):.6g} times as fast as {joint.name} would. Remove {joint.name}"
                f"{joint.regeared(change)}"
            )
        raise MechanismError(
            f"{self.mechanism.name} is locked: as {first} turns, the rest of the train moves "
            f"{second} {cause}."
        )
