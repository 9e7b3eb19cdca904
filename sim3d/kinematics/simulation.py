"""From a mechanism to its motion."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sim3d.errors import InputError, MechanismError, Sim3dWarning
from sim3d.kinematics.attitude import rough_attitude
from sim3d.kinematics.branch import Branch, Limit
from sim3d.kinematics.columns import standard_columns
from sim3d.kinematics.drive_schedule import cycle_seconds, law, swing, swing_seconds
from sim3d.kinematics.interpolation import STENCIL, interpolated
from sim3d.kinematics.out_of_reach import led_places
from sim3d.kinematics.solver import find_branch
from sim3d.kinematics.swings import default_span, driven_body, what_sticks
from sim3d.kinematics.timing import Timeline, first_times, passing, running
from sim3d.model.arrays import TURN, Array, Coordinate
from sim3d.model.column_values import with_derived
from sim3d.model.columns import Column
from sim3d.model.mechanism import Mechanism, require_mechanism
from sim3d.model.motion import Motion, Solution
from sim3d.model.parameters import finite_number, whole_number

MOST_SAMPLES = 5_000_000
MOST_BODY_SAMPLES = 50_000_000
LARGEST_DRIVE = 1e12

_AT_LIMIT, _NEAR_LIMIT = 1e-12, 1e-8
"""In units of the schedule: this short of a dead point, or this far past it, counts as on it."""
_TURNING_GAP = 0.002
"""Half the share of a swing that is interpolated where it turns back at a dead point."""


class _Run(NamedTuple):
    t: Array
    drive: Coordinate
    branch: Branch
    along: Array
    """The branch's parameter."""
    solution: Solution


def simulate(
    mechanism: Mechanism,
    steps: int = 360,
    *,
    start: float | None = None,
    stop: float | None = None,
    at: float | Sequence[float] | Array | None = None,
    accel: float = 0.0,
) -> Motion:
    """The motion over one whole cycle, in `steps` equal steps of time with both ends included.

    `start` and `stop` run the drive between two values instead, and `at` gives only those values,
    in degrees for a drive that turns. `accel` makes the drive speed up steadily.
    """
    require_mechanism(mechanism)
    whole_number("steps", steps, MOST_SAMPLES)
    finite_number("accel", accel)
    if at is not None and (start, stop) != (None, None):
        raise InputError("Give either the drive values to stop at, or a range, but not both.")
    values = None if at is None else _drive_values(mechanism, "at", at)
    count = steps + 1 if values is None else len(values)
    if count * len(mechanism.bodies) > MOST_BODY_SAMPLES:
        raise InputError(
            f"{count:,} samples of {len(mechanism.bodies)} bodies are too many. Their product "
            f"may be {MOST_BODY_SAMPLES:,}."
        )
    first, last = (
        None if end is None else float(_drive_values(mechanism, name, finite_number(name, end))[0])
        for name, end in (("from", start), ("to", stop))
    )
    if mechanism.lead.position or find_branch(mechanism)[0].is_time:
        if accel:
            raise InputError("accel applies to steady drives, not to those that follow a law.")
        run = _by_the_clock(mechanism, steps, first, last, values)
    elif values is not None:
        run = _along(mechanism, passing(mechanism, values, 0, mechanism.lead.rate, accel))
    else:
        run = _over_a_range(mechanism, steps, first, last, accel)
    return _motion(mechanism, run)


def at_times(mechanism: Mechanism, t: Array) -> Motion:
    """The motion at those times, of a mechanism that is ruled by the clock."""
    return _motion(mechanism, _at_times(mechanism, t))


def _motion(mechanism: Mechanism, run: _Run) -> Motion:
    rough = rough_attitude(run.branch, run.branch.unit(find_branch(mechanism)[0].unit), run.along)
    t, bodies = run.t, run.solution.bodies
    columns = {
        "t": Column("s", lambda: t, (lambda: np.ones_like(t), lambda: np.zeros_like(t))),
        "drive": Column.of(mechanism.drive_unit, *run.drive),
        **run.solution.columns,
        **standard_columns(mechanism, run.branch.rough_angle, rough, run.along, run.solution),
    }
    return Motion(mechanism, bodies, with_derived(mechanism, columns), run.solution.laws)


def _drive_values(mechanism: Mechanism, name: str, given: object) -> Array:
    try:
        values: Array = np.array(given, float).ravel()
    except (TypeError, ValueError):
        values = np.empty(0)
    if not 1 <= len(values) <= MOST_SAMPLES or not (np.abs(values) <= LARGEST_DRIVE).all():
        raise InputError(
            f"{name} takes finite numbers: up to {MOST_SAMPLES:,} of them, up to {LARGEST_DRIVE:g}."
        )
    return values / mechanism.drive_scale


def _by_the_clock(
    mechanism: Mechanism, steps: int, first: float | None, last: float | None, values: Array | None
) -> _Run:
    """For drives that follow laws of time. A drive value means the first time it is taken."""
    if values is not None:
        t = first_times(mechanism, values)
    else:
        ends = [
            default if value is None else first_times(mechanism, np.array([value]))[0]
            for value, default in ((first, 0.0), (last, cycle_seconds(mechanism)))
        ]
        t = np.linspace(ends[0], ends[1], steps + 1)
    return _at_times(mechanism, t)


