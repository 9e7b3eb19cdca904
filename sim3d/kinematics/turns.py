"""Joints' coordinates from the motion of their bodies, and the whole turns of angles.

One pose tells an angle only to within whole turns. Those are counted along a path of poses that
leads to it from the written pose, where every angle is 0.
"""

from collections.abc import Callable, Mapping
from functools import cache
from typing import TypeAlias

import numpy as np

from sim3d.model.arrays import TURN, Array, Coordinate, Vector
from sim3d.model.joints import Joint
from sim3d.model.motion import Solution
from sim3d.model.rigid import BodyMotion
from sim3d.model.transforms import basis, dot

Bodies: TypeAlias = Mapping[str, BodyMotion]
RoughAngle: TypeAlias = Callable[[Joint, Array], Array]
"""A hinge's angle at some values of the branch's parameter, to well within half a turn."""


def hinge_angle(joint: Joint, bodies: Bodies) -> Coordinate:
    """The second body's angle on the first, between -pi and pi."""
    first, second = (bodies[name] for name in joint.bodies)
    frame = basis(joint.axis)
    u, v, axis = np.moveaxis(first.rotation @ frame, -1, 0)
    mark = second.rotation @ frame[:, 0]
    return Coordinate(
        np.arctan2(dot(mark, v), dot(mark, u)),
        dot(second.omega - first.omega, axis),
        dot(second.alpha - first.alpha, axis),
    )


def slide_travel(joint: Joint, at: Vector, bodies: Bodies) -> Coordinate:
    """How far the second body has slid on the first."""
    assert joint.slide
    first, second = (bodies[name] for name in joint.bodies)
    along = first.rotation @ joint.slide
    on_first, on_second = first.point(at), second.point(at)
    q, qd, qdd = (dot(b - a, along) for a, b in zip(on_first, on_second, strict=True))
    sweep = np.cross(first.omega, along)
    return Coordinate(q, qd, qdd + q * dot(sweep, sweep))


def turns_along(
    solve: Callable[[Coordinate], Solution],
    guide: Array,
    period: float | None,
    lead_in: Bodies | None = None,
) -> RoughAngle:
    """Counts turns along rising values, so close that no body turns half a turn between two.

    `lead_in` goes from the written pose to the one at the value 0, if those differ.
    """
    along_guide = cache(lambda: solve(Coordinate.steady(guide, 0.0)).bodies)

    def rough(joint: Joint, values: Array) -> Array:
        known = np.unwrap(hinge_angle(joint, along_guide()).q)
        start = np.unwrap(hinge_angle(joint, lead_in).q)[-1] if lead_in else 0
        known -= TURN * np.round((np.interp(0, guide, known) - start) / TURN)
        laps = np.floor((values - guide[0]) / period) if period else 0
        rest = values - laps * (period or 0)
        return np.asarray(np.interp(rest, guide, known) + laps * (known[-1] - known[0]))

    return rough


def counted_angle(joint: Joint, bodies: Bodies, rough: Array) -> Coordinate:
    """A hinge's angle, with the whole turns of a rough one."""
    angle = hinge_angle(joint, bodies)
    return angle._replace(q=angle.q + TURN * np.round((rough - angle.q) / TURN))
