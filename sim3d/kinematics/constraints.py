"""The equations of all joints and drives, with their derivatives, for many poses at once.

Each row keeps a point or a direction of one body in a plane of another, so its row of the Jacobian
is the wrench that holds it there. The unknowns are each moving body's twist (omega, v) about the
origin, and then the parameter of each joint that has laws. Lengths are measured from the model's
centre, in units of its size, so nothing depends on scale or place.

Arrays have the samples on their first axis, but in Fortran's order, so that numpy's inner loops run
along the many samples and not along the three components of a vector.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from sim3d.model.arrays import Array, Vector
from sim3d.model.equations import Equation, cosine
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.transforms import cross, dot, exponential, unit

_PLANAR_FREEDOMS = slice(2, 5)
"""omega_z, v_x and v_y."""


class Row(NamedTuple):
    joint: str
    equation: Equation


class Poses(NamedTuple):
    """Every body's displacement from the written pose, ground first."""

    R: Array
    """(n, bodies, 3, 3)"""
    p: Array
    """(n, bodies, 3)"""
    s: Array
    """(n, joints with laws): their parameters."""

    def take(self, samples: Any) -> "Poses":
        return Poses(*(each[samples] for each in self))

    @staticmethod
    def joined(poses: Iterable["Poses"]) -> "Poses":
        return Poses(*map(np.concatenate, zip(*poses, strict=True)))


class Contacts(NamedTuple):
    """Each row's normal and target in the world, (n, rows, 3), and its error, (n, rows)."""

    N: Array
    B: Array
    error: Array
    by_s: Array
    """(n, rows with laws, 5): the error's two derivatives by the parameter, and the normal's."""


def steadying_row(body: str, spin: Array, reference: Array) -> Row:
    """A row that stops a body spinning idly, while its axis keeps away from `reference`."""
    return Row("", cosine((GROUND, body), reference, unit(np.cross(spin, reference))))


def _acts_in_plane(equation: Equation) -> bool:
    return bool(abs(equation.normal[2]) + (not equation.is_point) * abs(equation.target[2]) < 0.5)


