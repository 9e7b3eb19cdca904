"""Bent bars from one fitting to another, and supports from a fitting down to the base."""

import math
from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.model.transforms import basis, pose
from sim3d.solids.primitives import bent_bar, extruded, turned
from sim3d.solids.spatial.items import (
    ROOT,
    SEGMENTS,
    TINY,
    Item,
    Port,
    Survey,
    length,
    path_spheres,
    rod_spheres,
    square_to,
)
from sim3d.solids.spatial.pedestals import pedestal

_SHORT_LEAD, _LEADS = 1.7, (0.0, 0.0, 0.2, 0.35, 0.55, 0.8)
"""How far a bar runs before it bends, as shares of its span. The first aims for a single bend."""
_SWIVELS = np.radians([0, 0, 35, -35, 70, -70, 110, -110, 180])
_BOWS = [(0.0, 0.0), *product((3.0, 6.0, 10.0), np.radians(range(0, 360, 45)))]
_ALIGNED, _NEARLY_LEVEL = 0.2, 0.5
UNSOUND = 40
"""The cost of an item that cannot be made as it is drawn."""
_STAND_SPREAD = 1.18
"""How much further a stand reaches to each side at its foot than at its top."""


class Style(NamedTuple):
    """Which of the leads, swivels and bows a route takes. All zeros is the plainest."""

    swivel: int = 0
    lead: int = 0
    end_swivel: int = 0
    end_lead: int = 0
    bow: int = 0


CHOICES = (len(_SWIVELS), len(_LEADS), len(_SWIVELS), len(_LEADS), len(_BOWS))


def _leave(port: Port, chord: Array, swivel: int) -> tuple[Array, Array]:
    """Where a bar begins, and its direction, to head along a unit chord."""
    best = max(port.ways, key=lambda way: float(way @ chord), default=None)
    if port.socket and best is None:
        return port.start(port.at + chord), chord
    if port.axis is None:
        return port.at, chord if best is None else best
    if best is not None and swivel < 2 and (best @ chord > 0.8) != swivel:
        return port.at, best
    way, angle = square_to(port.axis, chord), _SWIVELS[swivel]
    if angle:
        way = math.cos(angle) * way + math.sin(angle) * np.cross(port.axis, way)
    return port.at + port.root * way, way


def _bar(survey: Survey, body: str, corners: list[Array]) -> Item:
    """A bar through some corners, with each bend as gentle as there is room for."""
    kept = corners[:1]
    for corner, after in pairwise(corners[1:]):
        u, v = corner - kept[-1], after - corner
        if min(length(u), length(v)) > TINY and u @ v < 0.9995 * length(u) * length(v):
            kept.append(corner)
    points = np.array([*kept, corners[-1]])
    legs = np.diff(points, axis=0)
    sizes = np.maximum(np.linalg.norm(legs, axis=1), TINY)
    ways = legs / sizes[:, None]
    turns = np.arccos(np.clip((ways[1:] * ways[:-1]).sum(axis=1), -1, 1))
    bend = float(min(0.85 * sizes[0], 0.85 * sizes[-1], *(0.48 * sizes[1:-1]), 5))
    # The least radius of a parabolic bend, which must exceed the bar's own.
    tightest = bend * np.cos(turns / 2) ** 2 / np.maximum(np.sin(turns / 2), TINY)
    kinks = float((tightest < 1.05 * survey.bar).sum())
    line = [points[0]]
    for corner, back, on in zip(points[1:-1], -bend * ways[:-1], bend * ways[1:], strict=True):
        line += [corner + back, corner + (back + on) / 4, corner + on]
    path = np.array([*line, points[-1]])
    run = float(sizes.sum())
    cost = min(0.1 * run, UNSOUND / 2) + 0.5 * turns.sum() + 0.25 * len(turns) + UNSOUND * kinks

    def pieces() -> list[Piece]:
        return [Piece("link", bent_bar(points, survey.bar, bend))] if run > 0.01 else []

    return Item(body, path_spheres(path, survey.bar, ROOT + 0.1), pieces, cost=float(cost))


def _bow(chord: Array, style: Style) -> Array:
    height, angle = _BOWS[style.bow]
    return basis(chord) @ (height * math.cos(angle), height * math.sin(angle), 0)


