"""The frame of a planar machine: stands on a base or under a roof, a wall, or a chassis."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import Y, Z
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.solids.fittings import BRIGHT, bolted_foot, tapered_stand
from sim3d.solids.planar import links
from sim3d.solids.planar.plan import Capsule, Pin, Plan, filled, spot
from sim3d.solids.planar.station import Station
from sim3d.solids.planar.stations import is_borne
from sim3d.solids.primitives import Span, cylinder, union
from sim3d.solids.stock import Stock

# In radii of a link's end.
_BOSS, _WIDEST_STAND, _BASE_MARGIN, _BASE, _BOLT, _POST = 1.1, 2.6, 2.5, 0.7, 0.4, 0.6
_UNDER_WHEEL = 0.75
"""The share of a wheel's radius that the base reaches under it."""
_STEEP = 0.3
"""A bore whose line rises more steeply than this is braced to its crank's bearing."""
_UPSIDE_DOWN = np.diag([1.0, -1, -1, 1])


class Support(NamedTuple):
    """A place where the frame must hold something."""

    at: complex
    radius: float
    pin: Pin


Plate = tuple[Span, list[Support]]
"""One of the frame's layers."""


def supports_of(pins: Sequence[Pin], stock: Stock) -> list[Support]:
    found = []
    for pin in (pin for pin in pins if GROUND in pin.bodies):
        ends = [s.path[end] for s in pin.slots if s.body == GROUND for end in (0, -1)]
        radius = pin.boss(stock) + (_BOSS - 1) * stock.radius
        found += [Support(at, radius, pin) for at in dict.fromkeys(ends or [pin.at])]
    return found


def plates_of(stations: Sequence[Station]) -> list[Plate]:
    plates = []
    for k, station in enumerate(stations):
        pins = [pin for pin in station.plan.pins if is_borne(pin, stations[k + 1 : k + 2])]
        supports = supports_of(pins, station.plan.stock)
        for span in (station.back, station.front):
            if here := [each for each in supports if station.held_in(each.pin) == span]:
                plates.append((span, here))
    return plates


def footprint_of(plan: Plan, kind: str) -> list[Capsule] | None:
    """Roughly what the frame's layer covers. None for everything."""
    w, supports = plan.stock.radius, supports_of(plan.pins, plan.stock)
    if kind == "wall" or not supports:
        return None
    places = [each.at for each in supports]
    between = filled(links.convex(places) or places, 1.6 * w, (0, 0))
    drop = {"stands": -10j, "overhead": 10j}.get(kind, 0) * plan.mechanism.size
    return between + [Capsule(at, at + drop, _WIDEST_STAND * w) for at in places if drop]


def _braces(supports: Sequence[Support]) -> dict[Support, Support]:
    """For each bore that has no stand of its own, the bearing that carries it."""
    bores = [each for each in supports if each.pin.bodies == (GROUND,)]
    bearings = [each for each in supports if each.pin.is_pivot and each not in bores]
    if not bearings:
        return {}
    nearest = {bore: min(bearings, key=lambda each: abs(each.at - bore.at)) for bore in bores}
    return {a: b for a, b in nearest.items() if abs((a.at - b.at).imag) > _STEEP * abs(a.at - b.at)}


def stands(
    stations: Sequence[Station],
    up: int,
    deck: float | None = None,
    covering: Sequence[tuple[float, float]] = (),
) -> list[Piece]:
    """On a base at height `deck`, which lies under `covering` (x, z). With `up` = -1 they hang."""
    stock, plates = stations[0].plan.stock, plates_of(stations)
    w, c = stock.radius, stock.chamfer
    braces = {a: b for _, supports in plates for a, b in _braces(supports).items()}
    standing = [
        (span, each) for span, supports in plates for each in supports if each not in braces
    ]
    sweeps = [sweep for station in stations for sweep in station.crossings.sweeps.values()]
    tall = max(up * each.at.imag for _, each in standing) - min(
        s.lowest(-np.inf, np.inf, up) for s in sweeps
    )
    across = np.ptp([each.at.real for _, each in standing])
    margin = max(_BASE_MARGIN * w, (tall - across) / 2 if braces else 0)
    depths = [
        station.middles[member] + 0.8 * z
        for station in (stations[0], stations[-1])
        for member, sweep in station.crossings.sweeps.items()
        for z in (sweep.spans.min(), sweep.spans.max())
    ]
    under = [
        (each.at.real + side * max(margin, each.radius + w, _UNDER_WHEEL * each.pin.girth), z)
        for _, each in standing
        for side in (-1, 1)
        for z in (
            min(stations[0].back[1] - 2 * w, *depths),
            max(stations[-1].front[1] + w, *depths),
        )
    ]
    (left, back), (right, front) = np.min([*under, *covering], 0), np.max([*under, *covering], 0)
    if deck is None:
        lowest = [sweep.lowest(left - w, right + w, up) for sweep in sweeps]
        lowest += [up * each.at.imag - max(2 * w, 4.3 * each.pin.stout) for _, each in standing]
        deck = min(lowest) - w / 2
    # They are drawn upright, and for a roof turned over about x.
    corners = [(x, 0, up * z) for x in (left, right) for z in (back, front)]
    foot, bolts = bolted_foot(corners, Y, (deck - _BASE * w, deck), _BOLT * w)
    X = np.eye(4) if up > 0 else _UPSIDE_DOWN
    pieces = [
        Piece("link", foot.placed(X)),
        Piece("bolts", bolts.solid.placed(X), bolts.look, True),
    ]
    for number, (span, supports) in enumerate(plates):
        for each in supports:
            if each in braces:
                arm = {each.at: 1.2 * each.pin.stout, braces[each].at: 0.95 * braces[each].radius}
                solid = links.slab(arm, links.inset(span, c), c)
            else:
                top, (low, high) = (
                    complex(each.at.real, up * each.at.imag),
                    links.inset(span, c / 2),
                )
                spread = each.radius - 0.1 * w + min((top.imag - deck) / 7, (_WIDEST_STAND - 1) * w)
                solid = tapered_stand(
                    top, each.radius, spread, deck, (up * low, up * high), c
                ).placed(X)
            pieces.append(Piece(plate_name(number), solid))
    return pieces


