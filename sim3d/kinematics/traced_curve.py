"""Any pose on a traced branch, with its rates, by Newton's method over whole arrays.

Each sample starts from the curve through the traced poses, never from another sample. So one
sample alone is the same as that sample among many.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from sim3d.kinematics.constraints import Constraints, Contacts, Poses
from sim3d.kinematics.continuation import Continuation, Node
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


def _hermite(s: Array, a: Array, b: Array, da: Array, db: Array) -> Array:
    """The cubic from a to b, with those slopes at its ends, at s between 0 and 1."""
    return a + s * (da + s * (3 * (b - a) - 2 * da - db + s * (2 * (a - b) + da + db)))


@dataclass(frozen=True, eq=False)
class TracedCurve:
    continuation: Continuation
    nodes: Sequence[Node]
    """In rising order of their parameter, with tangents that point that way."""

    @property
    def system(self) -> Constraints:
        return self.continuation.system

    @cached_property
    def values(self) -> Array:
        return np.array([node.value for node in self.nodes])

    @cached_property
    def _curve(self) -> tuple[Array, Array, Array, Array]:
        """The nodes' poses as rows of numbers, their slopes, the parameter's, and the chords."""
        tangents = np.array([node.tangent for node in self.nodes])
        R, p, s = map(np.concatenate, zip(*(node.poses for node in self.nodes), strict=True))
        frames = np.concatenate([np.swapaxes(R, -1, -2), p[:, :, None]], axis=2)
        V = self.system.twists(tangents)
        turning = cross(V[:, :, None, :3], frames)
        turning[:, :, 3] += V[..., 3:]
        places = np.column_stack([frames.reshape(len(R), -1), s, self.values])
        slopes = np.hstack([turning.reshape(len(R), -1), tangents[:, self.system.body_unknowns :]])
        slopes /= np.linalg.norm(slopes, axis=1, keepdims=True)
        chords = np.linalg.norm(np.diff(places, axis=0), axis=1)
        return places[:, :-1], slopes[:, :-1], slopes[:, -1], chords

    def _guess(self, values: Array) -> Poses:
        places, slopes, rates, chords = self._curve
        k = np.clip(np.searchsorted(self.values, values) - 1, 0, len(chords) - 1)
        ends = self.values[k], self.values[k + 1], chords[k] * rates[k], chords[k] * rates[k + 1]
        # Bisection, because near a dead point the parameter hardly changes along the curve.
        share = np.full(len(values), 0.5)
        for halving in range(2, 28):
            share += np.copysign(0.5**halving, values - _hermite(share, *ends))
        h = chords[k, None]
        near = _hermite(share[:, None], places[k], places[k + 1], h * slopes[k], h * slopes[k + 1])
        of_bodies, s = np.hsplit(near, [12 * len(self.system.bodies)])
        frames = of_bodies.reshape(len(values), -1, 4, 3)
        R = np.swapaxes(frames[:, :, :3], -1, -2)
        for _ in range(2):  # back to true rotations
            R = 1.5 * R - 0.5 * R @ (np.swapaxes(R, -1, -2) @ R)
        return Poses(R, frames[:, :, 3], s)

    def _closed(self, poses: Poses, q: Array) -> Contacts:
        """Close the loops of `poses`, in place."""
        system = self.system
        contacts = system.contacts(poses, q)
        open_ = np.flatnonzero(np.abs(contacts.error).max(axis=1) > _CLOSED)
        for _ in range(_MOST_ITERATIONS):
            if not len(open_):
                break
            some = Contacts(*(each[open_] for each in contacts))
            move = _solver(system.jacobian(some))(-some.error)
            better = system.moved(Poses(*(each[open_] for each in poses)), move)
            closer = system.contacts(better, q[open_])
            miss = np.abs(closer.error).max(axis=1)
            gained = miss < np.abs(some.error).max(axis=1)
            for whole, part in zip((*poses, *contacts), (*better, *closer), strict=True):
                whole[open_[gained]] = part[gained]
            open_ = open_[gained & (miss > _CLOSED) & (np.abs(move).max(axis=1) > _CLOSED)]
        return contacts

    def _block(self, samples: Coordinate) -> tuple[Array, ...]:
        system = self.system
        q, qd, qdd = (
            np.moveaxis(np.array(self.continuation.drives(samples)), 0, -1) * system.drive_scale
        )
        poses = self._guess(samples.q)
        contacts = self._closed(poses, q)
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

    def solve(self, samples: Coordinate) -> Solution:
        """`samples` are of the parameter in units of its schedule, and lie on the branch."""
        system = self.system
        count = max(1, _NUMBERS_AT_ONCE // self.nodes[0].matrix.size)
        blocks = (
            self._block(Coordinate(*(each[first : first + count] for each in samples)))
            for first in range(0, len(samples.q), count)
        )
        R, p, s, V, A = (np.concatenate(each) for each in zip(*blocks, strict=True))
        omega, alpha = V[..., :3], A[..., :3]
        v = V[..., 3:] + cross(omega, p)
        a = A[..., 3:] + cross(alpha, p) + cross(omega, v)
        p, v, a = system.centre + system.size * p, system.size * v, system.size * a
        anchor = as_vector(system.centre)
        return Solution(
            {
                body: SpatialMotion(
                    anchor, Track(p[:, k], v[:, k], a[:, k]), R[:, k], omega[:, k], alpha[:, k]
                )
                for k, body in enumerate(system.bodies)
            },
            laws=dict(zip(system.with_laws, s.T, strict=True)),
        )
