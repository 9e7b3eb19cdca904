"""The things drawn over a machine to explain it: curves, dots, arrows and text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import TypeAlias

import numpy as np

from sim3d.model.arrays import TURN, Array, Y, Z
from sim3d.model.motion import Motion
from sim3d.model.parts import Look, Part, Piece, Prop
from sim3d.model.transforms import basis, moved, pose, rotation
from sim3d.rendering.scene.actors import Actor, Curve, Role, place
from sim3d.rendering.scene.key import FULL_SWEEP, Scale
from sim3d.rendering.scene.labels import Label
from sim3d.solids.meshes import Surface, surfaces
from sim3d.solids.primitives import FEW_SEGMENTS, Solid, ball, cylinder, turned

Follow: TypeAlias = Callable[[Motion], Array]
"""Gives a place or a vector (n, 3) for each sample of a motion."""

_HEAD_RADIUS, _HEAD_LENGTH = 2.5, 5.6
"""An arrow's head, in radii of its shaft."""
_ARCS = 5
"""A curved arrow has arcs of so many lengths, each half the last."""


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
    labels: tuple[Label, ...] = ()
    key: tuple[Scale | str, ...] = ()
    """Its entries in the key."""


@lru_cache(maxsize=64)
def surface_of(solid: Solid) -> Surface:
    return surfaces(Part((Piece("mark", solid),)))[0]


def merged(several: Sequence[Surface]) -> Surface:
    firsts = np.cumsum([0, *(len(each.vertices) for each in several)])
    return Surface(
        None,
        np.concatenate([each.vertices for each in several]),
        np.concatenate([each.normals for each in several]),
        np.concatenate([each.triangles + k for each, k in zip(several, firsts, strict=False)]),
    )


def arc(radius: float, wire: float, sweep: float, sides: int = 12) -> Surface:
    """A round wire, bent about z from the x axis on."""
    circle = radius + wire * np.exp(1j * TURN * np.arange(sides) / sides)
    return surface_of(turned(Z, [(p.real, p.imag) for p in circle], degrees=np.degrees(sweep)))


def _cone(radius: float) -> Surface:
    """The head for a shaft of that radius, with its tip at the origin and pointing along z."""
    back = -_HEAD_LENGTH * radius
    profile = [(0, back), (_HEAD_RADIUS * radius, back), (0, 0)]
    return surface_of(turned(Z, profile, segments=FEW_SEGMENTS))


def curve(points: Array, radius: float, colour: str) -> Mark:
    """A wire through the points."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    centres = points[np.append(True, steps > radius * 1e-3)]
    if len(centres) < 2:
        return Mark(())
    return Mark((), extent=points, curves=(Curve(centres, radius, colour),))


def dot(where: Follow, radius: float, colour: str) -> Mark:
    actor = Actor(surface_of(ball(radius, segments=FEW_SEGMENTS)), Look(colour), "mark")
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
    rod = surface_of(cylinder(Z, radius, (0, 1), segments=FEW_SEGMENTS))
    role: Role = "in front" if in_front else "mark"
    shaft, head = (Actor(s, Look(colour), role) for s in (rod, _cone(radius)))

    def move(start: Array, along: Array) -> None:
        length = float(np.linalg.norm(along))
        shaft.visible = head.visible = length > radius / 4
        if head.visible:
            shrink = min(1.0, length / (1.5 * head_length))
            R = basis(along)
            place(shaft, pose(R * [shrink, shrink, length - shrink * head_length], start))
            place(head, pose(R * shrink, start + along))

    return Mark((shaft, head), (tail, vector), move, tail(cycle) + vector(cycle))


def curved_arrow(
    frame: Follow, sweep: Follow, cycle: Motion, bend: float, radius: float, colour: str
) -> Mark:
    """An arrow round the z axis of a moving frame, from its x axis on through a signed angle.

    Meshes are rigid, so its shaft is two equal arcs that overlap as much as need be.
    """
    look, head_turn = Look(colour), float(np.arctan(_HEAD_LENGTH * radius / bend))
    turns = FULL_SWEEP / 2 ** np.arange(1, _ARCS + 1)
    arcs = [arc(bend, radius, turn) for turn in turns]
    pairs = [[Actor(each, look, "in front") for _ in range(2)] for each in arcs]
    head = Actor(_cone(radius), look, "in front")
    actors = (head, *(actor for pair in pairs for actor in pair))

    def move(X_WF: Array, signed: float) -> None:
        X_WF = X_WF * (1, -1, -1, 1) if signed < 0 else X_WF
        place(track, X_WF)
        shrink = min(1.0, abs(signed) / head_turn)
        shaft = abs(signed) - shrink * head_turn
        X_WE = X_WF @ pose(rotation(Z, shaft))
        for actor in actors:
            actor.visible = False
        for turn, (first, last) in zip(turns, pairs, strict=True):
            if turn <= shaft:
                first.visible = last.visible = True
                place(first, X_WF)
                place(last, X_WF @ pose(rotation(Z, shaft - turn)))
                break
        if shrink > 0.05:
            head.visible = True
            way = rotation(Z, shrink * head_turn / 3) @ Y
            tip = (bend, 0, 0) + shrink * (_HEAD_LENGTH - 0.3) * radius * way
            place(head, X_WE @ pose(shrink * basis(way), tip))

    # A fine line all round makes even a short arrow read as a turn.
    track = Actor(arc(bend, radius / 7, TURN, 6), look, "in front")
    ring = (bend + _HEAD_RADIUS * radius) * rotation(Z, TURN * np.arange(12) / 12)[:, :, 0]
    extent = moved(frame(cycle)[:: max(1, cycle.samples // 12)], ring).reshape(-1, 3)
    return Mark((track, *actors), (frame, sweep), move, extent)
