"""Knuckles side by side on a headed pin, of which hinges and slots are made."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.model.transforms import moved
from sim3d.solids.fittings import BEARING, BRIGHT, handwheel
from sim3d.solids.primitives import FEW_SEGMENTS, Solid, Span, cylinder
from sim3d.solids.spatial.items import (
    SEGMENTS,
    TINY,
    Item,
    Port,
    Survey,
    disc_spheres,
    rod_spheres,
    spheres_at,
)
from sim3d.solids.stock import GROOVE_FLOOR

WASHER, _HEAD = 0.36, 0.28
_WHEEL, _WHEEL_WIDTH, _WHEEL_GAP = 2.0, 0.6, 0.5
_SHIFTS = 14
"""How many half knuckles a hinge may be moved along its axis, either way."""
_COST_OF_SHIFT = 0.16


def travel(survey: Survey, joint: Joint) -> Span:
    """How far the second body's point slides on the first, back and forth."""
    at = survey.points[joint.at]
    slid = (moved(survey.relative(*joint.bodies), at[None])[:, 0] - at) @ np.array(joint.slide)
    return min(float(slid.min()), 0), max(float(slid.max()), 0)


def faces(survey: Survey) -> Span:
    return -survey.stock.thickness / 2, survey.stock.thickness / 2


def knuckle(survey: Survey, at: Array, axis: Array) -> Solid:
    return cylinder(axis, 1, faces(survey), 1.4 * survey.stock.chamfer, at, SEGMENTS)


def pinned(
    survey: Survey,
    joint: Joint,
    body: str,
    at: Array,
    out: Array,
    pitch: float,
    *,
    wheel: bool = False,
    blind: bool = False,
) -> Item:
    """The knuckle that holds the pin, which passes through another `pitch` further out."""
    stock, half = survey.stock, survey.stock.thickness / 2
    neck = pitch + half + stock.clearance
    seat = (neck + _WHEEL_GAP, neck + _WHEEL_GAP + _WHEEL_WIDTH)
    end = seat[1] + _HEAD if wheel else neck + _HEAD / 2
    if blind:
        end = pitch + half - GROOVE_FLOOR * stock.thickness - stock.clearance

    def disc(radius: float, span: Span, chamfer: float = 0) -> Solid:
        return cylinder(out, radius, span, chamfer, at, FEW_SEGMENTS)

    def pieces() -> Iterator[Piece]:
        head = disc(stock.collar, (neck, neck + _HEAD), _HEAD / 3)
        shank = disc(stock.pin, (-half - stock.chamfer, end), stock.chamfer / 2)
        if blind:
            yield Piece(f"pin {joint.name}", shank, BRIGHT)
        elif GROUND in joint.bodies and out[2] < -TINY:
            # The base leaves no room to push the pin in from below, so it goes in from above.
            yield Piece(f"pin {joint.name}", shank, BRIGHT)
            yield Piece(f"collar {joint.name}", head, BRIGHT)
        else:
            yield Piece(f"pin {joint.name}", shank + head, BRIGHT)
        washer = disc(stock.collar, (0.9 * half, half + WASHER - stock.clearance))
        yield Piece(f"washer {joint.name}", washer, BEARING, integral=True)
        if wheel:
            yield Piece(f"wheel {joint.name}", handwheel(out, _WHEEL, seat).shifted(at))
        yield Piece("link", knuckle(survey, at, out))

    spheres = [
        disc_spheres(at, out, 1, faces(survey)),
        spheres_at(at + out * neck, stock.collar + 0.08),
    ]
    spheres.append(rod_spheres(at + out * half, at + out * neck, stock.pin))
    if wheel:
        spheres.append(disc_spheres(at, out, _WHEEL, seat))
    port = Port(at, out, (-out,))
    return Item(body, np.vstack(spheres), lambda: list(pieces()), (port,), joint.name)


def places_along(survey: Survey, joint: Joint) -> Iterator[tuple[Array, Array, float]]:
    """Where along the axis two knuckles may meet, which way the pin points, and the cost."""
    axis, pitch = np.array(joint.axis), survey.stock.thickness + WASHER
    for shift, side in product(range(-_SHIFTS, _SHIFTS + 1), (1, -1)):
        middle = survey.points[joint.at] + axis * shift * pitch / 2
        yield middle, side * axis, _COST_OF_SHIFT * abs(shift)
