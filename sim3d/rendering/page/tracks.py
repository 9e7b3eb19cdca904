"""The motion of what a page draws, as keys close enough to interpolate between."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from sim3d.cancellation import checkpoint
from sim3d.errors import InputError
from sim3d.formats.export.keyframes import quaternions_of
from sim3d.kinematics.pitches import fastest_turns
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import Array
from sim3d.model.motion import Motion
from sim3d.model.transforms import moved

_FEWEST_STEPS, _DOUBLINGS, _MOST_STEPS = 360, 5, 200_000
_STEPS_A_TURN = 8
"""At least, of the fastest body. Poses alone cannot tell that it has turned in between."""
_RIDGE = 1e-6
"""Draws a pivot to the middle of its body, where any would do."""
_LEAP, _DWINDLED = 0.1, 0.3
"""Scenery that moves this share of the machine's size in a step, at this scale, has jumped."""


class Poses(NamedTuple):
    X_WB: Array
    """(samples, 4, 4). Scenery's may also scale."""
    stretch: Array


class Mover(NamedTuple):
    poses: Callable[[Motion], Poses]
    box: Array
    """Its lowest and highest coordinates."""
    allowed: float
    """How far it may stray between keys."""


class Track(NamedTuple):
    pivot: Array
    """The point about which it is turned, measured from the middle of its box."""
    keys: Array
    """Rows at equal steps of time: the pivot's place, a quaternion, the scale and the stretch."""
    jumps: NDArray[np.int64]
    """The steps that are not to be interpolated."""


def _pivot(X_WB: Array, middle: Array, size: float) -> Array:
    """The player moves it along chords, so it is the point whose path bends least."""
    bends = np.diff(X_WB[:, :3], 2, axis=0).reshape(-1, 4)
    A, b = bends[:, :3], bends @ (*middle, 1)
    pivot = np.linalg.solve(A.T @ A + _RIDGE**2 * len(A) * np.eye(3), -A.T @ b)
    return np.asarray(pivot * size / max(size, float(np.linalg.norm(pivot))))


def _track(poses: Poses, middle: Array, size: float) -> Track:
    X_WB, scales = poses.X_WB, np.linalg.norm(poses.X_WB[:, :3, 0], axis=1)
    is_rigid = np.allclose(scales, 1)
    pivot = _pivot(X_WB, middle, size) if is_rigid else np.zeros(3)
    places = X_WB[:, :3] @ (*(middle + pivot), 1)
    turns = quaternions_of(X_WB[:, :3, :3] / scales[:, None, None])
    leaps = np.linalg.norm(np.diff(places, axis=0), axis=1) > _LEAP * size
    jumps = np.flatnonzero(leaps & (scales[1:] < _DWINDLED * scales.max()))
    return Track(pivot, np.column_stack([places, turns, scales, poses.stretch]), jumps)


def _drift(track: Track, box: Array, halfway: Poses) -> float:
    """How far a box's corners stray from the true poses halfway between keys."""
    corners = np.array([*product(*box.T)])
    places, turns, scales, stretch = np.hsplit((track.keys[1:] + track.keys[:-1]) / 2, [3, 7, 8])
    R_BW = Rotation.from_quat(turns).as_matrix().transpose(0, 2, 1) * scales[..., None]
    played = (corners - box.mean(axis=0) - track.pivot) @ R_BW + places[:, None]
    gaps = np.linalg.norm(played - moved(halfway.X_WB, corners), axis=2).max(axis=1)
    return float(np.delete(gaps + np.abs(stretch[:, 0] - halfway.stretch), track.jumps).max())


def _fewest_steps(cycle: Motion) -> int:
    if (turns := fastest_turns(cycle)) * _STEPS_A_TURN > _MOST_STEPS:
        raise InputError(
            f"A body of {cycle.mechanism.name} turns {turns:,.0f} times in a cycle, and a page "
            f"holds {_MOST_STEPS // _STEPS_A_TURN:,}. Make the drives' speeds more alike."
        )
    return _FEWEST_STEPS * int(np.ceil(turns * _STEPS_A_TURN / _FEWEST_STEPS) or 1)


def tracks_of(movers: Sequence[Mover], cycle: Motion, size: float) -> list[Track]:
    """Each has as few keys as it can: one, if it stands still."""
    tracks, rough, fewest = {}, dict(enumerate(movers)), _fewest_steps(cycle)
    for steps in sorted({min(fewest * 2**k, _MOST_STEPS) for k in range(_DOUBLINGS + 1)}):
        motion = simulate(cycle.mechanism, 2 * steps)
        for number, (poses_in, box, allowed) in list(rough.items()):
            checkpoint()
            X_WB, stretch = poses_in(motion)
            track = tracks[number] = _track(Poses(X_WB[::2], stretch[::2]), box.mean(axis=0), size)
            if _drift(track, box, Poses(X_WB[1::2], stretch[1::2])) <= allowed:
                del rough[number]
        if not rough:
            break
    return [
        track if np.ptp(track.keys, axis=0).any() else track._replace(keys=track.keys[:1])
        for track in tracks.values()
    ]
