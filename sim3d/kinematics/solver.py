"""Chooses how a mechanism is solved: by its own closed form, by dyads or by Newton's method."""

from functools import partial

import numpy as np

from sim3d.kinematics.branch import Branch
from sim3d.kinematics.drive_schedule import DriveSchedule, cycle_seconds, drive_schedule
from sim3d.kinematics.dyad_branch import dyad_branch
from sim3d.kinematics.newton_branch import newton_branch
from sim3d.model.arrays import TURN
from sim3d.model.mechanism import Mechanism
from sim3d.model.memo import remembered
from sim3d.model.papers import paper_of

_SEARCHED = 8
"""How far a branch with no period is searched for dead points, in units of its schedule."""


def _schedule(mechanism: Mechanism) -> DriveSchedule:
    return remembered(mechanism, DriveSchedule, drive_schedule)


def _by_dyads(mechanism: Mechanism) -> Branch | None:
    return remembered(mechanism, dyad_branch, lambda twin: dyad_branch(twin, _schedule(twin)))


def _find(mechanism: Mechanism, schedule: DriveSchedule, low: float, high: float) -> Branch:
    if paper := paper_of(mechanism):
        return Branch(partial(paper.solve, mechanism), np.linspace(0, TURN, 721), TURN)
    if schedule.is_time:
        return newton_branch(
            mechanism, schedule, (min(low, 0), max(high, cycle_seconds(mechanism)))
        )
    far = _SEARCHED * max(schedule.unit, mechanism.drive_turns)
    reach = min(low, -far), max(high, far)
    return _by_dyads(mechanism) or newton_branch(mechanism, schedule, reach)


def find_branch(
    mechanism: Mechanism, low: float = 0, high: float = 0
) -> tuple[DriveSchedule, Branch]:
    """The mechanism's branch, traced at least from `low` to `high` or to its dead points."""
    schedule = _schedule(mechanism)
    return schedule, remembered(
        mechanism,
        Branch,
        lambda twin: _find(twin, schedule, low, high),
        lambda branch: branch.covers(low, high),
    )


def turns_by_dyads(mechanism: Mechanism) -> bool:
    """Whether it turns fully and clear of change points, told without Newton's slower method."""
    branch = None if mechanism.paper else _by_dyads(mechanism)
    return bool(branch and branch.period)