def link(survey: Survey, a: Item, b: Item, style: Style) -> Item:
    """A bar between the nearest ports of two items on one body."""
    start, end = min(product(a.ports, b.ports), key=lambda two: length(two[0].at - two[1].at))
    span = length(end.at - start.at)
    if span < 0.01:
        return _bar(survey, a.body, [start.at, end.at])
    chord = (end.at - start.at) / span
    (p, u), (q, v) = _leave(start, chord, style.swivel), _leave(end, -chord, style.end_swivel)
    if not style.bow and max(length(u - chord), length(v + chord)) < _ALIGNED:
        return _bar(survey, a.body, [p, q])
    leads = [max(_SHORT_LEAD, _LEADS[lead] * span) for lead in (style.lead, style.end_lead)]
    corners = [p + leads[0] * u, q + leads[1] * v]
    if not (style.lead or style.end_lead or style.bow) and abs(cosine := u @ v) < 0.97:
        s = ((q - p) @ u - cosine * ((q - p) @ v)) / (1 - cosine**2)
        t = s * cosine - (q - p) @ v
        if min(s, t) > 1 and length(p + s * u - q - t * v) < _ALIGNED * min(s, t):
            corners = [(p + s * u + q + t * v) / 2]
    if style.bow:
        corners.insert(1, (corners[0] + corners[1]) / 2 + _bow(chord, style))
    return _bar(survey, a.body, [p, *corners, q])


def _stand(survey: Survey, port: Port, top: Array, axis: Array, deck: float) -> Item:
    """A tapered web under a level bearing."""
    down, height = survey.mount, float(-top @ survey.mount)
    side, drop = np.cross(axis, down), height - deck
    half = port.depth if port.root != ROOT else min(port.depth, survey.bar)
    narrow, wide = (
        port.breadth,
        port.breadth + _STAND_SPREAD / (3 if survey.frame == "chassis" else 1),
    )

    def pieces() -> list[Piece]:
        corners: tuple[complex, ...] = (narrow + 0.05j, -narrow + 0.05j)
        corners += (-wide - (drop + 0.3) * 1j, wide - (drop + 0.3) * 1j)
        web = extruded(corners, (-half, half), survey.stock.chamfer / 3)
        return [Piece("link", web.placed(pose(np.column_stack([side, -down, axis]), top)))]

    # The true deck may be higher, so the spheres reach the full width early.
    knee = down * min(max(height - survey.floor, 2), drop)
    spheres = []
    for way in (-1, 0, 1):
        upper = top + 0.6 * down + (narrow - 0.32) * way * side
        lower = top + way * side * (wide - 0.4)
        spheres += [rod_spheres(upper, lower + knee, half)]
        spheres += [rod_spheres(lower + knee, lower + drop * down, half)]
    cost = min(0.1 * drop, UNSOUND / 2) - 0.5
    return Item(GROUND, np.vstack(spheres), pieces, cost=cost, foot=top + drop * down)


def support(survey: Survey, port: Port, style: Style, deck: float) -> Item:
    """A stand or a post from a port to the base, whose top is at height `deck`."""
    if port.hollow:
        return pedestal(survey, port, deck)
    down = survey.mount
    p, u = _leave(port, down, style.swivel)
    slope = 1 if port.axis is None else abs(port.axis @ down)
    if port.axis is not None and not (style.bow or style.lead):
        if slope < TINY and u @ down > 1 - TINY:
            return _stand(survey, port, p, port.axis, deck)
        if port.solid and slope < _NEARLY_LEVEL and not style.swivel:
            return _stand(survey, port, port.at, square_to(down, port.axis), deck)
    corners = [p, p + u * (_SHORT_LEAD + 12 * _LEADS[style.lead])]
    if style.bow:
        corners.append(corners[-1] + _bow(down, style))
    # A lead that would end in the base is cut short.
    for corner in corners[1:]:
        corner -= down * max(min(deck + 1.5, -p @ down - 0.1) + corner @ down, 0)
    foot = corners[-1] - down * (corners[-1] @ down + deck - 0.3)
    post = _bar(survey, GROUND, [*corners, foot])

    def pieces() -> list[Piece]:
        flange = [(0, 0.1), (1.3, 0.1), (1.3, 0.55), (0.8, 0.65), (0.9 * survey.bar, 1.3), (0, 1.3)]
        return [*post.pieces(), Piece("link", turned(-down, flange, foot, SEGMENTS))]

    return replace(post, pieces=pieces, foot=foot)
