"""Newton's method over whole arrays: from rough poses to exact ones, with their rates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim3d.kinematics.constraints import Constraints, Contacts, Poses
from sim3d.model.arrays import Array, Coordinate, as_vector
from sim3d.model.motion import Solution
from sim3d.model.rigid import SpatialMotion, Track
from sim3d.model.transforms import cross

_CLOSED, _MOST_ITERATIONS = 2e-14, 12
_RATES_AGREE = 2e-13
"""The most by which rates may miss their equations, as a share of the largest."""
_NUMBERS_AT_ONCE = 200_000
"""In the Jacobians of one block of samples, which then stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class States:
    """Each sample as a row of numbers: its pose, the unknowns' rates, and their accelerations."""

    system: Constraints
    numbers: Array

    @staticmethod
    def of(system: Constraints, poses: Poses, rates: Array, accelerations: Array) -> "States":
        parts = (each.reshape(len(each), -1) for each in (*poses, rates, accelerations))
        return States(system, np.hstack(list(parts)))

    @property
    def poses(self) -> Poses:
        n, bodies = len(self.numbers), len(self.system.bodies)
        R, p, s = np.hsplit(self.numbers[:, : -2 * self.system.unknowns], [9 * bodies, 12 * bodies])
        return Poses(R.reshape(n, bodies, 3, 3), p.reshape(n, bodies, 3), s)

    @property
    def rates(self) -> Array:
        return self.numbers[:, -2 * self.system.unknowns : -self.system.unknowns]

    @property
    def accelerations(self) -> Array:
        return self.numbers[:, -self.system.unknowns :]

    def solution(self) -> Solution:
        V, A = map(self.system.twists, (self.rates, self.accelerations))
        return solution_of(self.system, self.poses, V, A)


def _runs(system: Constraints, samples: int) -> list[slice]:
    count = max(1, _NUMBERS_AT_ONCE // len(system.rows) // (system.body_unknowns + 1))
    return [slice(first, first + count) for first in range(0, samples, count)]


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


def _block(system: Constraints, poses: Poses, drives: Array) -> States:
    q, qd, qdd = drives
    contacts = close_loops(system, poses, q)
    # At rest the rates are zero, even at a dead point, where the Jacobian has no inverse.
    moving = np.flatnonzero(np.abs(np.hstack([qd, qdd])).max(axis=1) > 0)
    rates, accelerations = np.zeros((2, len(q), system.unknowns))
    if len(moving):
        contacts = Contacts(*(each[moving] for each in contacts))
        solve, rhs = _solver(system.jacobian(contacts)), np.zeros_like(contacts.error)
        rhs[:, system.driven] = qd[moving]
        rates[moving] = solve(rhs)
        rhs[:, system.driven] = qdd[moving]
        accelerations[moving] = solve(rhs - system.bias(contacts, rates[moving]))
    return States.of(system, poses, rates, accelerations)


def satisfied(states: States, drives: Array) -> NDArray[np.bool_]:
    """Which samples meet the equations of position, velocity and acceleration. None is solved."""
    system = states.system

    def largest(rows: Array) -> Array:
        return np.asarray(np.abs(rows).max(axis=1))

    def check(some: States, q: Array, qd: Array, qdd: Array) -> NDArray[np.bool_]:
        contacts = system.contacts(some.poses, q)
        first, second = system.row_rates(contacts, some.rates, some.accelerations)
        second += system.bias(contacts, some.rates)
        first[:, system.driven] -= qd
        second[:, system.driven] -= qdd
        speed = largest(some.rates)
        return (
            (largest(contacts.error) <= _CLOSED)
            & (largest(first) <= _RATES_AGREE * speed)
            & (largest(second) <= _RATES_AGREE * (speed**2 + largest(some.accelerations)))
        )

    runs = _runs(system, len(states.numbers))
    return np.concatenate([check(States(system, states.numbers[r]), *drives[:, r]) for r in runs])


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


def solve_from(system: Constraints, guess: Callable[[slice], Poses], drives: Array) -> States:
    """The states for a `drive_table`, given poses near those of any run of its samples."""
    blocks = [_block(system, guess(run), drives[:, run]) for run in _runs(system, drives.shape[1])]
    return States(system, np.concatenate([block.numbers for block in blocks]))
