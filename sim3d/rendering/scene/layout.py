"""Where things stand in a scene: the parts through a cycle, together or moved apart."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sim3d.model.arrays import Array, Vector, X, Z, as_vector
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.model.parts import Assembly, Part
from sim3d.model.transforms import moved
from sim3d.rendering.scene.visibility import best_view
from sim3d.solids.assembly import assembly_of
from sim3d.solids.meshes import front_of, outlines

_POSES_SWEPT = 36
_GAP = 0.05
"""Between parts moved apart, as a share of the machine's size."""


@dataclass(frozen=True, eq=False)
class Layout:
    parts: Mapping[str, Part]
    cycle: Motion
    exploded: bool = False
    stand_in: "tuple[Layout, Assembly] | None" = None
    """Until the mechanism is laid out: an earlier layout, and its assembly refitted."""

    @property
    def mechanism(self) -> Mechanism:
        return self.cycle.mechanism

    @property
    def laid_out(self) -> Mechanism:
        """Whose scenery and viewpoint to show, since they can be had at once."""
        return self.stand_in[0].mechanism if self.stand_in else self.mechanism

    @property
    def assembly(self) -> Assembly:
        return self.stand_in[1] if self.stand_in else assembly_of(self.mechanism)

    @cached_property
    def viewpoint(self) -> tuple[float, float]:
        """The azimuth and elevation of the `iso` view."""
        if self.stand_in:
            return self.stand_in[0].viewpoint
        return self.laid_out.viewpoint or best_view(self.parts, self.cycle, self.assembly.viewpoint)

    @cached_property
    def outlines(self) -> dict[str, Array]:
        return outlines(self.parts)

    @cached_property
    def _swept(self) -> dict[str, Array]:
        some = slice(None, None, max(1, self.cycle.samples // _POSES_SWEPT))
        return {
            body: moved(self.cycle.poses[body][0 if body == GROUND else some], points).reshape(
                -1, 3
            )
            for body, points in self.outlines.items()
        }

    def swept(self, body: str) -> Array:
        """Points that enclose a part wherever it goes."""
        return self._swept[body] + self.offsets[body]

    @cached_property
    def _boxes(self) -> dict[str, Array]:
        return {
            body: np.array([(x.min(), x.max()) for x in p.T]).T for body, p in self._swept.items()
        }

    @cached_property
    def size(self) -> float:
        """The diagonal of the box in which the assembled machine moves."""
        return float(np.linalg.norm(np.ptp(np.concatenate(list(self._boxes.values())), axis=0)))

    @cached_property
    def offsets(self) -> dict[str, Array]:
        """How far each part is moved: along one axis, until its whole sweep clears the others."""
        if not self.exploded:
            return {body: np.zeros(3) for body in self.parts}
        boxes, gap = self._boxes, _GAP * self.size
        if self.mechanism.planar:
            order = sorted(boxes, key=lambda body: (body != GROUND, boxes[body][:, 2].mean()))
        else:
            order = sorted(boxes, key=lambda b: (b == GROUND, np.ptp(boxes[b], axis=0).prod()))
        offsets: dict[str, Array] = {}
        for body in order:
            taken = [boxes[other] + offset for other, offset in offsets.items()]
            outward = (boxes[body] - boxes[order[0]]).mean(axis=0)
            moves = [
                _clearing_move(boxes[body], taken, way, gap) for way in self._ways(body, outward)
            ]
            offsets[body] = min(moves, key=lambda move: float(np.abs(move).sum()))
        return offsets

    def _ways(self, body: str, outward: Array) -> list[Array]:
        """Links come forward, a frame goes down or back, and other parts go further out."""
        up = np.array(self.mechanism.up)
        if self.mechanism.planar:
            return [np.array(Z)]
        if body == GROUND:
            return [-up, np.cross(up, X)]
        if np.abs(outward).max() < _GAP * self.size:
            return [up]
        return [np.eye(3)[np.argmax(np.abs(outward))] * np.sign(outward)]

    def pose(self, body: str, motion: Motion, sample: int) -> Array:
        X_WB: Array = motion.poses[body][sample].copy()
        X_WB[:3, 3] += self.offsets[body]
        return X_WB

    def shown_at(self, point: str) -> tuple[str, Vector]:
        """A point's body and its written place. In a flat machine that is on the front face."""
        mechanism = self.mechanism
        riders = (joint.bodies[1] for joint in mechanism.joints.values() if joint.at == point)
        body, (x, y, z) = mechanism.carriers.get(point) or next(riders), mechanism.points[point]
        if mechanism.planar:
            fronts = {}
            for name in (name for name, points in mechanism.bodies.items() if point in points):
                X_WB = mechanism.frames.get(name, np.eye(4))
                if (front := front_of(self.parts[name], X_WB, x, y)) is not None:
                    fronts[name] = front + self.offsets[name][2]
            z = max(fronts.values(), default=z + self.offsets[body][2]) - self.offsets[body][2]
        return body, (x, y, z)

    def path(self, body: str, written: Vector | Array, motion: Motion) -> Array:
        """Where a body's point is shown at each sample."""
        return motion.bodies[body].point(as_vector(written)).p + self.offsets[body]


def _clearing_move(box: Array, taken: list[Array], way: Array, gap: float) -> Array:
    axis, sign = int(np.argmax(np.abs(way))), int(way.sum())
    move = np.zeros(3)
    for other in sorted(taken, key=lambda other: sign * other[(1 - sign) // 2, axis]):
        low, high = box + move
        if (low < other[1] + gap / 2).all() and (other[0] < high + gap / 2).all():
            ahead = other[1, axis] - box[0, axis] if sign > 0 else box[1, axis] - other[0, axis]
            move[axis] = sign * (ahead + gap)
    return move
