"""The three-quarter view from which a machine's moving parts are best seen."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array, Vector, X
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.parts import Part
from sim3d.model.transforms import rotation
from sim3d.rendering.depth.patches import Singles, face_normals
from sim3d.rendering.scene.lattice import pierced
from sim3d.solids.meshes import surfaces

_FLAT, _SPATIAL = (22.0, 15.0), (35.0, 22.0)
"""The usual azimuth and elevation, in degrees."""
_NARROW, _WIDE = (7, 5), (15, 8)
"""How far from there a view may be: if the machine is flat or has a built direction, and if not."""
_LOWEST = 10
"""The elevation below which the floor and its shadow are lost."""
_PATCHES, POSES = 2400, 4
_PATCHES_A_CELL = 5
_OPAQUE = 0.5
_ASPECT = 16 / 9
_AS_GOOD = 0.05
"""Views whose merits differ by about this share are blended, so that the choice never jumps."""
_OTHER_SIDE = 0.25
"""The share by which the view from the left must be better, to be taken."""


def picture_axes(up: Vector, azimuth: float, elevation: float) -> Array:
    """The picture's right, its up and the way to the camera, as the rows of a matrix."""
    R = rotation(up, np.radians(azimuth)) @ rotation(X, -np.radians(elevation))
    front: Array = np.array([X, up, np.cross(X, up)])
    return front @ R.T


@dataclass(frozen=True, eq=False)
class Samples:
    """Patches of a machine's opaque surfaces in a few poses. Its surface's area is their number."""

    places: Singles
    """(3, poses, n)."""
    normals: Singles
    """Each as long as the share of a mean patch's area that it stands for."""
    bodies: NDArray[np.int32]
    """For each patch, its body's number. The frame's is 0."""

    @staticmethod
    def of(parts: Mapping[str, Part], cycle: Motion) -> "Samples":
        names = sorted(parts, key=lambda body: body != GROUND)
        faces = [
            (number, surface, face_normals(surface))
            for number, body in enumerate(names)
            for surface in surfaces(parts[body])
            if (surface.look or cycle.mechanism.look(body)).opacity >= _OPAQUE
        ]
        area = sum(np.sqrt(np.einsum("ij,ij->j", n, n)).sum() for *_, n in faces) / 2 / _PATCHES
        some = (np.arange(POSES) + 0.5) * (cycle.samples - 1) // POSES
        places, normals, bodies = [np.empty((POSES, 3, 0))], [np.empty((POSES, 3, 0))], []
        for number, surface, _ in faces:
            patches = pierced(surface, area)
            X_WB = cycle.poses[names[number]][some.astype(int)]
            places.append((X_WB[:, :3, :3] @ patches.places + X_WB[:, :3, 3:]) / np.sqrt(area))
            normals.append(X_WB[:, :3, :3] @ patches.normals)
            bodies += [number] * patches.places.shape[1]
        p, n = (np.concatenate(x, 2).swapaxes(0, 1).astype("f", "C") for x in (places, normals))
        return Samples(p, n, np.array(bodies, np.int32))

    def merit(self, axes: Array) -> float:
        """The logarithm of the share of a fitted picture that a typical moving body shows in."""
        single = axes.astype(np.float32)
        local = np.tensordot(single, self.places, 1)
        local -= local.min(axis=(1, 2), keepdims=True)
        width, height, depth = local.max(axis=(1, 2))
        x, y = (local[:2] * np.float32(_PATCHES_A_CELL**-0.5)).astype(np.int32)
        cells = (np.arange(POSES)[:, None] * (x.max() + 1) + x) * (y.max() + 1) + y
        # Each cell goes to the body of its nearest patch, whose number is in the key's low bits.
        keys = (local[2] * (2**14 / max(depth, 1))).astype(np.int32) << 16 | self.bodies
        nearest = np.zeros(cells.max() + 1, np.int32)
        np.maximum.at(nearest, cells.ravel(), keys.ravel())
        shown = nearest[cells] & 0xFFFF == self.bodies
        facing = np.maximum(np.tensordot(single[2], self.normals, 1), 0)
        seen = np.bincount(self.bodies, (facing * shown).mean(axis=0))[1:]
        # A geometric mean, so that a small body counts; but one of a few patches is only noise.
        return float(np.log(seen + 2).mean() - 2 * np.log(max(width / _ASPECT, height, 1)))


def _blended(samples: Samples, up: Vector, views: Array) -> tuple[Array, float]:
    """A mean of the views that favours the best, and its merit."""
    merits = np.array([samples.merit(picture_axes(up, *view)) for view in views])
    weights = np.exp((merits - merits.max()) / _AS_GOOD)
    return weights @ views / weights.sum(), float(weights @ merits / weights.sum())


def best_view(
    parts: Mapping[str, Part], cycle: Motion, built_for: tuple[float, float] | None
) -> tuple[float, float]:
    """An azimuth and an elevation, near those that the parts were built for, if any."""
    mechanism, samples = cycle.mechanism, Samples.of(parts, cycle)
    usual = built_for or (_FLAT if mechanism.planar else _SPATIAL)
    if not samples.bodies.any():
        return usual
    is_free = not (built_for or mechanism.planar)
    views = usual + np.array([*product((-1, 0, 1), repeat=2)]) * (_WIDE if is_free else _NARROW)
    views[:, 1] = np.maximum(views[:, 1], min(usual[1], _LOWEST))
    view, merit = _blended(samples, mechanism.up, views)
    if is_free:
        mirrored, its_merit = _blended(samples, mechanism.up, views * (-1, 1))
        view = mirrored if its_merit > merit + _OTHER_SIDE else view
    return float(view[0]), float(view[1])
