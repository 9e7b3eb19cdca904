"""Barton's equations. `phi` is the nose's inclination and `psi` the tenon's angle, in radians."""

import math
from functools import cache

import numpy as np

from sim3d.kinematics.roots import bisect
from sim3d.model.arrays import TURN, Array, Coordinate, as_vector
from sim3d.model.columns import Column
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Solution
from sim3d.model.rigid import PlanarMotion, SpatialMotion
from sim3d.model.transforms import turning

TENON_AXIS = (-1.0, 0.0, 0.0)
"""Barton's psi runs clockwise about x."""
STIRRUP_AXIS = (0.0, 0.0, -1.0)
"""His theta runs clockwise about z."""


def M_XYZ(phi: float, psi: Array) -> Array:
    """The crossbeam's axes X, Y and Z as the rows of (n, 3, 3) matrices (Eq. 5)."""
    sin_phi, cos_phi, sin_psi, cos_psi = np.sin(phi), np.cos(phi), np.sin(psi), np.cos(psi)
    root = np.hypot(cos_phi, cos_psi * sin_phi)
    rows = [
        [np.full_like(root, cos_phi), -cos_psi * sin_phi, sin_psi * sin_phi],
        [cos_psi * sin_phi / root, cos_phi / root, np.zeros_like(root)],
        [-sin_psi * sin_phi * cos_phi / root, sin_psi * cos_psi * sin_phi**2 / root, root],
    ]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1))


def stirrup_angle(phi: float, psi: Coordinate) -> Coordinate:
    """theta, omega and epsilon (Eq. 7, 10 and 11), per second and for any tenon speed."""
    k, sin, cos = np.tan(phi), np.sin(psi.q), np.cos(psi.q)
    spread = 1 + (k * cos) ** 2
    return psi.through(
        np.arctan(k * cos), -k * sin / spread, -k * cos * (spread + 2 * (k * sin) ** 2) / spread**2
    )


def nod_angle(phi: float, psi: Coordinate) -> Coordinate:
    """The crossbeam's turn about its side pins, from X_z = sin psi sin phi (Eq. 2)."""
    k, sin, cos = np.sin(phi), np.sin(psi.q), np.cos(psi.q)
    root = np.hypot(np.cos(phi), k * cos)
    return psi.through(
        -np.arctan2(k * sin, root), -k * cos / root, k * sin * np.cos(phi) ** 2 / root**3
    )


def epsilon_curvature(phi: float, tau: float) -> float:
    """The second derivative of epsilon by tau, for a turn that takes one second (Eq. 13)."""
    k = math.tan(phi)
    c, s = (k * math.cos(TURN * tau)) ** 2, (k * math.sin(TURN * tau)) ** 2
    terms = -1 + 3 * c + 9 * c**2 + 5 * c**3 + s * (-20 + 8 * c + 28 * c**2) + 24 * s**2 * (c - 1)
    return -(TURN**4) * k * math.cos(TURN * tau) * terms / (1 + c) ** 4


@cache
def optimum() -> float:
    """The phi at which epsilon's peak at tau = 1/2 is about to split in two (Eq. 12)."""
    return bisect(lambda phi: epsilon_curvature(phi, 0.5), math.radians(5), math.radians(45))


def solve(phi: float, psi: Coordinate) -> Solution:
    """The motion of the three bodies, and Barton's symbols as columns."""
    theta = stirrup_angle(phi, psi)
    stirrup = turning(STIRRUP_AXIS, theta._replace(q=theta.q - phi))
    written = M_XYZ(phi, np.zeros(1))[0]
    nodding = turning(as_vector(written[1]), nod_angle(phi, psi), on=stirrup)
    # The rows of M_XYZ are the crossbeam's axes, so its rotation is the transpose.
    R_WC = np.swapaxes(M_XYZ(phi, psi.q), -1, -2)
    return Solution(
        bodies={
            GROUND: PlanarMotion.at_rest(len(psi.q)),
            "tenon": turning(TENON_AXIS, psi),
            "crossbeam": SpatialMotion.about_origin(R_WC @ written, nodding.omega, nodding.alpha),
            "stirrup": stirrup,
        },
        columns={
            "psi": Column.of("deg", *psi),
            "theta": Column.of("deg", *theta),
            "omega": Column.of("rad/s", theta.qd, theta.qdd),
            "epsilon": Column.of("rad/s^2", theta.qdd),
        },
    )
