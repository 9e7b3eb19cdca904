"""The fork's exact solution, which poses the bodies and gives their rates."""

import numpy as np

from sim3d.catalog.swinging_fork.integration import UNKNOWNS, histories
from sim3d.catalog.swinging_pin.kinematics import nod_angle, stirrup_angle
from sim3d.kinematics.columns import column_group
from sim3d.model.arrays import Coordinate, Vector, X, Z
from sim3d.model.columns import Column
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Solution
from sim3d.model.rigid import PlanarMotion
from sim3d.model.transforms import turning


def journal_axis(alpha: float) -> Vector:
    """The bent part of the shaft, in the written pose."""
    return 0.0, -float(np.sin(alpha)), float(np.cos(alpha))


def pin_axis(alpha: float) -> Vector:
    """The ring's pins, in the written pose."""
    return 0.0, float(np.cos(alpha)), float(np.sin(alpha))


def solve(alpha: float, phi1: Coordinate) -> Solution:
    """The fork swings by Barton's law, tan theta_3 = tan alpha cos phi_1."""
    theta3 = stirrup_angle(alpha, phi1)
    fork = turning(X, theta3._replace(q=theta3.q - alpha))
    nod = Coordinate(*(-each for each in nod_angle(alpha, phi1)))
    integrated = column_group(UNKNOWNS, ["deg"] * 13, lambda: list(histories(alpha, phi1.q)))
    for name, angle in (("phi1", phi1), ("theta3", theta3)):
        integrated[name] = integrated[name]._replace(rates=Column.of("deg", *angle).rates)
    return Solution(
        bodies={
            GROUND: PlanarMotion.at_rest(len(phi1.q)),
            "shaft": turning(Z, phi1),
            "ring": turning(pin_axis(alpha), nod, on=fork),
            "fork": fork,
        },
        columns={
            **{name: integrated[name] for name in (*UNKNOWNS[9:], *UNKNOWNS[:9])},
            "omega3": Column.of("rad/s", theta3.qd, theta3.qdd),
            "alpha3": Column.of("rad/s^2", theta3.qdd),
        },
    )
