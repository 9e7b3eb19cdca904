"""The motions that joints and drives leave open, in the coordinates of every body."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sim3d.kinematics.constraints import Constraints, Contacts, Poses
from sim3d.kinematics.drive_schedule import law
from sim3d.model.arrays import Array
from sim3d.model.drives import Drive
from sim3d.model.mechanism import Mechanism

_SINGULAR = 3e-5
"""A constraint that has grown this weak, as one does where links line up, is let go until the
machine's momentum has carried it past. The energy that this costs goes with the square."""
_HELD = 1e-11
"""A coordinate that the free motions change less than this is held by the drives."""
_CLOSED, _MOST_ITERATIONS = 1e-14, 10


def times(matrices: Array, vectors: Array) -> Array:
    return (matrices @ vectors[..., None])[..., 0]


class Tangent(NamedTuple):
    """The constraints at n poses, to first order."""

    contacts: Contacts
    J: Array
    inverse: Array
    """J's pseudo-inverse."""
    free: Array
    """The projector onto the motions that J allows."""
    G: Array
    """The rates of the gauged coordinates, from those of the unknowns."""
    strengths: Array
    """J's singular values."""

    def mobility(self, M: Array) -> Array:
        """The accelerations for a unit force on each unknown, which keep to the constraints."""
        P, unit = self.free, np.eye(M.shape[-1])
        heavy = M.max(axis=(1, 2), keepdims=True) + 1e-100
        W: Array = P @ np.linalg.solve(P @ M @ P + heavy * ((1 + 1e-15) * unit - P), P)
        return W

    def yielding(self, W: Array, gauges: slice) -> Array:
        """The accelerations for a unit effort at each gauge: exactly none where drives hold it."""
        G_T = self.G[:, gauges].swapaxes(1, 2)
        if not G_T.size:
            return G_T
        return np.asarray(W @ G_T * (np.abs(self.free @ G_T).max(axis=1, keepdims=True) > _HELD))


class Freedoms:
    """A mechanism's constraints, and a gauge that reads each of some hinges and slides."""

    def __init__(self, mechanism: Mechanism, gauged: Sequence[str]) -> None:
        gauges = [
            Drive(name, 0, "length" if mechanism.joints[name].is_slide else "angle")
            for name in gauged
        ]
        self.system = Constraints(replace(mechanism, drives=(*mechanism.drives, *gauges)))
        self._laws = [law(drive) for drive in mechanism.drives]
        first = self.system.driven.start
        self.driven = slice(first, first + len(self._laws))
        self.binding, self.gauges = slice(self.driven.stop), slice(self.driven.stop, None)
        self.rank = len(self.system.rows)
        """The most constraints that count. Off the true poses redundant ones would seem to."""

    def drives(self, t: Array) -> Array:
        """(3, n, drives): their values and rates."""
        table = np.empty((3, len(t), len(self._laws)))
        for k, position in enumerate(self._laws):
            table[..., k] = position(t)
        return table * self.system.scale[self.driven]

    def tangent(self, poses: Poses, drives: Array, q: Array) -> Tangent:
        contacts = self.system.contacts(poses, np.concatenate([drives, q], axis=1))
        rows = self.system.jacobian(contacts)
        J = rows[:, self.binding]
        U, strengths, Vt = np.linalg.svd(J, full_matrices=False)
        U, Vt, kept = U[..., : self.rank], Vt[:, : self.rank], strengths[:, None, : self.rank]
        V = Vt.swapaxes(1, 2) * (kept > _SINGULAR)
        inverse = V / np.maximum(kept, _SINGULAR) @ U.swapaxes(1, 2)
        free = np.eye(J.shape[2]) - V @ Vt
        return Tangent(contacts, J, inverse, free, rows[:, self.gauges], strengths)

    def closed(self, poses: Poses, drives: Array, q: Array) -> tuple[Poses, Array, Tangent]:
        """The nearest poses whose loops are closed, and their gauges' readings."""
        R = poses.R
        poses = poses._replace(R=1.5 * R - 0.5 * R @ R.swapaxes(-1, -2) @ R)
        for _ in range(_MOST_ITERATIONS):
            tangent = self.tangent(poses, drives, q)
            error = tangent.contacts.error
            step = -times(tangent.inverse, error[:, self.binding])
            change = error[:, self.gauges] + times(tangent.G, step)
            poses, q = self.system.moved(poses, step), q + change
            if max(np.abs(step).max(), np.abs(change).max(initial=0)) ** 1.4 < _CLOSED:
                break
        return poses, q, tangent

    def count_rank(self, tangent: Tangent) -> int:
        """At a pose whose loops are closed."""
        return int(np.count_nonzero(tangent.strengths[0] > _SINGULAR / 10))
