"""Parts stretched from one mechanism's dimensions to another's, to stand in while it is laid out.

Each joint and point of a body carries what lies nearest it, as a bone carries skin. So bosses and
pins keep their shape and stay on their joints, and the bars between them take up the change.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sim3d.cancellation import checkpoint
from sim3d.model.arrays import ORIGIN, Array, Vector, as_vector
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.parts import Assembly, Part, Piece
from sim3d.model.transforms import cross, dot, exponential, moved, unit
from sim3d.solids.meshes import Sketch, Surface, mesh_of, outermost
from sim3d.solids.primitives import FEW_SEGMENTS, ball, cylinder
from sim3d.solids.sketching import sketch_of

_NEAR = 1e-3
"""As a share of the mechanism's size: handles so near to a place have equal holds on it."""
_GUIDE = "guide of "
_ROD = 0.015
"""The radius of a new body's rods, as a share of the mechanism's size."""


class _Handle(NamedTuple):
    """A place of a body in the written pose, and the line along which it reaches, if any."""

    at: Vector
    axis: Vector


def _handles(mechanism: Mechanism, body: str) -> dict[str, _Handle]:
    handles = {name: _Handle(mechanism.points[name], ORIGIN) for name in mechanism.bodies[body]}
    for joint in mechanism.joints.values():
        at, is_guide = mechanism.points[joint.at], joint.travels and body == joint.bodies[0]
        if is_guide and joint.slide and body != GROUND:
            handles[f"{_GUIDE}{joint.name}"] = _Handle(at, joint.slide)
        elif body in joint.bodies and not is_guide and (joint.turns or joint.slide):
            is_pin = mechanism.planar and joint.turns
            if not is_pin or joint.at not in handles:
                handles[joint.at] = _Handle(at, ORIGIN if is_pin else joint.axis)
    return handles


def _best_turn(before: Array, after: Array) -> Array:
    """The least rotation that best takes some vectors to others (Kabsch's method)."""
    spread = after.T @ before
    U, _, V = np.linalg.svd(spread + (1e-6 * np.abs(spread).max() or 1) * np.eye(3))
    U[:, 2] *= np.sign(np.linalg.det(U @ V))
    R: Array = U @ V
    return R


class _Skin:
    """A body's sketch, and how strongly each of its handles holds each vertex."""

    def __init__(self, mechanism: Mechanism, body: str, sketch: Sketch) -> None:
        self.body, self.sketch, self.size = body, sketch, mechanism.size
        self.handles = _handles(mechanism, body)
        self._seen = np.array([[1], [1], [not mechanism.planar]])
        self._guides = np.array([name.startswith(_GUIDE) for name in self.handles], bool)
        self.X_WB = mechanism.frames.get(body, np.eye(4))
        self.at, self.axes = np.reshape([*self.handles.values()], (-1, 2, 3)).swapaxes(0, 1)

    def holds(self, p_WQ: Array) -> Array:
        """For each handle and place, a share that falls with the fourth power of distance."""
        arms = (p_WQ.T - self.at[..., None]) * self._seen
        squares = np.einsum("kin,kin->kn", arms, arms) - (self.axes[:, None] @ arms)[:, 0] ** 2
        grips = 1 / (squares / self.size**2 + _NEAR**2) ** 2
        shares: Array = grips / grips.sum(axis=0)
        return shares

    @cached_property
    def bound(self) -> tuple[list[tuple[Array, Array]], list[int]]:
        """For each surface, the terms whose sums are its vertices and its normals."""
        terms = []
        for surface, anchors in zip(self.sketch.surfaces, self.sketch.anchors, strict=True):
            holds, count = self.holds(moved(self.X_WB, anchors))[:, None], len(anchors)
            places = holds * np.vstack([surface.vertices.T, np.ones(count)])
            normals = holds * surface.normals.T
            terms.append((places.reshape(-1, count).T, normals.reshape(-1, count).T))
        return terms, outermost(mesh_of(self.sketch).vertices).tolist()

    def moves(self, mechanism: Mechanism) -> Array | None:
        """How each handle moves in the world, as (k, 4, 4). None if the body is another now."""
        handles = _handles(mechanism, self.body) if self.body in mechanism.bodies else {}
        if not handles or handles.keys() != self.handles.keys():
            return None
        at, axes = np.array([handles[name] for name in self.handles]).swapaxes(0, 1)
        R, fixed = np.eye(3), ~self._guides | self._guides.all()
        before, after = self.at - self.at[fixed].mean(axis=0), at - at[fixed].mean(axis=0)
        if self.body != GROUND:
            upright = self.size * (1 - self._seen.T)
            R = _best_turn(
                np.vstack([before[fixed], self.size * self.axes[fixed], upright]),
                np.vstack([after[fixed], self.size * axes[fixed], upright]),
            )
        # A guide is a whole line, wherever its slider stands on it.
        at = at + (self._guides * dot(before @ R.T - after, axes))[:, None] * axes
        turned = self.axes @ R.T
        tilts = cross(turned, axes)
        sines = np.sqrt(dot(tilts, tilts))
        tilts *= (np.arctan2(sines, dot(turned, axes)) / np.maximum(sines, 1e-12))[:, None]
        moves = np.tile(np.eye(4), (len(at), 1, 1))
        moves[:, :3, :3] = exponential(tilts) @ R
        moves[:, :3, 3] = at - (moves[:, :3, :3] @ self.at[..., None])[..., 0]
        return moves

    def refitted(self, moves: Array, X_WB: Array) -> Sketch:
        """`X_WB` is the body's new frame."""
        moves = np.linalg.inv(X_WB) @ moves @ self.X_WB
        if np.abs(moves - np.eye(4)).max() < 1e-12 * max(self.size, 1):
            return self.sketch
        rows, (terms, outer) = moves[:, :3].swapaxes(1, 2), self.bound
        of_places, of_normals = rows.reshape(-1, 3), rows[:, :3].reshape(-1, 3)
        surfaces = [
            Surface(old.look, places @ of_places, normals @ of_normals, old.triangles)
            for old, (places, normals) in zip(self.sketch.surfaces, terms, strict=True)
        ]
        vertices = np.concatenate([np.empty((0, 3)), *(each.vertices for each in surfaces)])
        return replace(self.sketch, surfaces=surfaces, outline=vertices[outer])


