"""Members in the usual styles: bars round a web, a solid plate, round rods, or a disc."""

from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise

import numpy as np
from manifold3d import CrossSection

from sim3d.model.arrays import Z
from sim3d.model.outlines import around_circles
from sim3d.model.parts import Look, Piece
from sim3d.model.transforms import pose, rotation
from sim3d.solids.elements.wheel import spoked_wheel
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.planar.plan import (
    BLOCK_HALF_LENGTH,
    BLOCK_HALF_WIDTH,
    SEGMENTS,
    Capsule,
    Member,
    Pin,
    Plan,
    Slot,
    filled,
    flat,
    spot,
    to_segment,
)
from sim3d.solids.primitives import Solid, Span, block, cylinder, extruded, plate, union
from sim3d.solids.stock import Stock

Nodes = Mapping[complex, float]
"""The places that a member must reach, each with its radius there."""

# In radii of a link's end.
BAR_HALF_WIDTH, _TIP, _MARK, _WINDOW_CORNER = 0.7, 0.3, 0.17, 0.6
_SPOKED_ABOVE = 6
_SPOKES = 14
_MARK_LOOK = Look("#262b33")


def inset(span: Span, by: float) -> Span:
    return span[0] + by, span[1] - by


def laid(solid: Solid, at: complex, way: complex) -> Solid:
    """A solid drawn along x at the origin, moved to a place and a direction."""
    return solid.placed(pose(rotation(Z, float(np.angle(way))), spot(at)))


def segments_for(radius: float, stock: Stock) -> int:
    """Enough facets that a pin of this radius turns in its hole."""
    return SEGMENTS * (1 if radius <= 1.5 * stock.pin else 2 if radius <= 6 * stock.pin else 4)


def disc(at: complex, radius: float, span: Span, stock: Stock) -> Solid:
    segments = segments_for(radius - stock.radius + stock.pin, stock)
    return cylinder(Z, radius, span, stock.chamfer, spot(at), segments)


def slab(circles: Nodes, span: Span, chamfer: float) -> Solid:
    """The convex plate round some circles."""
    return extruded(around_circles([*circles], [*circles.values()], SEGMENTS), span, chamfer)


def bar(start: complex, end: complex, span: Span, stock: Stock) -> Solid:
    """A bar a little thinner than the bosses it runs between."""
    half, faces = BAR_HALF_WIDTH * stock.radius, inset(span, 1.2 * stock.chamfer)
    box = block((0, abs(end - start)), (-half, half), faces, stock.chamfer)
    return laid(box, start, end - start)


def rail(slot: Slot, span: Span, stock: Stock) -> Solid:
    return union(extruded(each, span, stock.chamfer) for each in slot.band(0.98 * stock.radius))


def _web(corners: Sequence[complex], span: Span, stock: Stock) -> Solid:
    """A thin plate between the bars, with a window where there is room for one."""
    w, faces = stock.radius, inset(span, 0.3 * (span[1] - span[0]))
    web = extruded(tuple(corners), faces)
    origin = corners[0]
    shape = CrossSection([spot((corner - origin) / w)[:2] for corner in corners])
    for window in shape.offset(-1.5).to_polygons():
        centres = w * window + spot(origin)[:2]
        web -= plate(centres, _WINDOW_CORNER * w, span, segments=SEGMENTS)
    return web


def convex(places: Sequence[complex]) -> list[complex]:
    """The corners of the places' hull, anticlockwise."""
    if len({*places}) == 1:
        return [places[0]]
    hull = around_circles(places, [0] * len(places), SEGMENTS)
    corners = np.array([corner for corner in hull if isinstance(corner, complex)])
    nearest = np.abs(np.subtract.outer(corners, np.array(places))).argmin(axis=1)
    return [places[k] for k in dict.fromkeys(nearest.tolist())]


def truss(
    places: Sequence[complex], stock: Stock
) -> tuple[list[complex], list[tuple[complex, complex]]]:
    """The corners of the places' hull, and bars round it with spokes to the places inside."""
    if len(places) < 2:
        return [], []
    ends = max(combinations(places, 2), key=lambda pair: abs(pair[0] - pair[1]))
    corners, bars = [], [ends]
    if to_segment(np.array(places), *np.array(ends)).max() > stock.radius / 4:
        corners = convex(places)
        bars = list(zip(corners, corners[1:] + corners[:1], strict=True))
    for place in places:
        if to_segment(np.array(place), *np.array(bars).T).min() > stock.radius / 4:
            bars += [(place, c) for c in sorted(corners, key=lambda c: abs(c - place))[:2]]
    return corners, bars


def trussed(nodes: Nodes, span: Span, stock: Stock) -> tuple[list[Solid], list[Capsule]]:
    """Bars that taper to the tips, and a web between them."""
    corners, bars = truss([*nodes], stock)
    faces, widest = inset(span, 1.2 * stock.chamfer), BAR_HALF_WIDTH * stock.radius
    solids = [
        slab({at: min(nodes[at], widest) for at in ends}, faces, stock.chamfer) for ends in bars
    ]
    solids += [_web(corners, span, stock)] if corners else []
    return solids, [Capsule(*ends, stock.radius, span) for ends in bars]


