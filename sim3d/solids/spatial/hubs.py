"""The road wheel that a suspension's hard points imply: its centre and its contact patch."""

from collections.abc import Sequence

import numpy as np

from sim3d.model.arrays import as_vector
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.styling import Shape
from sim3d.model.transforms import unit

_PLUMB, _TREAD = 0.98, 0.6
"""A wheel's least cosine from the vertical, and its width over its radius."""


def implied_wheel(mechanism: Mechanism, body: str, joints: Sequence[Joint]) -> Shape | None:
    """One whose centre is a free point of a hub carrier, plumb above the model's lowest point."""
    names = [p for p in mechanism.bodies[body] if all(joint.at != p for joint in joints)]
    if len(names) < 2:
        return None
    up, middle = (
        np.array(mechanism.up),
        np.mean([mechanism.points[joint.at] for joint in joints], 0),
    )
    free = sorted((np.array(mechanism.points[p]) for p in names), key=lambda p: float(p @ up))
    patch, *others = free
    centre = min(others, key=lambda p: float(np.linalg.norm(np.cross(p - patch, up))))
    radius = float(np.linalg.norm(centre - patch))
    lowest = min(float(up @ place) for place in mechanism.points.values())
    if (centre - patch) @ up <= _PLUMB * radius or patch @ up > lowest:
        return None
    # A suspension's links come in from the side. A robot's come from above, or all round.
    fixed = [mechanism.points[j.at] for j in mechanism.joints.values() if GROUND in j.bodies]
    outward = middle - np.mean(fixed, axis=0)
    if np.linalg.norm(np.cross(outward, up)) <= abs(outward @ up):
        return None
    spokes = [p - centre for p in others if abs((p - centre) @ up) < np.linalg.norm(p - centre) / 4]
    level = outward - up * (outward @ up)
    nearest = np.eye(3)[np.argmax(np.abs(unit(level)).round(6))]
    axis = unit(max(spokes, key=lambda s: abs(float(unit(s) @ level)), default=nearest))
    axis *= np.sign(axis @ level) or 1
    at, width = as_vector(centre), _TREAD * radius
    return Shape(body=body, type="wheel", at=at, axis=as_vector(axis), radius=radius, width=width)
