"""The time step and the servos' gains with which MuJoCo keeps to the motion.

Its constraints are springs, at their stiffest when their time constant is two steps. A servo whose
damping is one step times its stiffness reaches its control in that step, less the sag of its load.
Its stiffness is limited by the least inertia that it ever drives. So every error goes as the square
of the step, and is estimated here from the motion's own accelerations and forces.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from sim3d.dynamics.applied import Applied
from sim3d.dynamics.masses import Lump
from sim3d.dynamics.wrenches import FreeBodies
from sim3d.kinematics.constraints import Constraints, Poses
from sim3d.kinematics.simulation import simulate
from sim3d.kinematics.solver import find_branch
from sim3d.kinematics.turns import hinge_angle, slide_travel
from sim3d.model.arrays import Array, Vector, as_vector
from sim3d.model.drives import Drive
from sim3d.model.loads import Loading, Motor, Spring
from sim3d.model.motion import Motion

IMPEDANCE = 0.9999
"""The most that MuJoCo allows."""
TIME_CONSTANT = 2
"""In steps: the least that it allows."""
_SAG, _STRIDE = 1e-4, 6e-4
"""In sizes of the model: what load may deflect, and the most that a point may go in a step."""
_TURN_A_STEP = 4e-3
"""In radians."""
_GAIN = 0.5
"""Stiffness times the step squared, over inertia. A servo is unstable above 4/3."""
_SLACK = 1e-2
"""Loops are taken to be this soft when seeking the least inertia, to allow for flat poses."""
_RIGID = 1e-3
"""Beside that, how soft the joints of the tree are taken to be."""
_SPRING_STEP = 0.05
"""The step, times the fastest rate of a spring or a damper."""
_UNGUIDED = 8
"""So many times the steps for a run whose errors add up at first order: one that takes Euler's
steps, or that sticks or strikes."""
_FINE_STEPS = 1009
_TRACE = 1e-12
_FEWEST_STEPS, _MOST_STEPS = 2000, 10_000_000
_ROUND = 1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.25, 8, 10


class Tuning(NamedTuple):
    integrator: str
    step: float
    """In seconds. A cycle is a whole number of them."""
    stiffnesses: Array
    """Of each drive's servo, in N m/rad or N/m."""
    preloads: Array
    """What each exerts at the start. Without that, a heavy load would drop on it and ring."""
    suffices: bool
    """Whether the step is as short as the estimate asks."""


def _values(motion: Motion, drive: Drive) -> Array:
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


def _poses(system: Constraints, motion: Motion) -> Poses:
    bodies, centre = [motion.bodies[body] for body in system.bodies], as_vector(system.centre)
    return Poses(
        np.stack([body.rotation for body in bodies], axis=1),
        (np.stack([body.point(centre).p for body in bodies], axis=1) - centre) / system.size,
        np.reshape([motion.laws[joint] for joint in system.with_laws], (-1, motion.samples)).T,
    )


