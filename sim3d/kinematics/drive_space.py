"""The branch of a linkage that a fast drive and a slow one work together.

Tracing it would take every turn of the fast drive. So a sample starts from the nearest pose of a
net of the drives' values, and only the last few turns before a dead point are traced.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import NDArray

from sim3d.kinematics.blocks import Finder
from sim3d.kinematics.branch import Branch, Limit
from sim3d.kinematics.constraints import Constraints, Poses, steadying_row
from sim3d.kinematics.continuation import Continuation, Trace
from sim3d.kinematics.drive_net import Net, cast
from sim3d.kinematics.drive_schedule import DriveSchedule
from sim3d.kinematics.mobility import idle_spins, null_space, written_jacobian
from sim3d.kinematics.newton import at_rest, solve_from
from sim3d.kinematics.newton_branch import limit_of, node_at
from sim3d.kinematics.sub_linkages import with_change_points
from sim3d.kinematics.traced_curve import TracedCurve
from sim3d.kinematics.turns import hinge_angle
from sim3d.kinematics.walking import StalledError, Walker
from sim3d.model.arrays import TURN, Array, Coordinate
from sim3d.model.joints import Joint
from sim3d.model.mechanism import Mechanism
from sim3d.model.motion import Solution
from sim3d.model.transforms import basis

_STATIONS, _TRIAL_STATIONS = 48, 8
_TRACED_TURNS = 6
"""Of the fastest drive, past the net's edge, within which the dead point must come."""


def _clear_until(walker: Walker, end: float, turn: float) -> float:
    """How far towards `end` a net can be cast, to within a `turn` of the fastest drive."""

    def is_clear(value: float) -> bool:
        try:
            cast(walker, (min(value, 0), max(value, 0)), _TRIAL_STATIONS)
        except StalledError:
            return False
        return True

    if not end or is_clear(end):
        return end
    clear, stalled = 0.0, end
    while abs(stalled - clear) > turn:
        middle = (clear + stalled) / 2
        clear, stalled = (middle, stalled) if is_clear(middle) else (clear, middle)
    return clear


@dataclass(frozen=True)
class _Tail:
    """The traced stretch from the net's edge to a dead point."""

    edge: float
    sense: int
    curve: TracedCurve
    limit: Limit

    def holds(self, values: Array) -> NDArray[np.bool_]:
        return self.sense * (values - self.edge) > 0


def _tail(net: Net, system: Constraints, schedule: DriveSchedule, edge: float, sense: int) -> _Tail:
    continuation = Continuation(system, schedule.in_units)
    poses = net.poses_at(net.walker.drives(Coordinate.steady(np.array([edge])))[0])
    start = node_at(continuation, poses, edge / schedule.unit)
    trace = Trace([start if sense > 0 else start.reversed()])
    continuation.follow(trace, sense, start.value + sense * _TRACED_TURNS * TURN)
    if not trace.dead_end or len(trace.nodes) < 2:
        raise StalledError
    nodes = trace.nodes if sense > 0 else [node.reversed() for node in trace.nodes[::-1]]
    limit = limit_of(trace, system, schedule, sense)
    return _Tail(edge, sense, TracedCurve(continuation, nodes), limit)


@dataclass(frozen=True)
class _Space:
    net: Net
    tails: list[_Tail]
    unit: float

    def _on_net(self, values: Array) -> Array:
        """The drives' values, with those in a tail taken back to its edge."""
        for tail in self.tails:
            values = np.where(tail.holds(values), tail.edge, values)
        return np.asarray(self.net.walker.drives(Coordinate.steady(values))[0])

    def _in_tails(self, values: Array) -> Iterator[tuple[_Tail, NDArray[np.bool_]]]:
        return ((tail, some) for tail in self.tails if (some := tail.holds(values)).any())

    def _poses(self, values: Array) -> Poses:
        poses = self.net.poses_at(self._on_net(values))
        for tail, some in self._in_tails(values):
            for whole, part in zip(poses, tail.curve.near(values[some] / self.unit), strict=True):
                whole[some] = part
        return poses

    def solve(self, values: Coordinate) -> Solution:
        walker = self.net.walker
        table = walker.table(walker.drives(values))
        return solve_from(walker.system, lambda run: self._poses(values.q[run]), table).solution()

    def rough_angle(self, joint: Joint, values: Array) -> Array:
        angles = self.net.rough_angle(joint, self._on_net(values))
        for tail, some in self._in_tails(values):
            poses = Poses.joined(node.poses for node in tail.curve.nodes)
            traced = np.unwrap(hinge_angle(joint, at_rest(tail.curve.system, poses).bodies).q)
            traced -= traced[0 if tail.sense > 0 else -1]
            angles[some] += np.interp(values[some] / self.unit, tail.curve.values, traced)
        return angles


def drive_space_branch(
    mechanism: Mechanism, schedule: DriveSchedule, reach: tuple[float, float], find: Finder
) -> Branch:
    """The branch over `reach`, or to its dead points. It stalls at any other singular pose."""
    spins = idle_spins(Constraints(mechanism))
    rows = [steadying_row(body, axis, basis(axis)[:, 0]) for body, axis in spins]
    system = Constraints(mechanism, rows)
    J = written_jacobian(system)
    if len(null_space(J)) or len(null_space(J[: system.driven.start])) < len(mechanism.drives):
        raise StalledError
    sub_linkages = list(with_change_points(system, find))
    walker, edges = Walker(mechanism, schedule, rows, sub_linkages), reach
    try:
        net = cast(walker, reach, _STATIONS)
    except StalledError:
        low, high = (_clear_until(walker, end, TURN * schedule.unit) for end in reach)
        net = cast(walker, edges := (low, high), _STATIONS)
    tails = [
        _tail(net, system, schedule, edge, sense)
        for edge, end, sense in zip(edges, reach, (-1, 1), strict=True)
        if edge != end
    ]
    limits = {-1: Limit(-inf), 1: Limit(inf)} | {tail.sense: tail.limit for tail in tails}
    ends = [*reach, *(tail.limit.value for tail in tails)]
    space = _Space(net, tails, schedule.unit)
    ratios = schedule.drives(Coordinate.steady(np.ones(1)))
    branch = Branch(
        space.solve,
        space.rough_angle,
        (min(ends), max(ends)),
        None,
        limits[-1],
        limits[1],
        len(mechanism.drives),
        [body for body, _ in spins],
        rows,
        sorted(
            at / ratios[each.drive].q[0]
            for each in (() if schedule.is_time else sub_linkages)
            for at in each.branch.change_points
        ),
    )
    if tails or not schedule.period:
        return branch
    poses = space.solve(Coordinate.steady(np.array([0, schedule.period]), 0)).bodies.values()
    closes = all(np.allclose(each.rotation[0], each.rotation[1], atol=1e-6) for each in poses)
    return branch.repeating(schedule.period) if closes else branch
