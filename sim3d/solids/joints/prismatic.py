"""A slide: a sleeve on a square bar, or among flat links a shoe in a slotted rail."""

from collections.abc import Iterator

import numpy as np

from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.solids.planar.plan import SHOE_HALF_LENGTH, Pin, Slot, flat, straight_slot, to_segment
from sim3d.solids.spatial.items import Fitting, Survey
from sim3d.solids.spatial.slides import slides
from sim3d.solids.stock import Stock

_SIDESTEP = 2.2
"""In radii of a link's end."""


def _sidestep(mechanism: Mechanism, slot: Slot, stock: Stock) -> complex:
    """How far a guide's slot shifts to miss its own hinges. Any parallel line guides alike."""
    hinges = [
        flat(mechanism, joint.at)
        for joint in mechanism.joints.values()
        if joint.is_hinge and slot.body in joint.bodies
    ]
    if slot.body == GROUND or not hinges:
        return 0
    start, end = slot.path
    step = _SIDESTEP * stock.radius * 1j * (end - start) / abs(end - start)
    for shift in (0, step, -step, 2 * step, -2 * step):
        ends = np.array([start, end]) + shift
        if to_segment(np.array(hinges), *ends).min() > 2 * stock.pin:
            return shift
    return 0


def pin(motion: Motion, joint: Joint, stock: Stock) -> Pin:
    """The frame carries the slot, or else the larger body."""
    mechanism, overrun = motion.mechanism, SHOE_HALF_LENGTH * stock.radius + stock.overrun
    guide, slider = sorted(joint.bodies, key=lambda b: (b != GROUND, -len(mechanism.bodies[b])))
    at = flat(mechanism, joint.at)
    at += _sidestep(mechanism, straight_slot(motion, joint, at, guide, slider, overrun), stock)
    slot = straight_slot(motion, joint, at, guide, slider, overrun)
    return Pin(at, (slider,), (slot,), complex(*joint.axis[:2]), name=joint.name)


def fittings(survey: Survey, joint: Joint) -> Iterator[Fitting]:
    return slides(survey, joint)