def tracers_of(plan: Plan, body: str) -> list[complex]:
    """The body's own points that are at no pin, and do not merely say where a slot runs."""
    mechanism, pins = plan.mechanism, plan.pins_of(body)
    if body in plan.shafts:
        return []
    jointed = {joint.at for joint in mechanism.joints.values() if body in joint.bodies}
    own = [p for p in mechanism.bodies[body] if mechanism.carriers[p] == body and p not in jointed]
    taken = [(pin.at, pin.at) for pin in pins if body in pin.riders]
    taken += [
        ends for pin in pins for s in pin.slots if s.body == body for ends in pairwise(s.path)
    ]
    return [
        at
        for at in dict.fromkeys(flat(mechanism, point) for point in own)
        if not taken or to_segment(np.array(at), *np.array(taken).T).min() > plan.stock.collar
    ]


def nodes_of(body: str, pins: Sequence[Pin], tracers: Sequence[complex], stock: Stock) -> Nodes:
    slots = [slot for pin in pins for slot in pin.slots if slot.body == body]
    nodes = {pin.at: pin.boss(stock) for pin in pins if body in pin.riders}
    nodes |= {at: _TIP * stock.radius for at in tracers if at not in nodes}
    ends = [slot.path[end] for slot in slots for end in (0, -1)]
    return nodes | {at: 0.9 * stock.radius for at in ends if at not in nodes}


def member(
    body: str,
    pins: Sequence[Pin],
    tracers: Sequence[complex],
    stock: Stock,
    solids: Sequence[Solid],
    footprint: Sequence[Capsule],
    half: float | None = None,
) -> Member:
    """Some solids, with a boss for each pin, a rail for each slot and a mark on each tracer."""
    w, half = stock.radius, half or stock.thickness / 2
    span, solids, footprint = (-half, half), list(solids), list(footprint)
    shoes = {pin.at for pin in pins if pin.shoe and body in pin.riders}
    for pin in pins:
        for slot in (slot for slot in pin.slots if slot.body == body):
            solids.append(rail(slot, span, stock))
            footprint += [Capsule(*ends, w, span) for ends in pairwise(slot.path)]
        if body in pin.riders and pin.shoe:
            length, width = BLOCK_HALF_LENGTH * w, BLOCK_HALF_WIDTH * w
            pad = block((-length, length), (-width, width), span, stock.chamfer)
            solids.append(laid(pad, pin.at, pin.shoe))
            reach, radius = 0.6 * w * pin.shoe, float(np.hypot(length - 0.6 * w, width))
            footprint.append(Capsule(pin.at - reach, pin.at + reach, radius, span))
        elif body in pin.riders and pin.at not in shoes:
            solids.append(disc(pin.at, pin.boss(stock), span, stock))
            covered = (
                c.radius >= pin.boss(stock) and pin.at in c[:2] and c.span == span
                for c in footprint
            )
            if not any(covered):
                footprint.append(Capsule(pin.at, pin.at, pin.boss(stock), span))
    proud = (0, half + stock.clearance)
    marks = [cylinder(Z, _MARK * w, proud, _MARK * w / 4, spot(at), 16) for at in tracers]
    pieces = [Piece("tracer", mark, _MARK_LOOK, integral=True) for mark in marks]
    return Member(body, list(pins), footprint, [*pieces, Piece("link", union(solids))], half)


def _rods(nodes: Nodes, span: Span, stock: Stock) -> tuple[list[Solid], list[Capsule]]:
    radius, bars = min(0.9 * span[1], 0.5 * stock.radius), truss([*nodes], stock)[1]
    rods = [cylinder(spot(b - a), radius, (0, abs(b - a)), 0, spot(a), SEGMENTS) for a, b in bars]
    return rods, [Capsule(*ends, stock.radius, span) for ends in bars]


def wheel(
    body: str, pins: Sequence[Pin], tracers: Sequence[complex], stock: Stock, least: float = 0
) -> Member:
    """A disc about the body's pivot, or else its first pin. A large one has spokes and a tyre."""
    nodes, half = nodes_of(body, pins, tracers, stock), stock.thickness / 2
    centre = next((pin.at for pin in pins if pin.is_pivot), next(iter(nodes)))
    radius = max(least, *(abs(at - centre) + r + stock.radius / 2 for at, r in nodes.items()))
    span, footprint = (
        inset((-half, half), stock.chamfer),
        [Capsule(centre, centre, radius, (-half, half))],
    )
    if radius < _SPOKED_ABOVE * stock.radius:
        return member(body, pins, tracers, stock, [disc(centre, radius, span, stock)], footprint)
    casting, tyre = (s.shifted(spot(centre)) for s in spoked_wheel(radius, 2 * span[1], _SPOKES))
    crank = slab({centre: stock.radius, **nodes}, inset(span, stock.chamfer / 2), stock.chamfer)
    made = member(body, pins, tracers, stock, [casting, crank], footprint)
    made.pieces.append(Piece("tyre", tyre, BRIGHT, integral=True))
    return made


def link(
    body: str, pins: Sequence[Pin], tracers: Sequence[complex], stock: Stock, style: str = "bar"
) -> Member:
    if style == "disc":
        return wheel(body, pins, tracers, stock)
    nodes, span = nodes_of(body, pins, tracers, stock), (-stock.thickness / 2, stock.thickness / 2)
    if style == "plate":
        solids = [slab(nodes, inset(span, stock.chamfer / 2), stock.chamfer)]
        footprint = filled(convex([*nodes]) or [*nodes], max(nodes.values()), span)
    else:
        solids, footprint = (_rods if style == "rod" else trussed)(nodes, span, stock)
    return member(body, pins, tracers, stock, solids, footprint)
