"""The equations of motion of any machine, from its joints' own equations.

Newton's and Euler's laws for every body are projected onto the motions that the joints allow. The
state drifts off the joints only by the integrator's error, and is put back as it goes.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sim3d.dynamics.applied import Applied, skew
from sim3d.dynamics.freedoms import Freedoms, Tangent, times
from sim3d.dynamics.masses import Lump
from sim3d.dynamics.resistance import Mode, Resistances, Response, efforts
from sim3d.dynamics.sensing import Sensors
from sim3d.kinematics.constraints import Poses
from sim3d.kinematics.newton import solution_of
from sim3d.model.arrays import Array
from sim3d.model.loads import Motor, Spring
from sim3d.model.mechanism import Mechanism
from sim3d.model.motion import Solution
from sim3d.model.transforms import dot

_STEPS_ADRIFT, _NEARLY_SINGULAR = 20, 0.3
"""The state is put back after so many steps. Where a constraint has only this share of its usual
strength, a small drift would lead onto another branch, so every trial state is put back."""
_STEPS_BY_THE_CLOCK, _STEPS_UNDER_LOADS = 50, 20
"""The fewest in a run where something follows time, or loads vary, lest one pass over a blow."""
_NUDGE, _NUMBERS_AT_ONCE = 1e-7, 500_000


class State(NamedTuple):
    """At n times."""

    poses: Poses
    q: Array
    """The gauged coordinates, of which the resisting joints' come first."""
    angles: Array
    """Roughly, those that loads use, for their whole turns."""
    u: Array
    """The rates of the unknowns."""
    qd: Array
    work: Array
    """(n, 2): put in, and lost."""

    def packed(self) -> Array:
        n = len(self.u)
        return np.concatenate([x.reshape(n, -1) for x in (*self.poses, *self[1:])], axis=1)


class Found(NamedTuple):
    rates: State
    effort: Array
    """In the resisting joints."""
    compliance: Array
    strengths: Array


def _gauged(mechanism: Mechanism) -> list[str]:
    loads, run = mechanism.loading.loads, mechanism.dynamics
    names = [*mechanism.loading.resistances, *(run.speeds if run else ())]
    names += [load.joint for load in loads if isinstance(load, Motor)]
    names += [x.ends for x in loads if isinstance(x, Spring) and isinstance(x.ends, str)]
    return list(dict.fromkeys(names))


