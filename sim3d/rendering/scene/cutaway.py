"""A cut-away: the frame and housings lose all that lies on one side of a plane."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from manifold3d import CrossSection, Manifold

from sim3d.errors import InputError
from sim3d.formats.model_file.cylinders import halves
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.parts import Look, Part
from sim3d.model.transforms import basis, moved, pose
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene.aiming import aim
from sim3d.rendering.scene.camera import Camera
from sim3d.rendering.scene.layout import Layout
from sim3d.rendering.themes import rgb
from sim3d.solids.meshes import Sketch, Surface, mesh_of, surfaces, surfaces_of
from sim3d.solids.meshing import meshed_part, posed

SECTION, _HATCHING = Look("#fff1cf"), Look("#e9c49c")
_TINT = 0.35
"""The share of its own colour in the section of a body that moves."""
_PITCH, _STROKE, _INK = 0.011, 0.0006, 0.0002
"""The hatching's spacing, width and thickness, as shares of the machine's size."""
_ALONG_SLIDES = 3
"""A plane along a slide lays a whole stroke open, and counts for this many bearings."""
_LEVEL_CUT = 0.5
"""In space a level plane counts for less, since it takes only the caps off the bearings."""
_IN_PLANE = 0.02
"""The sine of the angle within which an axis lies in a plane."""

_last_cut: WeakKeyDictionary[Part, tuple[object, list[Surface]]] = WeakKeyDictionary()
"""So that a window can cut its parts on another thread than the one that draws them."""


@dataclass(frozen=True, eq=False)
class Cutaway:
    """A body that moves is cut once, as a museum's model is, and takes its cut along."""

    layout: Layout
    planes: dict[str, Array]
    """X_BP for each body that is cut. It loses all that has z > 0 in frame P."""

    @staticmethod
    def of(layout: Layout, options: RenderOptions) -> "Cutaway":
        if not (wanted := options.cut_plane):
            return Cutaway(layout, {})
        groups = [options.section] if options.section else [(b,) for b in _housings(layout)]
        bodies = [body for group in groups for body in group]
        motion = layout.cycle if options.at is None else simulate(layout.mechanism, at=options.at)
        points = np.concatenate([layout.swept(body) for body in layout.parts])
        camera = aim(layout.laid_out, options, points, 1, layout=layout)
        axis, _ = _through_joints(layout, motion, bodies, camera, wanted.axis)
        if wanted.level is not None:
            reach = np.concatenate([_outline(layout, motion, body)[:, axis] for body in groups[0]])
            if not reach.min() < wanted.level < reach.max():
                raise InputError(
                    f"The cut {options.cut} misses {' and '.join(groups[0])}. Choose a value of "
                    f"{'xyz'[axis]} between {reach.min():.4g} and {reach.max():.4g}."
                )
        planes: dict[str, Array] = {}
        side = wanted.side or _side(camera, axis)
        for group in groups:
            # A barrel is cut along its own middle: the frame's plane could take all of it.
            if (level := wanted.level) is None or group is not groups[0]:
                _, level = _through_joints(layout, motion, group, camera, axis)
            X_WP = pose(basis(side * np.eye(3)[axis]), level * np.eye(3)[axis])
            planes |= {body: np.linalg.inv(motion.poses[body][0]) @ X_WP for body in group}
        return Cutaway(layout, planes)

    def surfaces(self, body: str) -> list[Surface]:
        """What is left of a part. A sketch is no solid, and stays whole."""
        part = self.layout.parts[body]
        if body not in self.planes or isinstance(part, Sketch):
            return surfaces(part)
        # Neighbours are hatched in opposite directions, as on a drawing.
        slant = 45 if list(self.planes).index(body) % 2 else -45
        how = self.planes[body].tobytes(), self.layout.size, slant, self._section(body)
        if (last := _last_cut.get(part)) is None or last[0] != how:
            last = _last_cut[part] = how, self._cut(body, slant)
        return last[1]

    def _cut(self, body: str, slant: float) -> list[Surface]:
        part, (normal, origin) = self.layout.parts[body], self.planes[body][:3, 2:].T
        left = meshed_part(part).trim_by_plane(tuple(-normal), -normal @ origin)
        lines = _hatching(left, self.planes[body], self.layout.size, slant)
        return [
            surface
            for solid, look in ((left, self._section(body)), (lines, _HATCHING))
            if not solid.is_empty()
            for surface in surfaces_of(solid, part, look)
        ]

    def _section(self, body: str) -> Look:
        if body == GROUND:
            return SECTION
        own, plain = rgb(self.layout.mechanism.look(body).colour), rgb(SECTION.colour)
        mixed = 255 * np.average([own, plain], axis=0, weights=[_TINT, 1 - _TINT])
        return Look(f"#{mixed.astype(np.uint8).tobytes().hex()}")

    def removes(self, body: str, p_BQ: Array) -> bool:
        if body not in self.planes:
            return False
        normal, origin = self.planes[body][:3, 2:].T
        return bool(normal @ (p_BQ - origin) > 0)


