"""The stable pose of rest nearest the written one, and the frequencies of swaying about it.

It is sought downhill by Newton's method, with stiffnesses from the forces at nearby poses.
"""

from typing import Any

import numpy as np

from sim3d.cancellation import checkpoint
from sim3d.dynamics.freedoms import Tangent
from sim3d.dynamics.multibody import Multibody, State
from sim3d.dynamics.resistance import TOUCHING, Mode
from sim3d.dynamics.start import STRIDE, first_pose, free_motions, lumps_in_motion, strode
from sim3d.errors import InputError, MechanismError, listed
from sim3d.kinematics.mobility import moving_bodies, null_space
from sim3d.kinematics.newton import at_rest
from sim3d.kinematics.turns import hinge_angle, slide_travel
from sim3d.model.arrays import TURN, Array
from sim3d.model.mechanism import Mechanism, require_mechanism

_PROBE, _ARRIVED, _MOST_STRIDES = 1e-5, 1e-11, 300
_NEUTRAL = 1e-8
"""A stiffness below this share of the largest, or of the weights, is none."""


def _accelerations(machine: Multibody, state: State, mode: Mode) -> tuple[Array, Array]:
    found = machine.find(np.zeros(len(state.u)), state, mode, at_rest=True)
    return found.rates.u, found.effort


def _linearised(machine: Multibody, state: State, tangent: Tangent) -> tuple[Array, ...]:
    """The ways open to it, each of unit inertia; the force and stiffness in them; held joints."""
    side = machine.resistances.sides(state.q[0, machine.resisting])
    stops = Mode(np.where(side < 0, -np.inf, 0), np.where(side > 0, np.inf, 0), 0 * side)
    a, effort = _accelerations(machine, state, stops)
    held, N = effort[0] != 0, free_motions(tangent)
    if held.any():
        N = null_space(tangent.G[0, machine.resisting][held] @ N.T) @ N
    if not len(N):
        return N, np.empty(0), np.empty((0, 0)), held
    M = machine.applied.masses(state.poses)[1][0]
    N = np.asarray(np.linalg.solve(np.linalg.cholesky(N @ M @ N.T), N), float)
    probes = _PROBE / np.abs(N).max(axis=1, keepdims=True)
    nearby = strode(machine, state, tangent, np.vstack([probes * N, -probes * N]))[0]
    fixed = Mode(np.where(held, -np.inf, 0), np.where(held, np.inf, 0), 0 * side)
    ahead, behind = np.split(_accelerations(machine, nearby, fixed)[0] @ M @ N.T, 2)
    return N, N @ M @ a[0], ((behind - ahead) / (2 * probes)).T, held


def _downhill(N: Array, force: Array, K: Array, neutral: float) -> Array:
    stiffness, shapes = np.linalg.eigh((K + K.T) / 2)
    ways, force = shapes.T @ N, force @ shapes
    longest = STRIDE / np.abs(ways).max(axis=1)
    steps = force / np.maximum(stiffness, np.abs(force) / longest + 1e-300)
    steps[(stiffness <= neutral) & (np.abs(force) <= neutral * longest)] = 0
    tipping = (stiffness < -neutral) & (steps == 0)  # Balanced on a crest, it may fall either way.
    return np.asarray(np.where(tipping, longest, steps) @ ways)


def _within_stops(machine: Multibody, state: State, tangent: Tangent, step: Array) -> Array:
    stops, k = machine.resistances, machine.resisting
    q, G = state.q[0, k], tangent.G[0, k]
    blocked = stops.sides(q) * (G @ step) < -_ARRIVED
    if blocked.any():
        rows = G[blocked] @ tangent.free[0]
        step = step - np.linalg.pinv(rows) @ rows @ step
    change = G @ step
    room = np.abs(np.where(change > 0, stops.highest, stops.lowest) - q)
    moving = np.abs(change) > TOUCHING
    return np.asarray(step * (room[moving] / np.abs(change[moving])).min(initial=1))


def _report(machine: Multibody, path: list[State], K: Array, held: Array) -> dict[str, Any]:
    mechanism = machine.mechanism
    poses = machine.unpacked(
        np.vstack([state.packed() for state in [machine.written, *path]])
    ).poses
    bodies, joints = at_rest(machine.system, poses).bodies, {}
    for name, joint in mechanism.joints.items():
        if joint.is_hinge:
            joints[name] = float(np.degrees(np.unwrap(hinge_angle(joint, bodies).q)[-1]))
        elif joint.is_slide:
            joints[name] = float(slide_travel(joint, mechanism.points[joint.at], bodies).q[-1])
    return {
        "units": mechanism.units,
        "points": {
            name: bodies[body].point(mechanism.points[name]).p[-1].tolist()
            for name, body in mechanism.carriers.items()
        },
        "joints": joints,
        "on_stops": [n for n, x in zip(machine.resistances.names, held, strict=True) if x],
        "frequencies": (np.sqrt(K) / TURN).tolist(),
    }


def equilibrium(mechanism: Mechanism) -> dict[str, Any]:
    """The stable pose of rest nearest the written one, and its natural frequencies in Hz.

    Drives are held as at t = 0, motors are off, and friction and damping are left out. The result
    is what `sim3d equilibrium --json` prints.
    """
    require_mechanism(mechanism)
    if not mechanism.dynamics:
        raise InputError(
            f"{mechanism.name} is held by its drives. To let it settle, remove a drive and add a "
            "table [dynamics] with a duration."
        )
    machine = Multibody(mechanism, lumps_in_motion(mechanism))
    (state, tangent), stops = first_pose(machine), machine.resistances
    path, share, last = [state], 1.0, 0 * state.u[0]
    for _ in range(_MOST_STRIDES):
        checkpoint()
        N, force, K, held = _linearised(machine, state, tangent)
        neutral = _NEUTRAL * (
            1e-2 * np.abs(K).max(initial=0) + np.abs(machine.applied.gravity).max()
        )
        step = _downhill(N, force, K, neutral) if len(N) else 0 * last
        step = _within_stops(machine, state, tangent, step)
        q = state.q[0, machine.resisting]
        if (beyond := np.clip(q, stops.lowest, stops.highest) - q).any():
            rows = tangent.G[:, machine.resisting][:, beyond != 0] @ tangent.free
            step = step + np.linalg.pinv(rows[0]) @ beyond[beyond != 0]
        if np.abs(step).max() < _ARRIVED:
            squares = np.sort(np.linalg.eigvals(K).real)
            return _report(machine, path, np.where(squares > neutral, squares, 0), held)
        share = share / 2 if step @ last < -0.5 * last @ last else min(1.0, 1.5 * share)
        last = share * step
        state, tangent = strode(machine, state, tangent, last[None])
        path.append(state)
    raise MechanismError(
        f"{mechanism.name} has no pose of rest: its loads keep moving "
        f"{listed(moving_bodies(machine.system, last[None]))}. Add a spring or a stop."
    )
