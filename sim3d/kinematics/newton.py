"""Newton's method over whole arrays: from rough poses to exact ones, with their rates."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from sim3d.kinematics.constraints import Constraints, Contacts, Poses
from sim3d.model.arrays import Array, Coordinate, as_vector
from sim3d.model.motion import Solution
from sim3d.model.rigid import SpatialMotion, Track
from sim3d.model.transforms import cross

_CLOSED, _MOST_ITERATIONS = 2e-14, 12
_NUMBERS_AT_ONCE = 200_000
"""In the Jacobians of one block of samples, which then stay in the processor's cache."""


def _solver(J: Array) -> Callable[[Array], Any]:
    """Solves J x = b for each sample, by least squares where rows are redundant."""
    if J.shape[1] == J.shape[2]:
        return lambda b: np.linalg.solve(J, b[..., None])[..., 0]
    Q, R = np.linalg.qr(J)
    return lambda b: np.linalg.solve(R, np.einsum("nrf,nr->nf", Q, b)[..., None])[..., 0]


def close_loops(system: Constraints, poses: Poses, q: Array) -> Contacts:
    """Close the loops of `poses`, in place, as far as each step helps."""
    contacts = system.contacts(poses, q)
    open_ = np.flatnonzero(np.abs(contacts.error).max(axis=1) > _CLOSED)
    for _ in range(_MOST_ITERATIONS):
        if not len(open_):
            break
        some = Contacts(*(each[open_] for each in contacts))
        move = _solver(system.jacobian(some))(-some.error)
        better = system.moved(poses.take(open_), move)
        closer = system.contacts(better, q[open_])
        miss = np.abs(closer.error).max(axis=1)
        gained = miss < np.abs(some.error).max(axis=1)
        for whole, part in zip((*poses, *contacts), (*better, *closer), strict=True):
            whole[open_[gained]] = part[gained]
        open_ = open_[gained & (miss > _CLOSED) & (np.abs(move).max(axis=1) > _CLOSED)]
    return contacts


def drive_table(system: Constraints, drives: Sequence[Coordinate]) -> Array:
    """The drives' values, rates and accelerations in the system's units, as (3, n, drives)."""
    table: Array = np.moveaxis(np.array(drives), 0, -1) * system.drive_scale
    return table


def _block(system: Constraints, poses: Poses, drives: Array) -> tuple[Array, ...]:
    q, qd, qdd = drives
    contacts = close_loops(system, poses, q)
    # At rest the rates are zero, even at a dead point, where the Jacobian has no inverse.
    moving = np.flatnonzero(np.abs(np.hstack([qd, qdd])).max(axis=1) > 0)
    V, A = np.zeros((2, len(q), len(system.bodies), 6))
    if len(moving):
        contacts = Contacts(*(each[moving] for each in contacts))
        solve, rhs = _solver(system.jacobian(contacts)), np.zeros_like(contacts.error)
        rhs[:, system.driven] = qd[moving]
        rates = solve(rhs)
        V[moving] = system.twists(rates)
        rhs[:, system.driven] = qdd[moving]
        A[moving] = system.twists(solve(rhs - system.bias(contacts, rates)))
    return *poses, V, A


def solution_of(system: Constraints, poses: Poses, V: Array, A: Array) -> Solution:
    """Poses, twists and the twists' rates as each body's motion, in the model's units."""
    R, p, s = poses
    omega, alpha = V[..., :3], A[..., :3]
    v = V[..., 3:] + cross(omega, p)
    a = A[..., 3:] + cross(alpha, p) + cross(omega, v)
    p, v, a = system.centre + system.size * p, system.size * v, system.size * a
    anchor = as_vector(system.centre)
    bodies = {
        body: SpatialMotion(
            anchor, Track(p[:, k], v[:, k], a[:, k]), R[:, k], omega[:, k], alpha[:, k]
        )
        for k, body in enumerate(system.bodies)
    }
    return Solution(bodies, laws=dict(zip(system.with_laws, s.T, strict=True)))


def at_rest(system: Constraints, poses: Poses) -> Solution:
    return solution_of(system, poses, *np.zeros((2, *poses.p.shape[:2], 6)))


def solve_from(system: Constraints, guess: Callable[[slice], Poses], drives: Array) -> Solution:
    """The motion for a `drive_table`, given poses near those of any run of its samples."""
    count = max(1, _NUMBERS_AT_ONCE // len(system.rows) // (system.body_unknowns + 1))
    runs = (slice(first, first + count) for first in range(0, drives.shape[1], count))
    blocks = (_block(system, guess(run), drives[:, run]) for run in runs)
    R, p, s, V, A = (np.concatenate(each) for each in zip(*blocks, strict=True))
    return solution_of(system, Poses(R, p, s), V, A)
