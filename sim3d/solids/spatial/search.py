"""Choosing a fitting for each joint and a route for each bar, so that nothing collides.

It is simulated annealing from a fixed seed, so a model always gets the same parts.
"""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

from sim3d.cancellation import checkpoint
from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND
from sim3d.model.transforms import moved
from sim3d.solids.spatial import routes
from sim3d.solids.spatial.items import TINY, Fitting, Item, Survey, length
from sim3d.solids.spatial.routes import Style

_MARGIN = 0.06
"""The gap kept between bounding spheres, in knuckle radii."""
_PER_CLASH, _PER_DEPTH, _PER_ROOT_OF_PAIRS = 4.0, 6.0, 0.05
"""What a clash costs: at all, for each knuckle radius of depth, and as more spheres overlap."""
_HOT, _COLD = 2.0, 0.05
"""The rises in cost that a walk readily accepts at its start, and at its end."""

# The chances of each kind of step in a walk.
_PICKS_A_CULPRIT = 0.8
_CHANGES_A_BARS_JOINT = 0.4
_DRAGS_NEIGHBOURS, _NEIGHBOUR_STAYS, _NEIGHBOUR_KEEPS_OFFSET = 0.35, 0.3, 0.5
_STRAIGHTENS_BARS = 0.4
_BUILDS_ON_STYLE, _LEAVES_PLAINEST = 0.6, 0.8
_FIELDS_CHANGED = (1, 1, 2, 3)
_LEANING_TO_PLAIN = 2.2
"""The power of a random number that picks among options sorted by cost."""
_PLAIN_OPTIONS = {1: 64, 2: 5}
"""How many options to try when polishing one joint, or two."""
_BASEMENT = 7.0
"""How far below the lowest point supports are kept clear."""


@dataclass(frozen=True)
class Route:
    """A bar on a body between two joints, or with no `end` the supports of one joint."""

    body: str
    start: int
    end: int | None


@dataclass(frozen=True)
class Choice:
    fittings: tuple[int, ...]
    styles: tuple[Style, ...]


def _ported(fitting: Fitting, body: str) -> Item:
    return next(item for item in fitting if item.body == body and item.ports)


def plan_routes(options: Sequence[Sequence[Fitting]]) -> list[Route]:
    """The shortest tree of bars through each moving body's joints, and the frame's supports."""
    places: dict[str, dict[int, Array]] = {}
    for number, (plainest, *_) in enumerate(options):
        for item in (item for item in plainest if item.ports):
            places.setdefault(item.body, {})[number] = np.mean([p.at for p in item.ports], axis=0)
    planned = [Route(GROUND, number, None) for number in places.pop(GROUND, {})]
    for body, at in places.items():
        reached, left = list(at)[:1], list(at)[1:]
        while left:
            _, a, b = min(
                (round(length(at[a] - at[b]), 6), a, b) for a, b in product(reached, left)
            )
            planned.append(Route(body, a, b))
            reached.append(b)
            left.remove(b)
    return planned


