"""Settling on one arrangement of a machine: by rule if that clears, and else by search."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.rigid import displacement
from sim3d.solids.spatial.frames import frame_of
from sim3d.solids.spatial.items import TINY, Survey, length
from sim3d.solids.spatial.legs import find_legs
from sim3d.solids.spatial.roles import Roles, is_ball
from sim3d.solids.spatial.search import Choice, Route, Search
from sim3d.solids.spatial.swash_plates import SwashPlate, find_swash_plates
from sim3d.solids.spatial.transmissions import suited_radius
from sim3d.solids.spatial.units import units
from sim3d.solids.spatial.walks import improve, polish, repair
from sim3d.solids.stock import Stock, stocks_for

_RADIUS_OF_SWEEP, _RADIUS_OF_PITCH, _LEAST_OF_SWEEP = 0.037, 0.24, 0.012
"""A knuckle's radius, as shares of the machine's sweep and of the least spacing of joints."""
_RULED_OF_SWEEP, _RULED_OF_PITCH, _RULED_LEAST = 0.016, 0.3, 0.004
"""The same for a machine of many rods, which is slimmer."""
_KNUCKLE_LENGTH = 1.4
_SLIMMER = (1, 0.8, 0.6, 0.45)
"""Tried in turn, since thinner links pass each other more easily."""
_STRIDE = 5
_WALKS, _STEPS_A_JOINT, _MOST_STEPS = 2, 130, 1500


class Plan(NamedTuple):
    """An arrangement in terms that outlast a change of dimensions."""

    by_rule: bool
    slimness: int
    counts: tuple[int, ...]
    """How many ways there were to make each unit."""
    routes: tuple[Route, ...]
    choice: Choice
    """Its fittings are counted in the order in which they were offered, not by their cost."""


class Arrangement(NamedTuple):
    search: Search
    choice: Choice
    slimness: int
    pumps: tuple[SwashPlate, ...]

    def verdict(self) -> tuple[int, float]:
        """How many things collide, and then the cost."""
        cost, culprits = self.search.judge(self.choice)
        return len(culprits), round(cost, 3)

    def plan(self) -> Plan:
        search = self.search
        offered = tuple(
            order[k] for order, k in zip(search.orders, self.choice.fittings, strict=True)
        )
        counts, choice = tuple(map(len, search.options)), replace(self.choice, fittings=offered)
        return Plan(
            search.survey.roles.by_rule, self.slimness, counts, tuple(search.routes), choice
        )


def _usual_radius(motion: Motion, roles: Roles) -> float:
    mechanism = motion.mechanism
    places = np.vstack([motion.track(point).p for point in mechanism.carriers])
    sweep = length(np.ptp(places, axis=0))
    if suited := suited_radius(motion):
        arms = (
            length(np.cross(roles.at(a) - roles.at(b), a.axis)) * _RADIUS_OF_PITCH
            for body, joints in roles.joints.items()
            for a, b in combinations(joints, 2)
            if body != GROUND
        )
        return min([suited, *(arm for arm in arms if arm > _SLIMMER[-1] * suited)])
    if len(set(mechanism.points.values())) == 1 and sweep < TINY * max(np.abs(places).max(), 1):
        return 1.0  # Everything is written at one point, which gives no scale.
    ruled = roles.is_ruled
    of_sweep, of_pitch, least = (
        (_RULED_OF_SWEEP, _RULED_OF_PITCH, _RULED_LEAST)
        if ruled
        else (_RADIUS_OF_SWEEP, _RADIUS_OF_PITCH, _LEAST_OF_SWEEP)
    )
    room = [
        length(roles.at(a) - roles.at(b))
        * (of_pitch if is_ball(a) and is_ball(b) else _RADIUS_OF_PITCH)
        for body, joints in roles.joints.items()
        if body != GROUND or ruled
        for a, b in combinations(joints, 2)
    ]
    return min([of_sweep * sweep, *(r for r in room if r > least * sweep)])


def _survey(motion: Motion, stock: Stock, roles: Roles, frame: tuple[str, Array]) -> Survey:
    """The mechanism in knuckle radii about its middle."""
    mechanism, w = motion.mechanism, stock.radius
    middle = np.mean(list(mechanism.points.values()), axis=0)
    poses = {}
    for body, state in motion.bodies.items():
        poses[body] = displacement(state)
        poses[body][:, :3, 3] = (state.point(tuple(middle)).p - middle) / w
    points = {name: (at - middle) / w for name, at in mechanism.points.items()}
    thickness = (mechanism.sizes.thickness or _KNUCKLE_LENGTH * w) / w
    scaled = replace(stock, radius=1.0, thickness=thickness, clearance=stock.clearance / w)
    return Survey(motion, points, poses, scaled, w, middle, roles, *frame)


def _starts(motion: Motion, clearance: float | None, *, by_rule: bool) -> Iterator[Arrangement]:
    """The plainest arrangement in each stock, the stoutest first."""
    mechanism = motion.mechanism
    pumps = tuple(find_swash_plates(mechanism))
    taken = frozenset(body for pump in pumps for body in pump.bodies)
    roles = Roles(mechanism, True, find_legs(motion), taken)
    frame, radius = frame_of(roles), _usual_radius(motion, roles)
    roles = roles if by_rule else Roles(mechanism, False, {}, taken)
    for slimness, stock in enumerate(stocks_for(radius, _SLIMMER, mechanism.sizes, clearance)):
        survey = _survey(motion, stock, roles, frame)
        search = Search(survey, dict(units(survey, pumps)))
        yield Arrangement(search, search.plainest(), slimness, pumps)


def _annealed(start: Arrangement) -> Arrangement:
    """Search over a few samples, then mend whatever collides between them."""
    fine, seed = start.search, start.slimness
    coarse = fine.coarser(_STRIDE)
    steps = min(_STEPS_A_JOINT * len(fine.options), _MOST_STEPS)
    walks = [improve(coarse, start.choice, steps, _WALKS * seed + n) for n in range(_WALKS)]
    choice = polish(coarse, min(walks, key=lambda walk: round(coarse.judge(walk)[0], 3)))
    if coarse.judge(choice)[1]:
        choice = improve(coarse, choice, steps, seed)
    if fine.judge(choice)[1] and not coarse.judge(choice)[1]:
        choice = improve(fine, choice, steps // 4, seed, hot=0.5)
    return start._replace(choice=choice)


def _attempts(motion: Motion, clearance: float | None) -> Iterator[Arrangement]:
    """Ever less plain, and slower to find."""
    mended = []
    for start in _starts(motion, clearance, by_rule=True):
        roles = start.search.survey.roles
        if suited_radius(motion):
            yield start._replace(choice=repair(start.search, start.choice))
        if not roles.is_ruled and not start.pumps:
            yield _annealed(start)
            continue
        coarse = start.search.coarser(_STRIDE)
        mended.append(start._replace(choice=repair(start.search, repair(coarse, start.choice))))
        yield mended[-1]
    if mended:
        yield _annealed(min(mended, key=lambda each: each.verdict()[0]))
    if roles.sliding or len(roles.forms) > len(roles.mechanism.styling.bodies):
        starts = list(_starts(motion, clearance, by_rule=False))
        yield from map(_annealed, starts[-1:] if mended else starts)


def following(plan: Plan, motion: Motion, clearance: float | None) -> Arrangement | None:
    """The arrangement of another size of the same machine, if it fits this one and clears."""
    starts = _starts(motion, clearance, by_rule=plan.by_rule)
    start = next((each for each in starts if each.slimness == plan.slimness), None)
    if start is None or not start.search.adopt(plan.counts, plan.routes):
        return None
    orders = zip(start.search.orders, plan.choice.fittings, strict=True)
    ranked = tuple(order.index(offered) for order, offered in orders)
    followed = start._replace(choice=replace(plan.choice, fittings=ranked))
    return None if followed.verdict()[0] else followed


def arrange(motion: Motion, clearance: float | None) -> Arrangement:
    """The first arrangement that is clear, or else the one that comes nearest."""
    tried = []
    for attempt in _attempts(motion, clearance):
        tried.append(attempt)
        if not attempt.verdict()[0]:
            break
    return min(tried, key=Arrangement.verdict)
