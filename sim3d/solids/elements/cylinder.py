"""A hydraulic cylinder or a damper: a barrel, and a piston on a bright rod."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import Array, Z
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.model.parts import Piece
from sim3d.model.transforms import pose, unit
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.primitives import Solid, Span, bent_bar, cylinder, ring, union

# In radii of the bore.
_BARREL, _CAP, _ROD, _DAMPER_ROD = 1.2, 1.34, 0.58, 0.4
_END_WALL, _PISTON, _GLAND, _SPARE = 0.5, 0.7, 0.7, 0.1
_PIPE, _PIPE_OFFSET = 0.15, 1.55
_SHOWN_ROD = 0.1
"""The share of its closed length over which the rod still shows, where there is room."""
_BORE_OF_LENGTH = 0.045
_IN_LINE = 1e-6


class Cylinder(NamedTuple):
    """Two bodies that only slide on each other, between two pivots."""

    joint: Joint
    foot: str
    head: str
    """The points on which the barrel and the rod turn."""

    @property
    def barrel(self) -> str:
        return self.joint.bodies[0]

    @property
    def rod(self) -> str:
        return self.joint.bodies[1]

    def lengths(self, motion: Motion) -> Span:
        """From pivot to pivot, at its shortest and its longest."""
        foot, head = (
            motion.bodies[body].point(motion.mechanism.points[end]).p
            for body, end in ((self.barrel, self.foot), (self.rod, self.head))
        )
        written = math.dist(*(motion.mechanism.points[end] for end in (self.foot, self.head)))
        lengths = np.append(np.linalg.norm(head - foot, axis=1), written)
        return float(lengths.min()), float(lengths.max())

    def radius(self, motion: Motion, most: float) -> float:
        """Of its bore: the model's own, or else in proportion to its length, up to `most`."""
        given = motion.mechanism.styling.bores.get(self.joint.name)
        return given / 2 if given else min(_BORE_OF_LENGTH * self.lengths(motion)[0], most)


def find_cylinders(mechanism: Mechanism) -> list[Cylinder]:
    joints: dict[str, list[Joint]] = {body: [] for body in mechanism.bodies}
    for joint in mechanism.joints.values():
        for body in joint.bodies:
            joints[body].append(joint)
    found = []
    for joint in mechanism.joints.values():
        if not joint.slide or GROUND in joint.bodies or joint.freedoms > 1 + joint.turns:
            continue
        others = [[each for each in joints[body] if each is not joint] for body in joint.bodies]
        pivots = [{each.at for each in own} for own in others]
        if [*map(len, pivots)] != [1, 1] or any(each.travels for own in others for each in own):
            continue
        (foot,), (head,) = pivots
        chord = np.subtract(mechanism.points[head], mechanism.points[foot])
        off_line = np.linalg.norm(np.cross(chord, joint.slide)) >= _IN_LINE * np.linalg.norm(chord)
        is_slot = joint.turns and abs(np.dot(joint.axis, joint.slide)) < _IN_LINE
        style = mechanism.styling.slides.get(joint.name, "cylinder")
        if not off_line and not is_slot and style != "rail":
            found.append(Cylinder(joint, foot, head))
    return found


@dataclass(frozen=True, eq=False)
class CylinderSize:
    """Distances along it are from the foot, in the written pose. The layout adds the eyes."""

    foot: Array
    head: Array
    lengths: Span
    radius: float
    """Of the bore."""
    eyes: Span
    """How far from its foot and from its head the ends' own fittings reach."""
    clearance: float
    is_damper: bool = False

    @property
    def outer(self) -> float:
        """The radius within which the barrel lies, but for its pipe."""
        return _CAP * self.radius

    @property
    def reach(self) -> float:
        """The same, with its pipe."""
        return self.outer if self.is_damper else (_PIPE_OFFSET + _PIPE) * self.radius

    @property
    def rod_radius(self) -> float:
        return (_DAMPER_ROD if self.is_damper else _ROD) * self.radius

    @cached_property
    def barrel_span(self) -> Span:
        """It starts behind the foot, on trunnions, if the stroke needs that."""
        shortest, longest = self.lengths
        needed = longest - shortest + (_END_WALL + _PISTON + _GLAND + 2 * _SPARE) * self.radius
        end = shortest - self.eyes[1] - 2 * self.clearance
        end -= float(np.clip(end - self.eyes[0] - needed, 0, _SHOWN_ROD * shortest))
        if end - needed >= self.eyes[0]:
            return self.eyes[0], end
        return min(end - needed, -self.eyes[0]), end

    @property
    def on_trunnions(self) -> bool:
        return self.barrel_span[0] < 0

    def along(self, distance: float) -> Array:
        place: Array = self.foot + distance * unit(self.head - self.foot)
        return place

    def _placed(self, solid: Solid, side: Array) -> Solid:
        w = unit(self.head - self.foot)
        u = unit(side - w * (side @ w))
        return solid.placed(pose(np.column_stack([u, np.cross(w, u), w]), self.foot))

    def cavity(self, side: Array) -> Solid:
        """The bore, to cut from whatever a layout adds to a barrel on trunnions."""
        start, end = self.barrel_span
        inside = (start + _END_WALL * self.radius, end + self.radius)
        return self._placed(cylinder(Z, self.radius + self.clearance, inside), side)

    def barrel(self, side: Array) -> list[Piece]:
        """The gland, and then the barrel, with a cylinder's feed pipe towards `side`."""
        r, (start, end) = self.radius, self.barrel_span
        caps = (start, start + 2 * _END_WALL * r), (end - (_GLAND + _END_WALL) * r, end - r / 4)
        solids = [cylinder(Z, _BARREL * r, (start + r / 4, end - r / 2))]
        solids += [cylinder(Z, self.outer, span, r / 10) for span in caps]
        ports = [sum(span) / 2 for span in caps]
        if not self.is_damper and ports[1] - ports[0] > 2 * r:
            corners = [(x, 0, z) for z in ports for x in (1.15 * r, _PIPE_OFFSET * r)]
            solids.append(bent_bar([corners[k] for k in (0, 1, 3, 2)], _PIPE * r, 0.3 * r))
        radii = (self.rod_radius + self.clearance, r + self.clearance + r / 20)
        gland = ring(Z, radii, (end - _GLAND * r, end), r / 20)
        return [
            Piece("gland", self._placed(gland, side), BRIGHT),
            Piece("link", self._placed(union(solids), side) - self.cavity(side)),
        ]

    def rod(self, side: Array, short_of_head: float) -> list[Piece]:
        """The rod, which ends that far from the head's centre, and then its piston."""
        r, length = self.radius, math.dist(self.foot, self.head)
        back = self.barrel_span[0] + (_END_WALL + _SPARE) * r + length - self.lengths[0]
        rod = cylinder(Z, self.rod_radius, (back + _PISTON * r / 4, length - short_of_head))
        piston = cylinder(Z, r, (back, back + _PISTON * r), r / 20)
        return [
            Piece("rod", self._placed(rod, side), BRIGHT),
            Piece("piston", self._placed(piston, side), BRIGHT),
        ]
