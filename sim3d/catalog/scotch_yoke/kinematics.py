"""Direct and inverse kinematics. `r` is the crank's radius and `beta` the slot's angle, in rad."""

import numpy as np

from sim3d.errors import MechanismError
from sim3d.kinematics.dyads import crank, half_angle_root
from sim3d.model.arrays import Coordinate
from sim3d.model.columns import Column
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Solution
from sim3d.model.rigid import PlanarMotion, PlanarTrack

_AT_THE_END = 1e-12
"""A displacement within this share of the stroke's end is taken to be the end."""


def displacement(r: float, beta: float, theta: Coordinate) -> Coordinate:
    """b1 and its rates (section 3, where the acceleration's two factors are swapped in print)."""
    sin, cos, cot = np.sin(theta.q), np.cos(theta.q), 1 / np.tan(beta)
    b1 = r * (cos - cot * sin)
    return theta.through(b1, -r * (sin + cot * cos), -b1)


def crank_angles(r: float, beta: float, b1: Coordinate) -> Coordinate:
    """The two states (n, 2) of the crank that give each state of the yoke (section 4).

    The first is the paper's upper sign, on which a forward crank moves the yoke backwards.
    """
    rho, rho_dot, rho_ddot = (values[:, None] / r for values in b1)
    cot, reach = 1 / np.tan(beta), 1 / np.sin(beta)
    if (beyond := np.abs(rho) > reach * (1 + _AT_THE_END)).any():
        raise MechanismError(
            f"The yoke cannot reach b1 = {r * rho[beyond][0]:g} mm: its stroke ends at "
            f"{-r * reach:.10g} and {r * reach:.10g} mm. Ask for less, or use a longer crank."
        )
    at_the_end = np.abs(rho) >= reach * (1 - _AT_THE_END)
    if (at_the_end & ((rho_dot != 0) | (rho_ddot != 0))).any():
        raise MechanismError(
            f"At the end of its stroke, {r * reach:.10g} mm out, the yoke stands still whatever "
            "the crank does, so the crank's rates cannot be found. Ask for the position alone."
        )
    theta = np.hstack([half_angle_root(1, -cot, -rho, sigma) for sigma in (-1, 1)])
    # The paper's rates of u = tan(theta / 2) come to this, which stays finite at rho = -1.
    slope = np.array([-1, 1]) * np.sqrt(np.where(at_the_end, 1, reach**2 - rho**2))
    theta_dot = rho_dot / slope
    return Coordinate(theta, theta_dot, (rho_ddot + rho * theta_dot**2) / slope)


def inverse(r: float, beta: float, b1: Coordinate) -> dict[str, Column]:
    theta = crank_angles(r, beta, b1)
    return {
        "theta": Column.of("deg", theta.q),
        "theta_dot": Column.of("rad/s", theta.qd),
        "theta_ddot": Column.of("rad/s^2", theta.qdd),
    }


def solve(r: float, beta: float, theta: Coordinate) -> Solution:
    b1, wheel = displacement(r, beta, theta), crank(0j, theta)
    return Solution(
        bodies={
            GROUND: PlanarMotion.at_rest(len(theta.q)),
            "crank": wheel,
            "block": PlanarMotion.sliding(r, wheel.follow(r)),
            "yoke": PlanarMotion.sliding(
                r, PlanarTrack(*(values.astype(complex) for values in b1))
            ),
        },
        columns={
            "theta": Column.of("deg", *theta),
            "b1": Column.of("mm", *b1),
            "b1_dot": Column.of("mm/s", b1.qd, b1.qdd),
            "b1_ddot": Column.of("mm/s^2", b1.qdd),
        },
    )
