"""Two ways to number the poses of a machine with one freedom: by a crank, or by the way gone."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Protocol

import numpy as np

from sim3d.dynamics.coefficients import NODES, Table, are_smooth, coefficients
from sim3d.dynamics.freedoms import Tangent, times
from sim3d.dynamics.masses import Lump
from sim3d.dynamics.multibody import Multibody, State
from sim3d.dynamics.sensing import crank_of
from sim3d.errors import MechanismError
from sim3d.kinematics.branch import Branch
from sim3d.kinematics.columns import standard_columns
from sim3d.kinematics.simulation import simulate
from sim3d.kinematics.solver import find_branch
from sim3d.kinematics.turns import hinge_angle, turns_along
from sim3d.model.arrays import Array, Coordinate
from sim3d.model.columns import Column
from sim3d.model.drives import Drive
from sim3d.model.loads import Motor
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion, Solution
from sim3d.model.transforms import dot

_CELLS, _CRANKS_TRIED = (256, 1024, 4096), 2
_SPACINGS, _STRETCH, _LONGEST = (0.04, 0.01), 0.6, 40.0
"""Of an arc: between its nodes, how much is traced at a time, and how far each way."""
_TOLERANCE, _NEARLY_SINGULAR = 1e-10, 0.03


class UnchartedError(Exception):
    """The machine has gone where no table can follow it."""


class Chart(Protocol):
    branch: Branch
    table: Table
    speed: float
    """At the start."""

    def reaches(self, x: float) -> bool:
        """Whether the table holds that position, or has been extended to."""


class Crank:
    """The position is the angle of a crank that could drive the machine round and round."""

    def __init__(self, branch: Branch, table: Table, speed: float) -> None:
        self.branch, self.table, self.speed = branch, table, speed

    def reaches(self, x: float) -> bool:
        return abs(x) < 1e15


def _cranks(machine: Multibody, state: State, way: Array) -> Iterator[str]:
    """The hinges on the frame that turn most as it starts to move."""
    mechanism = machine.mechanism
    bodies = machine.solution(state._replace(u=way[None]), 0 * state.u).bodies
    hinges = [j for j in mechanism.joints.values() if j.is_hinge and GROUND in j.bodies]
    turning = {joint.name: round(abs(hinge_angle(joint, bodies).qd[0]), 6) for joint in hinges}
    best = sorted(filter(turning.get, turning), key=lambda name: -turning[name])
    yield from [crank_of(mechanism)] if mechanism.paper else best[:_CRANKS_TRIED]


def _by_crank(
    machine: Multibody, lumps: Sequence[Lump], state: State, way: Array
) -> Iterator[Crank]:
    mechanism, bodies = machine.mechanism, machine.solution(state, 0 * state.u).bodies
    for crank in _cranks(machine, state, way):
        driven = replace(mechanism, dynamics=None, drives=(Drive(crank, 1.0),))
        with suppress(MechanismError, np.linalg.LinAlgError):
            branch = find_branch(driven)[1]
            for cells in _CELLS if branch.period and not branch.idle else ():
                width = (branch.period or 0) / cells
                grid = np.degrees(width * np.arange(NODES[0], cells + NODES[-1]))
                if are_smooth(rows := coefficients(simulate(driven, at=grid), lumps, machine)):
                    speed = hinge_angle(mechanism.joints[crank], bodies).qd[0]
                    yield Crank(branch, Table(rows, 0, width, repeats=True), speed)
                    return


class Arc:
    """The position is the length of the way gone, in the bodies' coordinates.

    That has no dead points. It is traced as the machine comes to it.
    """

    def __init__(self, machine: Multibody, lumps: Sequence[Lump], spacing: float) -> None:
        self._machine, self._lumps, self._spacing = machine, lumps, spacing
        self.is_too_coarse = False

    def begin(self, state: State, way: Array) -> None:
        self.speed, self._strongest = float(state.u[0] @ way), 0.0
        self._nodes, self._first = self._exact(state._replace(u=way[None]).packed()), 0
        """States that go at unit speed, each with its accelerations; and the first one's number."""
        self._width = state.packed().size
        self._trace(-1)
        self._trace(1)
        self._tabulate()

    def _onward(self, state: State, tangent: Tangent) -> Array:
        weakest = tangent.strengths[:, : self._machine.freedoms.rank].min(initial=1)
        self._strongest = max(self._strongest, weakest)
        if weakest < _NEARLY_SINGULAR * self._strongest:
            raise UnchartedError
        u = times(tangent.free, state.u)
        return np.asarray(u / np.sqrt(dot(u, u))[:, None])

    def _exact(self, Y: Array) -> Array:
        machine, state = self._machine, self._machine.unpacked(Y)
        poses, q, tangent = machine.freedoms.closed(state.poses, Y[:, :0], state.q)
        u = self._onward(state, tangent)
        a = -times(
            tangent.inverse, machine.system.bias(tangent.contacts, u)[:, machine.freedoms.binding]
        )
        return np.hstack([state._replace(poses=poses, q=q, u=u).packed(), a])

    def _rates(self, _: float, y: Array) -> Array:
        """The state's own rates of the unknowns only show which way is onward."""
        machine, state = self._machine, self._machine.unpacked(y[None])
        tangent = machine.freedoms.tangent(state.poses, y[None, :0], state.q)
        u = self._onward(state, tangent)
        moving = machine.moving(state.poses, u)
        return np.asarray(machine.written._replace(poses=moving, q=times(tangent.G, u)).packed()[0])

    def _trace(self, sense: int) -> None:
        from scipy.integrate import solve_ivp

        y = self._nodes[-1 if sense > 0 else 0, : self._width]
        marks = sense * self._spacing * np.arange(1, round(_STRETCH / self._spacing) + 1)
        accuracy = {"rtol": _TOLERANCE, "atol": _TOLERANCE, "first_step": abs(marks[-1])}
        traced = solve_ivp(self._rates, (0, marks[-1]), y, "DOP853", marks, **accuracy)
        if not traced.success:
            raise UnchartedError
        more = self._exact(traced.y.T)
        self._nodes = np.vstack([self._nodes, more] if sense > 0 else [more[::-1], self._nodes])
        self._first -= len(more) * (sense < 0)

    def _solution(self, nodes: Array, x: Coordinate) -> Solution:
        state, a = self._machine.unpacked(nodes), nodes[:, self._width :]
        _, u, a = Coordinate(*(each[:, None] for each in x)).through(a, state.u, a)
        return self._machine.solution(state._replace(u=u), a)

    def _solve(self, poses: Table, x: Coordinate) -> Solution:
        blocks = np.array_split(x.q, 1 + len(x.q) // self._machine.at_once)
        return self._solution(np.vstack([self._exact(poses.rows(each)) for each in blocks]), x)

    def _tabulate(self) -> None:
        mechanism = self._machine.mechanism
        x = self._spacing * (self._first + np.arange(len(self._nodes), dtype=np.float64))
        solution, start = self._solution(self._nodes, Coordinate.steady(x)), x[-NODES[0]]
        rough = turns_along(lambda _: solution, x, None)
        columns = standard_columns(mechanism, rough, lambda _: np.zeros((len(x), 3)), x, solution)
        motion = Motion(mechanism, solution.bodies, {"t": Column.of("s", x), **columns})
        if not are_smooth(rows := coefficients(motion, self._lumps, self._machine)):
            self.is_too_coarse = True
            raise UnchartedError
        self.table = Table(rows, start, self._spacing)
        poses = Table(self._nodes[:, : self._width], start, self._spacing)
        self.branch = Branch(partial(self._solve, poses), rough, (start, self.table.end))

    def reaches(self, x: float) -> bool:
        """A position far past the table comes of a step that is too long."""
        table, margin = self.table, self._spacing
        if table.start + margin < x < table.end - margin:
            return True
        if not table.start - _STRETCH / 2 < x < table.end + _STRETCH / 2:
            return False
        if abs(x) > _LONGEST:
            raise UnchartedError
        self._trace(1 if x > 0 else -1)
        self._tabulate()
        return True


def _by_arc(machine: Multibody, lumps: Sequence[Lump], state: State, way: Array) -> Iterator[Arc]:
    countable = all(name.endswith((".q", ".angle")) for name in machine.sensors.angles)
    for spacing in _SPACINGS if countable else ():
        arc = Arc(machine, lumps, spacing)
        with suppress(UnchartedError):
            arc.begin(state, way)
            yield arc
        if not arc.is_too_coarse:
            return


def charts(machine: Multibody, lumps: Sequence[Lump], state: State, ways: Array) -> Iterator[Chart]:
    """Those worth trying, best first."""
    mechanism, pushes, run = machine.mechanism, machine.applied.pushes, machine.mechanism.dynamics
    plain = not (machine.sensors.implicit or pushes.take_rates or "J" in pushes.units.values())
    if len(ways) != 1 or mechanism.drives or (run and run.let_go) or not plain:
        return
    kinds: list[Callable[..., Iterator[Chart]]] = (
        [_by_crank] if mechanism.paper else [_by_crank, _by_arc]
    )
    has_motor = any(isinstance(load, Motor) for load in mechanism.loading.loads)
    if not (mechanism.planar or has_motor or machine.system.with_laws):
        kinds.reverse()  # In space it takes long to learn that no crank turns fully.
    for kind in kinds:
        yield from kind(machine, lumps, state, ways[0])