class _Linearised:
    """The machine at each sample, in the unknowns of its `Constraints`."""

    def __init__(
        self,
        motion: Motion,
        masses: Mapping[str, Lump],
        servos: tuple[Drive, ...],
        tree: Collection[str],
    ) -> None:
        mechanism, self.motion = motion.mechanism, motion
        bare = replace(mechanism, drives=servos, loading=Loading())
        self.system = system = Constraints(bare, find_branch(mechanism)[1].steadying)
        self.applied, self.poses = Applied(system, [*masses.values()], ()), _poses(system, motion)
        q = np.reshape([_values(motion, d) for d in bare.drives], (-1, motion.samples)).T
        J = system.jacobian(system.contacts(self.poses, q * system.drive_scale))
        M, k = self.applied.masses(self.poses)[1], system.body_unknowns
        held, self.driven = J[:, : system.driven.start], J[:, system.driven]
        on_bodies = held[..., :k]
        mobility = np.einsum("nri,nir->nr", on_bodies, np.linalg.solve(M[:, :k, :k], on_bodies.mT))
        rows = system.rows[: system.driven.start]
        mobility[:, [joint in tree and not equation.law for joint, equation in rows]] *= _RIGID
        self.holding = held.mT @ (held / mobility[..., None])
        """The inertia that the joints add, were each as soft as its own bodies are light."""
        self.M = M + _TRACE * np.abs(M).max() * np.diag(np.arange(M.shape[1]) >= k)

    def mobility(self, rows: Array, slack: float) -> Array:
        """(n, rows, rows): each one's acceleration under a unit effort on each."""
        return np.asarray(rows @ np.linalg.solve(self.M + self.holding / slack, rows.mT))

    def gains(self) -> Array:
        """Each servo's stiffness times the step squared."""
        W = self.mobility(self.driven, _SLACK)
        gains = 1 / np.einsum("nii->ni", W).max(axis=0)
        together = np.linalg.eigvalsh(W * np.sqrt(np.outer(gains, gains))).max(initial=1)
        return np.asarray(_GAIN * gains / together)

    def sag(self, gains: Array) -> Array:
        """How far each unknown gives way under the motion's forces, over the step squared."""
        system, needed = self.system, FreeBodies(self.motion, self.system.centre).needed
        forces = np.zeros(self.M.shape[:2])
        wrenches = np.stack([needed[body] for body in system.bodies[1:]], axis=1)
        wrenches[..., 3:] *= self.applied.arm
        forces[:, : system.body_unknowns] = wrenches[..., system.freedoms].reshape(len(forces), -1)
        stiffness = self.holding / ((1 - IMPEDANCE) * TIME_CONSTANT**2)
        stiffness += self.driven.mT @ (gains[:, None] * self.driven) + _TRACE**0.5 * self.M
        return np.asarray(np.linalg.solve(stiffness, forces[..., None])[..., 0])

    def _line(self, ends: tuple[str, str] | str) -> Array:
        """(n, 1, unknowns): what a unit effort exerts, in a joint or between two points."""
        motion, mechanism = self.motion, self.motion.mechanism
        places: list[Vector | None]
        if isinstance(ends, str):
            joint = mechanism.joints[ends]
            bodies, places = [*joint.bodies], [joint.slide and mechanism.points[joint.at]] * 2
            way = motion.bodies[bodies[0]].rotation @ joint.axis
        else:
            bodies = [mechanism.carriers[end] for end in ends]
            places = [mechanism.points[end] for end in ends]
            way = motion.track(ends[1]).p - motion.track(ends[0]).p
            way /= np.maximum(np.linalg.norm(way, axis=1, keepdims=True), _TRACE)
        first, second = map(partial(self.applied.levers, self.poses), bodies, places)
        return np.asarray(way[:, None] @ (second - first))

    def load_rate(self) -> float:
        """How fast the quickest spring, damper or motor acts, in rad/s."""
        loads = self.motion.mechanism.loading.loads
        springs = [load for load in loads if isinstance(load, Spring)] + [
            Spring(load.joint, 0, load.stall_torque / load.free_speed, 0)
            for load in loads
            if isinstance(load, Motor)
        ]
        rates = [0.0]
        for spring in springs:
            mobility = max(self.mobility(self._line(spring.ends), 1 - IMPEDANCE).max(), 0)
            rates += [math.sqrt(spring.stiffness * mobility), spring.damping * mobility]
        return max(rates)


def _fastest_point(motion: Motion) -> tuple[float, float]:
    """The greatest speed and acceleration, in sizes of the model."""
    if not motion.mechanism.dynamics:  # A drive's law or a cam may have a brief, sharp move.
        motion = simulate(motion.mechanism, _FINE_STEPS)
    tracks = np.array([motion.track(point)[1:] for point in motion.mechanism.carriers])
    speed, acceleration = np.linalg.norm(tracks, axis=-1).max(axis=(0, 2)) / motion.mechanism.size
    return speed, acceleration


def tuned(
    motion: Motion, masses: Mapping[str, Lump], servos: tuple[Drive, ...], tree: Collection[str]
) -> Tuning:
    """`tree` has the joints that close no loop."""
    mechanism, duration = motion.mechanism, float(motion["t"][-1])
    # A control is held through a step, which suits Euler's method alone.
    integrator = "Euler" if mechanism.drives else "RK4"
    machine, (speed, acceleration) = (
        _Linearised(motion, masses, servos, tree),
        _fastest_point(motion),
    )
    gains = machine.gains()
    sag = machine.sag(gains)
    error = np.abs(machine.system.twists(sag)).max() + TIME_CONSTANT**2 * acceleration
    spin = max(np.linalg.norm(body.omega, axis=1).max() for body in motion.bodies.values())
    rate = max(
        math.sqrt(error / _SAG),
        speed / _STRIDE if mechanism.drives else 0,
        spin / _TURN_A_STEP,
        machine.load_rate() / _SPRING_STEP,
    )
    if mechanism.dynamics and (mechanism.drives or mechanism.loading.resistances):
        rate *= _UNGUIDED
    wanted = min(max(duration * rate, _FEWEST_STEPS), _MOST_STEPS)
    decade = 10 ** math.floor(math.log10(wanted))
    step = duration / next(each * decade for each in _ROUND if each * decade >= wanted)
    arms = np.array([machine.applied.arm if d.slides else 1 for d in servos])
    preloads = gains * (machine.driven[0] @ sag[0]) / arms
    return Tuning(
        integrator, step, gains / (step * arms) ** 2, preloads, duration * rate <= _MOST_STEPS
    )
