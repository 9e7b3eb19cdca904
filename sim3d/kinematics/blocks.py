"""A mechanism as blocks that move independently, each solved over its own cycle.

Two blocks share at most one body, as two linkages on one frame do, or a turntable and the linkage
that it carries. However much faster one runs than another, each is traced only once.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from math import inf
from typing import TypeAlias

import numpy as np

from sim3d.kinematics.branch import Branch, Limit
from sim3d.kinematics.constraints import Row
from sim3d.kinematics.drive_schedule import DriveSchedule, drive_schedule, scattered
from sim3d.kinematics.roots import bisect
from sim3d.model.arrays import Array, Coordinate
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Solution
from sim3d.model.rigid import BodyMotion, PlanarMotion, carried

Finder: TypeAlias = Callable[[Mechanism, DriveSchedule, float, float], Branch]
"""Gives a mechanism's branch, known at least between two values."""

_PROBES = 100_000
"""Values of the parameter at which the drives are looked at, to see how far each one goes."""
_MOST_LAPS = 8


def _loops(mechanism: Mechanism) -> Iterator[set[str]]:
    """For each joint or led point, the bodies of the loop that it closes, or else its own two."""
    routes, ties = {GROUND: [GROUND]}, [joint.bodies for joint in mechanism.joints.values()]
    ties += [drive.equation(mechanism).bodies for drive in mechanism.drives if drive.point]
    while tie := next((pair for pair in ties if routes.keys() & pair), None):
        ties.remove(tie)
        a, b = sorted(tie, key=lambda body: body not in routes)
        routes.setdefault(b, [*routes[a], b])
        shared = [body for body in routes[a] if body in routes[b]]
        yield {shared[-1], *{*routes[a]} ^ {*routes[b]}}


def split(mechanism: Mechanism) -> list[list[str]]:
    """Each block's bodies. The first carries it, and is the ground or in an earlier block."""
    blocks: list[set[str]] = []
    for loop in _loops(mechanism):
        while other := next((block for block in blocks if len(block & loop) > 1), None):
            blocks.remove(other)
            loop |= other
        blocks.append(loop)
    driven = [{*d.equation(mechanism).bodies} for d in mechanism.drives if d.rate]

    def undriven(block: set[str]) -> bool:
        return not any(pair <= block for pair in driven)

    while pair := next(
        ((a, b) for a, b in combinations(blocks, 2) if a & b and (undriven(a) or undriven(b))), None
    ):
        blocks = [*(block for block in blocks if block not in pair), pair[0] | pair[1]]
    ordered, reached = [], {GROUND}
    while block := next((block for block in blocks if block & reached), set()):
        blocks.remove(block)
        ordered.append([*block & reached, *(b for b in mechanism.bodies if b in block - reached)])
        reached |= block
    return ordered if len(reached) == len(mechanism.bodies) else [list(mechanism.bodies)]


@dataclass(frozen=True)
class _Block:
    carrier: str
    branch: Branch
    """With the carrier as its ground."""
    parameter: Callable[[Coordinate], Coordinate]
    """The branch's, from the whole mechanism's."""
    bodies: Sequence[str]

    def value(self, values: Array) -> Array:
        return self.parameter(Coordinate.steady(values)).q

    def rough_angle(self, joint: Joint, values: Array) -> Array:
        return self.branch.rough_angle(_grounded(joint, self.carrier), self.value(values))

    def limit(self, end: float) -> Limit:
        """Where it first meets a dead point, as the mechanism's parameter goes from 0 to `end`."""
        low, high, values = self.branch.low, self.branch.high, end * scattered(_PROBES)
        own = self.value(values)
        beyond = np.flatnonzero((own < low.value) | (own > high.value))
        if not len(beyond):
            return Limit(float(np.copysign(inf, end)))
        k = beyond[0]
        met, sense = (high, 1) if own[k] > high.value else (low, -1)
        inside = values[max(k - 1, 0)]
        value = bisect(
            lambda x: sense * (met.value - self.value(np.array([x]))[0]), inside, values[k]
        )
        return Limit(value, met.bodies)


