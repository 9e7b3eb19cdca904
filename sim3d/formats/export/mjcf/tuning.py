"""The time step and the servos' gains with which MuJoCo keeps to the motion.

Its constraints are springs, at their stiffest when their time constant is two steps. A servo whose
damping is one step times its stiffness reaches its control in that step, less the sag of its load.
Its stiffness is limited by the least inertia that it ever drives. So every error goes as the square
of the step, and is estimated here from the motion's own accelerations and forces.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sim3d.dynamics.applied import Applied
from sim3d.dynamics.masses import Lump
from sim3d.dynamics.wrenches import FreeBodies
from sim3d.kinematics.constraints import Constraints, Poses
from sim3d.kinematics.solver import find_branch
from sim3d.kinematics.turns import hinge_angle, slide_travel
from sim3d.model.arrays import Array, as_vector
from sim3d.model.drives import Drive
from sim3d.model.loads import Motor, Spring
from sim3d.model.motion import Motion

IMPEDANCE = 0.9999
"""The most that MuJoCo allows."""
TIME_CONSTANT = 2
"""In steps: the least that it allows."""
_SAG, _STRIDE = 2e-5, 6e-4
"""In sizes of the model: what load may deflect, and the most that a point may go in a step."""
_TURN_A_STEP = 4e-3
"""In radians."""
_GAIN = 0.5
"""Stiffness times the step squared, over inertia. A servo is unstable above 4/3."""
_SLACK = 1e-2
"""Loops are taken to be this soft when seeking the least inertia, to allow for flat poses."""
_SPRING_STEP = 0.05
"""The step, times the fastest rate of a spring or a damper."""
_FEWEST_STEPS, _MOST_STEPS = 2000, 10_000_000
_ROUND = 1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.25, 8, 10


class Tuning(NamedTuple):
    step: float
    """In seconds. A cycle is a whole number of them."""
    stiffnesses: Array
    """Of each drive's servo, in N m/rad or N/m."""


def drive_values(motion: Motion, drive: Drive) -> Array:
    """From the written pose, and without whole turns."""
    mechanism = motion.mechanism
    if drive.point:
        return np.asarray(
            (motion.track(drive.point).p - mechanism.points[drive.point])[:, drive.axis]
        )
    joint = mechanism.joints[drive.joint]
    if drive.slides:
        return slide_travel(joint, mechanism.points[joint.at], motion.bodies).q
    return hinge_angle(joint, motion.bodies).q


def _linearised(
    system: Constraints, motion: Motion, masses: Mapping[str, Lump]
) -> tuple[Array, Array]:
    """The Jacobian and the mass matrix at each sample."""
    bodies, centre, n = (
        [motion.bodies[b] for b in system.bodies],
        as_vector(system.centre),
        motion.samples,
    )
    poses = Poses(
        np.stack([body.rotation for body in bodies], axis=1),
        (np.stack([body.point(centre).p for body in bodies], axis=1) - centre) / system.size,
        np.reshape([motion.laws[joint] for joint in system.with_laws], (-1, n)).T,
    )
    q = np.reshape([drive_values(motion, d) for d in system.mechanism.drives], (-1, n)).T
    J = system.jacobian(system.contacts(poses, q * system.drive_scale))
    bare = replace(system.mechanism, loading=replace(system.mechanism.loading, loads=()))
    return J, Applied(Constraints(bare), list(masses.values()), ()).masses(poses)[1]


def _load_rate(motion: Motion, masses: Mapping[str, Lump], metre: float) -> float:
    """A bound on how fast springs, dampers and motors act, in rad/s."""
    mechanism, rates = motion.mechanism, [0.0]
    for load in mechanism.loading.loads:
        if isinstance(load, Motor):
            load = Spring(load.joint, 0, load.stall_torque / load.free_speed, 0)
        if not isinstance(load, Spring):
            continue
        joint = mechanism.joints[load.ends] if isinstance(load.ends, str) else None
        bodies = joint.bodies if joint else [mechanism.carriers[end] for end in load.ends]
        lumps = [masses[body] for body in bodies if body in masses]
        if joint and joint.is_hinge:
            mobility = sum(1 / float(joint.axis @ each.inertia @ joint.axis) for each in lumps)
        else:
            mobility = sum(1 / each.mass for each in lumps)
        rates += [math.sqrt(load.stiffness * mobility), load.damping * mobility]
    return max(rates)


def tuned(motion: Motion, masses: Mapping[str, Lump], metre: float) -> Tuning:
    mechanism, duration = motion.mechanism, float(motion["t"][-1])
    system = Constraints(
        replace(mechanism, drives=mechanism.actuators), find_branch(mechanism)[1].steadying
    )
    arm, (J, M) = system.size * metre, _linearised(system, motion, masses)
    held, driven, k = J[:, : system.driven.start], J[:, system.driven], system.body_unknowns

    mobility = np.einsum(
        "nri,nir->nr", held[..., :k], np.linalg.solve(M[:, :k, :k], held[..., :k].mT)
    )
    holding = held.mT @ (held / np.maximum(mobility, 1e-300)[..., None])
    M = M + 1e-12 * np.abs(M).max() * np.diag(np.arange(M.shape[1]) >= k)
    W = driven @ np.linalg.solve(M + holding / _SLACK, driven.mT)
    gains = 1 / np.einsum("nii->ni", W).max(axis=0)
    if len(gains):
        gains *= _GAIN / np.linalg.eigvalsh(W * np.sqrt(np.outer(gains, gains))).max()

    needed = FreeBodies(motion, system.centre).needed
    forces = np.stack([needed[body] for body in system.bodies[1:]], axis=1) * ([1] * 3 + [arm] * 3)
    forces = np.pad(forces[..., system.freedoms].reshape(len(M), -1), ((0, 0), (0, M.shape[1] - k)))
    stiffness = holding / ((1 - IMPEDANCE) * TIME_CONSTANT**2) + driven.mT @ (
        gains[:, None] * driven
    )
    give = system.twists(np.linalg.solve(stiffness + 1e-4 * M, forces[..., None])[..., 0])

    tracks = [motion.track(point) for point in mechanism.points]
    speed, acceleration = (
        max(np.linalg.norm(track[order], axis=1).max() for track in tracks) / system.size
        for order in (1, 2)
    )
    spin = max(np.linalg.norm(body.omega, axis=1).max() for body in motion.bodies.values())
    rate = max(
        math.sqrt((np.abs(give).max() + TIME_CONSTANT**2 * acceleration) / _SAG),
        speed / _STRIDE,
        spin / _TURN_A_STEP,
        _load_rate(motion, masses, metre) / _SPRING_STEP,
    )
    wanted = min(max(duration * rate, _FEWEST_STEPS), _MOST_STEPS)
    decade = 10 ** math.floor(math.log10(wanted))
    step = duration / next(each * decade for each in _ROUND if each * decade >= wanted)
    return Tuning(step, gains / step**2 / [arm**2 if d.slides else 1 for d in mechanism.actuators])