class Constraints:
    """The joints' rows, then any extra ones, then one for each drive."""

    def __init__(self, mechanism: Mechanism, extra: Sequence[Row] = ()) -> None:
        self.mechanism, self.size = mechanism, mechanism.size
        self.centre: Array = np.mean(list(mechanism.points.values()), axis=0)
        self.bodies = list(mechanism.bodies)
        self.freedoms = _PLANAR_FREEDOMS if mechanism.planar else slice(0, 6)
        self.each = self.freedoms.stop - self.freedoms.start
        self.body_unknowns = self.each * (len(self.bodies) - 1)
        rows = [
            Row(name, equation)
            for name, joint in mechanism.joints.items()
            for equation in joint.equations(mechanism)
            if not mechanism.planar or _acts_in_plane(equation)
        ]
        rows += extra
        self.driven = slice(len(rows), None)
        self.rows = rows = [*rows, *(Row(d.joint, d.equation(mechanism)) for d in mechanism.drives)]
        equations = [row.equation for row in rows]

        number = {body: index for index, body in enumerate(self.bodies)}
        self.i, self.j = np.array([[number[b] for b in each.bodies] for each in equations]).T
        self.w = np.array([[float(each.is_point)] for each in equations])
        self.normal = np.array([each.normal for each in equations])
        self.zero = np.array([np.zeros(3) if e.zero is None else e.zero for e in equations])
        self.target, self.origin = (
            np.where(self.w, (places - self.centre) / self.size, places)
            for places in np.array([(e.target, e.origin) for e in equations]).swapaxes(0, 1)
        )
        self.height = dot(self.normal, self.origin)
        self.is_angle = np.array([each.zero is not None for each in equations])
        self._angles = np.flatnonzero(self.is_angle)
        self.scale = np.where(self.is_angle, 1, 1 / self.size)
        """Turns each row's measure into these units."""
        self.drive_scale = self.scale[self.driven]

        self.lawful = np.flatnonzero([each.law is not None for each in equations])
        """The rows that have laws."""
        owners = [rows[k].joint for k in self.lawful]
        self.with_laws = list(dict.fromkeys(owners))
        """The joints that they belong to."""
        self._parameter = np.array([self.with_laws.index(name) for name in owners], int)
        self.unknowns = self.body_unknowns + len(self.with_laws)

    def local(self, point: str | Vector) -> Array:
        written = self.mechanism.points[point] if isinstance(point, str) else point
        local: Array = (np.array(written) - self.centre) / self.size
        return local

    def written(self) -> Poses:
        count = len(self.bodies)
        R = np.tile(np.eye(3), (1, count, 1, 1))
        return Poses(R, np.zeros((1, count, 3)), np.zeros((1, len(self.with_laws))))

    def _laws(self, s: Array) -> Array:
        """(3, n, rows with laws): their values and two derivatives."""
        laws = (self.rows[k].equation.law for k in self.lawful)
        found = [law(s[:, k]) for law, k in zip(laws, self._parameter, strict=True) if law]
        scaled: Array = np.moveaxis(np.array(found), 0, -1) * self.scale[self.lawful]
        return scaled

    def contacts(self, poses: Poses, q: Array) -> Contacts:
        """`q` (n, drives) holds the drives' values, already times `drive_scale`."""
        R, p, s = map(np.asfortranarray, poses)
        value = np.zeros((len(R), len(self.rows)), order="F")
        value[:, self.driven] = q
        if self.with_laws:
            value[:, self.lawful], slope, bend = self._laws(s)
        # An angle's plane turns by its value, so its error is the sine of the angle missed.
        k, normal, R_i = self._angles, np.empty((*value.shape, 3), order="F"), R[:, self.i]
        normal[:], turn = self.normal, value[:, k, None]
        normal[:, k] = np.cos(turn) * self.normal[k] - np.sin(turn) * self.zero[k]
        N = np.einsum("nrij,nrj->nri", R_i, normal)
        B = np.einsum("nrij,rj->nri", R[:, self.j], self.target) + self.w * p[:, self.j]
        arm = B - self.w * p[:, self.i]
        error = dot(N, arm) - self.height - value * ~self.is_angle
        if not self.with_laws:
            return Contacts(N, B, error, np.empty((len(R), 0, 5)))

        k, is_angle = self.lawful, self.is_angle[self.lawful]
        error[:, k] += self.height[k] - dot(normal[:, k], self.origin[k])  # It turns about there.
        turn = (value[:, k] * is_angle)[..., None]
        zero = np.sin(turn) * self.normal[k] + np.cos(turn) * self.zero[k]
        Z = np.einsum("nrij,nrj->nri", R_i[:, k], zero)
        reach = np.where(is_angle, dot(Z, arm[:, k]) - dot(zero, self.origin[k]), 1)
        derivatives = reach * slope, reach * bend + is_angle * error[:, k] * slope**2
        return Contacts(N, B, error, -np.dstack([*derivatives, Z * slope[..., None]]))

    def wrenches(self, contacts: Contacts) -> Array:
        """What each row exerts on its second body for a unit multiplier: moment, then force."""
        return np.concatenate([cross(contacts.B, contacts.N), self.w * contacts.N], axis=-1)

    def jacobian(self, contacts: Contacts) -> Array:
        """(n, rows, unknowns)"""
        wrenches = self.wrenches(contacts)[..., self.freedoms]
        n, rows, _ = wrenches.shape
        J = np.zeros((n, rows, len(self.bodies), self.each))
        J[:, np.arange(rows), self.j], J[:, np.arange(rows), self.i] = wrenches, -wrenches
        by_bodies = J.reshape(n, rows, -1)[..., self.each :]
        if not self.with_laws:
            return by_bodies
        by_s = np.zeros((n, rows, len(self.with_laws)))
        by_s[:, self.lawful, self._parameter] = contacts.by_s[..., 0]
        return np.concatenate([by_bodies, by_s], axis=-1)

    def twists(self, rates: Array) -> Array:
        """The rates of the unknowns as every body's twist, (n, bodies, 6)."""
        V = np.zeros((len(rates), len(self.bodies), 6), order="F")
        V[:, 1:, self.freedoms] = rates[:, : self.body_unknowns].reshape(len(rates), -1, self.each)
        return V

    def row_rates(self, contacts: Contacts, *rates: Array) -> list[Array]:
        """The Jacobian times each of some rates of the unknowns, without forming it."""
        wrenches, products = self.wrenches(contacts)[..., self.freedoms], []
        for each in rates:
            V = self.twists(each)[..., self.freedoms]
            product = dot(wrenches, V[:, self.j] - V[:, self.i])
            s_dot = each[:, self.body_unknowns + self._parameter]
            product[:, self.lawful] += contacts.by_s[..., 0] * s_dot
            products.append(product)
        return products

    def bias(self, contacts: Contacts, rates: Array) -> Array:
        """Each row's second derivative when the rates of the unknowns do not change."""
        N, B, _, by_s = contacts
        V = self.twists(rates)
        V_i, V_j = V[:, self.i], V[:, self.j]
        N_dot, B_dot = cross(V_i[..., :3], N), cross(V_j[..., :3], B) + self.w * V_j[..., 3:]
        s_dot = rates[:, self.body_unknowns + self._parameter]
        N_dot[:, self.lawful] += 2 * s_dot[..., None] * by_s[..., 2:]
        relative = V_j - V_i
        turning = dot(cross(B_dot, N) + cross(B, N_dot), relative[..., :3])
        turning[:, self.lawful] += by_s[..., 1] * s_dot**2
        return turning + dot(self.w * N_dot, relative[..., 3:])

    def moved(self, poses: Poses, step: Array) -> Poses:
        """The poses after a small step of the unknowns."""
        V = self.twists(step)
        turn = exponential(V[..., :3])
        shift = V[..., 3:] + cross(V[..., :3], V[..., 3:]) / 2
        p = np.einsum("nbij,nbj->nbi", turn, poses.p) + shift
        return Poses(turn @ poses.R, p, poses.s + step[:, self.body_unknowns :])
