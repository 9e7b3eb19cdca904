"""A hinge: two knuckles side by side on a headed pin, or a round pin through flat links."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.parts import Piece
from sim3d.solids.planar.plan import Pin, flat
from sim3d.solids.primitives import FEW_SEGMENTS, bore
from sim3d.solids.spatial.items import (
    TINY,
    Fitting,
    Item,
    Port,
    Survey,
    disc_spheres,
    length,
)
from sim3d.solids.spatial.knuckles import WASHER, faces, knuckle, pinned, places_along
from sim3d.solids.stock import Stock

_COST_OF_NO_WHEEL = 1.5


def pin(motion: Motion, joint: Joint, stock: Stock) -> Pin:
    driven = motion.mechanism.is_driven(joint)
    return Pin(flat(motion.mechanism, joint.at), joint.bodies, driven=driven, name=joint.at)


def _bored(survey: Survey, joint: Joint, body: str, at: Array, axis: Array, cost: float) -> Item:
    def pieces() -> list[Piece]:
        hole = bore(
            axis, survey.stock.pin + survey.stock.clearance, faces(survey), 0, at, FEW_SEGMENTS
        )
        return [Piece("link", knuckle(survey, at, axis) - hole)]

    spheres = disc_spheres(at, axis, 1, faces(survey))
    return Item(body, spheres, pieces, (Port(at, axis),), joint.name, cost)


def _wants_wheel(survey: Survey, joint: Joint, body: str) -> bool:
    """A driven shaft has a wheel, and so has a plain one, to show it turning."""
    if GROUND not in joint.bodies:
        return False
    driven = survey.mechanism.is_driven(joint)
    arm = survey.toward(body, joint)
    return driven or (length(arm) > TINY and length(np.cross(arm, joint.axis)) < TINY)


def fittings(survey: Survey, joint: Joint) -> Iterator[Fitting]:
    """Either body may hold the pin, on either side, anywhere along the axis."""
    pitch = survey.stock.thickness + WASHER
    for holder, rider in (joint.bodies, joint.bodies[::-1]):
        wanted = _wants_wheel(survey, joint, rider if holder == GROUND else holder)
        wheels = (True, False) if wanted and holder != GROUND else (False,)
        for (middle, out, cost), wheel in product(places_along(survey, joint), wheels):
            cost += _COST_OF_NO_WHEEL * (wanted and not wheel)
            yield (
                pinned(survey, joint, holder, middle - out * pitch / 2, out, pitch, wheel=wheel),
                _bored(survey, joint, rider, middle + out * pitch / 2, out, cost),
            )
