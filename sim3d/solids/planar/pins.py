"""The solids of pins, with their heads and spacers, and the holes for them."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from sim3d.model.arrays import Z
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.solids.fittings import BRIGHT, handwheel
from sim3d.solids.planar.links import inset, laid, segments_for
from sim3d.solids.planar.plan import SHOE_HALF_LENGTH, Pin, spot
from sim3d.solids.primitives import Solid, Span, block, bore, cylinder, extruded, union
from sim3d.solids.stock import GROOVE_FLOOR, Stock

_WHEEL, _FLYWHEEL = 1.5, 4.2
"""In radii of a link's end, and of an engine's main journal."""
_KEY = 0.13
"""Half the width of a hub's key, in radii of a link's end."""
_TENON = 0.62
"""Half the width of the square end that keeps two webs in phase, in radii of their pin."""


class Seat(NamedTuple):
    """Where a pin passes through a body. A pin's stack lists them from back to front."""

    span: Span
    body: str


def owner(pin: Pin, stack: Sequence[Seat]) -> str:
    """The body in which a pin is fixed. A driven crank turns its own shaft in the frame."""
    if pin.rooted_in:
        return pin.rooted_in
    if GROUND in pin.riders and not ((pin.driven or pin.stout) and len(pin.bodies) == 2):
        return GROUND
    riders = [seat.body for seat in stack if seat.body in pin.riders and seat.body != GROUND]
    return next((body for body in riders if body.isprintable()), GROUND)


def opening(pin: Pin, seat: Seat, stack: Sequence[Seat], stock: Stock) -> Solid:
    """The hole or the slot through which a body takes a pin."""
    radius, span = pin.radius(stock) + stock.clearance, seat.span
    for slot in pin.slots:
        if slot.body == seat.body:
            back, front = inset(span, -stock.head)
            if slot.blind and seat == stack[0]:
                back = span[0] + GROOVE_FLOOR * stock.thickness
            elif slot.blind:
                front = span[1] - GROOVE_FLOOR * stock.thickness
            return union(extruded(each, (back, front)) for each in slot.band(radius))
    return bore(Z, radius, span, 0, spot(pin.at), segments_for(pin.radius(stock), stock))


def tenon(pin: Pin, span: Span, stock: Stock) -> Solid:
    half = _TENON * pin.radius(stock)
    return block((-half, half), (-half, half), span).shifted(spot(pin.at))


def flywheel(pin: Pin, face: float, stock: Stock) -> tuple[Solid, float]:
    """The wheel on a driven shaft, and its back. It lies behind other pins' heads at `face`."""
    seat = (face - stock.gap - stock.thickness, face - stock.gap)
    radius = max(_WHEEL * stock.radius, _FLYWHEEL * pin.stout)
    return handwheel(Z, radius, seat).shifted(spot(pin.at)), seat[0]


def hub(pin: Pin, stack: Sequence[Seat], stock: Stock) -> Solid:
    """Yet to be bored. Its key keeps the members on it in phase."""
    radius, proud = pin.radius(stock), stock.clearance / 2
    span = inset((stack[0].span[0], stack[-1].span[1]), -proud)
    half, top = _KEY * stock.radius, radius + _KEY * stock.radius
    solids = [
        cylinder(Z, radius, span, 0, spot(pin.at)),
        block((-half, half), (radius - half, top), span).shifted(spot(pin.at)),
    ]
    for before, after in pairwise(stack):
        shoulder = inset((before.span[1], after.span[0]), -stock.chamfer / 2)
        solids.append(cylinder(Z, pin.collar(stock), shoulder, 0, spot(pin.at)))
    return union(solids)


def pin_pieces(
    pin: Pin, stack: Sequence[Seat], stock: Stock, rearmost: float, hubs: Collection[str] = ()
) -> Iterator[Piece]:
    """The shank, heads and spacers. An engine's flywheel goes behind `rearmost`.

    Bodies that have `hubs` on it need no spacer between their own members.
    """
    holder, gap = owner(pin, stack), stock.clearance

    def section(radius: float, span: Span, chamfer: float = 0) -> Solid:
        if pin.shoe:
            half = SHOE_HALF_LENGTH * stock.radius - stock.pin + radius
            return laid(block((-half, half), (-radius, radius), span, chamfer), pin.at, pin.shoe)
        segments = segments_for(pin.radius(stock), stock)
        return cylinder(Z, radius, span, chamfer, spot(pin.at), segments)

    def beside(face: float, body: str, outward: int) -> float:
        """Where a head or a spacer ends: clear of a body that moves, sunk in the one that holds."""
        return face + outward * (-stock.chamfer if body == holder else gap)

    grooved = {slot.body for slot in pin.slots if slot.blind}
    keyed = not pin.shoe and stack[0].body == stack[-1].body == holder
    heads, ends = [], []
    for (span, body), way in ((stack[-1], 1), (stack[0], -1)):
        face, thickness = span[way > 0], span[1] - span[0]
        if body in grooved:
            reach = -GROOVE_FLOOR * stock.thickness - gap
        elif body != holder:
            reach = stock.head / 2 + gap
            head = (beside(face, body, way), face + way * (gap + stock.head))
            heads.append(section(pin.collar(stock), head, stock.head / 3))
        else:
            reach = -0.9 * thickness if keyed else -thickness / 2 if pin.shoe else stock.head / 3
        ends.append(face + way * reach)
    shank = section(pin.radius(stock), (ends[1], ends[0]))
    back, front = stack[0].span[0], stack[-1].span[1]
    is_stud = keyed and len(pin.bodies) == 1
    if is_stud:
        shank += section(
            pin.collar(stock), inset((stack[0].span[1], stack[-1].span[0]), -stock.chamfer)
        )
    if keyed:
        shank += tenon(pin, inset((back, front), -stock.chamfer / 2), stock)
    if stack[0].body == GROUND and holder != GROUND and pin.driven:
        wheel, end = flywheel(pin, min(back, rearmost) if pin.stout else back, stock)
        shank += section(pin.radius(stock), (end - stock.head, back))
        heads.append(wheel)
    yield Piece(f"pin {pin.name}", union([shank, *heads[:1]]), BRIGHT)
    for number, collar in enumerate(heads[1:], start=1):
        yield Piece(f"collar {pin.name} {number}", collar, BRIGHT)
    for number, (((_, start), a), ((end, _), b)) in enumerate(pairwise(stack), start=1):
        if end > start and not (is_stud or (a == b and a in hubs)):
            sleeve = section(pin.collar(stock), (beside(start, a, 1), beside(end, b, -1)))
            loose = holder not in (a, b) or sum(seat.body == holder for seat in stack) > 1
            yield Piece(f"spacer {pin.name} {number}", sleeve, BRIGHT, integral=not loose)
