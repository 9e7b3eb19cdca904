"""The branch of any mechanism, traced once and then solved by Newton's method."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

import numpy as np

from sim3d.errors import MechanismError
from sim3d.kinematics.branch import Branch, Limit
from sim3d.kinematics.constraints import Constraints, Poses, steadying_row
from sim3d.kinematics.continuation import Continuation, Node, Trace
from sim3d.kinematics.drive_schedule import DriveSchedule
from sim3d.kinematics.interpolation import STENCIL, interpolated
from sim3d.kinematics.laps import trace_branch
from sim3d.kinematics.mobility import idle_spins, locked, moving_bodies, null_space, under_driven
from sim3d.kinematics.newton import at_rest
from sim3d.kinematics.out_of_reach import led_places
from sim3d.kinematics.traced_curve import TracedCurve
from sim3d.kinematics.turns import turns_along
from sim3d.model.arrays import Array, Coordinate
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Solution
from sim3d.model.rigid import PlanarMotion
from sim3d.model.transforms import basis, unit

_WAYS_TRIED = 32
_NUDGE = 0.02
"""A step off a singular written pose, to where the mechanism shows its true freedom."""
_HALF_GAP = 0.015
"""Half the gap interpolated at a change point, as the most that any body turns over it."""
_NO_MOTION = 1e-7
_SLOP, _MOST_SLOP = 1e-3, 0.05
"""Three hinges in line give about this much before their equations show it; more with leverage."""
_STRAINED = 1e-12


def _plainness(node: Node, system: Constraints) -> tuple[int, int, float]:
    """Of branches that cross, the one meant moves all its bodies and turns the fewest.

    That keeps a parallelogram open, and a slider sliding.
    """
    V = np.abs(system.twists(node.tangent[None, :-1])[0]) > 1e-6
    return int(V.any(axis=1).sum()), -int(V[:, :3].any(axis=1).sum()), abs(node.tangent[-1])


def _first_node(continuation: Continuation) -> Node:
    """A regular pose at or next to the written one. Its tangent raises the parameter."""
    system = continuation.system
    _, matrix = continuation.linearised(system.written(), 0)
    free = null_space(matrix)
    if not len(free):
        raise locked(system)
    if len(free) == 1 and abs(free[0, -1]) > 1e-8:
        return Node(system.written(), 0, free[0] * np.sign(free[0, -1]), matrix)
    # Branches cross here, or the drive is at a dead point, or some body is free.
    mixes = np.random.default_rng(0).normal(size=(_WAYS_TRIED, matrix.shape[1])) @ free.T
    found = []
    for way in unit(mixes @ free):
        written = Node(system.written(), 0, way, matrix)
        if node := continuation.step(written, _NUDGE * written.pace, patience=30):
            if len(null_space(node.matrix)) > 1:
                raise under_driven(system, node.matrix[:, :-1])
            found += [node] if abs(node.tangent[-1]) > _NO_MOTION else []
    if not found:
        raise locked(system)
    node = max(found, key=lambda each: _plainness(each, system))
    return node if node.tangent[-1] > 0 else node.reversed()


def _straight_to(continuation: Continuation, values: Array) -> Continuation:
    """The drives going together from the written pose, to have `values` at the parameter 1."""
    return replace(continuation, drives=lambda s: [Coordinate(*(q * x for x in s)) for q in values])


def _drives_at(continuation: Continuation, value: float) -> Array:
    return np.array(
        [drive.q[0] for drive in continuation.drives(Coordinate.steady(np.full(1, value)))]
    )


def _lead_in(continuation: Continuation) -> Poses:
    """Drives that start away from the written pose are first taken there together, by these."""
    system, start = continuation.system, _drives_at(continuation, 0)
    if not start.any():
        return system.written()
    approach = _straight_to(continuation, start)
    trace = Trace([_first_node(approach)])
    approach.follow(trace, 1, 1)
    if trace.dead_end or not (arrived := approach.to_value(trace.nodes[-1], 1)):
        _require_motion(approach)
        if places := led_places(system.mechanism, 0):
            raise MechanismError(
                f"{system.mechanism.name} is out of reach at t = 0 s: it cannot lead {places} in a "
                "straight line from its written pose. Start within reach, and near that pose."
            )
        raise MechanismError(
            f"{system.mechanism.name} meets a dead point on the way from its written pose to "
            "where its drives start. Start them nearer to 0."
        )
    return Poses.joined(node.poses for node in [*trace.nodes[:-1], arrived])


def node_at(continuation: Continuation, poses: Poses, value: float) -> Node:
    system, (_, matrix) = continuation.system, continuation.linearised(poses, value)
    if len(free := null_space(matrix)) != 1:
        raise under_driven(system, matrix[:, :-1]) if len(free) else locked(system)
    return Node(poses, value, free[0] * np.copysign(1, free[0, -1]), matrix)


def _travel(nodes: Sequence[Node]) -> float:
    poses = Poses.joined(node.poses for node in nodes)
    return float(max(np.ptp(each, axis=0).max() for each in (poses.R, poses.p)))


def _require_give(continuation: Continuation, nodes: Sequence[Node]) -> None:
    """A trace from one dead end to the other may be no more than the slop of a locked machine."""
    if (travel := _travel(nodes)) < _MOST_SLOP:
        errors = [continuation.linearised(end.poses, end.value)[0] for end in (nodes[0], nodes[-1])]
        if travel < _SLOP or np.abs(errors).max() > _STRAINED:
            raise locked(continuation.system)


def _require_motion(straight: Continuation) -> None:
    """Drives that follow laws of time may jam at once. See whether they could move at all."""
    start = _first_node(straight)
    back, ahead = Trace([start.reversed()]), Trace([start])
    for trace, sense in ((ahead, 1), (back, -1)):
        straight.follow(trace, sense, sense)
    if back.dead_end and ahead.dead_end:
        _require_give(straight, back.nodes[::-1] + ahead.nodes)


def _require_centres(system: Constraints, nodes: Sequence[Node]) -> None:
    """A transmission's equations hold only while other joints keep its wheels in mesh."""
    mechanism = system.mechanism
    if joints := [joint for joint in mechanism.joints.values() if joint.transmits]:
        bodies = at_rest(system, Poses.joined(node.poses for node in nodes)).bodies
        for joint in joints:
            joint.check_motion(mechanism, *(bodies[body] for body in joint.bodies))


