"""Forward dynamics: the motion that masses and loads give, as a branch whose parameter is time."""

from contextlib import suppress
from dataclasses import replace
from math import inf

import numpy as np

from sim3d.dynamics.charts import UnchartedError, charts
from sim3d.dynamics.history import History
from sim3d.dynamics.integration import integrate
from sim3d.dynamics.multibody import Multibody
from sim3d.dynamics.one_freedom import OneFreedom
from sim3d.dynamics.sensing import crank_of, paper_columns
from sim3d.dynamics.start import first_state, free_motions, lumps_in_motion
from sim3d.kinematics.branch import Branch
from sim3d.kinematics.columns import run_units
from sim3d.kinematics.cycles import Gearing
from sim3d.kinematics.newton import at_rest
from sim3d.kinematics.turns import turns_along
from sim3d.model.arrays import Array, Coordinate
from sim3d.model.columns import Column
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Solution
from sim3d.model.rigid import PlanarMotion


def _with_own_columns(
    machine: Multibody | OneFreedom, solution: Solution, work: Array, effort: Array
) -> Solution:
    values = [*work.T, *machine.resistances.columns(effort)]
    units = run_units(machine.mechanism).items()
    own = {name: Column.of(unit, x) for (name, unit), x in zip(units, values, strict=True)}
    bodies = {**solution.bodies, GROUND: PlanarMotion.at_rest(len(work))}
    return replace(solution, bodies=bodies, columns={**solution.columns, **own})


def _branch_of_one(machine: OneFreedom, history: History) -> Branch:
    branch = machine.chart.branch

    def solve(t: Coordinate) -> Solution:
        Y, modes = history.at(t.q)
        x, effort = machine.position(t.q, Y, modes)
        return _with_own_columns(machine, branch.solve(x), Y[:, 2:], effort)

    def rough(joint: Joint, t: Array) -> Array:
        return branch.rough_angle(joint, history.at(t)[0][:, 0])

    some = np.array(history.times[:: 1 + len(history.times) // 50] + history.times[-1:])
    pace = float(np.abs(history.at(some)[0][:, 1]).max()) / branch.unit(1)
    return Branch(solve, rough, (-inf, inf), gearing=Gearing(pace=pace))


def _branch_of_any(machine: Multibody, history: History, freedoms: int) -> Branch:
    mechanism, system = machine.mechanism, machine.system
    count = machine.at_once

    def block(t: Array) -> tuple[Array, Array, Array]:
        Y, modes = history.at(t)
        state = machine.restored(t, machine.unpacked(Y))[0]
        found = machine.find(t, state, modes)
        return state.packed(), found.rates.u, found.effort

    def solve(t: Coordinate) -> Solution:
        blocks = (block(t.q[first : first + count]) for first in range(0, len(t.q), count))
        Y, a, effort = map(np.concatenate, zip(*blocks, strict=True))
        state = machine.unpacked(Y)
        solution = machine.solution(state, a)
        if crank := crank_of(mechanism):
            turned = rough(mechanism.joints[crank], t.q)
            solution = replace(solution, columns=paper_columns(mechanism, solution, turned))
        return _with_own_columns(machine, solution, state.work, effort)

    guide = np.array(history.times)
    steps = machine.unpacked(history.at(guide)[0])
    counted = turns_along(lambda _: at_rest(system, steps.poses), guide, None)

    def rough(joint: Joint, t: Array) -> Array:
        if joint.at and joint.name in machine.gauged:
            return np.interp(t, guide, steps.q[:, machine.gauged.index(joint.name)])
        return counted(joint, t)

    pace = float(np.linalg.norm(system.twists(steps.u)[..., :3], axis=2).max())
    return Branch(solve, rough, (-inf, inf), mobility=freedoms, gearing=Gearing(pace=pace))


def run_branch(mechanism: Mechanism) -> Branch:
    """The whole run. It is followed once, whatever samples of it are asked for."""
    assert mechanism.dynamics
    duration, lumps = mechanism.dynamics.duration, lumps_in_motion(mechanism)
    machine = Multibody(mechanism, lumps)
    state, tangent = first_state(machine)
    a = machine.find(np.zeros(1), state, machine.resistances.free).rates.u
    pace = float(max(1 / duration, np.abs(state.u).max(), np.abs(a).max() ** 0.5))
    ways = free_motions(tangent)
    for chart in charts(machine, lumps, state, ways):
        with suppress(UnchartedError):
            one, y = OneFreedom(machine, chart), np.array([0, chart.speed, 0, 0])
            return _branch_of_one(one, integrate(one, y, duration, pace))
    history = integrate(machine, state.packed()[0], duration, pace)
    return _branch_of_any(machine, history, len(ways) + len(mechanism.drives))