def _rods(mechanism: Mechanism, body: str) -> Iterator[Piece]:
    """A ball at each handle, on a rod from their middle."""
    places = np.array([each.at for each in _handles(mechanism, body).values()] or [ORIGIN])
    places = moved(np.linalg.inv(mechanism.frames.get(body, np.eye(4))).astype(float), places)
    middle, radius = places.mean(axis=0), _ROD * mechanism.size
    for place in places:
        yield Piece("ball", ball(1.5 * radius, place, FEW_SEGMENTS))
        if (length := float(np.linalg.norm(place - middle))) > radius:
            way = unit(place - middle)
            yield Piece("rod", cylinder(way, radius, (0, length), 0, middle, FEW_SEGMENTS))


class Pattern:
    """A mechanism that has been laid out, from which stand-ins for others are made."""

    def __init__(
        self, mechanism: Mechanism, assembly: Assembly, sketches: Mapping[str, Sketch]
    ) -> None:
        self.mechanism, self._assembly = mechanism, assembly
        self._skins = {body: _Skin(mechanism, body, each) for body, each in sketches.items()}

    def prepare(self) -> None:
        """Do now what the first stand-in would otherwise wait for."""
        for skin in self._skins.values():
            checkpoint()
            _ = skin.bound

    def refitted(self, mechanism: Mechanism) -> Assembly:
        """A body that the pattern lacks is made of plain rods."""
        moves = {body: skin.moves(mechanism) for body, skin in self._skins.items()}
        parts: dict[str, Part] = {}
        for body in mechanism.bodies:
            skin = self._skins.get(body)
            if skin and (move := moves[body]) is not None:
                parts[body] = skin.refitted(move, mechanism.frames.get(body, np.eye(4)))
            elif skin and not (skin.handles and mechanism.bodies[body]):
                parts[body] = skin.sketch
            else:
                parts[body] = sketch_of(Part(tuple(_rods(mechanism, body))))

        def carried(body: str, place: Vector) -> Vector:
            if (move := moves.get(body)) is None:
                return place
            holds = self._skins[body].holds(np.array([place]))[:, 0]
            return as_vector(holds @ (move[:, :3] @ (*place, 1)))

        def both(bodies: tuple[str, str], ends: tuple[Vector, Vector]) -> tuple[Vector, Vector]:
            return carried(bodies[0], ends[0]), carried(bodies[1], ends[1])

        struts = [each for each in self._assembly.struts if {*each.bodies} <= parts.keys()]
        kept = {(joint.name, joint.type, *joint.bodies) for joint in mechanism.joints.values()}
        belts = [b for b in self._assembly.belts if (b.joint, "belt", *b.bodies) in kept]
        return replace(
            self._assembly,
            parts=parts,
            struts=tuple(replace(each, ends=both(each.bodies, each.ends)) for each in struts),
            belts=tuple(replace(each, centres=both(each.bodies, each.centres)) for each in belts),
        )