def _steadiest(axes: Array) -> Array:
    """The direction that keeps furthest from all of some axes."""
    k = np.arange(200) + 0.5
    height, turn = k / len(k), k * np.pi * (3 - np.sqrt(5))
    ring = np.sqrt(1 - height**2)
    candidates = np.column_stack([ring * np.cos(turn), ring * np.sin(turn), height])
    best: Array = candidates[np.argmin(np.abs(candidates @ axes.T).max(axis=1))]
    return best


def limit_of(trace: Trace, system: Constraints, schedule: DriveSchedule, sense: int) -> Limit:
    if not trace.dead_end:
        return Limit(sense * inf)
    end = trace.nodes[-1]
    value = end.value if abs(end.value) > 1e-14 else 0.0
    return Limit(value * schedule.unit, moving_bodies(system, end.tangent[None, :-1]))


def _gaps(curve: TracedCurve, crossings: Array, period: float | None) -> Array:
    """For each change point, half the gap to interpolate: short of the next one and of the ends."""
    others = np.append(crossings, curve.values[[0, -1]])
    if period:
        others = np.concatenate([crossings + laps * period for laps in (-1, 0, 1)])
    apart = np.abs(crossings[:, None] - others)
    nodes = [curve.nodes[k] for k in np.searchsorted(curve.values, crossings)]
    natural = np.array([_HALF_GAP * node.pace * node.tangent[-1] for node in nodes])
    room: Array = np.where(apart > 0, apart, inf).min(axis=1, initial=inf)
    gaps: Array = np.minimum(natural, room / 12)
    return gaps


