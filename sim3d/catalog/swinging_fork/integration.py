"""Tataru's method: the velocity constraints in matrix form, integrated for all 13 unknowns.

The input turns at 1 rad/s here, so time is its angle; another speed only rescales time.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from sim3d.model.arrays import TURN, Array

BODY_RATE_INTEGRALS = tuple(f"Phi_{axis}{body}" for body in "123" for axis in "xyz")
UNKNOWNS = (*BODY_RATE_INTEGRALS, "phi1", "theta3", "phi21", "phi32")
X1, Y1, Z1, X2, Y2, Z2, X3, Y3, Z3, PHI1, THETA3, PHI21, PHI32 = range(13)
OMEGA_1, OMEGA_2, OMEGA_3 = slice(X1, X2), slice(X2, X3), slice(X3, PHI1)

_TOLERANCE = 1e-11
_ABOUT_X, _ABOUT_Z = (1, 2), (0, 1)


def _turn(R: Array, plane: tuple[int, int], angle: float) -> Array:
    """Make the identity, or a rotation in the same plane, a rotation by `angle`."""
    (i, j), cos, sin = plane, math.cos(angle), math.sin(angle)
    R[i, i], R[i, j], R[j, i], R[j, j] = cos, -sin, sin, cos
    return R


def equations(alpha: float) -> Callable[[float, Array], Array]:
    """The rates of the 13 unknowns, as a function of time and their values.

    A slider in the window waits for some 500 calls, so matrices are reused and LAPACK is called
    directly. It is singular only at alpha = 90 deg, which no fork has.
    """
    from scipy.linalg.lapack import dgesv

    A, b = np.zeros((13, 13)), np.zeros(13)
    for row, held in enumerate((X1, Y1, Y3, Z3), start=6):  # Eq. 32-35
        A[row, held] = 1
    A[10, [PHI1, Z1]] = 1, -1  # Eq. 36
    A[11, [THETA3, X3]] = 1, -1  # Eq. 37, which misprints Phi_x3 as Phi_z3
    A[12, Z1] = b[12] = 1  # Eq. 38
    Theta_21, Theta_32 = (_turn(np.eye(3), _ABOUT_X, angle) for angle in (alpha, math.pi / 2))
    R_10, R_30, turn_21, turn_32 = (np.eye(3) for _ in range(4))

    def rates(_time: float, values: Array) -> Array:
        phi1, theta3, phi21, phi32 = values[PHI1:].tolist()
        _turn(R_10, _ABOUT_Z, phi1)
        _turn(R_30, _ABOUT_X, theta3)
        _turn(turn_21, _ABOUT_Z, phi21)
        _turn(turn_32, _ABOUT_Z, phi32)
        R_20 = R_40 = R_10.dot(Theta_21).dot(turn_21)  # Eq. 7, 8 and 12
        R_50 = (minus_R_20 := -R_20).dot(Theta_32).dot(turn_32)  # Eq. 17 and 18
        A[:3, OMEGA_1], A[:3, OMEGA_2], A[:3, PHI21] = R_10, minus_R_20, R_40[:, 2]  # Eq. 1
        A[3:6, OMEGA_2], A[3:6, OMEGA_3], A[3:6, PHI32] = R_20, -R_30, R_50[:, 2]  # Eq. 15
        return np.asarray(dgesv(A, b)[2])

    return rates


def integrate(alpha: float, until: float) -> Callable[[Array], Array]:
    """The unknowns (13, n) as a function of the input's angle, from 0 to `until`.

    The paper gives no start. The loop closes with theta_3 = alpha and all the rest zero.
    """
    from scipy.integrate import solve_ivp

    start = np.zeros(13)
    start[THETA3] = alpha
    run = solve_ivp(
        equations(alpha),
        (0, until),
        start,
        "DOP853",
        dense_output=True,
        rtol=_TOLERANCE,
        atol=_TOLERANCE,
    )
    assert run.sol
    return run.sol


@lru_cache(maxsize=16)
def _one_turn(alpha: float) -> Callable[[Array], Array]:
    return integrate(alpha, TURN)


def histories(alpha: float, phi1: Array) -> Array:
    """The unknowns (13, n) at any angles. Every turn adds to them what the first one did."""
    turn = _one_turn(alpha)
    laps, rest = np.divmod(phi1, TURN)
    return turn(rest) + np.diff(turn(np.array([0, TURN]))) * laps
