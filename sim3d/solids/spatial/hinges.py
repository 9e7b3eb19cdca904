"""The ways to make a hinge, or a pin in a slot: two knuckles side by side on a headed pin."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.model.transforms import moved
from sim3d.solids.fittings import BEARING, BRIGHT, handwheel
from sim3d.solids.primitives import FEW_SEGMENTS, Solid, Span, bore, cylinder, plate
from sim3d.solids.spatial.items import (
    SEGMENTS,
    TINY,
    Fitting,
    Item,
    Port,
    Site,
    beads_at,
    disc_beads,
    length,
    rod_beads,
    square_to,
)

_WASHER, _HEAD = 0.36, 0.28
_WHEEL, _WHEEL_WIDTH, _WHEEL_GAP = 2.0, 0.6, 0.5
_SHIFTS = 14
"""How many half knuckles a hinge may be moved along its axis, either way."""
_SLOT_END = 1.5


def travel(site: Site, joint: Joint) -> Span:
    """How far the second body's point slides on the first, back and forth."""
    at = site.points[joint.at]
    slid = (moved(site.relative(*joint.bodies), at[None])[:, 0] - at) @ np.array(joint.slide)
    return min(float(slid.min()), 0), max(float(slid.max()), 0)


def _faces(site: Site) -> Span:
    return -site.stock.thickness / 2, site.stock.thickness / 2


def knuckle(site: Site, at: Array, axis: Array) -> Solid:
    return cylinder(axis, 1, _faces(site), 1.4 * site.stock.chamfer, at, SEGMENTS)


def _pinned(
    site: Site, joint: Joint, body: str, at: Array, out: Array, pitch: float, wheel: bool
) -> Item:
    """The knuckle that holds the pin, which passes through another `pitch` further out."""
    stock, half = site.stock, site.stock.thickness / 2
    neck = pitch + half + stock.clearance
    seat = (neck + _WHEEL_GAP, neck + _WHEEL_GAP + _WHEEL_WIDTH)
    end = seat[1] + _HEAD if wheel else neck + _HEAD / 2

    def disc(radius: float, span: Span, chamfer: float = 0) -> Solid:
        return cylinder(out, radius, span, chamfer, at, FEW_SEGMENTS)

    def pieces() -> Iterator[Piece]:
        head = disc(stock.collar, (neck, neck + _HEAD), _HEAD / 3)
        shank = disc(stock.pin, (-half - stock.chamfer, end), stock.chamfer / 2)
        if GROUND in joint.bodies and out[2] < -TINY:
            # The base leaves no room to push the pin in from below, so it goes in from above.
            yield Piece(f"pin {joint.name}", shank, BRIGHT)
            yield Piece(f"collar {joint.name}", head, BRIGHT)
        else:
            yield Piece(f"pin {joint.name}", shank + head, BRIGHT)
        washer = disc(stock.collar, (0.9 * half, half + _WASHER - stock.clearance))
        yield Piece(f"washer {joint.name}", washer, BEARING, integral=True)
        if wheel:
            yield Piece(f"wheel {joint.name}", handwheel(out, _WHEEL, seat).shifted(at))
        yield Piece("link", knuckle(site, at, out))

    beads = [disc_beads(at, out, 1, _faces(site)), beads_at(at + out * neck, stock.collar + 0.08)]
    beads.append(rod_beads(at + out * half, at + out * neck, stock.pin))
    if wheel:
        beads.append(disc_beads(at, out, _WHEEL, seat))
    port = Port(at, out, (-out,))
    return Item(body, np.vstack(beads), lambda: list(pieces()), (port,), joint.name)


def _bored(site: Site, joint: Joint, body: str, at: Array, axis: Array, cost: float) -> Item:
    def pieces() -> list[Piece]:
        hole = bore(axis, site.stock.pin + site.stock.clearance, _faces(site), 0, at, FEW_SEGMENTS)
        return [Piece("link", knuckle(site, at, axis) - hole)]

    beads = disc_beads(at, axis, 1, _faces(site))
    return Item(body, beads, pieces, (Port(at, axis),), joint.name, cost)


def _wants_wheel(site: Site, joint: Joint, body: str) -> bool:
    """A driven shaft has a wheel, and so has a plain one, to show it turning."""
    if GROUND not in joint.bodies:
        return False
    driven = any(drive.joint == joint.name for drive in site.mechanism.drives)
    arm = site.toward(body, joint)
    return driven or (length(arm) > TINY and length(np.cross(arm, joint.axis)) < TINY)


def hinges(site: Site, joint: Joint) -> Iterator[Fitting]:
    """Either body may hold the pin, on either side, anywhere along the axis."""
    axis, pitch = np.array(joint.axis), site.stock.thickness + _WASHER
    for holder, rider in (joint.bodies, joint.bodies[::-1]):
        wanted = _wants_wheel(site, joint, rider if holder == GROUND else holder)
        wheels = (True, False) if wanted and holder != GROUND else (False,)
        for shift, side, wheel in product(range(-_SHIFTS, _SHIFTS + 1), (1, -1), wheels):
            middle, out = site.points[joint.at] + axis * shift * pitch / 2, side * axis
            cost = 0.16 * abs(shift) + 1.5 * (wanted and not wheel)
            yield (
                _pinned(site, joint, holder, middle - out * pitch / 2, out, pitch, wheel),
                _bored(site, joint, rider, middle + out * pitch / 2, out, cost),
            )


def _slotted(site: Site, joint: Joint, at: Array, span: Span, cost: float) -> Item:
    axis, along = np.array(joint.axis), np.array(joint.slide)
    ends = at + np.outer(span, along)
    tips = ends + np.outer((-_SLOT_END, _SLOT_END), along)

    def pieces() -> list[Piece]:
        radius, deep = site.stock.pin + site.stock.clearance, 2 * site.stock.thickness
        slot = plate(ends - at, radius, (-deep, deep), 0, axis, SEGMENTS)
        rail = plate(tips - at, 1, _faces(site), 1.4 * site.stock.chamfer, axis, SEGMENTS)
        return [Piece("link", (rail - slot).shifted(at))]

    side, half = np.cross(axis, square_to(axis, along)), site.stock.thickness / 2
    beads = [
        rod_beads(tips[0] + s, tips[1] + s, max(half, 0.5)) for s in (-0.45 * side, 0.45 * side)
    ]
    beads += [disc_beads(tip, axis, 1, _faces(site)) for tip in tips]
    ports = tuple(Port(tip, axis, (axis, -axis)) for tip in tips)
    return Item(joint.bodies[0], np.vstack(beads), pieces, ports, joint.name, cost)


def slots(site: Site, joint: Joint) -> Iterator[Fitting]:
    """The pin may enter the slot from either side, anywhere along its axis."""
    axis, span = np.array(joint.axis), travel(site, joint)
    pitch = site.stock.thickness + _WASHER
    for shift, side in product(range(-_SHIFTS, _SHIFTS + 1), (1, -1)):
        at, out = site.points[joint.at] + axis * shift * pitch / 2, side * axis
        yield (
            _slotted(site, joint, at + out * pitch / 2, span, 0.16 * abs(shift)),
            _pinned(site, joint, joint.bodies[1], at - out * pitch / 2, out, pitch, False),
        )
