"""The solids of a planar machine's links and pins."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from manifold3d import CrossSection

from sim3d.model.arrays import Vector, Z
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.model.transforms import pose, rotation
from sim3d.solids.fittings import BRIGHT, handwheel
from sim3d.solids.planar.layering import Layers
from sim3d.solids.planar.plan import (
    BLOCK_HALF_LENGTH,
    BLOCK_HALF_WIDTH,
    SHOE_HALF_LENGTH,
    Outline,
    Pin,
    Slot,
)
from sim3d.solids.primitives import Solid, Span, block, bore, cylinder, extruded, plate, union
from sim3d.solids.stock import GROOVE_FLOOR, Stock

_SEGMENTS, _JOURNAL_SEGMENTS = 32, 128
# In radii of a link's end.
_BAR_HALF_WIDTH, _WINDOW_CORNER, _WHEEL = 0.7, 0.6, 1.5


def spot(place: complex) -> Vector:
    return place.real, place.imag, 0.0


def _inset(span: Span, by: float) -> Span:
    return span[0] + by, span[1] - by


def _laid(solid: Solid, at: complex, way: complex) -> Solid:
    """A solid drawn along x at the origin, moved to a place and a direction."""
    return solid.placed(pose(rotation(Z, float(np.angle(way))), spot(at)))


def _disc(at: complex, radius: float, span: Span, chamfer: float = 0) -> Solid:
    return cylinder(Z, radius, span, chamfer, spot(at), _SEGMENTS)


def _segments(pin: Pin) -> int:
    return _JOURNAL_SEGMENTS if pin.journal else _SEGMENTS


def _pad(pin: Pin, half_length: float, half_width: float, span: Span, chamfer: float) -> Solid:
    box = block((-half_length, half_length), (-half_width, half_width), span, chamfer)
    return _laid(box, pin.at, pin.shoe)


def bar(start: complex, end: complex, span: Span, stock: Stock) -> Solid:
    """A bar a little thinner than the bosses it runs between."""
    half, faces = _BAR_HALF_WIDTH * stock.radius, _inset(span, 1.2 * stock.chamfer)
    box = block((0, abs(end - start)), (-half, half), faces, stock.chamfer)
    return _laid(box, start, end - start)


def rail(slot: Slot, span: Span, stock: Stock) -> Solid:
    return union(extruded(each, span, stock.chamfer) for each in slot.band(0.98 * stock.radius))


def _web(corners: Sequence[complex], span: Span, stock: Stock) -> Solid:
    """A thin plate between the bars, with a window where there is room for one."""
    w, faces = stock.radius, _inset(span, 0.3 * stock.thickness)
    web = extruded(tuple(corners), faces)
    inside = CrossSection([(corner.real, corner.imag) for corner in corners]).offset(-1.5 * w)
    for window in inside.to_polygons():
        web -= plate(window, _WINDOW_CORNER * w, span, segments=_SEGMENTS)
    return web


def link(outline: Outline, span: Span, stock: Stock) -> Solid:
    """A link before it is drilled."""
    w, c = stock.radius, stock.chamfer
    solids = [
        _disc(at, w, span, c) for at in outline.bosses if all(at != p.at for p in outline.shoes)
    ]
    solids += [bar(start, end, span, stock) for start, end in outline.bars]
    solids += [rail(slot, span, stock) for slot in outline.slots]
    solids += [_pad(p, BLOCK_HALF_LENGTH * w, BLOCK_HALF_WIDTH * w, span, c) for p in outline.shoes]
    solids += [cylinder(Z, p.journal + w, span, c, spot(p.at), _segments(p)) for p in outline.rings]
    if outline.corners:
        solids.append(_web(outline.corners, span, stock))
    return union(solids)


def tracer(at: complex, span: Span, stock: Stock) -> Piece:
    """A stud that marks a tracer point."""
    reach = (span[1] - stock.thickness / 2, span[1] + stock.head)
    return Piece("tracer", _disc(at, 0.8 * stock.pin, reach, stock.head / 2), BRIGHT, integral=True)


def owner(pin: Pin, layers: Layers) -> str:
    """The body in which a pin is fixed. A driven crank turns its own shaft in the frame."""
    if pin.rooted_in:
        return pin.rooted_in
    if pin.journal:
        return GROUND
    if GROUND in pin.riders and not (pin.driven and len(pin.bodies) == 2):
        return GROUND
    return min((body for body in pin.riders if body != GROUND), key=layers.of.__getitem__)


def opening(pin: Pin, body: str, layers: Layers, stock: Stock) -> Solid:
    """The hole or the slot through which a body takes a pin."""
    radius = (pin.journal or stock.pin) + stock.clearance
    span = stock.layer(layers.on(pin, body))
    for slot in pin.slots:
        if slot.body == body:
            back, front = _inset(span, -stock.head)
            if slot.blind and layers.on(pin, pin.riders[0]) > layers.on(pin, body):
                back = span[0] + GROOVE_FLOOR * stock.thickness
            elif slot.blind:
                front = span[1] - GROOVE_FLOOR * stock.thickness
            return union(extruded(each, (back, front)) for each in slot.band(radius))
    return bore(Z, radius, span, 0, spot(pin.at), _segments(pin))


def pin_pieces(pin: Pin, layers: Layers, stock: Stock) -> Iterator[Piece]:
    """The shank, a head at each free end, and spacers between the layers."""
    holder, gap = owner(pin, layers), stock.clearance
    stack = sorted((stock.layer(layers.on(pin, body)), body) for body in pin.bodies)

    def section(radius: float, span: Span, chamfer: float = 0) -> Solid:
        if pin.shoe:
            return _pad(
                pin, SHOE_HALF_LENGTH * stock.radius - stock.pin + radius, radius, span, chamfer
            )
        radius += pin.journal - stock.pin if pin.journal else 0
        return cylinder(Z, radius, span, chamfer, spot(pin.at), _segments(pin))

    def beside(face: float, body: str, outward: int) -> float:
        """Where a head or a spacer ends: clear of a body that moves, sunk in the one that holds."""
        return face + outward * (-stock.chamfer if body == holder else gap)

    ((back, _), rear), ((_, front), fore) = stack[0], stack[-1]
    grooved = {slot.body for slot in pin.slots if slot.blind}
    heads = [
        section(
            stock.collar, (beside(face, body, way), face + way * (gap + stock.head)), stock.head / 3
        )
        for face, body, way in ((front, fore, 1), (back, rear, -1))
        if body != holder and body not in grooved
    ]
    reach = [stock.head / 2 + gap if body != holder else stock.head / 3 for body in (rear, fore)]
    if pin.shoe:
        reach = [
            each if body != holder else -stock.thickness / 2
            for each, body in zip(reach, (rear, fore), strict=True)
        ]
    floor = GROOVE_FLOOR * stock.thickness + gap
    reach = [-floor if body in grooved else r for r, body in zip(reach, (rear, fore), strict=True)]
    shank = section(stock.pin, (back - reach[0], front + reach[1]))
    if rear == GROUND and holder != GROUND and pin.driven:
        # The wheel lies behind everything that other pins put on the frame's back.
        seat = (back - stock.gap - stock.thickness, back - stock.gap)
        shank += section(stock.pin, (seat[0] - stock.head, back))
        heads.append(handwheel(Z, _WHEEL * stock.radius, seat).shifted(spot(pin.at)))
    yield Piece(f"pin {pin.name}", union([shank, *heads[:1]]), BRIGHT)
    for number, head in enumerate(heads[1:], start=1):
        yield Piece(f"collar {pin.name} {number}", head, BRIGHT)
    for number, (((_, start), a), ((end, _), b)) in enumerate(pairwise(stack), start=1):
        if end > start:
            sleeve = section(stock.collar, (beside(start, a, 1), beside(end, b, -1)))
            yield Piece(f"spacer {pin.name} {number}", sleeve, BRIGHT, integral=holder in (a, b))