def _posts(stations: Sequence[Station], plates: Sequence[Plate]) -> list[complex]:
    """Where bars join the plates: at two pivots that nothing passes over, or else above all."""
    w = stations[0].plan.stock.radius
    places = [each.at for _, supports in plates for each in supports]
    pivots = [
        {
            p.at
            for p in s.plan.pins
            if p.is_pivot
            and not p.on_shaft
            and p.rooted_in is None
            and not p.driven
            and not s.crossings.in_way[p]
            and p not in s.layers.from_front
        }
        for s in stations
    ]
    shared = [at for at in dict.fromkeys(places) if all(at in each for each in pivots)]
    if len(shared) > 1:
        return [min(shared, key=spot), max(shared, key=spot)]
    # Straight up, so that nothing comes between feet and the ground.
    post = complex(np.mean(places)) + 2.5j * w
    sweeps = [sweep for station in stations for sweep in station.crossings.sweeps.values()]
    while (gap := min(sweep.gaps(np.array([post]))[0] for sweep in sweeps)) < 2 * w:
        post += 1j * max(w, 2 * w - gap)
    return [post]


def _ties(
    stations: Sequence[Station], plates: Sequence[Plate], posts: Sequence[complex]
) -> Iterator[Piece]:
    stock = stations[0].plan.stock
    for gap, ((a, _), (b, _)) in enumerate(pairwise(plates), start=1):
        for number, at in enumerate(posts, start=1):
            pins = [
                stack[-1].span[1]
                for s in stations
                for p, stack in s.stacks.items()
                if p.at == at and s.back == a
            ]
            start = max(pins) + stock.clearance + stock.head / 2 if pins else sum(a) / 2
            tie = cylinder(Z, _POST * stock.radius, (start, sum(b) / 2), 0, spot(at))
            yield Piece(f"tie {gap}.{number}", tie, BRIGHT)


def plate_name(number: int) -> str:
    """In a kit, all but the rearmost come off, so that they can be threaded on a shaft."""
    return f"plate {number + 1}" if number else "link"


def chassis(stations: Sequence[Station], kind: str) -> list[Piece]:
    """A truss in each of the frame's layers, tied to the next. For a wall, the rearmost is that."""
    stock, plates = stations[0].plan.stock, plates_of(stations)
    w, posts = stock.radius, _posts(stations, plates) if len(plates) > 1 and kind != "none" else []
    pieces = list(_ties(stations, plates, posts))
    for number, (span, supports) in enumerate(plates):
        nodes = dict.fromkeys(posts, _BOSS * w) | {each.at: each.radius for each in supports}
        faces = links.inset(span, stock.chamfer / 2)
        solids = [links.disc(at, radius, faces, stock) for at, radius in nodes.items()]
        if kind == "wall" and not number:
            places, margin = np.array([*nodes]), max(nodes.values()) + 2 * w
            x, y = ((v.min() - margin, v.max() + margin) for v in (places.real, places.imag))
            sheet = (faces[0] + stock.chamfer, faces[1] - _BOLT * w)
            wall, bolts = bolted_foot([(a, b, 0) for a in x for b in y], Z, sheet, _BOLT * w)
            solids.append(wall)
            pieces.append(bolts)
        elif kind != "none":
            solids += links.trussed(nodes, faces, stock)[0]
        pieces.append(Piece(plate_name(number), union(solids)))
    return pieces
