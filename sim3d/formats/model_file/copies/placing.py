"""One copy of a model: its points, bodies and joints under our names and in our coordinates."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from sim3d.model.arrays import Array, Vector, as_vector
from sim3d.model.joints import Joint
from sim3d.model.joints.joint import Copying
from sim3d.model.joints.keys import CENTRES, DIRECTION, LENGTH, LENGTHS, POINTS, keys_of
from sim3d.model.mechanism import GROUND, METRES, Mechanism
from sim3d.model.motion import Motion
from sim3d.model.rigid import displacement

_SAME_PLACE = 1e-7
"""In sizes of the original."""


@dataclass
class Linkage:
    points: dict[str, Vector] = field(default_factory=dict)
    bodies: dict[str, tuple[str, ...]] = field(default_factory=dict)
    joints: dict[str, Joint] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Copy:
    """W is our world, and M the original's."""

    group: str
    """Its table's name."""
    number: int
    original: Mechanism
    pose: Motion | None
    """The original's motion at the one pose to take, unless that is the written one."""
    R_WM: Array
    """A rotation, or a rotation and a reflection."""
    p_WM: Vector
    units: str
    merged: Mapping[str, str]
    """Our body for each of the original's that is part of one, the ground aside."""

    @property
    def title(self) -> str:
        return f"{self.group}{self.number}"

    @cached_property
    def scale(self) -> float:
        return METRES[self.original.units] / METRES[self.units]

    @cached_property
    def handedness(self) -> float:
        """-1 for a mirror image, in which every turn about a reflected axis is the other way."""
        return float(np.sign(np.linalg.det(self.R_WM)))

    def name(self, own: str) -> str:
        return f"{self.title}_{own}"

    def body(self, own: str) -> str:
        return own if own == GROUND else self.merged.get(own) or self.name(own)

    def shares(self, own: str) -> bool:
        """Whether that body of the original is part of one of ours."""
        return own == GROUND or own in self.merged

    @cached_property
    def placements(self) -> dict[str, Array]:
        """For each body of the original, the 4x4 matrix from its written pose to its place here."""
        X_WM = np.eye(4)
        X_WM[:3, :3], X_WM[:3, 3] = self.scale * self.R_WM, self.p_WM
        return {
            body: X_WM @ displacement(self.pose.bodies[body])[0] if self.pose else X_WM
            for body in self.original.bodies
        }

    def turning(self, body: str) -> Array:
        return self.placements[body][:3, :3] / self.scale

    def place(self, body: str, written: Vector) -> Vector:
        return as_vector(self.placements[body][:3] @ (*written, 1.0))

    def direction(self, body: str, written: Vector) -> Vector:
        return as_vector(self.turning(body) @ written)

    @cached_property
    def linkage(self) -> Linkage:
        original, made = self.original, Linkage()
        holders = {joint.at: joint.bodies[1] for joint in original.joints.values()}
        holders |= original.carriers
        for point, written in original.points.items():
            made.points[self.name(point)] = self.place(holders.get(point, GROUND), written)
        for body, points in original.bodies.items():
            ours = self.body(body)
            made.bodies[ours] = (*made.bodies.get(ours, ()), *map(self.name, points))
        for joint in original.joints.values():
            made.joints[self.name(joint.name)] = self._joint(joint, made)
        return made

    def _left_on(self, body: str, point: str, made: Linkage) -> str:
        """A point that a joint takes as this body's. If the pose took it away, a new one there."""
        place = self.place(body, self.original.points[point])
        reach = _SAME_PLACE * self.scale * self.original.size
        if math.dist(place, made.points[self.name(point)]) <= reach:
            return self.name(point)
        name = self.name(f"{point}_on_{body}")
        if name not in made.points:
            made.points[name] = place
            made.bodies[self.body(body)] += (name,)
        return name

    def _joint(self, joint: Joint, made: Linkage) -> Joint:
        first, second = joint.bodies
        laws = self.pose.laws if self.pose else {}
        s = float(laws[joint.name][0]) if joint.name in laws else 0
        joint = joint.copied(
            Copying(self.original, self.turning(first), self.handedness, self.scale, s)
        )
        keys: dict[str, Any] = {}
        for word, (kind, _) in keys_of(type(joint)).items():
            value = getattr(joint, word)
            if value is None:
                continue
            if kind is DIRECTION:
                # Reversed in a mirror, so that the joint's angle is the original's.
                sign = self.handedness if word.startswith("axis") and value != joint.slide else 1
                body = second if word.endswith("2") or word in joint.on_second else first
                keys[word] = self.direction(body, as_vector(sign * np.array(value)))
            elif kind is LENGTH:
                keys[word] = self.scale * value
            elif kind is LENGTHS:
                keys[word] = tuple(self.scale * each for each in value)
            elif kind is CENTRES:
                pairs = zip(joint.bodies, value, strict=True)
                keys[word] = tuple(self._left_on(body, point, made) for body, point in pairs)
            elif kind is POINTS:
                keys[word] = tuple(self._left_on(first, point, made) for point in value)
        holder = first if "at" in joint.on_first else second
        at = self.name(joint.at) if joint.is_slide else self._left_on(holder, joint.at, made)
        bodies = self.body(first), self.body(second)
        return replace(joint, name=self.name(joint.name), bodies=bodies, at=at, **keys)
