"""Rotations and poses, over whole arrays."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from sim3d.model.arrays import ORIGIN, Array, Coordinate, Vector, as_vector
from sim3d.model.rigid import SpatialMotion

_IDENTITY = np.eye(3)
_SKEW = np.cross(_IDENTITY[:, None], -_IDENTITY).reshape(3, 9)
"""Turns a vector v into the nine entries of the matrix that takes v's vector product."""
_FEW = 300
"""So few numbers that the count of calls to numpy matters more than the arithmetic."""


def _skew(v: Array) -> Array:
    return (v @ _SKEW).reshape(*v.shape, 3)


def dot(a: Array, b: Array) -> Array:
    """Scalar products along the last axis."""
    products: Array = np.einsum("...i,...i->...", a, b)
    return products


def cross(a: Array, b: Array) -> Array:
    """Vector products along the last axis, without np.cross's overhead on small arrays."""
    if max(a.size, b.size) <= _FEW:
        return np.asarray((_skew(a) @ b[..., None])[..., 0])
    products = np.empty_like(a, float) if a.shape == b.shape else np.empty(np.broadcast(a, b).shape)
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        np.subtract(a[..., j] * b[..., k], a[..., k] * b[..., j], out=products[..., i])
    return products


def unit(vector: ArrayLike) -> Array:
    """Vectors scaled to length 1."""
    v = np.asarray(vector, float)
    scaled: Array = v / np.linalg.norm(v, axis=-1, keepdims=True)
    return scaled


def basis(axis: ArrayLike) -> Array:
    """A rotation whose third column points along `axis`. It is the identity for z."""
    return _basis(as_vector(np.asarray(axis, float))).copy()


@lru_cache(maxsize=256)
def _basis(axis: Vector) -> Array:
    w = unit(axis)
    nearest = np.eye(3)[np.argmin(np.abs(w))]
    u = unit(nearest - w * (nearest @ w))
    return np.column_stack([u, cross(w, u), w])


def exponential(turn: Array) -> Array:
    """The rotations about each vector (..., 3) by its length (Rodrigues' formula)."""
    half = np.maximum(np.sqrt(dot(turn, turn)), 1e-300)[..., None, None] / 2
    K, sinc = _skew(turn), np.sin(half) / half
    R: Array = _IDENTITY + sinc * np.cos(half) * K + sinc**2 / 2 * (K @ K)
    return R


def rotation(axis: Vector, angle: Array | float) -> Array:
    """Right-handed rotations about a unit axis."""
    return exponential(np.multiply.outer(angle, axis))


def pose(R_WB: Array, p_WB: ArrayLike = ORIGIN) -> Array:
    """The 4x4 pose X_WB of a frame B."""
    X_WB = np.eye(4)
    X_WB[:3, :3], X_WB[:3, 3] = R_WB, p_WB
    return X_WB


def moved(X_WB: Array, p_BQ: Array) -> Array:
    """Points (m, 3) under one pose or many (..., 4, 4), as (..., m, 3)."""
    return np.swapaxes(X_WB[..., :3, :3] @ p_BQ.T + X_WB[..., :3, 3:], -1, -2)


def turning(axis: Vector, angle: Coordinate, on: SpatialMotion | None = None) -> SpatialMotion:
    """A body hinged about an axis through the origin, to the ground or to the body `on`."""
    R = rotation(axis, angle.q)
    along = np.array(axis) if on is None else on.rotation @ axis
    omega, alpha = angle.qd[:, None] * along, angle.qdd[:, None] * along
    if on is None:
        return SpatialMotion.about_origin(R, omega, alpha)
    return SpatialMotion.about_origin(
        on.rotation @ R, on.omega + omega, on.alpha + alpha + np.cross(on.omega, omega)
    )
