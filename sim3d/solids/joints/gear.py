"""Two gears in mesh: spur gears and rings on a sheet, and in space also bevels and worms."""

import math
from collections.abc import Iterator

import numpy as np

from sim3d.model.arrays import Array, Z
from sim3d.model.joints import Gear
from sim3d.model.joints.teeth import Wheel
from sim3d.model.motion import Motion
from sim3d.model.parts import Piece
from sim3d.model.transforms import pose, unit
from sim3d.solids.elements.bevel import Bevel
from sim3d.solids.elements.involute import Teeth
from sim3d.solids.elements.web import webbed
from sim3d.solids.elements.worm import helical_gear, worm
from sim3d.solids.planar import gears
from sim3d.solids.planar.elements import Drawing, Element, Sheet
from sim3d.solids.primitives import Solid, Span, cylinder
from sim3d.solids.spatial.bulk import Ring
from sim3d.solids.spatial.items import Survey, square_to
from sim3d.solids.spatial.wheels import HUB, Mounted, faces_of, from_sheet

_HUB_LENGTH = 0.45
"""Beyond a gear's face, in radii of a knuckle."""
_OF_WORM, _WORM_OVERRUN, _WHEEL_FACE, _WHEEL_RIM = 1.0, 2.2, 0.62, 1.7
"""A knuckle in root radii of a worm; the modules by which that outruns its wheel at each end; half
the wheel's face in the worm's radii; and the wheel's rim in modules."""


def drawing(motion: Motion, joint: Gear) -> Drawing:
    first, second = joint.wheels(motion.mechanism)

    def elements(sheet: Sheet) -> Iterator[Element]:
        yield gears.spur_gear(sheet, first, joint.name, 0)
        if second.internal:
            yield gears.ring_gear(sheet, second, first, joint.name)
        else:
            yield gears.spur_gear(sheet, second, joint.name, 1)

    return Drawing(stoutest(motion, joint), elements)


def stoutest(motion: Motion, joint: Gear) -> float:
    wheels = joint.wheels(motion.mechanism)
    return min(_OF_WORM * _teeth(w, 1, 0).root if w.is_worm else gears.stoutest(w) for w in wheels)


def _teeth(gear: Wheel, scale: float, clearance: float) -> Teeth:
    helix = math.pi / 2 - gear.lead_angle if gear.is_worm else gear.lead_angle
    module = gear.module * math.cos(gear.lead_angle) / scale
    return Teeth(gear.teeth, module, gear.pressure_angle, clearance, helix)


def _bevel(teeth: Teeth, cone: float, chamfer: float) -> tuple[Solid, list[tuple[float, Span]]]:
    """With its hub, and the radii and spans of cylinders that bound the two."""
    bevel = Bevel(teeth, cone)
    (front, back), corners = bevel.faces, np.array(bevel.envelope)
    hub = (back + front) / 2, back + _HUB_LENGTH
    solid = bevel.solid() + cylinder(Z, HUB, hub, chamfer)
    return solid, [(HUB, (front, hub[1])), (corners.real.max(), (corners.imag.min(), back))]


def _worm_or_wheel(
    teeth: Teeth, gear: Wheel, mate: Teeth, chamfer: float
) -> tuple[Solid, list[tuple[float, Span]]]:
    if gear.is_worm:
        half = (
            math.sqrt(mate.tip**2 - (mate.radius - mate.module) ** 2) + _WORM_OVERRUN * mate.module
        )
        return worm(teeth, gear.hand, (-half, half)), [(teeth.tip, (-half, half))]
    half, rim = _WHEEL_FACE * mate.radius, teeth.root - _WHEEL_RIM * teeth.module
    hub = (-half - _HUB_LENGTH, half + _HUB_LENGTH)
    solid = webbed(helical_gear(teeth, gear.hand, (-half, half)), (1.2 * HUB, rim), half, {})
    return solid + cylinder(Z, HUB, hub, chamfer), [(HUB, hub), (teeth.tip, (-half, half))]


def _opening(gear: Wheel, mate: Wheel) -> Array:
    """The way that a bevel's cone opens. A crown gear's is away from its mate."""
    assert gear.apex is not None
    height = (gear.centre - gear.apex) @ gear.axis
    if abs(height) < gear.module / 10:
        height = (gear.apex - mate.centre) @ gear.axis
    return unit(gear.axis * height)


def mounted(survey: Survey, joint: Gear) -> Iterator[Mounted]:
    if joint.is_spur:
        yield from from_sheet(survey, joint, drawing(survey.motion, joint))
        return
    wheels, stock = joint.wheels(survey.mechanism), survey.stock
    teeth = [_teeth(each, survey.scale, stock.clearance) for each in wheels]
    for side, gear in enumerate(wheels):
        number, tooth = gears.phase_of(survey.mechanism, joint.name, side)
        if gear.apex is None:
            origin, z = gear.centre, gear.axis
            solid, bounds = _worm_or_wheel(teeth[side], gear, teeth[1 - side], stock.chamfer)
        else:
            origin, z = gear.apex, _opening(gear, wheels[1 - side])
            solid, bounds = _bevel(teeth[side], gear.cone_angle, stock.chamfer)
        at, x = (origin - survey.middle) / survey.scale, square_to(z, tooth - origin)
        placed = solid.placed(pose(np.column_stack([x, np.cross(z, x), z]), at))
        span = bounds[0][1]
        yield Mounted(
            gear.body,
            at,
            z,
            span,
            [Piece(f"gear {joint.name}", placed)],
            [Ring(at, z, (0, radius), each) for radius, each in bounds],
            faces_of(at, z, span)[gear.apex is not None :],
            ("gear", number),
            overhung=gear.apex is not None,
        )
