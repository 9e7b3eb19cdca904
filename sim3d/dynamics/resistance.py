"""Dry friction and stops: which joints are held, what holds them, and when that changes.

The efforts in such joints make the accelerations least, within their bounds (Gauss's principle).
A joint that slides has both bounds equal. So sticking needs no smoothing, and cannot chatter.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sim3d.errors import MechanismError
from sim3d.model.arrays import Array
from sim3d.model.mechanism import METRES, Mechanism

_GIVE = 1e-13
"""Added to each joint's compliance, as a share, so that redundant ones divide a load."""
_STILL, _UNSEEN = 1e-8, 1e-12
"""As shares of the run's pace: a speed that counts as rest, and one that is mere rounding."""
TOUCHING = 1e-9
"""In radians or sizes of the model: this near a stop is on it, and a lower bounce is none."""


class Mode(NamedTuple):
    """How each resisting joint stands, between one event and the next."""

    low: Array
    high: Array
    """The bounds of its effort."""
    sense: Array
    """1 or -1 as it moves, and 0 while it is held."""


class Response(NamedTuple):
    compliance: Array
    """(k, k): the resisting joints' accelerations for a unit effort in each."""
    free: Array
    """Their accelerations with no such efforts."""


def _bounded(A: Array, c: Array, low: Array, high: Array) -> Array:
    from scipy.optimize import lsq_linear

    scale = A.diagonal() ** -0.5
    A, c = A * np.outer(scale, scale), c * scale
    effort: Array = scale * np.linalg.solve(A, -c)
    if ((low <= effort) & (effort <= high)).all():
        return effort
    values, vectors = np.linalg.eigh(A)
    roots, unit = np.sqrt(np.maximum(values, _GIVE)), np.abs(c).max()
    bounds = low / scale / unit, high / scale / unit
    matrix, goal = roots[:, None] * vectors.T, -(c / unit) @ vectors / roots
    return np.asarray(unit * scale * lsq_linear(matrix, goal, bounds, "bvls", tol=1e-14).x)


def efforts(compliance: Array, free: Array, low: Array, high: Array) -> Array:
    """For n samples, the efforts within bounds that come nearest to stopping the joints."""
    held = np.broadcast_to(low < high, free.shape)
    found = np.where(held, 0.0, low)
    if not held.any():
        return found
    low, high = (np.broadcast_to(bound, free.shape) for bound in (low, high))
    left = free + np.einsum("nij,nj->ni", compliance, found)
    own = np.einsum("nii->ni", compliance)
    held = held & (own > 1e-100)  # A joint that only drives could move takes no effort.
    found = np.where(held, np.clip(-left / np.where(held, own, 1), low, high), found)
    for n in np.flatnonzero(held.sum(axis=1) > 1):
        k = held[n]
        A = compliance[n][np.ix_(k, k)]
        np.fill_diagonal(A, own[n, k] * (1 + _GIVE))
        found[n, k] = _bounded(A, left[n, k], low[n, k], high[n, k])
    return found


