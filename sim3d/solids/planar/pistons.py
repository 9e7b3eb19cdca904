"""Pistons among flat links. One on a connecting rod shares its layer with that rod and its bore.

A slider that cannot hold the rod's end is a crosshead instead, with a piston rod to a cylinder.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sim3d.model.arrays import Array, Z
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.model.transforms import pose, unit
from sim3d.solids.elements.piston import CROWN, FINS, HEAD, SKIRT, WALL, Bore, piston
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.planar import links
from sim3d.solids.planar.engines import Piston, throw_of, travel
from sim3d.solids.planar.plan import (
    SEGMENTS,
    Capsule,
    Member,
    Pin,
    Plan,
    carried,
    filled,
    flat,
    spot,
)
from sim3d.solids.planar.sweeps import Sweep
from sim3d.solids.primitives import Span, bore, cylinder, union

_BORE_OF_STROKE, _STEAM_BORE_OF_STROKE = 0.46, 0.36
"""A piston's radius, as a share of its stroke."""
_CRANK_PIN = 0.36
"""Its radius, as a share of the crank's throw."""
_LONGEST_ROD = 4
"""How far a crosshead's cylinder may move out to let links pass, in radii of its piston."""
_NARROWEST = 1.5
"""The least radius of a piston that holds a rod's end, in radii of that end."""


def widen_crank_pins(plan: Plan, pistons: Sequence[Piston]) -> None:
    """An engine's crank pins and main journals are stout, as far as other pins leave room."""
    stock = plan.stock
    for each in pistons:
        assert each.crank
        (crank,) = {*each.crank.bodies} - {GROUND}
        for pin in (pin for pin in plan.pins_of(crank) if not pin.slots):
            riders = {*pin.riders} - {GROUND}
            apart = [
                abs(p.at - pin.at) for p in plan.pins if riders & {*p.riders} and p.at != pin.at
            ]
            room = min(
                [
                    _CRANK_PIN * throw_of(plan.motion, each),
                    *(0.5 * d - stock.radius / 3 for d in apart),
                ]
            )
            pin.stout = max(room, stock.pin, pin.stout)


def _frame(at: complex, way: complex, view: Array) -> Array:
    """X_WB of a bore, whose cut faces the viewer."""
    w = np.array(spot(way))
    u = unit(view - w * (view @ w) + 1e-3 * np.array(Z))
    return pose(np.column_stack([u, np.cross(w, u), w]), spot(at))


def _box(at: complex, way: complex, span: Span, radius: float) -> list[Capsule]:
    corners = [
        at + way * complex(x, y)
        for x, y in ((span[0], -radius), (span[1], -radius), (span[1], radius), (span[0], radius))
    ]
    return filled(corners, 0, (-radius, radius))


def _housing(
    plan: Plan, each: Piston, at: complex, size: Bore, X_WB: Array, overrun: float
) -> Member:
    """The bore, on a post from the frame."""
    root = size.start + (0.5 * (size.roof - size.start) if size.rod else 0.6 * size.radius)
    post = Pin(
        at + each.way * root, (GROUND,), name=each.joint.name, stout=0.5 * size.radius, side=-1
    )
    plan.pins.append(post)
    barrel = (size.start, size.end)
    footprint = _box(at, each.way, barrel, (1 + WALL) * size.radius + size.clearance)
    if size.fins_from is not None:
        footprint += _box(at, each.way, (0.6 * size.start + 0.4 * size.roof, size.end), size.outer)
    pieces = [
        replace(p, name=f"{p.name} {each.joint.name}", solid=p.solid.placed(X_WB))
        for p in size.pieces()
    ]
    cavity = size.cavity(overrun).placed(X_WB)
    return Member(GROUND, [post], footprint, pieces, size.radius, cavity=cavity, recessed=True)


