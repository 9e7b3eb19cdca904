"""A part drawn aside by hand, and let go."""

from dataclasses import replace

import numpy as np

from sim3d.dynamics.forces import with_forces
from sim3d.dynamics.masses import lumps_of
from sim3d.dynamics.multibody import Multibody, State
from sim3d.dynamics.start import STRIDE, lumps_in_motion, strode
from sim3d.kinematics.constraints import Poses
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import Array, Vector, as_vector
from sim3d.model.loads import Dynamics, Load, Mass, Payload, Push
from sim3d.model.mechanism import Mechanism
from sim3d.model.motion import Motion

_MOST_STRIDES, _NEAR = 30, 1e-4
_RELUCTANCE = 1e-3
"""Keeps the step short where the place can hardly move towards the goal."""
_INSTANT = 1e-6


def _weighed(mechanism: Mechanism) -> Mechanism:
    """With its masses written out, so that it needs no parts of its own."""
    loads: list[Load] = [load for load in mechanism.loading.loads if not isinstance(load, Payload)]
    loads += [Payload(x.body, Mass(0, x.mass, x.centre, x.inertia)) for x in lumps_of(mechanism)]
    masses = dict.fromkeys(mechanism.bodies, Mass(0))
    return replace(mechanism, loading=replace(mechanism.loading, masses=masses, loads=(*loads,)))


class Pull:
    """Holds a body by a place of its written pose, from one sample of a run.

    Drives start again when it is let go, so a machine that has any is taken from its first sample.
    """

    def __init__(self, motion: Motion, sample: int, body: str, place: Vector) -> None:
        self.mechanism, self.body, self.place = motion.mechanism, body, place
        self.has_moved = False
        assert motion.mechanism.dynamics
        self._duration, self._weighed = motion.mechanism.dynamics.duration, _weighed(self.mechanism)
        self._machine = machine = Multibody(self._weighed, lumps_in_motion(self._weighed))
        system, freedoms, k = (
            machine.system,
            machine.freedoms,
            0 if self.mechanism.drives else sample,
        )
        centre, bodies = as_vector(system.centre), [motion.bodies[b] for b in system.bodies]
        poses = Poses(
            np.array([[each.rotation[k] for each in bodies]]),
            np.array([[each.point(centre).p[k] - centre for each in bodies]]) / system.size,
            np.array([[motion.laws[joint][k] for joint in system.with_laws]]),
        )
        q = (
            np.array([[motion[f"{j}.q"][k] for j in machine.gauged]])
            * system.scale[freedoms.gauges]
        )
        angles = np.array([[motion[name][k] for name in machine.sensors.angles]])
        self._state = machine.written._replace(poses=poses, q=q, angles=angles)
        self._tangent = freedoms.tangent(poses, freedoms.drives(np.zeros(1))[0], q)
        freedoms.rank = freedoms.count_rank(self._tangent)

    def towards(self, goal: Vector) -> None:
        """Bring the place as near to a goal as joints and stops allow."""
        machine, stride = self._machine, STRIDE
        system, stops, k = (
            machine.system,
            machine.resistances,
            machine.system.bodies.index(self.body),
        )

        def gap(state: State) -> Array:
            at = state.poses.R[0, k] @ system.local(self.place) + state.poses.p[0, k]
            return np.asarray(system.local(goal) - at)

        for _ in range(_MOST_STRIDES):
            state, tangent = self._state, self._tangent
            lever = machine.applied.levers(state.poses, self.body, self.place)[0]
            lever = lever @ tangent.free[0] / machine.applied.arm
            step = np.linalg.solve(lever @ lever.T + _RELUCTANCE * np.eye(3), gap(state)) @ lever
            if min(length := float(np.abs(step).max()), stride) < _NEAR:
                break
            there, after = strode(machine, state, tangent, step[None] * min(stride / length, 1))
            q = there.q[0, machine.resisting]
            within = ((stops.lowest <= q) & (q <= stops.highest)).all()
            if within and np.linalg.norm(gap(there)) < np.linalg.norm(gap(state)):
                self._state, self._tangent, self.has_moved = there, after, True
            else:
                stride = min(stride, length) / 2

    def _run(self, mechanism: Mechanism, state: State, duration: float, steps: int) -> Motion:
        assert self.mechanism.dynamics
        start = tuple(state.packed()[0].tolist())
        dynamics = Dynamics(duration, self.mechanism.dynamics.speeds, start)
        motion = simulate(replace(mechanism, dynamics=dynamics), steps)
        return with_forces(replace(motion, mechanism=self.mechanism))

    def held(self) -> Motion:
        """Its first sample is the present pose. Loads that vary would only make that slow."""
        loading = self._weighed.loading
        loads = tuple(load for load in loading.loads if not isinstance(load, Push))
        unloaded = replace(self._weighed, loading=replace(loading, loads=loads))
        return self._run(unloaded, self._state._replace(angles=np.empty((1, 0))), _INSTANT, 1)

    def let_go(self, steps: int) -> Motion:
        """A whole run from here, starting at rest but for the drives."""
        return self._run(self._weighed, self._state, self._duration, steps)
