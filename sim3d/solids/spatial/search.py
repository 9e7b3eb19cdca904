"""The ways to make a machine, and what each choice among them costs."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from itertools import product

import numpy as np

from sim3d.cancellation import checkpoint
from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND
from sim3d.solids.spatial import forms, plates, routes
from sim3d.solids.spatial.forms import Form, Seat
from sim3d.solids.spatial.items import Fitting, Item, Survey, length
from sim3d.solids.spatial.overlaps import Overlaps
from sim3d.solids.spatial.routes import Style

_FORMS: dict[str, Form] = {
    "rod": forms.rod,
    "wishbone": forms.wishbone,
    "arm": forms.arm,
    "beam": forms.beam,
    "upright": forms.upright,
    "plate": plates.plate,
    "disc": plates.disc,
    "platform": plates.platform,
}
_PER_CLASH, _PER_DEPTH = 4.0, 6.0
"""What a clash costs: at all, and for each knuckle radius of depth."""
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


def _ports(options: Sequence[Sequence[Fitting]]) -> dict[str, dict[int, Array]]:
    """For each body, the units that it must join, and where their plainest fittings let it."""
    places: dict[str, dict[int, Array]] = {}
    for number, (plainest, *_) in enumerate(options):
        for item in (item for item in plainest if item.ports):
            places.setdefault(item.body, {})[number] = np.mean([p.at for p in item.ports], axis=0)
    return places


def _plan_routes(survey: Survey, ports: Mapping[str, Mapping[int, Array]]) -> list[Route]:
    """The shortest tree of bars through each body that no rule makes, and the frame's supports."""
    places = {body: at for body, at in ports.items() if body not in survey.roles.forms}
    supported = {} if survey.frame == "none" else places.pop(GROUND, {})
    planned = [Route(GROUND, number, None) for number in supported]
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

    def __init__(self, survey: Survey, units: Mapping[str, Sequence[Fitting]]) -> None:
        self.survey, self.names = survey, list(units)
        self.orders = [
            sorted(range(len(each)), key=lambda k: round(sum(item.cost for item in each[k]), 6))
            for each in units.values()
        ]
        """For each unit, its fittings from the plainest, as they were offered."""
        self.options = [
            [each[k] for k in order]
            for each, order in zip(units.values(), self.orders, strict=True)
        ]
        ports = _ports(self.options)
        self.routes = _plan_routes(survey, ports)
        self.formed = [(body, list(at)) for body, at in ports.items() if body in survey.roles.forms]
        broad = [item for each in self.options for item in each[0] if item.bulk]
        self._basement = min([survey.floor - _BASEMENT, *(survey.lowest(i) - 2 for i in broad)])
        self.overlaps = Overlaps(survey.poses)
        self._bars: dict[tuple[object, ...], list[Item]] = {}
        self._ports: dict[tuple[int, str], Array] = {}

    def coarser(self, stride: int) -> "Search":
        """The same, judged at fewer samples."""
        coarse = copy(self)
        coarse.overlaps = Overlaps({b: X_WB[::stride] for b, X_WB in self.survey.poses.items()})
        return coarse

    def adopt(self, counts: Sequence[int], planned: Sequence[Route]) -> bool:
        """Take the routes of another size of this machine, if it had the same units."""
        ends = [
            {(route.body, end) for route in each for end in (route.start, route.end)}
            for each in (planned, self.routes)
        ]
        if fits := [*counts] == [*map(len, self.options)] and ends[0] == ends[1]:
            self.routes = list(planned)
        return fits

    def units_of(self, group: int) -> list[int]:
        """The units whose fittings shape a group."""
        if (number := group - len(self.options)) < 0:
            return [group]
        if number >= len(self.routes):
            return self.formed[number - len(self.routes)][1]
        route = self.routes[number]
        return [route.start] if route.end is None else [route.start, route.end]

    def plainest(self) -> Choice:
        return Choice((0,) * len(self.options), (Style(),) * len(self.routes))

    def fittings(self, choice: Choice) -> list[Fitting]:
        return [each[i] for each, i in zip(self.options, choice.fittings, strict=True)]

    def groups(self, choice: Choice, deck: float | None = None) -> list[Sequence[Item]]:
        """The items of each unit, then of each route, and then of each body made by rule."""
        survey, fittings = self.survey, self.fittings(choice)
        deck = self._basement if deck is None else deck
        groups: list[Sequence[Item]] = list(fittings)
        key: tuple[object, ...]
        for route, style in zip(self.routes, choice.styles, strict=True):
            a = _ported(fittings[route.start], route.body)
            b = None if route.end is None else _ported(fittings[route.end], route.body)
            if (key := (a, b, style, deck)) not in self._bars:
                held = (
                    p for item in fittings[route.start] if item.body == GROUND for p in item.ports
                )
                self._bars[key] = (
                    [routes.link(survey, a, b, style)]
                    if b
                    else [routes.support(survey, port, style, deck) for port in held]
                )
            groups.append(self._bars[key])
        for body, units in self.formed:
            items = [_ported(fittings[unit], body) for unit in units]
            if (key := tuple(items)) not in self._bars:
                named = zip(units, items, strict=True)
                seats = [Seat(self.names[unit], p) for unit, item in named for p in item.ports]
                self._bars[key] = list(_FORMS[survey.roles.forms[body]](survey, body, seats))
            groups.append(self._bars[key])
        return groups

    def judge(self, choice: Choice, limit: float = math.inf) -> tuple[float, list[int]]:
        """A choice's cost, unless it passes `limit`, and the groups that collide."""
        checkpoint()
        items = [(n, item) for n, group in enumerate(self.groups(choice)) for item in group]
        cost = sum(item.cost for _, item in items)
        culprits = [n for n, item in items if item.cost >= routes.UNSOUND]
        if cost > limit:
            return cost, culprits
        items = [(n, item) for n, item in items if item.spheres.size]
        for i, j, depth in self.overlaps.among([item for _, item in items]):
            cost += _PER_CLASH + _PER_DEPTH * depth
            culprits += [items[i][0], items[j][0]]
            if cost > limit:
                break
        return cost, culprits

    def places(self, joint: int, body: str) -> Array:
        """Where a body's bars would join each option for a joint."""
        if (joint, body) not in self._ports:
            ports = [_ported(fitting, body).ports[0].at for fitting in self.options[joint]]
            self._ports[joint, body] = np.array(ports)
        return self._ports[joint, body]
