"""The hinges and slides whose coordinates a transmission ties together."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from sim3d.formats.export.mjcf.freedoms import Freedom, shares_axis, train_of
from sim3d.model.joints import Joint
from sim3d.model.mechanism import Mechanism


class Leg(NamedTuple):
    """One freedom of a transmission, as a sum of joints' coordinates."""

    freedom: Freedom
    signs: dict[str, float]
    end: str
    """The body that those joints lead to."""


Routes: TypeAlias = Mapping[str, Sequence[Leg] | None]
"""Each transmission's legs. None if its wheels are not hinged on a common carrier."""


def _is_along(joint: Joint, freedom: Freedom, mechanism: Mechanism) -> bool:
    at = np.array(mechanism.points[joint.at])
    own = Freedom("hinge" if joint.is_hinge else "slide", np.array(joint.axis), at)
    return joint.has_one_freedom and shares_axis(freedom, own, mechanism.size)


def _legs_from(body: str, freedom: Freedom, mechanism: Mechanism) -> list[Leg]:
    """To each body that joints on the freedom's own axis lead to, nearest first."""
    joints = [each for each in mechanism.joints.values() if _is_along(each, freedom, mechanism)]
    legs, reached = [Leg(freedom, {}, body)], {body}
    for leg in legs:
        for joint in (each for each in joints if leg.end in each.bodies):
            forwards = joint.bodies[0] == leg.end
            if (end := joint.bodies[forwards]) not in reached:
                sign = float(np.sign(freedom.axis @ joint.axis)) * (1 if forwards else -1)
                legs.append(Leg(freedom, {**leg.signs, joint.name: sign}, end))
                reached.add(end)
    return legs[1:]


def _route(
    start: str, end: str, chain: Sequence[Freedom], mechanism: Mechanism
) -> list[Leg] | None:
    if not chain:
        return [] if start == end else None
    for leg in _legs_from(start, chain[0], mechanism):
        if (rest := _route(leg.end, end, chain[1:], mechanism)) is not None:
            return [leg, *rest]
    return None


def routes_of(mechanism: Mechanism) -> Routes:
    return {
        name: _route(*joint.bodies, train_of(joint, mechanism), mechanism)
        for name, joint in mechanism.joints.items()
        if joint.only_touches
    }
