"""Which way a designer points the stud of a ball joint, or the stem of a fork."""

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND
from sim3d.model.transforms import unit
from sim3d.solids.spatial.items import TINY, Survey, length, square_to
from sim3d.solids.spatial.roles import Roles, normal_of, other_body, parallel

_RANKS = {"rod": 2, "wishbone": 1}
"""Of two bodies at a ball, the higher has the socket."""
_BOLT_ROOM = 1.25
_SQUARE_ENOUGH, _FACING = 0.6, 0.5
"""The most cosine from a stud to a rod that it crosses, and the least to one that it ends."""


def members(roles: Roles, joint: Joint) -> tuple[str, list[str]] | None:
    """The body that holds the stud, and the rods or the wishbone that ride on its ball."""
    sharing = roles.swivels_at(joint)
    bodies = dict.fromkeys(body for each in sharing for body in each.bodies)
    holder, *riders = sorted(bodies, key=lambda body: _RANKS.get(roles.forms.get(body, ""), 0))
    ruled = all(_along(roles, body, joint) is not None for body in riders)
    return (holder, riders) if ruled and len(riders) == len(sharing) else None


def _along(roles: Roles, body: str, joint: Joint) -> Array | None:
    form = roles.forms.get(body)
    if form == "rod":
        return roles.line(body, joint)
    apex, pivots = roles.apex(body), roles.pivots(body)
    if form != "wishbone" or apex is None or pivots is None:
        return None
    if joint in pivots:
        return apex - roles.at(joint)
    middle: Array = np.mean([roles.at(each) for each in pivots], axis=0)
    return middle - roles.at(joint)


def heading(roles: Roles, body: str, joint: Joint) -> Array:
    """The way a rod or a wishbone leaves one of its joints."""
    along = _along(roles, body, joint)
    assert along is not None
    return unit(along)


def _to_twin(roles: Roles, holder: str, rider: str, joint: Joint) -> Array | None:
    """To the nearest rod that makes a parallelogram with this one."""
    line, end = roles.line(rider, joint), roles.far_end(rider, joint)
    twins = []
    for other in roles.joints[holder]:
        rod = other_body(other, holder)
        twin, twin_end = roles.line(rod, other), roles.far_end(rod, other)
        if line is None or twin is None or not (end and twin_end) or other.at == joint.at:
            continue
        same_ends = other_body(end, rider) in twin_end.bodies
        if same_ends and length(twin - line) < 1e-3 * length(line):
            twins.append(roles.at(other) - roles.at(joint))
    return min(twins, key=length, default=None)


def facing(survey: Survey, holder: str) -> Array | None:
    """The normal of a platform, or of the base under it, that points away from the legs."""
    roles = survey.roles
    legs = roles.legs(holder)
    if not legs or not roles.bodies("platform"):
        return None
    if holder == GROUND:
        return survey.mount if -np.mean(legs, axis=0) @ survey.mount > _FACING else None
    if roles.forms.get(holder) != "platform":
        return None
    normal = normal_of(roles.places(holder))
    return normal if normal @ np.mean(legs, axis=0) < 0 else -normal


def _wanted(survey: Survey, holder: str, rider: str, joint: Joint) -> list[Array]:
    roles, along = survey.roles, heading(survey.roles, rider, joint)
    at, centre = roles.at(joint), roles.places(holder).mean(axis=0)
    if pivots := roles.pivots(rider):
        a, b = map(roles.at, pivots)
        if joint in pivots:
            return [a + b - 2 * at]  # So that the bolts go in from outside.
        normal = np.cross(b - a, along)
        return [normal if normal @ (centre - at) >= 0 else -normal]
    if (twin := _to_twin(roles, holder, rider, joint)) is not None:
        return [twin]
    if (away := facing(survey, holder)) is not None:
        return [away]
    axes = [np.array(j.axis) for j in roles.joints[holder] if j.is_hinge and holder != GROUND]
    if roles.forms.get(holder) == "wishbone" and (pivots := roles.pivots(holder)):
        a, b = map(roles.at, pivots)
        axes, normal = [unit(b - a)], unit(np.cross(b - a, heading(roles, holder, pivots[0])))
        if abs((at - a) @ normal) < _BOLT_ROOM * survey.scale and abs(normal @ along) > _FACING:
            # Between a wishbone's legs there is no room to put a bolt in.
            return [-along]
    inward = roles.places(GROUND).mean(axis=0) - at
    axes = [a if round(a @ inward / roles.mechanism.size, 6) >= 0 else -a for a in axes[:1]]
    if holder == GROUND:
        level = np.cross(survey.mount, roles.mechanism.up)
        axes = [level] if length(level) > TINY and not parallel(level, along) else []
        return [square_to(along, each) for each in (*axes, survey.mount)]
    crossing = [axis for axis in axes if abs(axis @ along) < _SQUARE_ENOUGH]
    return [*crossing, square_to(along, (centre - at) / roles.mechanism.size)]


def stud_ways(survey: Survey, holder: str, rider: str, joint: Joint) -> list[Array]:
    """From the ball to the stud's boss, the best first."""
    along = heading(survey.roles, rider, joint)
    first, *others = map(unit, _wanted(survey, holder, rider, joint))
    across = square_to(along, first)
    side = np.cross(along, across)
    diagonals = [unit(a * across + b * side) for a in (1, -1) for b in (1, -1)]
    return [first, -first, (*others, across)[0], side, -side, -across, -along, *diagonals]
