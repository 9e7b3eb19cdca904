"""The things drawn over a machine to explain it: curves, dots, arrows and text."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TypeAlias

import numpy as np

from sim3d.model.arrays import Array, Z
from sim3d.model.motion import Motion
from sim3d.model.parts import Look, Part, Piece, Prop
from sim3d.model.transforms import basis, pose
from sim3d.rendering.scene.actors import Actor, Curve, Role, place
from sim3d.rendering.scene.lettering import Text
from sim3d.solids.meshes import Surface, surfaces
from sim3d.solids.primitives import FEW_SEGMENTS, Solid, ball, cylinder, turned

Follow: TypeAlias = Callable[[Motion], Array]
"""Gives a place or a vector (n, 3) for each sample of a motion."""

_HEAD_RADIUS, _HEAD_LENGTH = 2.6, 7.0
"""An arrow's head, in radii of its shaft."""


@dataclass(frozen=True, eq=False)
class Mark:
    """Actors, with the places they follow."""

    actors: tuple[Actor, ...]
    follows: tuple[Follow, ...] = ()
    move: Callable[..., None] | None = None
    """Takes one vector from each of `follows`. None for a mark that stands still."""
    extent: Array = field(default_factory=lambda: np.empty((0, 3)))
    """Points that the camera must see for it."""
    curves: tuple[Curve, ...] = ()
    texts: tuple[Text, ...] = ()


def _surface(solid: Solid) -> Surface:
    return surfaces(Part((Piece("mark", solid),)))[0]


def curve(points: Array, radius: float, colour: str) -> Mark:
    """A wire through the points."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    centres = points[np.append(True, steps > radius * 1e-3)]
    if len(centres) < 2:
        return Mark(())
    return Mark((), extent=points, curves=(Curve(centres, radius, colour),))


def dot(where: Follow, radius: float, colour: str) -> Mark:
    actor = Actor(_surface(ball(radius, segments=FEW_SEGMENTS)), Look(colour), "mark")
    return Mark((actor,), (where,), lambda p: place(actor, pose(np.eye(3), p)))


def scenery(prop: Prop) -> Mark:
    (surface,) = surfaces(prop.part)
    assert surface.look
    actor, poses = Actor(surface, surface.look), prop.poses
    if poses is None:
        return Mark((actor,))
    return Mark((actor,), (lambda motion: poses(motion["drive"]),), partial(place, actor))


def arrow(
    tail: Follow, vector: Follow, cycle: Motion, radius: float, colour: str, *, in_front: bool
) -> Mark:
    """An arrow whose head keeps its size, until the arrow is too short to carry it."""
    head_length = _HEAD_LENGTH * radius
    cone = turned(
        Z, [(0, -head_length), (_HEAD_RADIUS * radius, -head_length), (0, 0)], segments=FEW_SEGMENTS
    )
    rod = cylinder(Z, radius, (0, 1), segments=FEW_SEGMENTS)
    role: Role = "in front" if in_front else "mark"
    shaft, head = (Actor(_surface(s), Look(colour), role) for s in (rod, cone))

    def move(start: Array, along: Array) -> None:
        length = float(np.linalg.norm(along))
        shaft.visible = head.visible = length > radius / 4
        if head.visible:
            shrink = min(1.0, length / (1.5 * head_length))
            R = basis(along)
            place(shaft, pose(R * [shrink, shrink, length - shrink * head_length], start))
            place(head, pose(R * shrink, start + along))

    return Mark((shaft, head), (tail, vector), move, tail(cycle) + vector(cycle))


def tag(words: str, where: Follow, scale: float, colour: str, backing: str | None) -> Mark:
    """Text that faces the viewer and follows a place."""
    text = Text(words, colour, backing, scale)
    return Mark((), (where,), partial(setattr, text, "at"), texts=(text,))


def caption(words: str, line: int, colour: str) -> Mark:
    """A line of the key in the lower left corner, counted upwards."""
    return Mark((), texts=(Text(words, colour, line=line),))
