"""A straight slot: a slotted rail, and a headed pin that runs in it."""

from collections.abc import Iterator

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints import Joint
from sim3d.model.motion import Motion
from sim3d.model.parts import Piece
from sim3d.solids.planar.plan import Pin, flat, straight_slot
from sim3d.solids.primitives import Span, plate
from sim3d.solids.spatial.items import (
    SEGMENTS,
    Fitting,
    Item,
    Port,
    Survey,
    disc_spheres,
    rod_spheres,
    square_to,
)
from sim3d.solids.spatial.knuckles import WASHER, faces, pinned, places_along, travel
from sim3d.solids.stock import Stock

_SLOT_END = 1.5


def pin(motion: Motion, joint: Joint, stock: Stock) -> Pin:
    at = flat(motion.mechanism, joint.at)
    slot = straight_slot(motion, joint, at, *joint.bodies, stock.overrun)
    driven = motion.mechanism.is_driven(joint)
    return Pin(at, joint.bodies[1:], (slot,), driven=driven, name=joint.at)


def _slotted(survey: Survey, joint: Joint, at: Array, span: Span, cost: float) -> Item:
    axis, along = np.array(joint.axis), np.array(joint.slide)
    ends = at + np.outer(span, along)
    tips = ends + np.outer((-_SLOT_END, _SLOT_END), along)

    def pieces() -> list[Piece]:
        radius, deep = survey.stock.pin + survey.stock.clearance, 2 * survey.stock.thickness
        slot = plate(ends - at, radius, (-deep, deep), 0, axis, SEGMENTS)
        rail = plate(tips - at, 1, faces(survey), 1.4 * survey.stock.chamfer, axis, SEGMENTS)
        return [Piece("link", (rail - slot).shifted(at))]

    side, half = np.cross(axis, square_to(axis, along)), survey.stock.thickness / 2
    spheres = [
        rod_spheres(tips[0] + s, tips[1] + s, max(half, 0.5)) for s in (-0.45 * side, 0.45 * side)
    ]
    spheres += [disc_spheres(tip, axis, 1, faces(survey)) for tip in tips]
    ports = tuple(Port(tip, axis, (axis, -axis)) for tip in tips)
    return Item(joint.bodies[0], np.vstack(spheres), pieces, ports, joint.name, cost)


def fittings(survey: Survey, joint: Joint) -> Iterator[Fitting]:
    """The pin may enter the slot from either side, anywhere along its axis."""
    span, pitch = travel(survey, joint), survey.stock.thickness + WASHER
    for at, out, cost in places_along(survey, joint):
        yield (
            _slotted(survey, joint, at + out * pitch / 2, span, cost),
            pinned(survey, joint, joint.bodies[1], at - out * pitch / 2, out, pitch),
        )