def _connecting_rod(plan: Plan, body: str, at: complex) -> Member:
    """An I beam that tapers to its small end. A master rod has a flange for the other rods."""
    stock, pins, tracers = plan.stock, plan.pins_of(body), links.tracers_of(plan, body)
    w, span = stock.radius, (-stock.thickness / 2, stock.thickness / 2)
    nodes = dict(links.nodes_of(body, pins, tracers, stock))
    big = max(nodes, key=lambda place: (nodes[place], abs(place - at)))
    way, widths = (at - big) / abs(at - big), (max(0.62 * nodes[big], 0.75 * w), 0.6 * w)
    faces = links.inset(span, 1.2 * stock.chamfer)
    shank = links.slab({big: widths[0], at: widths[1]}, faces, stock.chamfer)
    if abs(at - big) > nodes[big] + 4 * w:
        flute = {
            big + way * (nodes[big] + 0.8 * w): widths[0] - 0.36 * w,
            at - 1.5 * w * way: 0.3 * w,
        }
        shank -= links.slab(flute, (0.4 * faces[1], span[1]), 0) + links.slab(
            flute, (span[0], 0.4 * faces[0]), 0
        )
    solids = [shank, links.disc(at, w, span, stock)]
    footprint = [Capsule(big, at, max(widths[0], w), span)]
    if len(nodes) > 1:
        solids.append(links.slab(nodes, links.inset(faces, stock.chamfer), stock.chamfer))
        footprint += filled(links.convex([*nodes]), w, span)
    made = links.member(body, pins, tracers, stock, solids, footprint)
    hole = bore(Z, stock.pin + stock.clearance, span, 0, spot(at), SEGMENTS)
    made.pieces[-1] = Piece("link", made.pieces[-1].solid - hole)
    return made


def _radius(plan: Plan, each: Piston, others: Sequence[Piston], at: complex, pitch: float) -> float:
    """Nearly square, but clear of the crank, of the other bores and of the next station."""
    assert each.crank
    mechanism, stock, throw = plan.mechanism, plan.stock, throw_of(plan.motion, each)
    if given := mechanism.styling.bores.get(each.joint.name):
        return max(given / 2, _NARROWEST * stock.radius)
    lowest = ((at - flat(mechanism, each.crank.at)) / each.way).real + travel(
        plan.motion, each.body, each.way
    )[0]
    room = [2 * _BORE_OF_STROKE * throw, pitch / 2 / (1 + WALL)]
    for other in others:
        if (
            other is not each
            and (angle := abs(np.angle(other.way / each.way))) < math.pi / 2 + 0.01
        ):
            slope = math.tan(max(angle, 0.2) / 2)
            room.append(lowest * slope / (FINS - 0.2 + SKIRT * slope))
    return max(min(room), _NARROWEST * stock.radius)


