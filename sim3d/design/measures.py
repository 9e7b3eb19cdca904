"""The figures by which designers compare mechanisms."""

import math
from collections.abc import Iterator
from itertools import permutations
from typing import Any

import numpy as np

from sim3d.design.between_samples import peak
from sim3d.kinematics.assur_groups import Hinged, Sliding
from sim3d.kinematics.columns import slide_travel
from sim3d.kinematics.decomposition import decompose
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import TURN, Array, Complex
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion

_STEPS = 2880


def _highest(values: Array) -> tuple[float, float]:
    """The peak and its place in samples: between them if the values make a cycle, else at one."""
    if math.isclose(values[0], values[-1], abs_tol=1e-9 * np.ptp(values)):
        return peak(values)
    return float(values.max()), float(values.argmax())


def _extremes(values: Array) -> list[float]:
    return [-_highest(-values)[0], _highest(values)[0]]


def _grashof(mechanism: Mechanism) -> str | None:
    """The class of the four-bar that the first drive turns, if it turns one."""
    first = mechanism.joints.get(mechanism.lead.joint)
    if not (first and mechanism.planar and GROUND in first.bodies and first.is_hinge):
        return None
    on_pin: dict[str, set[str]] = {}
    for joint in mechanism.joints.values():
        if joint.is_hinge:
            on_pin.setdefault(joint.at, set()).update(joint.bodies)
    hinges: dict[str, dict[str, str]] = {body: {} for body in mechanism.bodies}
    for point, bodies in on_pin.items():
        for a, b in permutations(sorted(bodies), 2):
            hinges[a][b] = point
    (crank,) = set(first.bodies) - {GROUND}
    for coupler, A in hinges[crank].items():
        for rocker, B in hinges[coupler].items():
            if len({first.at, A, B, O2 := hinges[rocker].get(GROUND, A)}) == 4:
                corners = [mechanism.points[name][:2] for name in (O2, first.at, A, B)]
                return _class_of([math.dist(corners[k], corners[(k + 1) % 4]) for k in range(4)])
    return None


def _class_of(lengths: list[float]) -> str:
    """For the frame, the input, the coupler and the output."""
    excess = 2 * (min(lengths) + max(lengths)) / sum(lengths) - 1
    if abs(excess) < 1e-10:
        return "change-point"
    names = ("double-crank", "crank-rocker", "double-rocker", "rocker-crank")
    return "triple-rocker" if excess > 0 else names[int(np.argmin(lengths))]


def _transmission_angles(motion: Motion) -> Iterator[tuple[str, list[float]]]:
    """At each dyad, between its links; at a slider, between the rod and the guide's normal."""
    mechanism = motion.mechanism
    named = {complex(*mechanism.points[j.at][:2]): j.at for j in mechanism.joints.values()}

    def turned(body: str, written: complex) -> Complex:
        R = motion.bodies[body].rotation
        direction: Complex = (R[:, 0, 0] + 1j * R[:, 1, 0]) * written
        return direction

    for group in decompose(mechanism) or ():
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


def _output(motion: Motion, joint: Joint) -> dict[str, Any]:
    if joint.slide:
        q, qd, qdd = slide_travel(joint, motion.mechanism.points[joint.at], motion.bodies)
    else:
        q, qd, qdd = (motion[f"{joint.name}.{suffix}"] for suffix in ("q", "qd", "qdd"))
    (high, when_high), (low, when_low) = _highest(q), _highest(-q)
    travel, share = high + low, abs(when_high - when_low) / _STEPS
    turns = not joint.slide and abs(q[-1] - q[0]) > TURN / 2
    returns = not turns and travel > 0 and 0 < share < 1 and abs(q[-1] - q[0]) < 1e-6 * travel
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


def measures(mechanism: Mechanism) -> dict[str, Any]:
    """Angles are in degrees and their rates in rad/s; lengths are in the model's unit."""
    motion, driven = simulate(mechanism, _STEPS), {drive.joint for drive in mechanism.drives}
    outputs = [
        joint
        for joint in mechanism.joints.values()
        if GROUND in joint.bodies
        and joint.name not in driven
        and (joint.slide or joint.has_one_freedom)
    ]
    tracks = {
        point: motion.track(point) for point, body in mechanism.carriers.items() if body != GROUND
    }
    return {
        "grashof": _grashof(mechanism),
        "transmission_angles": dict(_transmission_angles(motion)),
        "outputs": {joint.name: _output(motion, joint) for joint in outputs},
        "points": {
            point: {
                "peak_speed": _highest(np.linalg.norm(track.v, axis=1))[0],
                "peak_acceleration": _highest(np.linalg.norm(track.a, axis=1))[0],
            }
            for point, track in tracks.items()
        },
    }
