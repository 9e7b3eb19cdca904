"""Each pin of a stack as a rod, with all that is threaded on it."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from sim3d.model.arrays import TURN
from sim3d.model.mechanism import GROUND
from sim3d.solids.flat.edges import Edges
from sim3d.solids.flat.frame import HANDWHEEL
from sim3d.solids.flat.kit import COLLAR, HUB_RING, SPACER, Plate, Rod, Threaded
from sim3d.solids.flat.plates import POST, Plates
from sim3d.solids.flat.regions import loops_of, without
from sim3d.solids.flat.stack import TO_HANDWHEEL, Axle

_GRIPS, _GRIP_CIRCLE, _GRIP = 8, 1.16, 0.28
"""The hollows round a handwheel; and the radii of their circle and of each, in its own radii."""
_OF_SPACING = 0.45
"""The most that a handwheel's radius may be of the distance to the next."""


def _ring(plates: Plates, axle: Axle, layer: int, is_glued: bool) -> Threaded:
    """A collar has six sides, since its hole alone would not tell it from a spacer."""
    stock, at = plates.stack.stock, axle.pin.at
    if is_glued:
        corners = at + stock.collar * np.exp(1j * TURN * np.arange(6) / 6)
        loops = [plates.circle(at, stock.pin).reversed(), Edges.loop(corners * plates.mm)]
    else:
        hole = plates.circle(at, stock.pin + stock.clearance)
        loops = [hole.reversed(), plates.circle(at, stock.collar)]
    return Threaded(Plate(COLLAR if is_glued else SPACER, axle.holder, loops, layer), is_glued)


def _handwheel(plates: Plates, axle: Axle, layer: int) -> Plate:
    stock, at = plates.stack.stock, axle.pin.at
    others = (_OF_SPACING * abs(each.pin.at - at) for each in plates.stack.wheeled if each != axle)
    radius = min([HANDWHEEL * stock.radius, *others])
    hollows = at + _GRIP_CIRCLE * radius * np.exp(1j * TURN * np.arange(_GRIPS) / _GRIPS)
    cuts = [plates.circle(at, stock.pin), *(plates.circle(c, _GRIP * radius) for c in hollows)]
    loops = loops_of(without(plates.circle(at, radius), cuts))
    return Plate(
        plates.name("handwheel"), axle.holder, loops, layer, [(plates.tags[axle], at * plates.mm)]
    )


def _hub_rings(plates: Plates, axle: Axle) -> Iterator[Threaded]:
    """Glued to each other, they join two plates of one body round a pin that passes through."""
    stack, stock, at = plates.stack, plates.stack.stock, axle.pin.at
    for hub in (pin for each in stack.planes for pin in each.plan.pins if pin.hollow in axle.pins):
        (body,), (back, *_, front) = hub.riders, stack.seats(hub)
        is_held = body == axle.holder
        hole = plates.circle(at, stock.pin + stock.clearance * (not is_held))
        loops = [hole.reversed(), plates.circle(at, hub.collar(stock))]
        for layer in range(stack.layers[back.deck] + 1, stack.layers[front.deck]):
            if is_held:
                yield _ring(plates, axle, layer, True)
            else:
                yield Threaded(Plate(HUB_RING, body, loops, layer), False)


def _stub_disc(plates: Plates, stub: Axle, layer: int, radius: float) -> Plate:
    stack, stock = plates.stack, plates.stack.stock
    on_it = [stub, *(each for each in stack.axles if stub.pin.encloses(each.pin, stock))]
    holes = [plates.circle(each.pin.at, stock.pin) for each in on_it]
    tags = [(plates.tags[each], each.pin.at * plates.mm) for each in on_it]
    loops = loops_of(without(plates.circle(stub.pin.at, radius), holes))
    return Plate(plates.name("bearing"), GROUND, loops, layer, tags)


def _with_rings(
    plates: Plates, axle: Axle, threaded: Mapping[int, Threaded], layers: range, bare: set[int]
) -> Iterator[Threaded]:
    """A ring is glued at an end, beside a bare layer, or between plates that are glued."""
    stock = plates.stack.stock
    for layer in (layer for layer in layers if layer not in bare):
        here = threaded.get(layer)
        if axle.is_stub and not (here and here.is_glued):
            radius = axle.pin.radius(stock) if here else axle.pin.collar(stock)
            yield Threaded(_stub_disc(plates, axle, layer, radius), True)
        elif not here:
            sides = ((k for k in threaded if way * k > way * layer) for way in (-1, 1))
            nearest = (min(each, key=lambda k: abs(k - layer), default=None) for each in sides)
            is_between = all(k is not None and threaded[k].is_glued for k in nearest)
            is_stop = layer in _caps(plates, axle) or bool({layer - 1, layer + 1} & bare)
            yield _ring(plates, axle, layer, is_between or is_stop)
        if here:
            yield here


def _caps(plates: Plates, axle: Axle) -> list[int]:
    """The layers of the collars that keep its outermost plates on."""
    stack = plates.stack
    return [
        stack.layers[seat.deck] + way * (2 if seat.member in stack.pulleys else 1)
        for seat, way in axle.capped()
    ]


def _rod(plates: Plates, axle: Axle, stubs: Sequence[Rod], thickness: float) -> Rod:
    """It passes through the discs of any `stubs` on which it stands."""
    stack = plates.stack
    own = [
        Threaded(plate, seat.body == axle.holder)
        for seat in axle.seats
        for plate in plates.at[seat.deck, seat.member]
    ]
    if way := stack.wheeled.get(axle):
        layer = stack.layers[0 if way < 0 else -1] + way * TO_HANDWHEEL
        own.append(Threaded(_handwheel(plates, axle, layer), True))
    bare = {stack.layers[s.deck] for s in axle.seats if s.member and s.member.path}
    taken = [*(each.plate.layer for each in own), *bare, *_caps(plates, axle)]
    layers = range(min(taken), max(taken) + 1)
    discs = (each for stub in stubs for each in stub.threaded if each.is_glued)
    threaded = {each.plate.layer: each for each in (*discs, *_hub_rings(plates, axle), *own)}
    every = list(_with_rings(plates, axle, threaded, layers, bare))
    at, diameter = axle.pin.at * plates.mm, 2 * stack.stock.pin * plates.mm
    tag, length = plates.tags[axle], len(layers) * thickness
    stands_for = "" if tag == axle.pin.name else axle.pin.name
    return Rod(tag, axle.holder, at, diameter, length, layers, every, stands_for)


def rods_of(plates: Plates, thickness: float) -> list[Rod]:
    """`thickness` is the sheet's, in millimetres."""
    stack = plates.stack
    stubs = {axle: _rod(plates, axle, [], thickness) for axle in stack.axles if axle.is_stub}
    rods = []
    for axle in stack.axles:
        under = [rod for stub, rod in stubs.items() if stub.pin.encloses(axle.pin, stack.stock)]
        rods.append(stubs.get(axle) or _rod(plates, axle, under, thickness))
    if (post := plates.frame.post) is not None:
        decks = [number for number, deck in enumerate(stack.decks) if deck.held]
        layers = range(stack.layers[decks[0]], stack.layers[decks[-1]] + 1)
        tied = [Threaded(plates.at[deck, None][0], True) for deck in decks]
        size = 2 * stack.stock.pin * plates.mm, len(layers) * thickness
        rods.append(Rod(POST, GROUND, post * plates.mm, *size, layers, tied))
    return rods
