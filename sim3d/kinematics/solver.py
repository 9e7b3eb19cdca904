"""Chooses how a mechanism is solved: by its own closed form, by dyads or by Newton's method."""

import numpy as np

from sim3d.kinematics.branch import Branch
from sim3d.kinematics.drive_schedule import DriveSchedule, cycle_seconds, drive_schedule
from sim3d.kinematics.dyad_branch import dyad_branch
from sim3d.kinematics.newton_branch import newton_branch
from sim3d.model.arrays import TURN
from sim3d.model.mechanism import Mechanism

_SEARCHED = 8
"""How far a branch with no period is searched for dead points, in units of its schedule."""


def _find(mechanism: Mechanism, schedule: DriveSchedule, low: float, high: float) -> Branch:
    if mechanism.closed_form:
        return Branch(mechanism.closed_form, np.linspace(0, TURN, 721), TURN)
    if schedule.is_time:
        return newton_branch(
            mechanism, schedule, (min(low, 0), max(high, cycle_seconds(mechanism)))
        )
    far = _SEARCHED * max(schedule.unit, mechanism.drive_turns)
    reach = min(low, -far), max(high, far)
    return dyad_branch(mechanism, schedule) or newton_branch(mechanism, schedule, reach)


def find_branch(
    mechanism: Mechanism, low: float = 0, high: float = 0
) -> tuple[DriveSchedule, Branch]:
    """The mechanism's branch, traced at least from `low` to `high` or to its dead points."""
    schedule, branch = mechanism.memory.get("branch") or (drive_schedule(mechanism), None)
    if branch is None or not (
        branch.period
        or (
            branch.guide[0] <= max(low, branch.low.value)
            and min(high, branch.high.value) <= branch.guide[-1]
        )
    ):
        branch = _find(mechanism, schedule, low, high)
        mechanism.memory["branch"] = schedule, branch
    return schedule, branch


def turns_by_dyads(mechanism: Mechanism) -> bool:
    """Whether it turns fully and clear of change points, told without Newton's slower method."""
    schedule = drive_schedule(mechanism)
    branch = None if mechanism.closed_form or schedule.is_time else dyad_branch(mechanism, schedule)
    if branch:
        mechanism.memory["branch"] = schedule, branch
    return bool(branch and branch.period)
