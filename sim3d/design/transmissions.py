"""What a designer asks of gears, belts, cams and the like."""

from typing import Any

import numpy as np

from sim3d.dynamics.forces import loaded_cycle
from sim3d.model.arrays import Array
from sim3d.model.drives import RPM
from sim3d.model.joints import Joint
from sim3d.model.joints.reports import Measure
from sim3d.model.mechanism import Mechanism
from sim3d.model.motion import Motion
from sim3d.model.transforms import dot

_STEPS = 2881
"""Odd, so as not to keep in step with a machine that turns several times a cycle."""
_NO_FORCE = 1e-9
"""As a share of the greatest."""


def _pressure(motion: Motion, joint: Joint) -> Array:
    first, s = motion.bodies[joint.bodies[0]], motion.laws[joint.name]
    normal = joint.pressing(motion.mechanism, first, s)
    return dot(normal, np.column_stack([motion[f"{joint.name}.F{axis}"] for axis in "xyz"]))


def _parting_speed(slow: Array, usual: Array, fast: Array) -> float:
    """The least multiple k of the usual speed at which a force comes to 0 somewhere.

    It is given at k = 1/2, 1 and 2. Springs, dampers and inertia make it a + b k + c k^2.
    """
    a, b, c = np.linalg.solve(np.vander([0.5, 1, 2], increasing=True), [slow, usual, fast])
    least = _NO_FORCE * np.abs(fast).max()
    if a.min() < -least:
        return 0.0
    a, square = np.maximum(a, 0), b**2 - 4 * np.maximum(a, 0) * c
    below = np.sqrt(np.maximum(square, 0)) - b
    parts = (square >= -(least**2)) & ((c < -least) | (b < -least))
    speeds = 2 * a[parts] / np.maximum(below[parts], least)
    return float(speeds.min(initial=np.inf))


def _parting_speeds(mechanism: Mechanism, joints: list[Joint]) -> dict[str, float]:
    """The first drive's rpm at which each joint that only pushes would have to pull."""
    given = mechanism.loading.loads or mechanism.loading.masses
    if not (joints and given and mechanism.drive_turns) or any(
        d.position for d in mechanism.drives
    ):
        return {}
    rpm = mechanism.lead.rate / RPM
    runs = [loaded_cycle(mechanism.with_rpm(k * rpm), _STEPS) for k in (0.5, 1, 2)]
    return {
        joint.name: abs(rpm) * _parting_speed(*(_pressure(run, joint) for run in runs))
        for joint in joints
    }


def transmission_measures(mechanism: Mechanism) -> dict[str, Any]:
    """For each joint that has any: its measures, their units, and its cautions."""
    joints = [joint for joint in mechanism.joints.values() if joint.transmits]
    speeds = _parting_speeds(mechanism, [joint for joint in joints if joint.only_pushes])
    found = {}
    for joint in joints:
        measures, cautions = joint.measures(mechanism), joint.cautions(mechanism)
        if np.isfinite(speed := speeds.get(joint.name, np.inf)):
            measures["parting_speed"] = Measure(speed, "rpm")
            if speed <= abs(mechanism.lead.rate / RPM):
                when = f"above {speed:.4g} rpm" if speed else "at any speed"
                cautions.append(
                    f"{joint.bodies[1]} would leave {joint.bodies[0]} {when}. Hold it on with a "
                    "stronger spring, under [[loads]]."
                )
        found[joint.name] = {
            **{name: measure.value for name, measure in measures.items()},
            "units": {name: each.unit.format(mechanism.units) for name, each in measures.items()},
            "cautions": cautions,
        }
    return found