class Resistances:
    """A mechanism's friction and stops, in radians or sizes of the model, and joules."""

    def __init__(self, mechanism: Mechanism) -> None:
        given = mechanism.loading.resistances
        self.mechanism, self.names = mechanism, list(given)
        slides = np.array([mechanism.joints[name].is_slide for name in given], bool)
        self.scale = np.where(slides, 1 / mechanism.size, 1.0)
        """Turns each coordinate into these units."""
        self.arm = np.where(slides, mechanism.size * METRES[mechanism.units], 1.0)
        """Turns each force or torque into them."""
        self.friction = np.array([each.friction for each in given.values()]) * self.arm
        self.restitution = np.array([each.restitution for each in given.values()])
        stops = np.reshape([each.stops for each in given.values()], (-1, 2))
        self.lowest, self.highest = stops.T * self.scale
        self.free = Mode(*np.zeros((3, len(given))))

    def _shown(self, k: int, q: float) -> str:
        if self.mechanism.joints[self.names[k]].is_slide:
            return f"{q / self.scale[k]:.6g} {self.mechanism.units}"
        return f"{np.degrees(q):.6g} deg"

    def check_start(self, q: Array) -> None:
        nearest = np.clip(q, self.lowest, self.highest)
        for k in np.flatnonzero(np.abs(q - nearest) > TOUCHING).tolist():
            raise MechanismError(
                f"At t = 0 s {self.names[k]} is at {self._shown(k, q[k])}, beyond its stop at "
                f"{self._shown(k, nearest[k])}. Stops count from the written pose: put one on "
                "each side of it."
            )

    def sides(self, q: Array) -> Array:
        """The way in which a stop that is touched can push each joint."""
        return np.asarray(1.0 * (q <= self.lowest + TOUCHING) - (q >= self.highest - TOUCHING))

    def impulses(self, q: Array, qd: Array, response: Response, pace: float) -> Array:
        """What the stops give to joints that run into them (Newton's law of impact)."""
        side = self.sides(q)
        if not (side * qd < -_UNSEEN * pace).any():
            return np.zeros(len(q))
        rebound = self.restitution * np.maximum(-side * qd, 0)
        rebound[rebound**2 < -2 * TOUCHING * side * response.free] = 0
        low, high = np.where(side < 0, -np.inf, 0), np.where(side > 0, np.inf, 0)
        found: Array = efforts(response.compliance[None], (qd - side * rebound)[None], low, high)[0]
        return found

    def check_clear(self, t: float, q: Array, qd: Array, pace: float) -> None:
        for k in np.flatnonzero(self.sides(q) * qd < -_STILL * pace).tolist():
            raise MechanismError(
                f"At t = {t:.6g} s a drive forces {self.names[k]} through its stop at "
                f"{self._shown(k, q[k])}. Move the stop, or shorten the drive's travel."
            )

    def mode(self, q: Array, qd: Array, response: Response, pace: float) -> Mode:
        side, friction = self.sides(q), self.friction

        def moving(sense: Array) -> Mode:
            low = np.where(sense, -sense * friction, np.where(side < 0, -np.inf, -friction))
            high = np.where(sense, -sense * friction, np.where(side > 0, np.inf, friction))
            return Mode(low, high, sense)

        low, high, sense = moving(np.sign(qd) * (np.abs(qd) > _STILL * pace))
        effort = efforts(response.compliance[None], response.free[None], low, high)[0]
        qdd = response.free + response.compliance @ effort
        noise = _STILL * (pace**2 + np.abs(response.free))
        leaves = (sense == 0) & (np.abs(qdd) > noise) & (side * qdd >= 0)
        return moving(np.where(leaves, np.sign(qdd), sense))

    def margins(
        self, mode: Mode, q: Array, qd: Array, pace: float
    ) -> Callable[[Array, Array], Array]:
        """From coordinates and speeds, numbers that stay positive for as long as the mode holds."""
        slowest = np.minimum(mode.sense * qd, 0) - _UNSEEN * pace
        low, high = np.minimum(self.lowest, q) - _UNSEEN, np.maximum(self.highest, q) + _UNSEEN

        def margins(q: Array, qd: Array) -> Array:
            going = np.where(mode.sense, mode.sense * qd - slowest, 2 * _STILL * pace - np.abs(qd))
            room = np.where(mode.sense, np.minimum(np.minimum(q - low, high - q), 1), 1)
            return np.hstack([going, room])

        return margins

    def columns(self, effort: Array) -> list[Array]:
        """For each joint, the share of its friction and that of its stop, in N or N m."""
        rubbing = np.clip(effort, -self.friction, self.friction)
        pairs = zip((rubbing / self.arm).T, ((effort - rubbing) / self.arm).T, strict=True)
        return [each for pair in pairs for each in pair]