def facing_cut(layout: Layout, camera: Camera) -> str:
    """What `auto` comes to from a camera, such as -y."""
    axis, _ = _through_joints(layout, layout.cycle, _housings(layout), camera, None)
    return "-+"[_side(camera, axis) > 0] + "xyz"[axis]


def _hatching(left: Manifold, X_BP: Array, size: float, slant: float) -> Manifold:
    """Thin strokes on the faces that lie in the plane z = 0 of frame P."""
    face = posed(left, np.linalg.inv(X_BP).astype(float)).slice(-1e-6 * size).rotate(-slant)
    if face.is_empty():
        return Manifold()
    (x0, y0, x1, y1), pitch, width = face.bounds(), _PITCH * size, _STROKE * size
    stroke = np.array([(x0, 0), (x1, 0), (x1, width), (x0, width)])
    strokes = CrossSection.non_zero([stroke + np.array([0, y]) for y in np.arange(y0, y1, pitch)])
    return posed((face ^ strokes).rotate(slant).extrude(_INK * size), X_BP)


def _side(camera: Camera, axis: int) -> int:
    facing = camera.position - camera.target
    return -1 if facing[axis] < -1e-9 * np.abs(facing).max() else 1


def _housings(layout: Layout) -> tuple[str, ...]:
    """The frame, and the barrels of cylinders."""
    slides = (joint for joint in layout.mechanism.joints.values() if joint.is_slide)
    return GROUND, *(joint.bodies[0] for joint in slides if joint.bodies == halves(joint.name))


def _outline(layout: Layout, motion: Motion, body: str) -> Array:
    return moved(motion.poses[body][0], layout.outlines[body])


def _middle(layout: Layout, motion: Motion, body: str, axis: int) -> float:
    """The level that halves a part's surface, which a long pin at one side hardly moves."""
    vertices, triangles = mesh_of(layout.parts[body])
    a, b, c = moved(motion.poses[body][0], vertices)[triangles.T]
    areas, levels = np.linalg.norm(np.cross(b - a, c - a), axis=1), (a + b + c)[:, axis] / 3
    return float(np.quantile(levels, 0.5, weights=areas, method="inverted_cdf"))


def _through_joints(
    layout: Layout, motion: Motion, bodies: Sequence[str], camera: Camera, axis: int | None
) -> tuple[int, float]:
    """The axis and level of the plane that opens most bearings and slides to the camera."""
    mechanism, axes = layout.mechanism, range(3) if axis is None else [axis]
    worth = np.abs(camera.X_CW[2, :3]) + 1e-3
    if not mechanism.planar:
        worth *= 1 - (1 - _LEVEL_CUT) * np.abs(mechanism.up)

    votes = Counter[tuple[int, float]]()
    for joint in mechanism.joints.values():
        if not joint.transmits and {*joint.bodies} & {*bodies}:
            inner = joint.bodies[joint.bodies[1] != GROUND]
            X_WB = motion.poses[inner][0] @ np.linalg.inv(mechanism.frames.get(inner, np.eye(4)))
            place = moved(X_WB, np.array([mechanism.points[joint.at]]))[0]
            if mechanism.planar:  # Its points say nothing of its layers.
                place[2] = _middle(layout, motion, inner, 2)
            along = X_WB[:3, :3] @ (joint.slide or joint.axis)
            for k in axes:
                if abs(along[k]) < _IN_PLANE:
                    votes[k, round(place[k], 6)] += _ALONG_SLIDES if joint.is_slide else 1
    if votes:
        return max(votes, key=lambda plane: votes[plane] * worth[plane[0]])
    k = max(axes, key=lambda k: worth[k])
    return k, _middle(layout, motion, bodies[0], k)
