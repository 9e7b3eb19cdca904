"""Where the camera stands."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import Array, Vector, X, as_vector
from sim3d.model.mechanism import Mechanism
from sim3d.model.transforms import pose, rotation, unit
from sim3d.rendering.options import RenderOptions
from sim3d.solids.assembly import assembly_of

VIEW_ANGLE = 22.0
"""Degrees from the bottom of the picture to its top: a long lens, which distorts little."""
_HALF_HEIGHT = np.tan(np.radians(VIEW_ANGLE / 2))
_FILL = 0.9
"""The share of the picture's width or height that the motion takes."""

_VIEWS = {"front": (0, 0), "side": (90, 0), "top": (0, 90), "bottom": (0, -90)}
_PLANAR_ISO, _SPATIAL_ISO = (22, 16), (35, 24)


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
        return float(np.linalg.norm(self.position - self.target) * _HALF_HEIGHT)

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
        half_height = self.half_height if self.orthographic else local[:, 2:] * _HALF_HEIGHT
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
        scale = 1 / (self.half_height if self.orthographic else _HALF_HEIGHT)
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
        return self.position, unit(self._axes[:, 2] + _HALF_HEIGHT * aside)


def _bearing(mechanism: Mechanism, options: RenderOptions) -> Array:
    """The picture's right, its up and the way to the camera, as the rows of a matrix."""
    iso = mechanism.viewpoint or assembly_of(mechanism).viewpoint
    iso = iso or (_PLANAR_ISO if mechanism.planar else _SPATIAL_ISO)
    azimuth, elevation = _VIEWS.get(options.view, iso)
    azimuth = azimuth if options.azimuth is None else options.azimuth
    elevation = elevation if options.elevation is None else options.elevation
    R = rotation(mechanism.up, np.radians(azimuth)) @ rotation(X, -np.radians(elevation))
    front: Array = np.array([X, mechanism.up, np.cross(X, mechanism.up)])
    return front @ R.T


def _framing(points: Array, aspect: float, orthographic: bool) -> tuple[Array, float]:
    """The target and distance that just fit points given along the picture's own axes."""
    slopes = _FILL * _HALF_HEIGHT * np.array([aspect, 1])
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    across, depth = points[:, :2], points[:, 2:] - middle[2]
    if orthographic:
        return middle, float((np.ptp(across, axis=0) / 2 / slopes).max())
    # Push the four sides of the viewing pyramid in until each touches a point.
    high, low = (across + slopes * depth).max(axis=0), (across - slopes * depth).min(axis=0)
    return np.append((high + low) / 2, middle[2]), float(((high - low) / 2 / slopes).max())


def _all_round(points: Array, up: Array) -> Array:
    """Points that hold the given ones however they are turned about the vertical."""
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    turns = rotation(as_vector(up), np.linspace(0, 2 * np.pi, 24, endpoint=False))
    return np.concatenate([(points - middle) @ R.T + middle for R in turns])


def aim(mechanism: Mechanism, options: RenderOptions, points: Array, aspect: float) -> Camera:
    """The camera that the options ask for. Unless it is a free one, it sees all of `points`."""
    up = np.array(mechanism.up)
    if numbers := options.camera_numbers:
        position, target = np.array(numbers[:3]), np.array(numbers[3:6])
        up = np.array(numbers[6:] or up)
        if np.linalg.norm(np.cross(unit(position - target), up)) <= 1e-9 * np.linalg.norm(up):
            raise InputError(
                "The camera looks along its own up direction. Add three numbers for another up."
            )
        offset = position - target
    else:
        axes = _bearing(mechanism, options)
        seen = _all_round(points, up) if options.orbit else points
        local, distance = _framing(seen @ axes.T, aspect, options.orthographic)
        target, offset, up = local @ axes, distance * axes[2], axes[1]
        if options.orbit:
            # Slide the target along the line of sight onto the vertical that the orbit is about.
            middle = (points.min(axis=0) + points.max(axis=0)) / 2
            level = axes[2] - (axes[2] @ mechanism.up) * np.array(mechanism.up)
            shift = axes[2] * ((middle - target) @ level) / max(level @ level, 1e-9)
            target, offset = target + shift, offset - (0 if options.orthographic else shift)
    return Camera(target + offset, target, up, options.orthographic).zoomed(options.zoom)
