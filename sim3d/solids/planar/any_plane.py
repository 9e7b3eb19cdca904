"""A linkage in some other plane than x-y, turned so that it can be laid out as a planar one.

W is the model's frame, and P the one in which its hinges lie along z.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sim3d.model.arrays import Array, Vector, X, Y, Z, as_vector
from sim3d.model.joints import Joint
from sim3d.model.joints.keys import DIRECTION, keys_of
from sim3d.model.mechanism import Mechanism
from sim3d.model.parts import Assembly, Part, Piece
from sim3d.model.transforms import basis, pose, rotation, unit

_ROUNDING = 1e-9
_USUAL_VIEW = (22.0, 16.0)


class Turned(NamedTuple):
    mechanism: Mechanism
    R_WP: Array


def _direction(vector: ArrayLike, R_WP: Array) -> Vector:
    turned = np.asarray(vector) @ R_WP
    return as_vector(unit(np.where(np.abs(turned) < _ROUNDING, 0, turned)))


def _joint(joint: Joint, R_WP: Array) -> Joint:
    words = [word for word, key in keys_of(type(joint)).items() if key.kind is DIRECTION]
    given = {
        word: value for word in ("axis", *words) if (value := getattr(joint, word)) is not None
    }
    turned: dict[str, Any] = {word: _direction(value, R_WP) for word, value in given.items()}
    return replace(joint, **turned)


def _towards(viewpoint: tuple[float, float], up: Vector) -> Array:
    """The way to a viewer at that azimuth and elevation."""
    azimuth, elevation = np.radians(viewpoint)
    way: Array = rotation(up, azimuth) @ rotation(X, -elevation) @ np.cross(X, up)
    return way


def _viewpoint(way: Array, up: Vector) -> tuple[float, float]:
    angles = np.arctan2(way[0], way @ np.cross(X, up)), np.arcsin(np.clip(way @ up, -1, 1))
    azimuth, elevation = np.degrees(angles).round(6).tolist()
    return azimuth, elevation


def in_its_plane(mechanism: Mechanism) -> Turned | None:
    """The mechanism in frame P, with y up or lying flat. None if it keeps to no plane."""
    if mechanism.planar:
        return Turned(mechanism, np.eye(3))
    hinge = next((joint for joint in mechanism.joints.values() if joint.is_hinge), None)
    if not hinge or any(drive.point for drive in mechanism.drives):
        return None
    up, normal = np.array(mechanism.up), np.array(hinge.axis)
    lies_flat = abs(normal @ up) > 1 - _ROUNDING
    front = up if lies_flat else _towards(mechanism.viewpoint or _USUAL_VIEW, mechanism.up)
    normal *= 1 if normal @ front >= 0 else -1
    y = basis(normal)[:, 1] if lies_flat else unit(up - normal * (up @ normal))
    R_WP = np.column_stack([np.cross(y, normal), y, normal])
    joints = {name: _joint(joint, R_WP) for name, joint in mechanism.joints.items()}
    if not all(joint.keeps_to_plane for joint in joints.values()):
        return None

    def place(p_WQ: Vector) -> Vector:
        return as_vector(p_WQ @ R_WP)

    shapes = tuple(
        replace(
            shape,
            at=place(shape.at),
            axis=_direction(shape.axis, R_WP),
            corners=tuple(map(place, shape.corners)),
            size=as_vector(np.abs(R_WP.T) @ shape.size),
        )
        for shape in mechanism.styling.shapes
    )
    upward, view = Z if lies_flat else Y, mechanism.viewpoint
    turned = replace(
        mechanism,
        points={name: place(at) for name, at in mechanism.points.items()},
        joints=joints,
        upward=upward,
        viewpoint=view and _viewpoint(_towards(view, mechanism.up) @ R_WP, upward),
        styling=replace(mechanism.styling, shapes=shapes),
    )
    return Turned(turned, R_WP)


def turned_back(made: Assembly, turned: Turned, up: Vector) -> Assembly:
    """An assembly of frame P in the model's own frame, where `up` is up."""
    R_WP, X_WP = turned.R_WP, pose(turned.R_WP)
    if (np.eye(3) == R_WP).all():
        return made

    def moved(piece: Piece) -> Piece:
        return replace(
            piece, solid=piece.solid.placed(X_WP), lid=piece.lid and piece.lid.placed(X_WP)
        )

    struts = tuple(each.placed(X_WP) for each in made.struts)
    belts = tuple(each.placed(X_WP) for each in made.belts)
    way = R_WP @ _towards(made.viewpoint or _USUAL_VIEW, turned.mechanism.up)
    parts = {body: Part(tuple(map(moved, part.pieces))) for body, part in made.parts.items()}
    return replace(made, parts=parts, struts=struts, belts=belts, viewpoint=_viewpoint(way, up))