def _grounded(joint: Joint, carrier: str) -> Joint:
    first, second = (GROUND if body == carrier else body for body in joint.bodies)
    return replace(joint, bodies=(first, second))


def alone(mechanism: Mechanism, bodies: Sequence[str]) -> Mechanism:
    """A block as a mechanism, whose ground is its carrier and whose first drive moves."""
    carrier, *moving = bodies
    joints = {n: j for n, j in mechanism.joints.items() if {*j.bodies} <= {*bodies}}
    drives = [d for d in mechanism.drives if {*d.equation(mechanism).bodies} <= {*bodies}]
    return replace(
        mechanism,
        bodies={GROUND: mechanism.bodies[carrier], **{b: mechanism.bodies[b] for b in moving}},
        joints={name: _grounded(joint, carrier) for name, joint in joints.items()},
        drives=tuple(sorted(drives, key=lambda drive: not drive.rate)),
    )


def _period(blocks: Sequence[_Block], schedule: DriveSchedule) -> float | None:
    if not schedule.period or not all(block.branch.period for block in blocks):
        return None
    periods = schedule.period * np.arange(1.0, _MOST_LAPS + 1)
    laps = np.array([block.value(periods) / (block.branch.period or inf) for block in blocks])
    whole = np.abs(laps - laps.round()).max(axis=0) < 1e-3
    return float(periods[np.argmax(whole)]) if whole.any() else None


def block_branch(
    mechanism: Mechanism, schedule: DriveSchedule, reach: tuple[float, float], find: Finder
) -> Branch | None:
    """The branch over `reach`, from the one that `find` gives each block. None if there is one."""

    def solved(bodies: Sequence[str]) -> _Block:
        part = alone(mechanism, bodies)
        own = drive_schedule(part)

        def parameter(values: Coordinate) -> Coordinate:
            if own.is_time:
                return values
            return schedule.drives(values)[mechanism.drives.index(part.lead)]

        passed = parameter(Coordinate.steady(reach[0] + np.ptp(reach) * scattered(_PROBES))).q
        return _Block(bodies[0], find(part, own, passed.min(), passed.max()), parameter, bodies[1:])

    if len(groups := split(mechanism)) < 2:
        return None
    blocks = [solved(bodies) for bodies in groups]
    home = {body: block for block in blocks for body in block.bodies}

    def solve(values: Coordinate) -> Solution:
        bodies: dict[str, BodyMotion] = {GROUND: PlanarMotion.at_rest(len(values.q))}
        laws: dict[str, Array] = {}
        for block in blocks:
            own = block.branch.solve(block.parameter(values))
            bodies |= {b: carried(own.bodies[b], bodies[block.carrier]) for b in block.bodies}
            laws |= own.laws
        return Solution(bodies, laws=laws)

    def rough_angle(joint: Joint, values: Array) -> Array:
        for block in blocks:
            if {*joint.bodies} <= {block.carrier, *block.bodies}:
                return block.rough_angle(joint, values)
        # A body's angle in the plane is its own on its carrier, and its carrier's.
        carrier = (block := home[joint.bodies[1]]).carrier
        own = block.rough_angle(replace(joint, bodies=(carrier, joint.bodies[1])), values)
        return own + rough_angle(replace(joint, bodies=(GROUND, carrier)), values)

    steadying = [
        Row("", replace(row.equation, bodies=(block.carrier, row.equation.bodies[1])))
        for block in blocks
        for row in block.branch.steadying
    ]
    change_points = [
        at / block.value(np.ones(1))[0]
        for block in blocks
        for at in (() if schedule.is_time else block.branch.change_points)
    ]
    return Branch(
        solve,
        rough_angle,
        reach,
        _period(blocks, schedule),
        max((block.limit(min(reach[0], -1e-300)) for block in blocks), key=lambda end: end.value),
        min((block.limit(reach[1]) for block in blocks), key=lambda end: end.value),
        sum(block.branch.mobility for block in blocks),
        [body for block in blocks for body in block.branch.idle],
        steadying,
        sorted(change_points),
    )
