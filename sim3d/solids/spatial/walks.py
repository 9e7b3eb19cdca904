"""Ways to better a choice: mending each clash in turn, and simulated annealing from a seed."""

import math
import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from sim3d.solids.spatial import routes
from sim3d.solids.spatial.items import TINY
from sim3d.solids.spatial.routes import Style
from sim3d.solids.spatial.search import Choice, Search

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
_MENDS_A_UNIT, _MOST_TRIALS = 16, 500
"""How many ways to make a unit are tried against a clash, and how many changes in all."""
_WORTH_A_CHANGE = 0.01
_MENDING_STYLES = (
    Style(),
    *(Style(lead=lead) for lead in range(2, routes.CHOICES[1])),
    *(Style(swivel, lead) for swivel in range(1, 7) for lead in (0, 2)),
)


def _mends(search: Search, choice: Choice, group: int) -> Iterator[Choice]:
    """Each choice that differs from this in one thing on which a group depends."""
    for unit in search.units_of(group):
        for option in range(min(len(search.options[unit]), _MENDS_A_UNIT)):
            fittings = (*choice.fittings[:unit], option, *choice.fittings[unit + 1 :])
            yield replace(choice, fittings=fittings)
    if 0 <= (number := group - len(search.options)) < len(choice.styles):
        for style in _MENDING_STYLES:
            yield replace(
                choice, styles=(*choice.styles[:number], style, *choice.styles[number + 1 :])
            )


def repair(search: Search, choice: Choice) -> Choice:
    """Change only what collides, in a fixed order, so that like machines are mended alike."""
    (cost, culprits), trials = search.judge(choice), 0
    spent: set[int] = set()
    while trials < _MOST_TRIALS and (waiting := sorted({*culprits} - spent)):
        spent.add(waiting[0])
        for trial in _mends(search, choice, waiting[0]):
            trials += 1
            lower, blamed = search.judge(trial, cost)
            if lower < cost - _WORTH_A_CHANGE:
                spent = spent & {waiting[0]} if len(blamed) < len(culprits) else spent
                choice, cost, culprits = trial, lower, blamed
    return choice


def _drag(
    search: Search, before: Choice, fittings: list[int], joint: int, dice: random.Random
) -> None:
    """Let some neighbours follow a joint that moved, so the bars between keep their shape."""
    waiting, seen = [joint], {joint}
    for lead in waiting:
        for route in search.routes:
            if route.end is None or lead not in (route.start, route.end):
                continue
            other = route.start + route.end - lead
            if other in seen or dice.random() < _NEIGHBOUR_STAYS:
                continue
            here, there = search.places(lead, route.body), search.places(other, route.body)
            target = here[fittings[lead]]
            if dice.random() < _NEIGHBOUR_KEEPS_OFFSET:
                target = target + there[fittings[other]] - here[before.fittings[lead]]
            misses = np.linalg.norm(there - target, axis=1).round(3)
            fittings[other] = int(dice.choice(np.flatnonzero(misses == misses.min()).tolist()))
            seen.add(other)
            waiting.append(other)


def _vary(search: Search, choice: Choice, group: int, dice: random.Random) -> Choice:
    fittings, styles = list(choice.fittings), list(choice.styles)
    number = group - len(fittings)
    if number >= len(styles):
        group = dice.choice(search.units_of(group))
    elif number >= 0 and dice.random() < _CHANGES_A_BARS_JOINT:
        route = search.routes[number]
        group = route.start if route.end is None else dice.choice((route.start, route.end))
    if group < len(fittings):
        fittings[group] = int(len(search.options[group]) * dice.random() ** _LEANING_TO_PLAIN)
        if dice.random() < _DRAGS_NEIGHBOURS:
            _drag(search, choice, fittings, group, dice)
        if dice.random() < _STRAIGHTENS_BARS:
            for n, route in enumerate(search.routes):
                styles[n] = Style() if group in (route.start, route.end) else styles[n]
    else:
        style = list(styles[number] if dice.random() < _BUILDS_ON_STYLE else Style())
        for field in dice.sample(range(len(style)), dice.choice(_FIELDS_CHANGED)):
            style[field] = dice.randrange(routes.CHOICES[field]) * (
                dice.random() < _LEAVES_PLAINEST
            )
        styles[number] = Style(*style)
    return replace(choice, fittings=tuple(fittings), styles=tuple(styles))


def polish(search: Search, choice: Choice) -> Choice:
    """Try the plainest fittings at each joint, and at both ends of each bar at once."""
    cost, culprits = search.judge(choice)
    singles = [(joint,) for joint in range(len(search.options))]
    pairs = [(route.start, route.end) for route in search.routes if route.end is not None]
    for joints in [*pairs, *singles]:
        styles = tuple(
            Style() if {route.start, route.end} & {*joints} else style
            for route, style in zip(search.routes, choice.styles, strict=True)
        )
        counts = [min(len(search.options[j]), _PLAIN_OPTIONS[len(joints)]) for j in joints]
        for picked in product(*map(range, counts)):
            fittings = dict(enumerate(choice.fittings)) | dict(zip(joints, picked, strict=True))
            lower, blamed = search.judge(trial := Choice((*fittings.values(),), styles), cost)
            if lower < cost - TINY and len(blamed) <= len(culprits):
                choice, cost, culprits = trial, lower, blamed
    return choice


def improve(search: Search, choice: Choice, steps: int, seed: int, hot: float = _HOT) -> Choice:
    """The best choice met on a walk from this one: clear if any was, and then plainest."""
    dice, count = random.Random(seed), len(search.options) + len(search.routes)
    cost, culprits = search.judge(choice)
    best = (bool(culprits), cost), choice
    for step in range(steps):
        heat = hot * (_COLD / hot) ** (step / steps)
        blame = culprits and dice.random() < _PICKS_A_CULPRIT
        trial = _vary(search, choice, dice.choice(culprits if blame else range(count)), dice)
        limit = cost - heat * math.log(1 - dice.random())
        if (verdict := search.judge(trial, limit))[0] <= limit:
            choice, (cost, culprits) = trial, verdict
            if (bool(culprits), cost) < best[0]:
                best = (bool(culprits), cost), choice
    search.overlaps.forget()
    return best[1]