def _at_times(mechanism: Mechanism, t: Array) -> _Run:
    if mechanism.dynamics:
        end = mechanism.dynamics.duration
        if (outside := t[(t < 0) | (t > end * (1 + _NEAR_LIMIT))]).size:
            raise InputError(
                f"{mechanism.name} runs from 0 to {end:g} s, and that asks for "
                f"{outside[np.abs(outside).argmax()]:.6g} s. Keep within the run, or change "
                "`duration` under [dynamics]."
            )
        t = np.minimum(t, end)
    drive = law(mechanism.lead)(t)
    along = Coordinate.steady(t) if find_branch(mechanism)[0].is_time else drive
    return _along(mechanism, Timeline(t, along))._replace(drive=drive)


def _over_a_range(
    mechanism: Mechanism, steps: int, first: float | None, last: float | None, accel: float
) -> _Run:
    (_, branch), drive = find_branch(mechanism), mechanism.lead
    span = drive.span or default_span(mechanism)
    if span and first is None and last is None:
        if accel:
            raise InputError("This drive swings. With accel, give it a range to run over.")
        return _swinging(mechanism, span, steps)
    if last is None and span:
        last = span[1]
    elif last is None and drive.slides:
        raise MechanismError(
            f"The slide at {drive.joint} has no end to turn back at. Give its drive `from` and "
            "`to` in the model file."
        )
    elif last is None:
        last = (first or 0) + np.copysign(branch.cycle or TURN, drive.rate)
    _require_reach(mechanism, np.array([first or 0, last]))
    return _along(mechanism, running(mechanism, first or 0, last, steps, accel))


def _beyond(mechanism: Mechanism, wanted: float, limit: Limit, is_time: bool) -> MechanismError:
    stuck = what_sticks(mechanism, limit)
    if is_time and (places := led_places(mechanism, limit.value)):
        return MechanismError(
            f"{mechanism.name} is out of reach after t = {limit.value:.6g} s, when it has led "
            f"{places}: {stuck}. Keep the path within reach, or lengthen the links."
        )
    if is_time:
        value = law(mechanism.lead)(np.array([limit.value])).q[0] * mechanism.drive_scale
        return MechanismError(
            f"{mechanism.name} jams after {limit.value:.6g} s, with its first drive at {value:.6g} "
            f"{mechanism.drive_unit}: {stuck}. Make the drives' travels shorter."
        )
    body, unit = driven_body(mechanism), mechanism.drive_unit
    end = round(limit.value * mechanism.drive_scale, 7 if mechanism.drive_turns else 12) + 0.0
    return MechanismError(
        f"{body} cannot reach {wanted * mechanism.drive_scale:.10g} {unit}: {stuck} at {end:.10g} "
        f"{unit}. Ask for {end:.10g} or {'less' if wanted > limit.value else 'more'}, or change "
        "their lengths."
    )


def _require_reach(mechanism: Mechanism, values: Array) -> tuple[Branch, float]:
    low, high = float(values.min()), float(values.max())
    schedule, branch = find_branch(mechanism, low, high)
    slack = _NEAR_LIMIT * schedule.unit
    if high > branch.high.value + slack:
        raise _beyond(mechanism, high, branch.high, schedule.is_time)
    if low < branch.low.value - slack:
        raise _beyond(mechanism, low, branch.low, schedule.is_time)
    return branch, _AT_LIMIT * schedule.unit


def _along(mechanism: Mechanism, timeline: Timeline) -> _Run:
    t, values = timeline
    branch, slack = _require_reach(mechanism, values.q)
    low, high = branch.low.value, branch.high.value
    if not branch.period and (dead := (values.q < low + slack) | (values.q > high - slack)).any():
        warnings.warn(
            "At a dead point the drive cannot be moving, so that sample shows the machine at rest.",
            Sim3dWarning,
            stacklevel=4,
        )
        rates = (np.where(dead, 0, rate) for rate in values[1:])
        values = Coordinate(np.clip(values.q, low, high), *rates)
    return _Run(t, values._replace(q=timeline.drive.q), branch, values.q, branch.solve(values))


def _swinging(mechanism: Mechanism, span: tuple[float, float], steps: int) -> _Run:
    branch, slack = _require_reach(mechanism, np.array(span))
    seconds = swing_seconds(mechanism.lead, span)
    t = np.linspace(0, seconds, steps + 1)
    low, high = branch.low.value, branch.high.value
    if low + slack < min(span) and max(span) < high - slack:
        return _along(mechanism, Timeline(t, swing(span, seconds, t)))
    span = min(max(span[0], low), high), min(max(span[1], low), high)
    gap, turns = _TURNING_GAP * seconds, np.round(2 * t / seconds) * seconds / 2
    near = np.abs(t - turns) < gap
    values, stencil = (
        swing(span, seconds, when, gently=True) for when in (t, turns[near, None] + gap * STENCIL)
    )
    solution = interpolated(
        branch.solve, values, near, (t - turns)[near] / gap, stencil, rates_only=True
    )
    return _Run(t, values, branch, values.q, solution)
