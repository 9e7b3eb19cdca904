"""Where the camera stands."""

import numpy as np

from sim3d.errors import InputError
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import Array, as_vector
from sim3d.model.mechanism import Mechanism
from sim3d.model.memo import remembered
from sim3d.model.transforms import rotation, unit
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene.camera import HALF_HEIGHT, Camera
from sim3d.rendering.scene.layout import Layout
from sim3d.rendering.scene.visibility import POSES, picture_axes
from sim3d.solids.assembly import parts_of

_FILL = 0.94
"""The share of the picture's width or height that the motion takes."""

VIEWS = {"front": (0, 0), "side": (90, 0), "top": (0, 90), "bottom": (0, -90)}


def _iso(mechanism: Mechanism, layout: Layout | None) -> tuple[float, float]:
    if layout:
        return layout.viewpoint
    return mechanism.viewpoint or remembered(
        mechanism, _iso, lambda twin: Layout(parts_of(twin), simulate(twin, 2 * POSES)).viewpoint
    )


def _bearing(mechanism: Mechanism, options: RenderOptions, layout: Layout | None) -> Array:
    azimuth, elevation = options.azimuth, options.elevation
    if azimuth is None or elevation is None:
        named = VIEWS.get(options.view) or _iso(mechanism, layout)
        azimuth = named[0] if azimuth is None else azimuth
        elevation = named[1] if elevation is None else elevation
    return picture_axes(mechanism.up, azimuth, elevation)


def _framing(points: Array, aspect: float, orthographic: bool) -> tuple[Array, float]:
    """The target and distance that just fit points given along the picture's own axes."""
    slopes = _FILL * HALF_HEIGHT * np.array([aspect, 1])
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


def aim(
    mechanism: Mechanism,
    options: RenderOptions,
    points: Array,
    aspect: float,
    *,
    layout: Layout | None = None,
) -> Camera:
    """The camera that the options ask for. Unless it is a free one, it sees all of `points`.

    Given a `layout`, the `iso` view is measured on that, and no other parts need be made.
    """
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
        axes = _bearing(mechanism, options, layout)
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
