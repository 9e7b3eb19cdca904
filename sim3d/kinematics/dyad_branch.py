"""The branch of a planar linkage that splits into dyads, in closed form."""

from collections.abc import Sequence

import numpy as np

from sim3d.kinematics.assur_groups import Group, Solved
from sim3d.kinematics.batches import in_batches
from sim3d.kinematics.branch import Branch, Limit
from sim3d.kinematics.decomposition import decompose
from sim3d.kinematics.drive_schedule import DriveSchedule
from sim3d.kinematics.turns import turns_along
from sim3d.model.arrays import TURN, Array, Coordinate
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Solution
from sim3d.model.rigid import PlanarMotion

_SAMPLES_A_TURN = 720
_CLEARLY_OPEN = 1e-6
_SECTIONS, _ROUNDS = 64, 9


def _solve(groups: Sequence[Group], drives: Sequence[Coordinate]) -> tuple[Solved, list[Array]]:
    solved = {GROUND: PlanarMotion.at_rest(len(drives[0].q))}
    return solved, [group.solve(solved, drives) for group in groups]


def _grazes(openings: Array) -> bool:
    """Whether some group's opening dips to about zero, where it may change branch."""
    before, here, after = openings[:, :-2], openings[:, 1:-1], openings[:, 2:]
    return bool(
        ((here <= before) & (here <= after) & (np.abs(here) < before + after - 2 * here)).any()
    )


def dyad_branch(mechanism: Mechanism, schedule: DriveSchedule) -> Branch | None:
    """None if the linkage does not split, or if it comes so near a change point as to be unsure."""
    groups, period = decompose(mechanism), schedule.period
    if not groups or not period:
        return None

    def openings(values: Array) -> Array:
        with np.errstate(all="ignore"):
            found = _solve(groups, schedule.drives(Coordinate.steady(values, 0)))[1]
        return np.nan_to_num(found, nan=0.0)

    def limit(inside: float, outside: float) -> Limit:
        for _ in range(_ROUNDS):
            values = np.linspace(inside, outside, _SECTIONS + 1)
            shut = openings(values[1:]) <= 0
            shut[:, -1] |= not shut.any()
            first = int(np.argmax(shut.any(axis=0)))
            inside, outside = values[first], values[first + 1]
        return Limit(inside, groups[int(np.argmin(openings(np.array([inside]))))].bodies)

    def solve(values: Coordinate) -> Solution:
        return Solution(in_batches(lambda some: _solve(groups, schedule.drives(some))[0], values))

    count = round(_SAMPLES_A_TURN * period / schedule.unit / TURN)
    grid = np.linspace(0, period, count + 1)
    try:
        around = openings(grid[:-1])
    except ZeroDivisionError:  # a link of no length
        return None
    shut = np.flatnonzero((around <= 0).any(axis=0))
    first, last = (shut[-1] - count, shut[0]) if len(shut) else (0, count)
    reached = around[:, np.arange(first - 1, last + 2) % count]
    if around[:, 0].min() < _CLEARLY_OPEN or _grazes(reached):
        return None
    mobility = len(mechanism.drives)
    if not len(shut):
        return Branch(
            solve, turns_along(solve, grid, period), (0, period), period, mobility=mobility
        )
    step = grid[1]
    low, high = limit((first + 1) * step, first * step), limit((last - 1) * step, last * step)
    guide = np.linspace(low.value, high.value, count)
    return Branch(
        solve, turns_along(solve, guide, None), (low.value, high.value), None, low, high, mobility
    )
