"""What holds a robot's base plate when its frame is asked to be somewhere else."""

import numpy as np

from sim3d.model.arrays import TURN, Array
from sim3d.model.parts import Piece
from sim3d.model.transforms import basis, pose
from sim3d.solids.fittings import bolted_foot
from sim3d.solids.primitives import Solid, block
from sim3d.solids.spatial.items import Survey, square_to

_POST, _GAP, _PLATE, _BOLT = 1.0, 1.0, 1.0, 0.5
"""Half a post's width, the room left round it, a foot plate's thickness, and its bolts."""
_POSTS, _HEADINGS = 3, 24
_WALL_PLATE = 5.0


def _reach(swept: Array, way: Array, side: Array) -> float:
    """How far out along `way` anything goes that would meet a post there."""
    near = np.abs(swept[:, :3] @ side) < swept[:, 3] + _POST + 2 * _GAP
    return float((swept[near, :3] @ way + swept[near, 3]).max(initial=0)) + _GAP + _POST


def gantry(survey: Survey, middle: Array, swept: Array, towards: Array) -> list[Piece]:
    """Beams from the back of the plate at `middle`: to posts and a floor, or out to a wall.

    `swept` has the machine's bounding spheres through its cycle, and `towards` is the way to
    the floor or the wall.
    """
    mount, swept = survey.mount, swept - np.append(middle, 0)
    half, beam = (-_POST, _POST), (-_PLATE / 4, 2 * _POST)

    def placed(solid: Solid, way: Array) -> Piece:
        return Piece(
            "link", solid.placed(pose(np.column_stack([way, np.cross(mount, way), mount]), middle))
        )

    if towards @ mount > -0.9:
        way = square_to(mount, towards)
        far = float((swept[:, :3] @ way + swept[:, 3]).max()) + 2 * _GAP
        sides = np.array([np.cross(mount, way), mount])
        corners = middle + _WALL_PLATE * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)]) @ sides
        face = -float(middle @ way) - far
        plate, bolts = bolted_foot(corners, -way, (face - _PLATE, face), _BOLT)
        arm = block((-3 * _POST, far + _PLATE / 2), (-3 * _POST, 3 * _POST), beam, 0.2)
        return [placed(arm, way), Piece("link", plate), bolts]
    angles = TURN * np.arange(_HEADINGS) / _HEADINGS
    ways = np.column_stack([np.cos(angles), np.sin(angles)]) @ basis(mount).T[:2]
    reaches = np.reshape([_reach(swept, way, np.cross(mount, way)) for way in ways], (_POSTS, -1))
    # The posts stand evenly round it, where the machine reaches least far.
    best = int(np.argmin(reaches.max(axis=0).round(3)))
    far, ways = float(reaches[:, best].max() + reaches.max()) / 2, ways[best :: _HEADINGS // _POSTS]
    floor = float((swept[:, :3] @ mount - swept[:, 3]).min()) - 2 * _GAP
    post = block((far - _POST, far + _POST), half, (floor - _PLATE / 2, 1.9 * _POST), 0.2)
    frame = post + block((0, far + 1.1 * _POST), (-1.1 * _POST, 1.1 * _POST), beam, 0.2)
    face = floor + float(middle @ mount)
    plate, bolts = bolted_foot(
        middle + (far + 4 * _POST) * ways, mount, (face - _PLATE, face), 2 * _BOLT
    )
    return [*(placed(frame, way) for way in ways), Piece("link", plate), bolts]
