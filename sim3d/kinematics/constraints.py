"""The equations that joints and drives impose, for many poses at once.

Every one has the same form: a point or a direction of one body stays at a fixed height above a
plane of another. Its row of the Jacobian is then the wrench that holds it there. Bodies move by
twists (omega, v) about the origin; lengths are measured from the model's centre, in units of its
size, so nothing depends on scale or place.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import Array, Vector
from sim3d.model.joints import Drive, Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.transforms import basis, cross, dot, exponential, unit

_PLANAR_FREEDOMS = slice(2, 5)
"""omega_z, v_x and v_y."""


class Row(NamedTuple):
    joint: str
    first: str
    second: str
    normal: Array
    """Of the plane, in the first body."""
    target: Array
    """In the second body."""
    is_point: bool


class Poses(NamedTuple):
    """Every body's displacement from the written pose, ground first."""

    R: Array
    """(n, bodies, 3, 3)"""
    p: Array
    """(n, bodies, 3)"""


class Contacts(NamedTuple):
    """Each row's normal and target in the world, (n, rows, 3), and its error, (n, rows)."""

    N: Array
    B: Array
    error: Array


def joint_rows(joint: Joint, at: Array) -> Iterator[Row]:
    u, v, axis = basis(joint.axis).T
    normals = {"prismatic": [u, v], "cylindrical": [u, v]}.get(joint.type, list(np.eye(3)))
    if joint.along:
        normals = [axis, unit(np.cross(axis, joint.along))]
    squares = [(u, axis), (v, axis)]
    if joint.type == "prismatic":
        squares.append((u, v))
    elif joint.type == "spherical":
        squares = []
    elif joint.axis2:
        squares = [(axis, np.array(joint.axis2))]
    yield from (Row(joint.name, *joint.bodies, normal, at, True) for normal in normals)
    yield from (Row(joint.name, *joint.bodies, a, b, False) for a, b in squares)


def _drive_row(drive: Drive, joint: Joint, at: Array) -> Row:
    if drive.slides:
        return Row(joint.name, *joint.bodies, np.array(joint.slide), at, True)
    u, v, _ = basis(joint.axis).T
    return Row(joint.name, *joint.bodies, v, u, False)


def steadying_row(body: str, spin: Array, reference: Array) -> Row:
    """A row that stops a body spinning idly, while its axis keeps away from `reference`."""
    return Row("", GROUND, body, reference, unit(np.cross(spin, reference)), False)


class Constraints:
    """The rows of the joints, then any extra ones, then one for each drive."""

    def __init__(self, mechanism: Mechanism, extra: Sequence[Row] = ()) -> None:
        self.mechanism, self.size = mechanism, mechanism.size
        self.centre: Array = np.mean(list(mechanism.points.values()), axis=0)
        self.bodies = list(mechanism.bodies)
        self.freedoms = _PLANAR_FREEDOMS if mechanism.planar else slice(0, 6)
        self.each = self.freedoms.stop - self.freedoms.start
        joints = mechanism.joints
        rows = [row for j in joints.values() for row in joint_rows(j, self.local(j.at))]
        if mechanism.planar:
            rows = [r for r in rows if abs(r.normal[2]) + (not r.is_point) * abs(r.target[2]) < 0.5]
        rows += extra
        self.driven = slice(len(rows), None)
        rows += [
            _drive_row(d, joints[d.joint], self.local(joints[d.joint].at)) for d in mechanism.drives
        ]
        self.rows = rows
        number = {body: index for index, body in enumerate(self.bodies)}
        self.i = np.array([number[row.first] for row in rows])
        self.j = np.array([number[row.second] for row in rows])
        self.normal = np.array([row.normal for row in rows])
        self.target = np.array([row.target for row in rows])
        self.w = np.array([[float(row.is_point)] for row in rows])
        self.height = dot(self.normal, self.target)
        self.slides = np.array([drive.slides for drive in mechanism.drives])
        self.drive_scale = np.where(self.slides, 1 / self.size, 1)

    def local(self, point: str | Vector) -> Array:
        written = self.mechanism.points[point] if isinstance(point, str) else point
        local: Array = (np.array(written) - self.centre) / self.size
        return local

    def written(self) -> Poses:
        count = len(self.bodies)
        return Poses(np.tile(np.eye(3), (1, count, 1, 1)), np.zeros((1, count, 3)))

    def contacts(self, poses: Poses, q: Array) -> Contacts:
        """`q` (n, drives) holds the drives' values, already times `drive_scale`."""
        R, p = poses
        normal = np.tile(self.normal, (len(R), 1, 1))
        # A turning drive's plane turns with it, so its error is the sine of the angle missed.
        angle = np.where(self.slides, 0, q)[..., None]
        normal[:, self.driven] *= np.cos(angle)
        normal[:, self.driven] -= np.sin(angle) * self.target[self.driven]
        N = np.einsum("nrij,nrj->nri", R[:, self.i], normal)
        B = np.einsum("nrij,rj->nri", R[:, self.j], self.target) + self.w * p[:, self.j]
        error = dot(N, B - self.w * p[:, self.i]) - self.height
        error[:, self.driven] -= np.where(self.slides, q, 0)
        return Contacts(N, B, error)

    def wrenches(self, contacts: Contacts) -> Array:
        """What each row exerts on its second body for a unit multiplier: moment, then force."""
        N, B, _ = contacts
        return np.concatenate([cross(B, N), self.w * N], axis=-1)

    def jacobian(self, contacts: Contacts) -> Array:
        """(n, rows, freedoms of the moving bodies)"""
        wrenches = self.wrenches(contacts)[..., self.freedoms]
        n, rows, _ = wrenches.shape
        J = np.zeros((n, rows, len(self.bodies), self.each))
        J[:, np.arange(rows), self.j], J[:, np.arange(rows), self.i] = wrenches, -wrenches
        return J.reshape(n, rows, -1)[..., self.each :]

    def twists(self, freedoms: Array) -> Array:
        """A vector of the moving bodies' freedoms as every body's twist, (n, bodies, 6)."""
        V = np.zeros((len(freedoms), len(self.bodies), 6))
        V[:, 1:, self.freedoms] = freedoms.reshape(len(freedoms), -1, self.each)
        return V

    def bias(self, contacts: Contacts, V: Array) -> Array:
        """Each row's second derivative when the twists V do not change."""
        N, B, _ = contacts
        V_i, V_j = V[:, self.i], V[:, self.j]
        N_dot, B_dot = cross(V_i[..., :3], N), cross(V_j[..., :3], B) + self.w * V_j[..., 3:]
        relative = V_j - V_i
        turning = dot(cross(B_dot, N) + cross(B, N_dot), relative[..., :3])
        return turning + dot(self.w * N_dot, relative[..., 3:])

    def moved(self, poses: Poses, freedoms: Array) -> Poses:
        """The poses after a small twist."""
        V = self.twists(freedoms)
        turn = exponential(V[..., :3])
        shift = V[..., 3:] + cross(V[..., :3], V[..., 3:]) / 2
        return Poses(turn @ poses.R, np.einsum("nbij,nbj->nbi", turn, poses.p) + shift)
