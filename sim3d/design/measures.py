"""The figures by which designers compare mechanisms."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from sim3d.design.between_samples import peak
from sim3d.design.grashof import grashof_classes
from sim3d.design.transmissions import transmission_measures
from sim3d.kinematics.assur_groups import Hinged, Sliding
from sim3d.kinematics.decomposition import decompose
from sim3d.kinematics.simulation import simulate
from sim3d.kinematics.solver import find_branch
from sim3d.kinematics.train_branch import without_train
from sim3d.kinematics.turns import slide_travel
from sim3d.model.arrays import TURN, Array, Complex
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion

_STEPS = 2880
_STEPS_A_TURN, _MOST_STEPS = 64, 20_000
"""With several drives: about so many in each turn of the fastest, and so many in all."""
_GOLDEN = (5**0.5 - 1) / 2
_STILL = 1e-8
"""A speed below this, in turns a cycle or the like for a length, is rounding error."""
_AT_END, _LEAST_DWELL = 1e-12, 0.005
"""As shares of a stroke, and of a cycle."""


def _highest(values: Array) -> tuple[float, float]:
    """The peak and its place in samples: between them if the values make a cycle, else at one."""
    if math.isclose(values[0], values[-1], abs_tol=1e-9 * np.ptp(values)):
        return peak(values)
    return float(values.max()), float(values.argmax())


def _extremes(values: Array) -> list[float]:
    return [-_highest(-values)[0], _highest(values)[0]]


def _transmission_angles(motion: Motion) -> Iterator[tuple[str, list[float]]]:
    """At each dyad, between its links; at a slider, between the rod and the guide's normal."""
    mechanism = motion.mechanism
    named = {complex(*mechanism.points[j.at][:2]): j.at for j in mechanism.joints.values()}

    def turned(body: str, written: complex) -> Complex:
        R = motion.bodies[body].rotation
        direction: Complex = (R[:, 0, 0] + 1j * R[:, 1, 0]) * written
        return direction

    if mechanism.dynamics:
        return
    for group in decompose(without_train(mechanism, find_branch(mechanism)[0])) or ():
        if isinstance(group, Hinged):
            at = group.knee
            a, b = (
                turned(body, p.at - at) for body, p in zip(group.bodies, group.pivots, strict=True)
            )
        elif isinstance(group, Sliding):
            at = group.end.at
            a, b = (
                turned(group.bodies[0], group.pivot.at - at),
                turned(group.end.body, 1j * group.way),
            )
        else:
            continue
        yield named[at], _extremes(np.degrees(np.abs(np.angle(a / b))))


def _stands_still(motion: Motion, speed: Array, size: float) -> bool:
    """Told by its speed, since a fast part may be in the same place at every sample."""
    return bool(np.abs(speed).max() < _STILL * size * TURN / np.ptp(motion["t"]))


def _output(motion: Motion, joint: Joint) -> dict[str, Any]:
    if joint.slide:
        q, qd, qdd = slide_travel(joint, motion.mechanism.points[joint.at], motion.bodies)
    else:
        q, qd, qdd = (motion[f"{joint.name}.{suffix}"] for suffix in ("q", "qd", "qdd"))
    if _stands_still(motion, qd, motion.mechanism.size if joint.slide else 1):
        q = qd = qdd = np.zeros_like(q)
    if np.abs(qdd).max() < _STILL * np.abs(qd).max() / np.ptp(motion["t"]):
        qdd = np.zeros_like(q)  # Its speed is steady, but for rounding.
    (high, when_high), (low, when_low) = _highest(q), _highest(-q)
    travel, share = high + low, abs(when_high - when_low) / (len(q) - 1)
    turns = not joint.slide and abs(q[-1] - q[0]) > TURN / 2
    returns = not turns and travel > 0 and 0 < share < 1 and abs(q[-1] - q[0]) < 1e-6 * travel
    if any(each.unsteady(motion.mechanism) for each in motion.mechanism.joints.values()):
        # With a dwell at either end, there is no one moment at which the stroke turns back.
        at_end = np.minimum(q.max() - q, q - q.min()) < _AT_END * travel
        returns = returns and at_end.mean() < _LEAST_DWELL
    returns = returns and not motion.mechanism.dynamics
    if len(motion.mechanism.drives) > 1:  # A faster drive may take it to and fro many times.
        above = q[:-1] > (high - low) / 2
        returns = returns and np.count_nonzero(above != np.roll(above, 1)) == 2
    return {
        **(
            {"stroke": travel}
            if joint.slide
            else {"swing": None if turns else math.degrees(travel)}
        ),
        "time_ratio": max(share, 1 - share) / min(share, 1 - share) if returns else None,
        "peak_speed": max(map(abs, _extremes(qd))),
        "peak_acceleration": max(map(abs, _extremes(qdd))),
    }


def _peaks(motion: Motion, point: str) -> dict[str, float]:
    track = motion.track(point)
    still = _stands_still(motion, track.v, motion.mechanism.size)
    speed, acceleration = (
        0.0 if still else _highest(np.linalg.norm(rate, axis=1))[0] for rate in (track.v, track.a)
    )
    return {"peak_speed": speed, "peak_acceleration": acceleration}


def _cycle(mechanism: Mechanism) -> Motion:
    """Sampled so that a fast drive is seen at every phase, never in step with its turns."""
    motion, (schedule, branch) = simulate(mechanism, _STEPS), find_branch(mechanism)
    travel = np.abs(np.diff(motion["t" if schedule.is_time else "drive"])).sum()
    turns = travel / branch.unit(schedule.unit) / TURN
    if (len(mechanism.drives) < 2 and not branch.gearing.pace) or turns * _STEPS_A_TURN <= _STEPS:
        return motion
    each = min(_STEPS_A_TURN, _MOST_STEPS / turns)
    each = each // 1 + _GOLDEN if each >= 1 else 1 / (1 // each + _GOLDEN)
    return simulate(mechanism, round(turns * each))


def measures(mechanism: Mechanism) -> dict[str, Any]:
    """Angles are in degrees and their rates in rad/s; lengths are in the model's unit."""
    motion, driven = _cycle(mechanism), {drive.joint for drive in mechanism.drives}
    motors = {drive.motor for drive in mechanism.drives}
    outputs = [
        joint
        for joint in mechanism.joints.values()
        if (GROUND in joint.bodies or joint.name in motors)
        and joint.name not in driven
        and (joint.slide or joint.has_one_freedom)
    ]
    points = [point for point, body in mechanism.carriers.items() if body != GROUND]
    return {
        **grashof_classes(mechanism),
        "transmission_angles": dict(_transmission_angles(motion)),
        "outputs": {joint.name: _output(motion, joint) for joint in outputs},
        "points": {point: _peaks(motion, point) for point in points},
        **({"transmissions": found} if (found := transmission_measures(mechanism)) else {}),
    }
