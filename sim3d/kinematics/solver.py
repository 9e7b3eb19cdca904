"""Chooses how a mechanism is solved: by its own closed form, by dyads or by Newton's method."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module

import numpy as np

from sim3d.errors import MechanismError
from sim3d.kinematics.branch import Branch
from sim3d.kinematics.drive_schedule import DriveSchedule, cycle_seconds, drive_schedule
from sim3d.kinematics.dyad_branch import dyad_branch
from sim3d.kinematics.newton_branch import newton_branch
from sim3d.kinematics.train_branch import train_branch
from sim3d.kinematics.trajectory_branch import has_many_corners, trajectory_branch
from sim3d.kinematics.turns import turns_along
from sim3d.kinematics.walking import StalledError
from sim3d.model.arrays import TURN
from sim3d.model.mechanism import Mechanism
from sim3d.model.memo import remembered
from sim3d.model.papers import paper_of
from sim3d.progress import stage

_SEARCHED = 8
"""How far a branch with no period is searched for dead points, in units of its schedule."""
_MANY_TURNS = 16
"""Of the fastest drive in a run. Past this, tracing them all is the slower way."""
_FEW_ENOUGH_TURNS, _MOST_TURNS = 100, 380
"""Where it must be traced after all: so many are traced unasked, and so many at most."""


def _has_a_fast_drive(
    mechanism: Mechanism, schedule: DriveSchedule, reach: tuple[float, float]
) -> bool:
    moving = sum(bool(drive.rate) for drive in mechanism.drives)
    return moving > 1 and schedule.turns(schedule.period or max(map(abs, reach))) > _MANY_TURNS


def _with_a_fast_drive(
    mechanism: Mechanism,
    schedule: DriveSchedule,
    usual: tuple[float, float],
    asked: tuple[float, float],
) -> Branch:
    """The branch over the `usual` reach, or else over what was `asked`."""
    # Imported late, so that the many machines with one drive do not wait for them.
    from sim3d.kinematics.blocks import block_branch
    from sim3d.kinematics.drive_space import drive_space_branch

    with suppress(StalledError):
        blocks = block_branch(mechanism, schedule, usual, _find)
        return blocks or drive_space_branch(mechanism, schedule, usual, _find)
    if schedule.turns(schedule.period or usual[1] - usual[0]) <= _FEW_ENOUGH_TURNS:
        return newton_branch(mechanism, schedule, usual)
    if (turns := schedule.turns(max(map(abs, asked)))) > _MOST_TURNS:
        raise MechanismError(
            f"{mechanism.name} is at or near a singular pose somewhere, so every turn of its "
            f"fastest drive must be followed. This run has {turns:,.0f}, and {_MOST_TURNS} is the "
            "most. Ask for a shorter run, or make the drives' speeds more alike."
        )
    near = _SEARCHED * schedule.unit
    reach = min(asked[0], 0 if schedule.is_time else -near), max(asked[1], near)
    return newton_branch(mechanism, replace(schedule, period=None), reach)


def _schedule(mechanism: Mechanism) -> DriveSchedule:
    return remembered(mechanism, DriveSchedule, drive_schedule)


def _by_dyads(mechanism: Mechanism) -> Branch | None:
    schedule = _schedule(mechanism)
    if mechanism.paper or schedule.is_time or _has_a_fast_drive(mechanism, schedule, (0, 0)):
        return None
    return remembered(mechanism, dyad_branch, lambda twin: dyad_branch(twin, schedule))


def _find(mechanism: Mechanism, schedule: DriveSchedule, low: float, high: float) -> Branch:
    if mechanism.dynamics:
        # A run needs masses, which need parts, which need this module. So it is found by name.
        run: Branch = import_module("sim3d.dynamics.runs").run_branch(mechanism)
        return run
    if paper := paper_of(mechanism):
        solve = partial(paper.solve, mechanism)
        return Branch(solve, turns_along(solve, np.linspace(0, TURN, 721), TURN), (0, TURN), TURN)
    if train := train_branch(mechanism, schedule):
        return train
    if schedule.is_time:
        reach = min(low, 0), max(high, cycle_seconds(mechanism))
    else:
        far = _SEARCHED * max(schedule.unit, mechanism.drive_turns)
        reach = min(low, -far), max(high, far, schedule.period or 0)
    if has_many_corners(mechanism):
        with suppress(StalledError):
            return trajectory_branch(mechanism, schedule, reach)
    if _has_a_fast_drive(mechanism, schedule, reach):
        return _with_a_fast_drive(mechanism, schedule, reach, (min(low, 0), max(high, 0)))
    return _by_dyads(mechanism) or newton_branch(mechanism, schedule, reach)


def find_branch(
    mechanism: Mechanism, low: float = 0, high: float = 0
) -> tuple[DriveSchedule, Branch]:
    """The mechanism's branch, traced at least from `low` to `high` or to its dead points."""
    schedule = _schedule(mechanism)

    def trace(twin: Mechanism) -> Branch:
        with stage("Solving the motion"):
            return _find(twin, schedule, low, high)

    return schedule, remembered(mechanism, Branch, trace, lambda branch: branch.covers(low, high))


def turns_by_dyads(mechanism: Mechanism) -> bool:
    """Whether it turns fully and clear of change points, told without Newton's slower method."""
    branch = _by_dyads(mechanism)
    return bool(branch and branch.period)
