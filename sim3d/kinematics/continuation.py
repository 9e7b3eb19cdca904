"""Follows one branch of a mechanism's motion, by continuation along its own length.

The drives' parameter is one more unknown, so a dead point is an ordinary bend in the curve. A step
is kept only if the Jacobian changes little over it, which it cannot do between two branches. As
another branch draws near, the steps therefore shrink: they either get round the bend between the
two, or become so short that the branches do cross, and the crossing is then hopped straight over.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sim3d.cancellation import checkpoint
from sim3d.errors import MechanismError
from sim3d.kinematics.constraints import Constraints, Poses
from sim3d.kinematics.mobility import RANK_TOLERANCE
from sim3d.model.arrays import Array, Coordinate

# Steps are the most that any body turns (rad) or moves (sizes of the model).
_LONGEST_STEP, _SHORTEST_STEP = 0.12, 4e-6
_HOPS = (1e-2, 1e-3, 1e-4)
_MOST_CHANGE = 0.55
_LEAST_ALIGNMENT = np.cos(0.2)
_CLOSED = 1e-14
_WELL_POSED = 1e5
"""The largest entry of an inverse that is used as it is."""
_MOST_NODES = 20_000
_RUNAWAY = 20
"""A slider this many sizes of the model away, and hardly driven, is leaving for infinity."""


class Node(NamedTuple):
    poses: Poses
    value: float
    """The parameter, in units of its schedule."""
    tangent: Array
    """A unit vector of the bodies' freedoms and then the parameter."""
    matrix: Array
    """The Jacobian by all of those."""

    @property
    def pace(self) -> float:
        """The length along the curve of a step of 1."""
        return float(1 / np.abs(self.tangent).max())

    def reversed(self) -> "Node":
        return self._replace(tangent=-self.tangent)


@dataclass
class Trace:
    nodes: list[Node]
    crossings: list[float] = field(default_factory=list)
    dead_end: bool = False


def _least_squares(matrix: Array, rhs: Array) -> Array:
    """By the inverse where there is a sound one, which is several times quicker to find."""
    with suppress(np.linalg.LinAlgError):
        if np.abs(inverse := np.linalg.inv(matrix)).max() < _WELL_POSED:
            return np.asarray(inverse @ rhs, float)
    return np.linalg.lstsq(matrix, rhs, rcond=1e-12)[0].astype(float, copy=False)


@dataclass(frozen=True)
class Continuation:
    system: Constraints
    drives: Callable[[Coordinate], list[Coordinate]]
    """The drives' values, from the parameter in units of its schedule."""

    def linearised(self, poses: Poses, value: float) -> tuple[Array, Array]:
        """The errors, and their Jacobian by the freedoms and the parameter."""
        system = self.system
        q, slope, _ = np.array(self.drives(Coordinate.steady(np.array([value]))))[..., 0].T
        contacts = system.contacts(poses, (q * system.drive_scale)[None])
        by_value = np.zeros(len(system.rows))
        by_value[system.driven] = -slope * system.drive_scale
        return contacts.error[0], np.column_stack([system.jacobian(contacts)[0], by_value])

    def step(
        self,
        node: Node,
        length: float,
        *,
        across: Array | None = None,
        bend: Array | float = 0.0,
        patience: int = 8,
    ) -> Node | None:
        """Go along the tangent, then by Newton's method back to the curve, square to `across`.

        `bend` is the tangent's rate along the curve. Allowing for it saves an iteration.
        """
        across = node.tangent if across is None else across
        poses, value, move = node.poses, node.value, length * (node.tangent + length / 2 * bend)
        for attempt in range(patience):
            poses, value = self.system.moved(poses, move[None, :-1]), value + move[-1]
            error, matrix = self.linearised(poses, value)
            rhs = np.zeros((len(error) + 1, 2))
            rhs[:-1, 0], rhs[-1, 1] = -error, 1
            last, (move, tangent) = move, _least_squares(np.vstack([matrix, across]), rhs).T
            miss, size = np.abs(error).max(), np.abs(move).max()
            stalled = attempt and (size < _CLOSED or size > np.abs(last).max() / 2)
            if miss < _CLOSED or (stalled and miss < RANK_TOLERANCE and size < 1e-9):
                return Node(poses, value, tangent / np.linalg.norm(tangent), matrix)
            if size > max(abs(length), 1e-6):
                break
        return None

    def to_value(self, node: Node, value: float) -> Node | None:
        """The nearby pose at which the parameter has that value."""
        across = np.eye(len(node.tangent))[-1] * np.sign(node.tangent[-1])
        return self.step(node, (value - node.value) / node.tangent[-1], across=across)

    @staticmethod
    def _change(a: Node, b: Node) -> float:
        """How much the Jacobian changed, in a measure that no scaling of it affects."""
        if a.tangent @ b.tangent < _LEAST_ALIGNMENT:
            return np.inf
        ratio = _least_squares(np.vstack([a.matrix, a.tangent]), np.vstack([b.matrix, b.tangent]))
        return float(np.abs(np.linalg.eigvals(ratio) - 1).max())

    def _hop(self, node: Node) -> Node | None:
        landings = (self.step(node, hop * node.pace) for hop in _HOPS)
        return next(
            (n for n in landings if n and n.tangent @ node.tangent > _LEAST_ALIGNMENT), None
        )

    def _dead_point(self, before: Node, after: Node, length: float) -> Node:
        """Where the parameter turns back, by the secant method on its rate."""
        (a, rate_a), (b, rate_b), best = (
            (0.0, before.tangent[-1]),
            (length, after.tangent[-1]),
            after,
        )
        for _ in range(40):
            if abs(rate_b) < 1e-14 or rate_a == rate_b:
                break
            c = float(np.clip(b - rate_b * (b - a) / (rate_b - rate_a), 0, length))
            best = self.step(before, c) or best
            (a, rate_a), (b, rate_b) = (b, rate_b), (c, best.tangent[-1])
        return best

    def follow(self, trace: Trace, sense: float, until: float) -> None:
        """Extend a branch until its parameter passes `until`, or reaches a dead point."""
        step, bend = _LONGEST_STEP / 4, np.zeros_like(trace.nodes[-1].tangent)
        while sense * (until - (node := trace.nodes[-1]).value) > 0:
            checkpoint()
            if len(trace.nodes) > _MOST_NODES:
                raise MechanismError(
                    f"{self.system.mechanism.name} moves too far to follow in {_MOST_NODES:,} "
                    "steps. Ask for a shorter run."
                )
            if step < _SHORTEST_STEP:
                new, step, bend = self._hop(node), _HOPS[0] / 2, 0 * bend
                if not new or sense * new.tangent[-1] <= 0:
                    trace.dead_end = True
                    return
                trace.crossings.append(node.value)
                trace.nodes.append(new)
                continue
            new = self.step(node, step * node.pace, bend=bend)
            change = self._change(node, new) if new else np.inf
            if not new or change > _MOST_CHANGE:
                step /= 2
            elif sense * new.tangent[-1] < 0:
                end = self._dead_point(node, new, step * node.pace)
                trace.nodes += [end] if sense * (end.value - node.value) > 0 else []
                trace.dead_end = True
                return
            else:
                trace.nodes.append(new)
                bend = (new.tangent - node.tangent) / (step * node.pace)
                far = float(np.abs(new.poses.p).max())
                if far > _RUNAWAY and abs(new.tangent[-1]) < 0.1 / far:
                    trace.dead_end = True
                    return
                step = min(
                    _LONGEST_STEP * max(1, far / 2),
                    step * min(2, 0.45 * (1 - change) / max(change, 1e-3)),
                )