def newton_branch(
    mechanism: Mechanism, schedule: DriveSchedule, reach: tuple[float, float]
) -> Branch:
    """The whole branch if it closes or ends, and otherwise at least `reach`."""
    spins = idle_spins(Constraints(mechanism))
    references = [basis(axis)[:, 0] for _, axis in spins]
    for _ in range(2):  # The first pass shows where the axes of idle spins go.
        rows = [steadying_row(*spin, ref) for spin, ref in zip(spins, references, strict=True)]
        system = Constraints(mechanism, rows)
        continuation = Continuation(system, schedule.in_units)
        lead_in = _lead_in(continuation) if schedule.is_time else None
        start = (
            node_at(continuation, lead_in.take([-1]), 0) if lead_in else _first_node(continuation)
        )
        at_least = reach[0], max(reach[1], _NUDGE * schedule.unit)
        back, ahead, period, gearing = trace_branch(continuation, start, schedule, at_least)
        nodes = [node.reversed() for node in back.nodes[:0:-1]] + ahead.nodes
        R = np.concatenate([node.poses.R for node in nodes])
        axes = [R[:, system.bodies.index(body)] @ axis for body, axis in spins]
        if all(np.abs(a @ ref).max() < 0.7 for a, ref in zip(axes, references, strict=True)):
            break
        references = [_steadiest(each) for each in axes]
    if back.dead_end and ahead.dead_end:
        _require_give(continuation, nodes)
    elif schedule.is_time and ahead.dead_end and _travel(nodes) < _MOST_SLOP:
        way = _drives_at(continuation, nodes[-1].value + _NUDGE) - _drives_at(continuation, 0)
        _require_motion(_straight_to(continuation, way / np.abs(way * system.drive_scale).max()))

    _require_centres(system, nodes)

    curve, crossings = TracedCurve(continuation, nodes), np.array(back.crossings + ahead.crossings)
    gaps, first = _gaps(curve, crossings, period), nodes[0].value

    def solve_regular(samples: Coordinate) -> Solution:
        if not period:
            return curve.solve(samples)
        laps, rest = np.divmod(samples.q - first, period)
        solution = curve.solve(samples._replace(q=first + rest))
        gains = zip(system.with_laws, nodes[-1].poses.s[0] - nodes[0].poses.s[0], strict=True)
        return replace(solution, laws={j: solution.laws[j] + laps * gain for j, gain in gains})

    def solve(drive: Coordinate) -> Solution:
        samples = Coordinate(*(x / schedule.unit for x in drive))
        offsets, widths = np.full((2, len(drive.q)), inf)
        for crossing, gap in zip(crossings, gaps, strict=True):
            away = samples.q - crossing
            away = (away + period / 2) % period - period / 2 if period else away
            inside = np.abs(away) < gap
            offsets[inside], widths[inside] = away[inside] / gap, gap
        near = np.isfinite(offsets)
        q, qd, qdd = (np.repeat(x[near, None], len(STENCIL), axis=1) for x in samples)
        stencil = Coordinate(q + widths[near, None] * (STENCIL - offsets[near, None]), qd, qdd)
        solved = interpolated(solve_regular, samples, near, offsets[near], stencil)
        return replace(solved, bodies={**solved.bodies, GROUND: PlanarMotion.at_rest(len(drive.q))})

    guide, cycle = curve.values * schedule.unit, period and period * schedule.unit
    middle = nodes[int(np.argmax([node.tangent[-1] for node in nodes]))]
    return Branch(
        solve,
        turns_along(solve, guide, cycle, at_rest(system, lead_in).bodies if lead_in else None),
        (guide[0], guide[-1]),
        cycle,
        limit_of(back, system, schedule, -1),
        limit_of(ahead, system, schedule, 1),
        len(null_space(middle.matrix[: system.driven.start, :-1])),
        [body for body, _ in spins],
        rows,
        sorted(crossings * schedule.unit),
        gearing,
    )
