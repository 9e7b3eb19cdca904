"""What the joints must supply to each body: its inertia, less its weight and loads. All in SI."""

import numpy as np

from sim3d.dynamics.masses import Lump, lumps_of
from sim3d.errors import InputError
from sim3d.model.arrays import Array, Vector
from sim3d.model.column_language import with_values
from sim3d.model.column_values import value_of
from sim3d.model.expressions import Formula
from sim3d.model.loads import Motor, Push, Spring
from sim3d.model.mechanism import METRES
from sim3d.model.motion import Motion
from sim3d.model.notation import brief
from sim3d.model.transforms import cross, dot

_STILL = 1e-10
"""A joint this slow, beside its fastest, stands still, and its friction counts as 0."""


class FreeBodies:
    """Sums over a motion. Wrenches are (moment, force), with moments about `centre`."""

    def __init__(self, motion: Motion, centre: Array) -> None:
        self.motion, self.mechanism, self.centre = motion, motion.mechanism, centre
        self.metre = METRES[self.mechanism.units]
        n, self.gravity = motion.samples, self.mechanism.loading.gravity_along(self.mechanism.up)
        self.needed = {body: np.zeros((n, 6)) for body in self.mechanism.bodies}
        self.shaking = np.zeros((n, 6))
        """What the moving masses' inertia exerts on the frame, with moments about the origin."""
        self.kinetic, self.potential = np.zeros(n), np.zeros(n)
        for lump in lumps_of(self.mechanism):
            self._carry(lump)
        for load in self.mechanism.loading.loads:
            if isinstance(load, Push):
                components = [self._component(each) for each in load.components]
                self._apply(load.body, load.at, np.column_stack(components))
            elif isinstance(load, Spring):
                self._stretch(load)
            elif isinstance(load, Motor):
                self._exert(load.joint, load.torque(motion[f"{load.joint}.qd"]))
        for name, resistance in self.mechanism.loading.resistances.items():
            if self.mechanism.dynamics:
                self._exert(name, motion[f"{name}.friction"] + motion[f"{name}.stop"])
            else:
                speed = motion[f"{name}.qd"]
                moving = np.abs(speed) > _STILL * np.abs(speed).max() + _STILL
                self._exert(name, -resistance.friction * np.sign(speed) * moving)

    def _exert(self, name: str, effort: Array) -> None:
        """A torque in a hinge or a force along a slide, on its second body and back."""
        joint = self.mechanism.joints[name]
        at = self.mechanism.points[joint.at] if joint.slide else None
        vectors = effort[:, None] * (self.motion.bodies[joint.bodies[0]].rotation @ joint.axis)
        self._apply(joint.bodies[0], at, -vectors)
        self._apply(joint.bodies[1], at, vectors)

    def _component(self, formula: Formula) -> Array:
        expression, motion = with_values(formula.expression, formula.parameters), self.motion
        with formula.placed():
            values: Array = value_of(expression, motion.table) + np.zeros(motion.samples)
            if not np.isfinite(values).all():
                when = motion["t"][~np.isfinite(values)][0]
                raise InputError(f"'{brief(expression.text)}' has no value at t = {when:.6g} s.")
        return values

    def _apply(self, body: str, at: Vector | None, vectors: Array) -> None:
        """A force at a place on the body, or else a torque."""
        if at is None:
            self.needed[body][:, :3] -= vectors
        else:
            arm = self.metre * (self.motion.bodies[body].point(at).p - self.centre)
            self.needed[body] -= np.hstack([cross(arm, vectors), vectors])

    def _carry(self, lump: Lump) -> None:
        body = self.motion.bodies[lump.body]
        p, v, a = (self.metre * each for each in body.point(lump.centre))
        inertia = body.rotation @ lump.inertia @ np.swapaxes(body.rotation, 1, 2)
        momentum = np.einsum("nij,nj->ni", inertia, body.omega)
        twisting = np.einsum("nij,nj->ni", inertia, body.alpha) + cross(body.omega, momentum)
        self._apply(lump.body, lump.centre, lump.mass * (self.gravity - a))
        self._apply(lump.body, None, -twisting)
        self.shaking -= np.hstack([twisting + cross(p, lump.mass * a), lump.mass * a])
        self.kinetic += (lump.mass * dot(v, v) + dot(body.omega, momentum)) / 2
        self.potential -= lump.mass * (p - self.metre * np.array(lump.centre)) @ self.gravity

    def _stretch(self, spring: Spring) -> None:
        motion, mechanism = self.motion, self.mechanism
        places: list[Vector | None]
        if isinstance(spring.ends, str):
            joint = mechanism.joints[spring.ends]
            bodies, scale = list(joint.bodies), self.metre if joint.slide else 1
            places = [mechanism.points[joint.at] if joint.slide else None] * 2
            way = motion.bodies[bodies[0]].rotation @ joint.axis
            length, rate = motion[f"{joint.name}.q"], motion[f"{joint.name}.qd"]
        else:
            bodies, scale = [mechanism.carriers[point] for point in spring.ends], self.metre
            places = [mechanism.points[point] for point in spring.ends]
            a, b = map(motion.track, spring.ends)
            length = np.linalg.norm(b.p - a.p, axis=1)
            way = (b.p - a.p) / np.where(length > 0, length, 1)[:, None]
            rate = dot(b.v - a.v, way)
        stretch = scale * (length - spring.rest)
        pull = (spring.stiffness * stretch + spring.damping * scale * rate)[:, None] * way
        self._apply(bodies[0], places[0], pull)
        self._apply(bodies[1], places[1], -pull)
        self.potential += spring.stiffness * stretch**2 / 2
