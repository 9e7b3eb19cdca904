"""Proof that a pin stays in its bore, or a ball in its socket, for a whole motion at once.

If B only turns about a line or a point of A, each of its points keeps its distance from that.
So what lies nearer than some radius never meets what lies further out. The pivot is measured
from the poses, and whatever it drifts is allowed for: no joint is taken on trust.
"""

from typing import NamedTuple

import numpy as np
from manifold3d import Manifold

from sim3d.model.arrays import Array
from sim3d.model.transforms import cross, dot, moved
from sim3d.solids.meshes import watertight_mesh

_STILL = 1e-6
"""A direction that turns by less than this many radians is an axis."""


class Pivot(NamedTuple):
    """A line in a body's frame, or a point if its axis is 0."""

    at: Array
    axis: Array

    def heights(self, points: Array) -> Array:
        return (points - self.at) @ self.axis

    def offsets(self, points: Array) -> Array:
        """The shortest vectors from it to some points."""
        offsets: Array = points - self.at - self.heights(points)[..., None] * self.axis
        return offsets


def pivot_of(X_AB: Array) -> tuple[Pivot, Pivot]:
    """The line or else the point that moves least in both bodies, in A and in B."""
    R_AB, p_AB = X_AB[:, :3, :3], X_AB[:, :3, 3]
    turns = (R_AB - R_AB[0]).reshape(-1, 3)
    U, sizes, directions = np.linalg.svd(turns, full_matrices=False)
    turning = sizes > _STILL * len(X_AB) ** 0.5
    at = directions[turning].T @ (U[:, turning].T @ (p_AB[0] - p_AB).ravel() / sizes[turning])
    axis = np.zeros(3) if turning[2] else directions[2]
    return Pivot(R_AB[0] @ at + p_AB[0], R_AB[0] @ axis), Pivot(at, axis)


def _nearest(triangles: Array) -> float:
    """The least distance from the origin to some triangles (n, 3, 3)."""
    sides = np.roll(triangles, -1, axis=1) - triangles
    along = np.clip(-dot(triangles, sides) / np.maximum(dot(sides, sides), 1e-300), 0, 1)
    feet = triangles + along[..., None] * sides
    normals = cross(sides[:, 0], sides[:, 1])
    facing = (dot(cross(triangles, sides), normals[:, None]) > 0).all(axis=1)
    normals, corners = normals[facing], triangles[facing, 0]
    to_faces = dot(corners, normals) ** 2 / np.maximum(dot(normals, normals), 1e-300)
    return float(min(dot(feet, feet).min(initial=np.inf), to_faces.min(initial=np.inf)) ** 0.5)


def _between(triangles: Array, pivot: Pivot, others: Array) -> Array:
    """The triangles that are level with some points, along the pivot."""
    heights, span = pivot.heights(triangles), pivot.heights(others)
    level: Array = triangles[
        (heights.max(axis=1) >= span.min()) & (heights.min(axis=1) <= span.max())
    ]
    return level


def encircles(outer: Manifold, inner: Manifold, X_AB: Array, pivots: tuple[Pivot, Pivot]) -> bool:
    """Whether all of `outer`, in A, is further from the pivot than `inner`, in B, ever gets."""
    in_A, in_B = pivots
    shell, core = watertight_mesh(outer), watertight_mesh(inner)
    heights = in_B.heights(core.vertices)
    spine = moved(X_AB, in_B.at + np.outer([heights.min(), heights.max()], in_B.axis))
    drift = np.linalg.norm(in_A.offsets(spine), axis=-1).max()
    radius = np.linalg.norm(in_B.offsets(core.vertices), axis=-1).max()
    # How far a point at that radius may rise above the spine, where the two axes are not one.
    tilt = radius * np.linalg.norm(X_AB[:, :3, :3] @ in_B.axis - in_A.axis, axis=-1).max()
    reach = spine[..., None, :] + np.outer([-tilt, tilt], in_A.axis)
    walls = _between(shell.vertices[shell.triangles], in_A, reach)
    if _nearest(in_A.offsets(walls)) <= radius + drift:
        return False
    # No surface comes that near, so `inner` is either in the open or buried whole.
    return not outer.winding_number(spine[0, :1])[0]
