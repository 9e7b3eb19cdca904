"""The state in which a run begins, and what may be wrong with it."""

from collections.abc import Sequence

import numpy as np

from sim3d.dynamics.freedoms import Tangent, times
from sim3d.dynamics.masses import Lump, lumps_of
from sim3d.dynamics.multibody import Multibody, State
from sim3d.errors import MechanismError, listed
from sim3d.kinematics.constraints import Constraints
from sim3d.kinematics.mobility import idle_spins, moving_bodies
from sim3d.model.arrays import Array
from sim3d.model.mechanism import Mechanism

STRIDE = 0.1
"""The longest move from one closed pose to the next, in radians or sizes of the model."""
_NO_INERTIA = 1e-13
"""As a share of the largest."""
_MET = 1e-7
_MOST_STRIDES = 10_000


def lumps_in_motion(mechanism: Mechanism) -> list[Lump]:
    """With some inertia for each thin rod that could spin between ball joints.

    Nothing spins such a rod, so that changes no force.
    """
    lumps = lumps_of(mechanism)
    hinged = {body for joint in mechanism.joints.values() if joint.turns for body in joint.bodies}
    if mechanism.planar or hinged >= {*mechanism.bodies}:
        return lumps
    system = Constraints(mechanism)
    inertia = Multibody(mechanism, lumps).applied.inertia
    for body, axis in idle_spins(system):
        if body not in hinged and (points := mechanism.bodies[body]):
            twist = np.append(axis, np.cross(system.local(points[0]), axis))
            if twist @ inertia[system.bodies.index(body)] @ twist <= _NO_INERTIA * inertia.max():
                spin = 1e-3 * inertia.max() * np.outer(axis, axis)
                lumps.append(Lump(body, 0, mechanism.points[points[0]], spin))
    return lumps


def free_motions(tangent: Tangent) -> Array:
    """(freedoms, unknowns), orthonormal."""
    shares, ways = np.linalg.eigh(tangent.free[0])
    return np.asarray(ways[:, shares > 0.5].T)


def strode(
    machine: Multibody, state: State, tangent: Tangent, steps: Array
) -> tuple[State, Tangent]:
    """The closed poses at t = 0 that each of some steps leads to from one state."""
    n = len(steps)
    many = machine.unpacked(np.repeat(state.packed(), n, axis=0))
    poses, q = machine.system.moved(many.poses, steps), many.q + steps @ tangent.G[0].T
    poses, q, after = machine.freedoms.closed(poses, machine.freedoms.drives(np.zeros(n))[0], q)
    angles = many.angles
    if angles.size:
        moving = machine.find(np.zeros(n), many._replace(u=steps), machine.resistances.free)
        angles = angles + moving.rates.angles
    return many._replace(poses=poses, q=q, angles=angles), after


def first_pose(machine: Multibody) -> tuple[State, Tangent]:
    """The written pose, or as near as drives that start elsewhere allow, at rest."""
    freedoms, state, mechanism = machine.freedoms, machine.written, machine.mechanism
    start = freedoms.drives(np.zeros(1))[0]
    tangent = freedoms.tangent(state.poses, 0 * start, state.q)
    freedoms.rank = freedoms.count_rank(tangent)
    strides = min(int(np.ceil(np.abs(start).max(initial=0) / STRIDE)), _MOST_STRIDES)
    for share in np.linspace(0, 1, strides + 1)[1:]:
        poses, q, tangent = freedoms.closed(state.poses, share * start, state.q)
        state = state._replace(poses=poses, q=q)
        if np.abs(tangent.contacts.error).max() > _MET:
            raise MechanismError(
                f"At t = 0 s {mechanism.name} cannot reach where its drives at "
                f"{listed(d.title for d in mechanism.drives)} start. Start them nearer to 0."
            )
    if mechanism.dynamics and mechanism.dynamics.let_go:
        state = machine.unpacked(np.array([mechanism.dynamics.let_go]))
    tangent = freedoms.tangent(state.poses, start, state.q)
    machine.resistances.check_start(state.q[0, machine.resisting])
    _require_inertia(machine, state, tangent)
    return state, tangent


def _require_inertia(machine: Multibody, state: State, tangent: Tangent) -> None:
    N, M = free_motions(tangent), machine.applied.masses(state.poses)[1][0]
    inertias, ways = np.linalg.eigh(N @ M @ N.T)
    if (light := inertias <= _NO_INERTIA * M.max()).any():
        bodies = listed(moving_bodies(machine.system, ways[:, light].T @ N))
        raise MechanismError(
            f"At t = 0 s {bodies} can move with no inertia, so forces do not settle how. Give "
            "mass and inertia under [masses], or add a drive or a joint."
        )


def _forbidden(names: Sequence[str]) -> MechanismError:
    return MechanismError(
        f"At t = 0 s the joints and drives do not allow the speeds given to {listed(names)}. "
        "Give fewer: the rest follow."
    )


def first_state(machine: Multibody) -> tuple[State, Tangent]:
    """With the speeds given, and otherwise the least kinetic energy."""
    (state, tangent), mechanism, zero = first_pose(machine), machine.mechanism, np.zeros(1)
    freedoms, M = machine.freedoms, machine.applied.masses(state.poses)[1]
    W, carried = tangent.mobility(M), machine.carried(zero, tangent)
    u = (carried - times(W, times(M, carried)))[0]
    rates = freedoms.drives(zero)[1, 0]
    missed = np.abs(tangent.J[0, freedoms.driven] @ u - rates) > _MET * np.abs(rates).max(initial=0)
    if missed.any():
        raise _forbidden([d.title for d, x in zip(mechanism.drives, missed, strict=True) if x])
    if (run := mechanism.dynamics) and (speeds := run.speeds) and not run.let_go:
        rows = [machine.gauged.index(name) for name in speeds]
        wanted = np.array([*speeds.values()]) * machine.system.scale[freedoms.gauges][rows]
        G = tangent.G[0, rows]
        ways, reach, _ = np.linalg.svd(G @ tangent.free[0], full_matrices=False)
        ways = ways[:, reach > _MET].T
        open_ = ways @ G
        u = u + W[0] @ open_.T @ np.linalg.solve(open_ @ W[0] @ open_.T, ways @ (wanted - G @ u))
        missed = np.abs(G @ u - wanted) > 10 * _MET * max(np.abs(wanted).max(), np.abs(u).max())
        if missed.any():
            raise _forbidden([name for name, x in zip(speeds, missed, strict=True) if x])
    return state._replace(u=u[None], qd=times(tangent.G, u[None])), tangent
