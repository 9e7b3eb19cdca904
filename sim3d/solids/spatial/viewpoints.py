"""Where to stand to see what kind of machine it is."""

import math
from collections.abc import Sequence

import numpy as np

from sim3d.model.arrays import Array, X
from sim3d.model.mechanism import GROUND
from sim3d.solids.spatial.items import Survey
from sim3d.solids.spatial.swash_plates import SwashPlate

_USUAL_AZIMUTH = 35
_LEVEL = 0.5
"""The most cosine to the vertical of a direction that has an azimuth."""


def _azimuth(up: Array, towards_camera: Array) -> float:
    return math.degrees(math.atan2(towards_camera @ X, towards_camera @ np.cross(X, up)))


def _nearest_usual(*azimuths: float) -> float:
    return min(azimuths, key=lambda a: round(abs((a - _USUAL_AZIMUTH + 180) % 360 - 180), 3))


def viewpoint(survey: Survey, pumps: Sequence[SwashPlate]) -> tuple[float, float] | None:
    roles, up = survey.roles, np.array(survey.mechanism.up)
    level = abs(survey.mount @ up) < _LEVEL
    if pumps and abs(pumps[0].axis @ up) < _LEVEL:
        # From the side, and enough towards the block to see the plate's face.
        ahead = _azimuth(up, pumps[0].axis)
        view = _nearest_usual(ahead - 70, ahead + 70), 20.0
    elif survey.frame == "chassis" and level:
        # From inboard of the wheel, which would hide the links.
        inboard = _azimuth(up, survey.mount)
        view = _nearest_usual(inboard - 66, inboard + 66), 20.0
    elif survey.frame == "wall" and roles.bodies("upright"):
        outboard = _azimuth(up, -survey.mount)
        view = _nearest_usual(outboard - 75, outboard + 75), 20.0
    elif survey.frame == "overhead":
        feet = roles.places(GROUND)
        first = _azimuth(up, feet[0] - feet.mean(axis=0))
        view = _nearest_usual(*(first + 8 + 120 * k for k in range(3))), 12.0
    elif roles.bodies("platform") and level:
        behind = _azimuth(up, survey.mount)
        view = _nearest_usual(behind - 115, behind + 115), 20.0
    else:
        return None
    return round(view[0], 3), view[1]
