"""Roll, pitch and yaw: a body's turns about the world's x, then y, then z.

R = Rz(yaw) Ry(pitch) Rx(roll). Each R has two such triples, whole turns aside. The one meant is
the one reached without a jump from the written pose, so a crank about y has a pitch past 90.
"""

from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import numpy as np

from sim3d.kinematics.branch import Branch
from sim3d.model.arrays import TURN, Array, Coordinate
from sim3d.model.functions import FUNCTIONS, Jet
from sim3d.model.rigid import BodyMotion

RoughAttitude: TypeAlias = Callable[[str], Array]
"""A body's three angles at each sample, (n, 3), to well within a quarter turn."""

_LOCKED = 1e-7
"""The cosine of the pitch, below which roll and yaw are about one axis."""
_GUIDES_A_UNIT, _MOST_GUIDES = 12, 20_000


def _principal(R: Array) -> tuple[Array, Array]:
    """The triple whose pitch is within a quarter turn, and the cosine of that pitch."""
    level = np.hypot(R[:, 0, 0], R[:, 1, 0])
    roll, yaw = np.arctan2(R[:, 2, 1], R[:, 2, 2]), np.arctan2(R[:, 1, 0], R[:, 0, 0])
    return np.column_stack([roll, np.arctan2(-R[:, 2, 0], level), yaw]), level


def _other(angles: Array) -> Array:
    return np.pi + angles * (1, -1, 1)


def _followed(R: Array, guide: Array) -> tuple[Array, Array]:
    """The guide's values away from gimbal lock, and the angles there, counted from its 0."""
    angles, level = _principal(R)
    clear = (level > _LOCKED) | (level == level.max())
    angles, guide = angles[clear], guide[clear]
    flips = (np.cos(np.diff(angles[:, ::2], axis=0)) < 0).all(axis=1)
    flipped, start = np.cumsum([0, *flips]) % 2, np.argmin(np.abs(guide))
    angles = np.unwrap(
        np.where((flipped != flipped[start])[:, None], _other(angles), angles), axis=0
    )
    return guide, angles - TURN * np.round(angles[start] / TURN)


def rough_attitude(branch: Branch, unit: float, values: Array) -> RoughAttitude:
    """At those values of the branch's parameter, of which `unit` turns a body about a radian."""
    cycle = 2 * (branch.period or 0)  # After one period, a body may be on its other triple.

    @cache
    def traced() -> tuple[Array, dict[str, BodyMotion]]:
        low, high = (0, cycle) if cycle else (min(values.min(), 0), max(values.max(), 0))
        count = min(2 + round(_GUIDES_A_UNIT * (high - low) / unit), _MOST_GUIDES)
        guide = np.union1d(np.linspace(low, high, count), [0])
        return guide, dict(branch.solve(Coordinate.steady(guide, 0)).bodies)

    def rough(body: str) -> Array:
        guide, angles = _followed(traced()[1][body].rotation, traced()[0])
        laps, rest = np.divmod(values, cycle) if cycle else (0 * values, values)
        within = np.column_stack([np.interp(rest, guide, each) for each in angles.T])
        gain = TURN * np.round((angles[-1] - angles[0]) / TURN)
        return np.asarray(within + np.outer(laps, gain))

    return rough


def _nearest(R: Array, rough: Array) -> Array:
    angles, level = _principal(R)
    # In gimbal lock only the sum or the difference of roll and yaw is known. The roll is kept.
    locked, roll = level <= _LOCKED, rough[:, 0]
    side = R[:, :, 1] * np.cos(roll)[:, None] - R[:, :, 2] * np.sin(roll)[:, None]
    angles[locked, 0], angles[locked, 2] = roll[locked], np.arctan2(-side[:, 0], side[:, 1])[locked]
    a, b = (x + TURN * np.round((rough - x) / TURN) for x in (angles, _other(angles)))
    nearer = np.abs(a - rough).sum(axis=1) <= np.abs(b - rough).sum(axis=1)
    return np.where(nearer[:, None], a, b)


def attitude(body: BodyMotion, rough: Array) -> list[Array]:
    """Roll, pitch and yaw."""
    return list(_nearest(body.rotation, rough).T)


def attitude_rates(body: BodyMotion, yaw: Array) -> list[Array]:
    """Their first derivatives, then their second. Those of roll and yaw are NaN in gimbal lock."""
    R, omega, alpha = body.rotation, body.omega[..., None], body.alpha[..., None]
    R_dot = np.cross(omega, R, axis=1)
    R_ddot = np.cross(alpha, R, axis=1) + np.cross(omega, R_dot, axis=1)
    atan2, sin, cos = (FUNCTIONS[name].apply for name in ("atan2", "sin", "cos"))

    def entry(i: int, j: int) -> Jet:
        return Jet(R[:, i, j], R_dot[:, i, j], R_ddot[:, i, j])

    locked = np.where(_principal(R)[1] > _LOCKED, 0, np.nan)
    with np.errstate(all="ignore"):
        roll, turn = atan2(entry(2, 1), entry(2, 2)), atan2(entry(1, 0), entry(0, 0))
        held = (np.where(np.isnan(locked), 0, x) for x in (turn.rate, turn.curve))
        heading = Jet(np.degrees(yaw), *held)
        pitch = atan2(-entry(2, 0), entry(0, 0) * cos(heading) + entry(1, 0) * sin(heading))
    jets = (roll, locked), (pitch, 0), (turn, locked)
    return [np.radians(getattr(x, order)) + gap for order in ("rate", "curve") for x, gap in jets]
