"""The branch of a mechanism whose point is led along a path of many corners.

Tracing it in time would take dozens of steps to stop and start at each. But a pose depends only on
where the drives are, so the mechanism is walked from one station of the path to the next.
"""

from math import inf

import numpy as np

from sim3d.kinematics.branch import Branch, Limit
from sim3d.kinematics.constraints import Constraints, Poses, steadying_row
from sim3d.kinematics.continuation import Continuation, Trace
from sim3d.kinematics.drive_schedule import DriveSchedule
from sim3d.kinematics.mobility import idle_spins, null_space, written_jacobian
from sim3d.kinematics.newton import at_rest, solve_from
from sim3d.kinematics.newton_branch import limit_of, node_at
from sim3d.kinematics.traced_curve import TracedCurve
from sim3d.kinematics.turns import hinge_angle
from sim3d.kinematics.walking import StalledError, Walker
from sim3d.model.arrays import Array, Coordinate
from sim3d.model.joints import Joint
from sim3d.model.mechanism import Mechanism
from sim3d.model.motion import Solution
from sim3d.model.trajectories import TrajectoryLaw, lengths_along
from sim3d.model.transforms import basis

_MANY_CORNERS = 8
_SURVEYED, _MOST_STATIONS = 100_000, 50_000
_SPACING = 0.04
"""Between stations, in radians or sizes of the model."""
_RUN_UP = 3
"""Stations before one that cannot be reached, from which the dead point is traced."""


def _corner_times(mechanism: Mechanism) -> Array:
    laws = (drive.position for drive in mechanism.drives)
    return np.concatenate(
        [[], *(x.trajectory.stop_times for x in laws if isinstance(x, TrajectoryLaw))]
    )


def has_many_corners(mechanism: Mechanism) -> bool:
    return len(set(_corner_times(mechanism).tolist())) > _MANY_CORNERS


def _stations(mechanism: Mechanism, walker: Walker, reach: tuple[float, float]) -> Array:
    """Times: at every corner, and close enough between them."""
    corners = _corner_times(mechanism)
    t = np.union1d(np.linspace(*reach, _SURVEYED), corners)
    travel = lengths_along(walker.drives(Coordinate.steady(t))[0])
    if reach[0] < 0 or travel[-1] > _SPACING * _MOST_STATIONS:
        raise StalledError
    return np.unique([*reach, *corners, *np.interp(np.arange(0, travel[-1], _SPACING), travel, t)])


def _walked(walker: Walker, q: Array) -> Poses:
    """The poses at those values of the drives, or at as many as can be reached."""
    poses, start = [walker.system.written()], np.zeros_like(q[:1])
    try:
        for goal in q[:, None]:
            poses.append(walker.walk(poses[-1], start, goal))
            start = goal
    except StalledError:
        if len(poses) == 1:
            raise
    return Poses.joined(poses[1:])


def trajectory_branch(
    mechanism: Mechanism, schedule: DriveSchedule, reach: tuple[float, float]
) -> Branch:
    """The branch over `reach`, or to its dead point. It stalls at any other singular pose."""
    spins = idle_spins(Constraints(mechanism))
    rows = [steadying_row(body, axis, basis(axis)[:, 0]) for body, axis in spins]
    walker, unit = Walker(mechanism, schedule, rows, []), schedule.unit
    system = walker.system
    J = written_jacobian(system)
    if len(null_space(J)) or len(null_space(J[: system.driven.start])) < len(mechanism.drives):
        raise StalledError
    times = _stations(mechanism, walker, reach)
    poses = _walked(walker, walker.drives(Coordinate.steady(times))[0])
    edge, tail, high = inf, None, Limit(inf)
    if (reached := len(poses.R)) < len(times):
        last, continuation = max(reached - _RUN_UP, 0), Continuation(system, schedule.in_units)
        trace = Trace([node_at(continuation, poses.take([last]), times[last] / unit)])
        continuation.follow(trace, 1, times[reached] / unit)
        if not trace.dead_end or len(trace.nodes) < 2:
            raise StalledError
        edge, tail = times[last], TracedCurve(continuation, trace.nodes)
        high = limit_of(trace, system, schedule, 1)
        times = np.append(times[:last], tail.values * unit)
        poses = Poses.joined([poses.take(slice(last)), *(node.poses for node in trace.nodes)])

    def near(t: Array) -> Poses:
        walked = np.minimum(t, edge)
        k = np.maximum(np.searchsorted(times, walked, "right") - 1, 0)
        start, goal = (walker.drives(Coordinate.steady(x))[0] for x in (times[k], walked))
        found = walker.walk(poses.take(k), start, goal)
        if tail and (late := t > edge).any():
            for whole, part in zip(found, tail.near(t[late] / unit), strict=True):
                whole[late] = part
        return found

    def solve(t: Coordinate) -> Solution:
        table = walker.table(walker.drives(t))
        return solve_from(system, lambda run: near(t.q[run]), table).solution()

    def rough_angle(joint: Joint, t: Array) -> Array:
        return np.interp(t, times, np.unwrap(hinge_angle(joint, at_rest(system, poses).bodies).q))

    idle = [body for body, _ in spins]
    return Branch(
        solve, rough_angle, reach, None, Limit(-inf), high, len(mechanism.drives), idle, rows
    )
