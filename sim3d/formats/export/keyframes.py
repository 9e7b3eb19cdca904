"""One cycle as keyframes that a player can interpolate without pulling joints apart."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from sim3d.errors import InputError
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import TURN, Array
from sim3d.model.mechanism import Mechanism
from sim3d.model.parts import Part
from sim3d.model.transforms import moved
from sim3d.solids.meshing import meshed_part

_FEWEST_STEPS, _DOUBLINGS, _MOST_STEPS = 360, 5, 200_000
_STEPS_A_TURN = 8
"""At least, of the fastest body. Poses alone cannot tell that it has turned in between."""
_DRIFT = 1e-4
"""How far a part may stray between keyframes, as a share of the largest part's size."""


class Keyframes(NamedTuple):
    origin: Array
    """The point of the body, in part coordinates, about which it is turned."""
    places: Array
    """Where that point is in the world."""
    quaternions: Array
    """R_WB as x, y, z, w. Neighbours lie on the same side, so each step goes the short way."""


def _keyframes(mechanism: Mechanism, body: str, box: Array, X_WB: Array) -> Keyframes:
    """Players move the origin along chords, so it is the point whose path bends least."""
    X_BW = np.linalg.inv(mechanism.frames.get(body, np.eye(4)))
    names = [
        *mechanism.bodies[body],
        *(j.at for j in mechanism.joints.values() if body in j.bodies),
    ]
    points = np.reshape([mechanism.points[name] for name in names], (-1, 3))
    candidates = np.vstack([points @ X_BW[:3, :3].T + X_BW[:3, 3], box.mean(axis=0)])
    paths = moved(X_WB, candidates)
    bends = np.linalg.norm(np.diff(paths, 2, axis=0), axis=2).max(axis=0)
    best = np.argmin((bends / np.ptp(box, axis=0).max()).round(9))
    return Keyframes(candidates[best], paths[:, best], quaternions_of(X_WB[:, :3, :3]))


def quaternions_of(R_WB: Array) -> Array:
    quaternions: Array = Rotation.from_matrix(R_WB).as_quat()
    flips = np.where((quaternions[1:] * quaternions[:-1]).sum(axis=1) < 0, -1, 1)
    quaternions[1:] *= np.cumprod(flips)[:, None]
    return quaternions


def _drift(keys: Keyframes, box: Array, X_WB: Array) -> float:
    """How far a box's corners stray from the poses X_WB, which lie halfway between keyframes."""
    corners = np.stack(np.meshgrid(*box.T), axis=-1).reshape(-1, 3)
    R_WB = Rotation.from_quat(keys.quaternions[1:] + keys.quaternions[:-1]).as_matrix()
    places = (keys.places[1:] + keys.places[:-1]) / 2
    played = (corners - keys.origin) @ R_WB.transpose(0, 2, 1) + places[:, None]
    return float(np.linalg.norm(played - moved(X_WB, corners), axis=2).max())


def _fewest_steps(mechanism: Mechanism) -> int:
    motion = simulate(mechanism, _FEWEST_STEPS + 1)
    speeds = {
        name: np.linalg.norm(body.omega, axis=1).max() for name, body in motion.bodies.items()
    }
    fastest = max(speeds, key=speeds.__getitem__)
    turns = speeds[fastest] * np.ptp(motion["t"]) / TURN
    if turns * _STEPS_A_TURN > _MOST_STEPS:
        raise InputError(
            f"{fastest} turns {turns:,.0f} times in a cycle, and an animation holds "
            f"{_MOST_STEPS // _STEPS_A_TURN:,}. Make the drives' speeds more alike."
        )
    return _FEWEST_STEPS * int(np.ceil(turns * _STEPS_A_TURN / _FEWEST_STEPS) or 1)


def cycle_keyframes(
    mechanism: Mechanism, parts: Mapping[str, Part]
) -> tuple[Array, dict[str, Keyframes]]:
    """Equally spaced times over one cycle, both ends included, and each body's keyframes."""
    boxes = {
        body: np.reshape(meshed_part(part).bounding_box(), (2, 3)) for body, part in parts.items()
    }
    allowed = _DRIFT * max(np.ptp(box, axis=0).max() for box in boxes.values())
    fewest = _fewest_steps(mechanism)
    for steps in sorted({min(fewest * 2**k, _MOST_STEPS) for k in range(_DOUBLINGS + 1)}):
        motion = simulate(mechanism, 2 * steps)
        poses = motion.poses
        keys = {b: _keyframes(mechanism, b, box, poses[b][::2]) for b, box in boxes.items()}
        if all(_drift(keys[b], box, poses[b][1::2]) <= allowed for b, box in boxes.items()):
            break
    return motion["t"][::2], keys
