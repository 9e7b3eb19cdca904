"""Spur gears and rings as elements."""

import math
from itertools import pairwise

import numpy as np

from sim3d.model.arrays import TURN, Array, Z
from sim3d.model.joints.teeth import Wheel
from sim3d.model.joints.trains import Train
from sim3d.model.mechanism import Mechanism
from sim3d.model.memo import remembered
from sim3d.model.parts import Piece
from sim3d.solids.elements.involute import DEDENDUM, Teeth, gear_outline, ring_outline
from sim3d.solids.planar.elements import Element, Sheet, wheel
from sim3d.solids.planar.links import laid
from sim3d.solids.planar.plan import Capsule, spot
from sim3d.solids.primitives import cylinder, extruded, union

# In modules.
_FACE, _RIM, _RING_RIM = 4.4, 1.7, 2.4
_SLIMMEST, _STOUTEST = 2.2, 4.0
"""The radius of a link's end, where the gear is large enough."""
_OF_ROOT, _MOST_OF_ROOT = 0.36, 0.8
_LUGS, _RING_SIDES = 4, 16


def phase_of(mechanism: Mechanism, joint: str, side: int) -> tuple[int, Array]:
    """The number of a joint's gear among all the machine's, and the middle of one of its teeth."""

    def numbered(twin: Mechanism) -> dict[tuple[str, int], tuple[int, Array]]:
        train = Train(twin)
        teeth = train.teeth()
        return {key: (number, teeth[number]) for key, number in train.member_of.items()}

    return remembered(mechanism, phase_of, numbered)[joint, side]


def teeth_of(gear: Wheel, clearance: float) -> Teeth:
    return Teeth(gear.teeth, gear.module, gear.pressure_angle, clearance)


def stoutest(gear: Wheel) -> float:
    root = gear.radius - DEDENDUM * gear.module
    usual = np.clip(_OF_ROOT * root, _SLIMMEST * gear.module, _STOUTEST * gear.module)
    return min(float(usual), _MOST_OF_ROOT * root)


def half_face(sheet: Sheet, module: float) -> float:
    least = 0 if sheet.mechanism.sizes.thickness else min(_FACE * module, 3 * sheet.stock.radius)
    return max(least, sheet.stock.thickness) / 2


def spur_gear(sheet: Sheet, gear: Wheel, joint: str, side: int) -> Element:
    teeth, centre = teeth_of(gear, sheet.stock.clearance), sheet.place(gear.centre)
    (number, tooth), half = phase_of(sheet.mechanism, joint, side), half_face(sheet, gear.module)
    blank = extruded(gear_outline(teeth), (-half, half))
    blank = laid(blank, 0j, sheet.place(tooth) - centre)
    radii = teeth.root - _RIM * gear.module, teeth.root - sheet.stock.radius / 2.5, teeth.tip
    return wheel(sheet, gear.body, f"gear {joint}", centre, blank, radii, half, ("gear", number))


def ring_gear(sheet: Sheet, gear: Wheel, pinion: Wheel, joint: str) -> Element:
    """It is fixed by lugs round its rim."""
    stock, m, centre = sheet.stock, gear.module, sheet.place(gear.centre)
    (number, tooth), half = phase_of(sheet.mechanism, joint, 1), half_face(sheet, m)
    hole = ring_outline(teeth_of(gear, stock.clearance), teeth_of(pinion, stock.clearance))
    roots, span = gear.radius + DEDENDUM * m, (-half, half)
    outer, w = roots + max(_RING_RIM * m, 0.8 * stock.radius), stock.radius
    ways = np.exp(1j * TURN * (np.arange(_LUGS) + 0.5) / _LUGS)
    lugs = tuple((centre + (roots + 1.25 * w) * ways).tolist())
    boss = (-half - stock.chamfer, half + stock.chamfer)
    blank = union(
        [
            cylinder(Z, outer, span, stock.chamfer, spot(centre), 120),
            *(cylinder(Z, 1.1 * w, boss, stock.chamfer, spot(at)) for at in lugs),
        ]
    )
    solid = blank - laid(extruded(hole, (-2 * half, 2 * half)), centre, sheet.place(tooth) - centre)
    inner = (gear.radius - m) * math.cos(math.pi / _RING_SIDES)
    corners = centre + (inner + outer) / 2 * np.exp(1j * np.linspace(0, TURN, _RING_SIDES + 1))
    width = (outer - inner) / 2 + outer * (1 - math.cos(math.pi / _RING_SIDES))
    footprint = [Capsule(a, b, width, span) for a, b in pairwise(corners.tolist())]
    footprint += [Capsule(at, at, 1.1 * w, boss) for at in lugs]
    pieces = [Piece("link", solid)]
    return Element(
        gear.body, f"ring {joint}", lugs, lambda _: pieces, footprint, boss[1], 0, ("gear", number)
    )