def trunk_piston(
    plan: Plan, each: Piston, others: Sequence[Piston], pitch: float, view: Array
) -> list[Member]:
    """The connecting rod, the piston that holds its end, and the bore."""
    assert each.rod and each.crank
    stock, motion, way, gap = plan.stock, plan.motion, each.way, plan.stock.clearance
    (wrist,) = plan.pins_of(each.body)
    plan.pins.remove(wrist)
    at, (back, forth) = wrist.at, travel(motion, each.body, way)
    r, rod = _radius(plan, each, others, at, pitch), _connecting_rod(plan, each.rod, at)

    swept = throw_of(motion, each) + max(pin.boss(stock) for pin in plan.pins) + stock.radius / 2
    mouth = ((flat(plan.mechanism, each.crank.at) - at) / way).real + 1.1 * swept
    skirt = float(np.clip(back - mouth, 1.1 * stock.radius, SKIRT * r))
    start = max(back - skirt, min(mouth, back))

    # The rod swings in a pocket of the piston and, if need be, in a notch in the bore's mouth.
    big, _, widest, _ = rod.footprint[0]
    small, far = (carried(motion, each.rod, [at, big]).T - at) / way
    slant = (far - small) / np.abs(far - small)
    through = (-stock.thickness / 2 - gap, stock.thickness / 2 + gap)
    pocket = {at + 2 * r * way * slant[k]: widest + 2 * gap for k in slant.imag.argsort()[[0, -1]]}
    pocket[at] = stock.radius + 2 * gap
    aside = (
        np.abs((small + slant * (start - small.real) / slant.real).imag).max()
        + 1.3 * widest
        + 2 * gap
    )
    notched = start + max(aside - 0.9 * r, 0) / max(aside - widest, gap) * (forth - start)

    valved = "valve" in plan.mechanism.styling.slides.values()
    is_engine, X_WB = valved or len(others) > 1 or math.isfinite(pitch), _frame(at, way, view)
    fins_from = notched if is_engine and math.isinf(pitch) else None
    size = Bore(r, gap, start, forth + CROWN * r, fins_from, is_engine, valved=valved)
    housing = _housing(plan, each, at, size, X_WB, start - back + skirt)
    if aside > r:
        corners = (
            complex(start - k * r, side * (aside + k * r)) for k in (0, 1) for side in (-1, 1)
        )
        notch = links.slab(
            {at + way * c: gap for c in corners} | {at + way * forth: widest}, through, 0
        )
        housing.pieces[0] = replace(housing.pieces[0], solid=housing.pieces[0].solid - notch)

    length = math.sqrt(r**2 - stock.pin**2)
    pin = cylinder(Z, stock.pin, (-0.97 * length, 0.97 * length), 0, spot(at), SEGMENTS)
    mouths = (
        cylinder(Z, 1.1 * stock.pin, (k * 0.9 * length, k * 1.1 * r), 0, spot(at), SEGMENTS)
        for k in (-1, 1)
    )
    body = piston(r, (-skirt, CROWN * r)).placed(X_WB) - union(
        [links.slab(pocket, through, 0), *mouths]
    )
    pieces = [Piece(f"pin {wrist.name}", pin, BRIGHT), Piece("link", body)]
    slider = Member(each.body, [], _box(at, way, (-skirt, CROWN * r), r), pieces, r, recessed=True)
    rod.mates = slider.mates = housing.mates = each.joint.name
    return [rod, slider, housing]


def crosshead(plan: Plan, each: Piston, slider: Member, view: Array) -> Member:
    """Adds a piston rod and a piston to a slider on its rail, and returns their cylinder."""
    stock, way = plan.stock, each.way
    back, forth = travel(plan.motion, each.body, way)
    at, stroke = next(pin.at for pin in slider.pins if pin.shoe), forth - back
    given = plan.mechanism.styling.bores.get(each.joint.name)
    r = given / 2 if given else max(_STEAM_BORE_OF_STROKE * stroke, 1.6 * stock.radius)
    rod = min(0.9 * slider.half, r / 3)
    start = forth + 4 * stock.radius
    for other in (member for member in plan.members if member.body != GROUND):
        sweep = Sweep.of_member(plan.motion, other, stock.radius / 2)
        places = (np.linspace(sweep.start, sweep.end, 9) - at) / way
        beside = np.abs(places.imag) < (1 + WALL) * r + sweep.radius
        ahead = float((places.real + sweep.radius)[beside].max(initial=0))
        if other.mates is None and ahead < forth + _LONGEST_ROD * r:
            start = max(start, ahead)
    bottom = start + (HEAD + 0.1) * r - back
    size = Bore(r, stock.clearance, start, bottom + 0.5 * r + forth, rod=rod)
    X_WB = _frame(at, way, view)
    stem = cylinder(Z, rod, (stock.radius, bottom + r / 4)).placed(X_WB)
    head = piston(r, (bottom, bottom + 0.5 * r)).placed(X_WB)
    slider.pieces[:0] = [Piece("piston rod", stem, BRIGHT), Piece("piston", head)]
    slider.footprint.append(Capsule(at, at + way * bottom, rod, (-rod, rod)))
    housing = _housing(plan, each, at, size, X_WB, 0)
    slider.mates = housing.mates = each.joint.name
    return housing
