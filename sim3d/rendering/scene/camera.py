"""A camera, and what it makes of points."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import Array, Vector, X, as_vector
from sim3d.model.transforms import pose, rotation, unit

VIEW_ANGLE = 22.0
"""Degrees from the bottom of the picture to its top: a long lens, which distorts little."""
HALF_HEIGHT = np.tan(np.radians(VIEW_ANGLE / 2))


class Region(NamedTuple):
    """A rectangle of pixels, counted from the picture's lower left corner."""

    left: int
    bottom: int
    right: int
    top: int

    def joined(self, other: "Region") -> "Region":
        return Region(*map(min, self[:2], other[:2]), *map(max, self[2:], other[2:]))


@dataclass(frozen=True, eq=False)
class Camera:
    position: Array
    target: Array
    up: Array
    orthographic: bool = False

    @property
    def half_height(self) -> float:
        """Half the height of what it sees at its target."""
        return float(np.linalg.norm(self.position - self.target) * HALF_HEIGHT)

    def circled(self, axis: Array, angle: float) -> "Camera":
        """This camera carried round its target."""
        R = rotation(as_vector(axis), angle)
        return replace(
            self, position=self.target + R @ (self.position - self.target), up=R @ self.up
        )

    @cached_property
    def _axes(self) -> Array:
        """The picture's right and up, and the line of sight, as columns."""
        ahead = unit(self.target - self.position)
        right = unit(np.cross(ahead, self.up))
        return np.column_stack([right, np.cross(right, ahead), ahead])

    def bearing(self, up: Vector) -> tuple[float, float]:
        """Its azimuth and elevation in degrees."""
        right, above, ahead = self._axes.T
        azimuth = np.arctan2(np.cross(X, right) @ up, right[0])
        return float(np.degrees(azimuth)), float(np.degrees(np.arctan2(-ahead @ up, above @ up)))

    def orbited(self, up: Vector, turn: float, tilt: float) -> "Camera":
        """Carried round the vertical and raised, but not over the top."""
        elevation = np.radians(self.bearing(up)[1])
        tilt = np.clip(elevation + tilt, -np.pi / 2, np.pi / 2) - elevation
        return self.circled(self._axes[:, 0], -tilt).circled(np.array(up), turn)

    def panned(self, right: float, up: float) -> "Camera":
        """Moved across its picture, by shares of the picture's height."""
        shift = 2 * self.half_height * self._axes @ (right, up, 0)
        return replace(self, position=self.position + shift, target=self.target + shift)

    def zoomed(self, factor: float) -> "Camera":
        return replace(self, position=self.target + (self.position - self.target) / factor)

    def projected(self, points: Array, size: tuple[int, int]) -> Array:
        """Where points fall in a picture, in pixels from its lower left corner."""
        local = (points - self.position) @ self._axes
        half_height = self.half_height if self.orthographic else local[:, 2:] * HALF_HEIGHT
        pixels: Array = (local[:, :2] / half_height * size[1] + size) / 2
        return pixels

    def region(self, points: Array, size: tuple[int, int], margin: float) -> Region:
        """The pixels that hold some points, and all within `margin` pixels of them."""
        if not len(points):
            return Region(*size, 0, 0)
        if not self.orthographic and ((points - self.position) @ self._axes[:, 2]).min() <= 0:
            return Region(0, 0, *size)
        pixels = self.projected(points, size)
        corners = np.clip([pixels.min(axis=0) - margin, pixels.max(axis=0) + margin + 1], 0, size)
        return Region(*corners.astype(int).ravel().tolist())

    def depths(self, points: Array) -> tuple[float, float]:
        """Clipping planes that leave room round some points."""
        depth = (points - self.position) @ self._axes[:, 2]
        room = np.ptp(points, axis=0).max() / 4
        near, far = depth.min() - room, max(depth.max(), 0) + room
        return (near if self.orthographic else max(near, far / 1000)), far

    @property
    def X_CW(self) -> Array:
        """From the world to the picture's right, its up, and back towards the viewer."""
        R_CW = (self._axes * (1, 1, -1)).T
        return pose(R_CW, -R_CW @ self.position)

    @property
    def eye(self) -> Array:
        """In homogeneous coordinates: without perspective it is infinitely far away."""
        return np.append(-self._axes[:, 2], 0) if self.orthographic else np.append(self.position, 1)

    def projection(self, points: Array, aspect: float) -> Array:
        """OpenGL's matrix, for a picture in which these points are neither too near nor too far."""
        near, far = self.depths(points)
        scale = 1 / (self.half_height if self.orthographic else HALF_HEIGHT)
        matrix = np.diag([scale / aspect, scale, 0, 0])
        if self.orthographic:
            matrix[2:, 2:] = (2 / (near - far), (far + near) / (near - far)), (0, 1)
        else:
            matrix[2:, 2:] = ((far + near) / (near - far), 2 * far * near / (near - far)), (-1, 0)
        return matrix

    def ray(self, pixel: Array, size: tuple[int, int]) -> tuple[Array, Array]:
        """The line of sight through a pixel: its start, level with the camera, and its way."""
        aside = self._axes[:, :2] @ ((2 * pixel - size) / size[1])
        if self.orthographic:
            return self.position + self.half_height * aside, self._axes[:, 2]
        return self.position, unit(self._axes[:, 2] + HALF_HEIGHT * aside)