class Search:
    """The options for a machine, and what is known so far of which ones collide."""

    def __init__(self, survey: Survey, options: Sequence[Sequence[Fitting]], stride: int) -> None:
        self.survey, self.options, self.routes = survey, options, plan_routes(options)
        self._poses = {body: X_WB[::stride] for body, X_WB in survey.poses.items()}
        self._bars: dict[tuple[object, ...], list[Item]] = {}
        self._swept: dict[Item, tuple[NDArray[np.float32], ...]] = {}
        self._ports: dict[tuple[int, str], Array] = {}
        self._depths: dict[tuple[Item, Item], float] = {}

    def plainest(self) -> Choice:
        return Choice((0,) * len(self.options), (Style(),) * len(self.routes))

    def fittings(self, choice: Choice) -> list[Fitting]:
        return [each[i] for each, i in zip(self.options, choice.fittings, strict=True)]

    def groups(self, choice: Choice, deck: float | None = None) -> list[Sequence[Item]]:
        """The items of each joint, and then of each route."""
        survey, fittings = self.survey, self.fittings(choice)
        deck = survey.floor - _BASEMENT if deck is None else deck
        groups: list[Sequence[Item]] = list(fittings)
        for route, style in zip(self.routes, choice.styles, strict=True):
            a = _ported(fittings[route.start], route.body)
            b = None if route.end is None else _ported(fittings[route.end], route.body)
            if (key := (a, b, style, deck)) not in self._bars:
                self._bars[key] = (
                    [routes.link(survey, a, b, style)]
                    if b
                    else [routes.support(survey, port, style, deck) for port in a.ports]
                )
            groups.append(self._bars[key])
        return groups

    def _sweep(self, item: Item) -> tuple[NDArray[np.float32], ...]:
        """An item's spheres at each sample, their radii, and the box around them."""
        if item not in self._swept:
            centres = moved(self._poses[item.body], item.spheres[:, :3]).astype(np.float32)
            radii = (item.spheres[:, 3] + _MARGIN / 2).astype(np.float32)
            low, high = centres.min(axis=1) - radii.max(), centres.max(axis=1) + radii.max()
            self._swept[item] = centres, radii, low, high
        return self._swept[item]

    def depth(self, a: Item, b: Item) -> float:
        """How far the spheres of two items overlap at worst, and more if they do so for long."""
        if (
            a.body == b.body
            or (a.mate and a.mate == b.mate)
            or not (a.spheres.size and b.spheres.size)
        ):
            return 0.0
        if (a, b) not in self._depths:
            (p, r, low, high), (q, s, bottom, top) = self._sweep(a), self._sweep(b)
            near, depth = ((low < top) & (bottom < high)).all(axis=1), 0.0
            if near.any():
                p, q = p[near], q[near]
                squares = p @ (-2 * q.transpose(0, 2, 1))
                squares += (p * p).sum(axis=2)[:, :, None]
                squares += (q * q).sum(axis=2)[:, None]
                gaps = np.sqrt(np.abs(squares.min(axis=0))) - r[:, None] - s
                depth = max(-float(gaps.min()), 0) * (
                    1 + _PER_ROOT_OF_PAIRS * math.sqrt((gaps < 0).sum())
                )
            self._depths[a, b] = depth
        return self._depths[a, b]

    def judge(self, choice: Choice, limit: float = math.inf) -> tuple[float, list[int]]:
        """A choice's cost, unless it passes `limit`, and the groups that collide."""
        checkpoint()
        items = [(n, item) for n, group in enumerate(self.groups(choice)) for item in group]
        cost = sum(item.cost for _, item in items)
        culprits = [n for n, item in items if item.cost >= routes.UNSOUND]
        for (m, a), (n, b) in combinations(items, 2):
            if cost > limit:
                break
            if depth := self.depth(a, b):
                cost += _PER_CLASH + _PER_DEPTH * depth
                culprits += [m, n]
        return cost, culprits

    def _places(self, joint: int, body: str) -> Array:
        """Where a body's bars would join each option for a joint."""
        if (joint, body) not in self._ports:
            ports = [_ported(fitting, body).ports[0].at for fitting in self.options[joint]]
            self._ports[joint, body] = np.array(ports)
        return self._ports[joint, body]

    def _drag(self, before: Choice, fittings: list[int], joint: int, dice: random.Random) -> None:
        """Let some neighbours follow a joint that moved, so the bars between keep their shape."""
        waiting, seen = [joint], {joint}
        for lead in waiting:
            for route in self.routes:
                if route.end is None or lead not in (route.start, route.end):
                    continue
                other = route.start + route.end - lead
                if other in seen or dice.random() < _NEIGHBOUR_STAYS:
                    continue
                here, there = self._places(lead, route.body), self._places(other, route.body)
                target = here[fittings[lead]]
                if dice.random() < _NEIGHBOUR_KEEPS_OFFSET:
                    target = target + there[fittings[other]] - here[before.fittings[lead]]
                misses = np.linalg.norm(there - target, axis=1).round(3)
                fittings[other] = int(dice.choice(np.flatnonzero(misses == misses.min()).tolist()))
                seen.add(other)
                waiting.append(other)

    def _vary(self, choice: Choice, group: int, dice: random.Random) -> Choice:
        fittings, styles = list(choice.fittings), list(choice.styles)
        number = group - len(fittings)
        if number >= 0 and dice.random() < _CHANGES_A_BARS_JOINT:
            route = self.routes[number]
            group = route.start if route.end is None else dice.choice((route.start, route.end))
        if group < len(fittings):
            fittings[group] = int(len(self.options[group]) * dice.random() ** _LEANING_TO_PLAIN)
            if dice.random() < _DRAGS_NEIGHBOURS:
                self._drag(choice, fittings, group, dice)
            if dice.random() < _STRAIGHTENS_BARS:
                for n, route in enumerate(self.routes):
                    styles[n] = Style() if group in (route.start, route.end) else styles[n]
        else:
            style = list(styles[number] if dice.random() < _BUILDS_ON_STYLE else Style())
            for field in dice.sample(range(len(style)), dice.choice(_FIELDS_CHANGED)):
                style[field] = dice.randrange(routes.CHOICES[field]) * (
                    dice.random() < _LEAVES_PLAINEST
                )
            styles[number] = Style(*style)
        return replace(choice, fittings=tuple(fittings), styles=tuple(styles))

    def polish(self, choice: Choice) -> Choice:
        """Try the plainest fittings at each joint, and at both ends of each bar at once."""
        cost, culprits = self.judge(choice)
        singles = [(joint,) for joint in range(len(self.options))]
        pairs = [(route.start, route.end) for route in self.routes if route.end is not None]
        for joints in [*pairs, *singles]:
            styles = tuple(
                Style() if {route.start, route.end} & {*joints} else style
                for route, style in zip(self.routes, choice.styles, strict=True)
            )
            counts = [min(len(self.options[j]), _PLAIN_OPTIONS[len(joints)]) for j in joints]
            for picked in product(*map(range, counts)):
                fittings = dict(enumerate(choice.fittings)) | dict(zip(joints, picked, strict=True))
                lower, blamed = self.judge(trial := Choice((*fittings.values(),), styles), cost)
                if lower < cost - TINY and len(blamed) <= len(culprits):
                    choice, cost, culprits = trial, lower, blamed
        return choice

    def improve(self, choice: Choice, steps: int, seed: int, hot: float = _HOT) -> Choice:
        """The best choice met on a walk from this one: clear if any was, and then plainest."""
        dice, count = random.Random(seed), len(self.options) + len(self.routes)
        cost, culprits = self.judge(choice)
        best = (bool(culprits), cost), choice
        for step in range(steps):
            heat = hot * (_COLD / hot) ** (step / steps)
            blame = culprits and dice.random() < _PICKS_A_CULPRIT
            trial = self._vary(choice, dice.choice(culprits if blame else range(count)), dice)
            limit = cost - heat * math.log(1 - dice.random())
            if (verdict := self.judge(trial, limit))[0] <= limit:
                choice, (cost, culprits) = trial, verdict
                if (bool(culprits), cost) < best[0]:
                    best = (bool(culprits), cost), choice
        self._swept.clear()
        return best[1]
