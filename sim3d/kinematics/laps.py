"""Traces a branch lap by lap of its drives, until the mechanism is back where it started."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sim3d.kinematics.constraints import Constraints
from sim3d.kinematics.continuation import Continuation, Node, Trace
from sim3d.kinematics.cycles import Gearing, gearing, laps_to_repeat
from sim3d.kinematics.drive_schedule import DriveSchedule
from sim3d.model.arrays import TURN, Array
from sim3d.model.ratios import as_fraction

_MOST_TRIES = 8
"""A linkage may need several laps, or several cycles of its wheels, to come back."""
_WHOLE = 1e-11


class Traced(NamedTuple):
    back: Trace
    ahead: Trace
    period: float | None
    """In units of the schedule, if the branch closes."""
    gearing: Gearing


def _wheel_turns(system: Constraints, gains: Array) -> Iterator[float]:
    """Those of each wheel of a transmission, as the laws' parameters gain so much."""
    mechanism = system.mechanism
    for name, gain in zip(system.with_laws, gains.tolist(), strict=True):
        for rate in mechanism.joints[name].wheel_rates(mechanism):
            turns = rate * gain / TURN
            yield turns if abs(turns) > _WHOLE else 0.0


def _pace(system: Constraints, back: Trace, ahead: Trace, unit: float) -> Gearing:
    """From all the turning along a trace, whichever way."""
    nodes = back.nodes[:0:-1] + ahead.nodes
    gains = np.abs(np.diff([node.poses.s[0] for node in nodes], axis=0)).sum(axis=0)
    travel = unit * (nodes[-1].value - nodes[0].value)
    turns = max(map(abs, _wheel_turns(system, gains)), default=0)
    return Gearing(TURN * turns / travel if travel else 0)


def trace_branch(
    continuation: Continuation, start: Node, schedule: DriveSchedule, reach: tuple[float, float]
) -> Traced:
    """The branch backwards and forwards from the start: all of it, or else at least `reach`."""
    system, lap, unit = continuation.system, schedule.period or 0, schedule.unit
    back, ahead = Trace([start.reversed()]), Trace([start])
    laps, stride, found = 1, 1, Gearing()
    while lap and laps <= _MOST_TRIES * stride:
        period = laps * lap / unit
        continuation.follow(ahead, 1, start.value + period)
        if ahead.dead_end:
            continuation.follow(back, -1, -_MOST_TRIES * period)
            return Traced(back, ahead, None, _pace(system, back, ahead, unit))
        if not (again := continuation.to_value(ahead.nodes[-1], start.value + period)):
            laps += stride
            continue
        pairs = zip(again.poses[:2], start.poses[:2], strict=True)
        if all(np.allclose(a, b, atol=1e-6) for a, b in pairs):
            poses = start.poses._replace(s=again.poses.s)  # Laws' parameters count on.
            ahead.nodes[-1] = start._replace(poses=poses, value=start.value + period)
            return Traced(back, ahead, period, _pace(system, back, ahead, unit))
        # Wheels whose turns are simple fractions tell how many laps it takes, at the least.
        turns = list(_wheel_turns(system, (again.poses.s - start.poses.s)[0]))
        fractions, rates = (
            [as_fraction(x, _WHOLE) for x in turns],
            np.divide(turns, laps * lap / TURN),
        )
        more = laps_to_repeat(filter(None, fractions))
        if more == 1:
            laps += stride
        else:
            laps = stride = laps * (more or 0)
        found = gearing(rates, lap, None) if turns else found
        if turns and gearing(rates, lap, laps).part:
            is_known = more != 1 and None not in fractions
            found = found._replace(whole=laps * lap if is_known else None)
            break
    continuation.follow(ahead, 1, max(reach[1], found.part or 0) / unit)
    continuation.follow(back, -1, reach[0] / unit)
    if ahead.dead_end or back.dead_end or not found.part:
        found = _pace(system, back, ahead, unit)
    return Traced(back, ahead, None, found)
