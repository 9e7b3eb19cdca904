"""Finding an axial piston machine in a mechanism."""

from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.transforms import unit
from sim3d.solids.spatial.roles import Roles, is_ball, other_body, parallel

_LEAST_COSINE = 0.7
"""Of the plate's tilt. A steeper one would pull the balls from their slippers."""
_IN_PLANE = 1e-4
"""As a share of the machine's size."""


class Piston(NamedTuple):
    body: str
    bore: Joint
    ball: Joint
    slipper: str
    normal: Array
    """Of the plane in which the slipper moves on the plate."""
    key: str | None = None
    keyway: Joint | None = None
    """A body between two slides that stands in for a planar joint, and its slide on the plate."""


class SwashPlate(NamedTuple):
    hinge: Joint
    plate: str
    block: str
    axis: Array
    normal: Array
    """Both point from the plate to the block."""
    pistons: tuple[Piston, ...]

    @property
    def bodies(self) -> frozenset[str]:
        each = (body for p in self.pistons for body in (p.body, p.slipper, p.key) if body)
        return frozenset({self.plate, self.block, *each} - {GROUND})


def _piston(roles: Roles, bore: Joint, block: str, plate: str) -> Piston | None:
    def onward(body: str, joint: Joint) -> Joint | None:
        others = [each for each in roles.joints[body] if each is not joint]
        return others[0] if len(others) == 1 and body not in (block, plate) else None

    body = other_body(bore, block)
    if not (ball := onward(body, bore)) or not is_ball(ball):
        return None
    slipper = other_body(ball, body)
    if not (face := onward(slipper, ball)) or not face.travels:
        return None
    key = other_body(face, slipper)
    if key == plate and face.freedoms == 3:
        return Piston(body, bore, ball, slipper, np.array(face.axis))
    keyway = onward(key, face)
    if not (keyway and face.is_slide and keyway.is_slide and plate in keyway.bodies):
        return None
    normal = np.cross(face.axis, keyway.axis)
    return Piston(body, bore, ball, slipper, unit(normal), key, keyway) if normal.any() else None


def _between(roles: Roles, hinge: Joint, plate: str, block: str) -> SwashPlate | None:
    axis, origin = np.array(hinge.axis), roles.at(hinge)
    bores = [j for j in roles.joints[block] if j.slide and parallel(np.array(j.slide), axis)]
    pistons = [piston for bore in bores if (piston := _piston(roles, bore, block, plate))]
    rotor = other_body(hinge, GROUND)
    if not pistons or len(roles.joints[rotor]) != 1 + len(pistons):
        return None
    balls = np.array([roles.at(piston.ball) for piston in pistons])
    normal, small = pistons[0].normal, _IN_PLANE * roles.mechanism.size
    in_plane = np.ptp(balls @ normal) < small and all(parallel(p.normal, normal) for p in pistons)
    off_axis = np.linalg.norm(np.cross(balls - origin, axis), axis=1).min() > small
    if not (in_plane and off_axis and abs(normal @ axis) > _LEAST_COSINE):
        return None
    # The block is where the bores are written, or else on the far side from the shaft's bearing.
    to_bores = np.mean([roles.at(piston.bore) for piston in pistons] - balls, axis=0) @ axis
    ahead = to_bores if abs(to_bores) > small else (balls.mean(axis=0) - origin) @ axis
    axis = axis if ahead > -small else -axis
    return SwashPlate(hinge, plate, block, axis, normal * np.sign(normal @ axis), tuple(pistons))


def find_swash_plates(mechanism: Mechanism) -> list[SwashPlate]:
    """Pistons round a shaft, each on a slipper that slides on a tilted plate."""
    roles = Roles(mechanism)
    hinges = [joint for joint in roles.joints[GROUND] if joint.is_hinge]
    found = (_between(roles, j, *bodies) for j in hinges for bodies in (j.bodies, j.bodies[::-1]))
    return [each for each in found if each]