class Multibody:
    tolerance = 1e-10

    def __init__(self, mechanism: Mechanism, lumps: Sequence[Lump]) -> None:
        self.mechanism, self.gauged = mechanism, _gauged(mechanism)
        self.freedoms = Freedoms(mechanism, self.gauged)
        self.system = system = self.freedoms.system
        self.applied = Applied(system, lumps, self.gauged)
        self.resistances = Resistances(mechanism)
        self.sensors = Sensors(mechanism, self.applied.pushes)
        self.at_once = max(1, _NUMBERS_AT_ONCE // (system.body_unknowns + len(system.rows)) ** 2)
        """How many states to work on together."""
        self.resisting = slice(len(self.resistances.names))
        unknowns, gauges = system.body_unknowns + len(system.with_laws), len(self.gauged)
        sizes = gauges, len(self.sensors.angles), unknowns, gauges, 2
        self.written = State(system.written(), *(np.zeros((1, size)) for size in sizes))
        ends = np.cumsum([0, *(x.size for x in self.written.poses), *sizes])
        self._parts = [slice(a, b) for a, b in pairwise(ends)]
        self._weakest = self._usual = 0.0
        self._careful = False

    def unpacked(self, Y: Array) -> State:
        R, p, s, *rest = (Y[:, part] for part in self._parts)
        return State(Poses(R.reshape(len(Y), -1, 3, 3), p.reshape(len(Y), -1, 3), s), *rest)

    def scales(self, pace: float) -> Array:
        """What counts as much of each part of the state."""
        scales = np.ones(self._parts[-1].stop)
        scales[self._parts[-3].start :] = pace
        scales[self._parts[-1]] = self.applied.inertia.max() * pace**2 + 1e-100
        scales[self._parts[4]] = 1e6
        return scales

    def longest_step(self, y: Array, duration: float) -> float:
        used = self.applied.pushes.units
        if {"t", "drive"} & {*used} or not all(d.is_steady for d in self.mechanism.drives):
            return duration / _STEPS_BY_THE_CLOCK
        return duration / _STEPS_UNDER_LOADS if used else np.inf

    def moving(self, poses: Poses, u: Array) -> Poses:
        """The rates of the poses."""
        V = self.system.twists(u)
        spin, s = skew(V[..., :3]), u[:, self.system.body_unknowns :]
        return Poses(spin @ poses.R, V[..., 3:] + times(spin, poses.p), s)

    def solution(self, state: State, a: Array) -> Solution:
        system = self.system
        return solution_of(system, state.poses, system.twists(state.u), system.twists(a))

    def find(self, t: Array, state: State, mode: Mode, *, at_rest: bool = False) -> Found:
        """The state's rates. `at_rest` holds the drives, and turns the motors off."""
        freedoms, applied, system, k = self.freedoms, self.applied, self.system, self.resisting
        poses, q, _, u, _, _ = state
        drives = freedoms.drives(t)
        drives[1:] *= not at_rest
        tangent, V = freedoms.tangent(poses, drives[0], q), system.twists(u)
        bias, G = system.bias(tangent.contacts, u), tangent.G
        wanted = -bias[:, freedoms.binding]
        wanted[:, freedoms.driven] += drives[2]
        inertia, M = applied.masses(poses)
        W, forced = tangent.mobility(M), times(tangent.inverse, wanted)
        force, lost = applied.passive(poses, inertia, V)
        qd, G_T = times(G, u), G.swapaxes(1, 2)
        motors, dampers = (applied.stall - applied.droop * qd) * (not at_rest), applied.damping * qd
        force += times(G_T, applied.preload - applied.stiffness * q - dampers + motors)
        yielding, pushes = tangent.yielding(W, k), applied.pushes
        compliance = G[:, k] @ yielding
        levers = [applied.levers(poses, load.body, load.at) for load in pushes.loads]
        lever = np.concatenate(levers, axis=1) if levers else G[:, :0]

        def under(varying: Array) -> tuple[Array, Array, Array]:
            values = pushes.steady + np.zeros((len(t), 1))
            values[:, pushes.varying] = varying
            pushed = times(lever.swapaxes(1, 2), values)
            a = forced + times(W, force + pushed - times(M, forced))
            if not k.stop:
                return a, q[:, k], pushed
            free = times(G[:, k], a) + bias[:, freedoms.gauges][:, k]
            effort = efforts(compliance, free, mode.low, mode.high)
            return a + times(yielding, effort), effort, pushed

        def felt(varying: Array | None) -> tuple[Solution, list[Array]]:
            a, effort = (0 * u, 0 * q[:, k]) if varying is None else under(varying)[:2]
            return self.solution(state, a), [*state.work.T, *self.resistances.columns(effort)]

        varying, turning = self.sensors.read(t, state.angles, felt)
        a, effort, pushed = under(varying)
        work = np.empty((len(t), 2))
        work[:, 0] = dot(pushed, u) + dot(motors, qd)
        work[:, 1] = lost + dot(dampers, qd) - dot(effort, qd[:, k])
        if self.mechanism.drives:
            needed = times(M, a) - force - pushed - times(G_T[..., k], effort)
            work[:, 0] += dot(needed, times(tangent.inverse[..., freedoms.driven], drives[1]))
        qdd = times(G, a) + bias[:, freedoms.gauges]
        return Found(
            State(self.moving(poses, u), qd, turning, a, qdd, work),
            effort,
            compliance,
            tangent.strengths,
        )

    def rates(self, t: float, y: Array, mode: Mode) -> Array:
        now, state = np.array([t]), self.unpacked(y[None])
        found = self.find(now, self.restored(now, state)[0] if self._careful else state, mode)
        self._weakest = found.strengths[0, : self.freedoms.rank].min(initial=1)
        return np.asarray(found.rates.packed()[0])

    def jacobian(self, t: float, y: Array, mode: Mode) -> Array:
        nudges = _NUDGE * (1 + np.abs(y))
        Y = np.vstack([y, y + np.diag(nudges)])
        rates = self.find(np.full(len(Y), t), self.unpacked(Y), mode).rates.packed()
        return np.asarray((rates[1:] - rates[0]).T / nudges)

    def carried(self, t: Array, tangent: Tangent) -> Array:
        """Rates of the unknowns that go with the drives'."""
        return times(tangent.inverse[..., self.freedoms.driven], self.freedoms.drives(t)[1])

    def restored(self, t: Array, state: State) -> tuple[State, Tangent]:
        """The nearest states that keep to the joints."""
        poses, q, tangent = self.freedoms.closed(state.poses, self.freedoms.drives(t)[0], state.q)
        M, carried = self.applied.masses(poses)[1], self.carried(t, tangent)
        allowed = carried + times(tangent.free, state.u)
        u = allowed + times(tangent.mobility(M), times(M, state.u - allowed))
        return state._replace(poses=poses, q=q, u=u, qd=times(tangent.G, u)), tangent

    def put_back(self, t: float, y: Array) -> Array:
        state, tangent = self.restored(np.array([t]), self.unpacked(y[None]))
        rank = self.freedoms.rank = max(self.freedoms.rank, self.freedoms.count_rank(tangent))
        self._weakest = tangent.strengths[0, :rank].min(initial=1)
        self._careful = self._is_nearly_singular()
        return np.asarray(state.packed()[0])

    def _is_nearly_singular(self) -> bool:
        self._usual = max(self._usual, self._weakest)
        return self._weakest < _NEARLY_SINGULAR * self._usual

    def has_strayed(self, steps: int) -> bool:
        return self._is_nearly_singular() or self._careful or steps >= _STEPS_ADRIFT

    def gauges(self, Y: Array) -> tuple[Array, Array]:
        return Y[:, self._parts[3]][:, self.resisting], Y[:, self._parts[6]][:, self.resisting]

    def response(self, t: float, y: Array) -> Response:
        found = self.find(np.array([t]), self.unpacked(y[None]), self.resistances.free)
        return Response(found.compliance[0], found.rates.qd[0, self.resisting])

    def struck(self, t: float, y: Array, impulses: Array) -> Array:
        now = np.array([t])
        state, tangent = self.restored(now, self.unpacked(y[None]))
        M, blow = self.applied.masses(state.poses)[1], impulses @ tangent.G[:, self.resisting]
        change = tangent.yielding(tangent.mobility(M), self.resisting) @ impulses
        given = dot(times(M, change) - blow, self.carried(now, tangent))
        gained = dot(times(M, change), state.u + change / 2)
        u, work = state.u + change, state.work + np.column_stack([given, given - gained])
        return np.asarray(state._replace(u=u, qd=times(tangent.G, u), work=work).packed()[0])

    def fastest(self, y: Array) -> str:
        speeds = np.abs(self.system.twists(self.unpacked(y[None]).u)[0]).max(axis=1)
        return self.system.bodies[1 + int(np.argmax(speeds[1:]))]
