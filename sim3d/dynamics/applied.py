"""The bodies' inertia, and all that acts on them but joints, for many states at once.

Lengths are in sizes of the model, as in `Constraints`, so every generalised force is in joules.
"""

from collections.abc import Sequence

import numpy as np

from sim3d.dynamics.masses import Lump
from sim3d.dynamics.pushes import Pushes
from sim3d.kinematics.constraints import Constraints, Poses
from sim3d.model.arrays import Array, Vector
from sim3d.model.loads import Motor, Spring
from sim3d.model.mechanism import METRES
from sim3d.model.transforms import dot

_SKEW = np.cross(np.eye(3)[:, None], -np.eye(3)).reshape(3, 9)


def skew(vectors: Array) -> Array:
    """The matrices that take these vectors' products."""
    return (vectors @ _SKEW).reshape(*vectors.shape, 3)


def _spatial_inertia(mass: float, centre: Array, inertia: Array) -> Array:
    """About the origin, for a twist (omega, v)."""
    C = skew(centre)
    return np.block([[inertia - mass * C @ C, mass * C], [-mass * C, mass * np.eye(3)]])


class Applied:
    def __init__(self, system: Constraints, lumps: Sequence[Lump], gauged: Sequence[str]) -> None:
        """`gauged` are the hinges and slides whose coordinates are at hand."""
        mechanism, self.system = system.mechanism, system
        self.arm = arm = system.size * METRES[mechanism.units]
        self.inertia = np.zeros((len(system.bodies), 6, 6))
        """Each body's, in the written pose."""
        for body, mass, centre, inertia in lumps:
            own = _spatial_inertia(mass * arm**2, system.local(centre), inertia)
            self.inertia[system.bodies.index(body)] += own
        self.gravity = mechanism.loading.gravity_along(mechanism.up) / arm
        self.pushes = Pushes(mechanism)
        self.springs: list[tuple[Spring, list[int], Array]] = []
        self.preload, self.stiffness, self.damping, self.stall, self.droop = np.zeros(
            (5, len(gauged))
        )
        for load in mechanism.loading.loads:
            if isinstance(load, Motor):
                self.stall[gauged.index(load.joint)] += load.stall_torque
                self.droop[gauged.index(load.joint)] += load.stall_torque / load.free_speed
            elif isinstance(load, Spring) and isinstance(load.ends, str):
                k, slides = gauged.index(load.ends), mechanism.joints[load.ends].is_slide
                square, rest = (arm**2, load.rest / system.size) if slides else (1, load.rest)
                self.preload[k] += load.stiffness * square * rest
                self.stiffness[k] += load.stiffness * square
                self.damping[k] += load.damping * square
            elif isinstance(load, Spring):
                bodies = [system.bodies.index(mechanism.carriers[end]) for end in load.ends]
                self.springs.append((load, bodies, np.array([*map(system.local, load.ends)])))

    def _on_unknowns(self, wrenches: Array) -> Array:
        system, n = self.system, len(wrenches)
        forces = np.zeros((n, system.body_unknowns + len(system.with_laws)))
        forces[:, : system.body_unknowns] = wrenches[:, 1:, system.freedoms].reshape(n, -1)
        return forces

    def masses(self, poses: Poses) -> tuple[Array, Array]:
        """Each body's inertia about the origin, and the mass matrix of the unknowns."""
        system, (R, p, _) = self.system, poses
        X = np.zeros((*p.shape[:2], 6, 6))
        X[..., :3, :3] = X[..., 3:, 3:] = R
        X[..., :3, 3:] = skew(p) @ R
        inertia = X @ self.inertia @ X.swapaxes(-1, -2)
        count, each, free = (
            system.body_unknowns + len(system.with_laws),
            system.each,
            system.freedoms,
        )
        M = np.zeros((len(R), count, count))
        for body, first in enumerate(range(0, system.body_unknowns, each), start=1):
            M[:, first : first + each, first : first + each] = inertia[:, body, free, free]
        return inertia, M

    def passive(self, poses: Poses, inertia: Array, V: Array) -> tuple[Array, Array]:
        """Weight, the forces of turning, and springs between points; and the power they lose."""
        momentum, spin = (inertia @ V[..., None]).reshape(*V.shape[:2], 2, 3), skew(V[..., :3])
        wrenches = inertia[..., 3:] @ self.gravity + (momentum @ spin).reshape(V.shape)
        wrenches[..., :3] += (momentum[..., 1:, :] @ skew(V[..., 3:]))[..., 0, :]
        lost = np.zeros(len(V))
        for spring, bodies, places in self.springs:
            ends = (poses.R[:, bodies] @ places[..., None])[..., 0] + poses.p[:, bodies]
            span = ends[:, 1] - ends[:, 0]
            length = np.sqrt(dot(span, span))
            way = span / np.maximum(length, 1e-300)[:, None]
            line = np.hstack([(skew(ends[:, 0]) @ way[..., None])[..., 0], way])
            rate = dot(line, V[:, bodies[1]] - V[:, bodies[0]])
            stretch = length - spring.rest / self.system.size
            pull = self.arm**2 * (spring.stiffness * stretch + spring.damping * rate)
            wrenches[:, bodies[0]] += pull[:, None] * line
            wrenches[:, bodies[1]] -= pull[:, None] * line
            lost += self.arm**2 * spring.damping * rate**2
        return self._on_unknowns(wrenches), lost

    def levers(self, poses: Poses, body: str, at: Vector | None) -> Array:
        """(n, 3, unknowns): what one N or N m along each of the world's axes exerts."""
        system, n = self.system, len(poses.R)
        k, wrenches = system.bodies.index(body), np.zeros((n, 3, len(system.bodies), 6))
        if at is None:
            wrenches[:, :, k, :3] = np.eye(3)
        else:
            wrenches[:, :, k, :3] = -self.arm * skew(
                poses.R[:, k] @ system.local(at) + poses.p[:, k]
            )
            wrenches[:, :, k, 3:] = self.arm * np.eye(3)
        return self._on_unknowns(wrenches.reshape(3 * n, -1, 6)).reshape(n, 3, -1)
