"""A disc cam, which is the first body, and its follower with a roller or a flat face.

The cam is cut to give the follower its `motion`. The laws' parameter is the cam's angle on the
frame that carries both. A roller's centre keeps to the cam's pitch curve, as a pin does to a slot.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import Array, Complex, Coordinate, as_vector
from sim3d.model.equations import Equation, Law, angle, height
from sim3d.model.followers import Follower, Touch
from sim3d.model.joints.joint import Copying, Geometry, Joint
from sim3d.model.joints.keys import OptionalDirection, OptionalLength, Segments
from sim3d.model.joints.reports import LawColumn, Measure
from sim3d.model.joints.transmission import PARALLEL, SAME_PLACE
from sim3d.model.lift import boundaries, check_segments, lift
from sim3d.model.ratios import Ratio
from sim3d.model.rigid import BodyMotion
from sim3d.model.transforms import basis

_SAMPLES_A_SEGMENT, _SAMPLES_TO_MEASURE = 360, 4000
_STEEPEST_SLIDING, _STEEPEST_SWINGING = 30, 35
"""The usual limits on the pressure angle, in degrees."""
_JUST_INSIDE = 1e-9
"""In radians from the end of a segment, where the curvature may jump."""


class Mounts(NamedTuple):
    frame: str
    """The body that carries both."""
    hinge: Joint
    """The cam's."""
    guide: Joint
    """The follower's hinge or slide."""


def _on_pitch_curve(follower: Follower, direction: complex, s: Array) -> Coordinate:
    place, slope, bend = follower.pitch_curve(s)
    return Coordinate(*((x / direction).real for x in (place - follower.at, slope, bend)))


def _face_turn(follower: Follower, s: Array) -> Coordinate:
    q, qd, qdd = follower.swing(s)
    return Coordinate(q - s, qd - 1, qdd)


def _axis_height(follower: Follower, face: complex, s: Array) -> Coordinate:
    q, qd, qdd = follower.reach(face, s)
    return Coordinate((follower.at / face).real - q, -qd, -qdd)


@dataclass(frozen=True, kw_only=True)
class Cam(Joint):
    type = "cam"
    freedoms = 5
    transmits = True
    only_pushes = True
    diagram = ("lift", "velocity", "acceleration", "jerk")
    keeps_to_plane = True
    """Its mounts decide that."""
    on_second = ("face",)

    motion: Segments
    roller: OptionalLength = None
    face: OptionalDirection = None
    start: float | None = None
    """How far into its motion the written pose is, in radians. `settled` gives it, and `axis`."""

    def __post_init__(self) -> None:
        if (self.roller is None) == (self.face is None):
            raise InputError(
                "give a cam either `roller`, the radius of its follower's, or `face`, the normal "
                "of a flat one."
            )
        if self.roller is not None and self.roller < 0:
            raise InputError(f"the roller's radius must be 0 or more, not {self.roller:g}.")
        check_segments(self.motion)

    def mounts(self, geometry: Geometry) -> Mounts:
        cam, follower = self.bodies
        joints = [joint for joint in geometry.joints.values() if joint.has_one_freedom]
        for guide in (joint for joint in joints if follower in joint.bodies):
            frame = guide.bodies[guide.bodies[0] == follower]
            for hinge in joints:
                if hinge.is_hinge and {*hinge.bodies} == {cam, frame}:
                    return Mounts(frame, hinge, guide)
        raise InputError(
            f"{cam} needs a hinge, and {follower} a hinge or a slide, on one body such as the "
            "ground. Name the cam first."
        )

    def settled(self, geometry: Geometry) -> "Cam":
        if self.start is not None:
            return self
        hinge = self.mounts(geometry).hinge
        sense = 1 if hinge.bodies[1] == self.bodies[0] else -1
        return replace(self, axis=as_vector(sense * np.array(hinge.axis) + 0.0), start=0.0)

    def copied(self, copying: Copying) -> "Cam":
        scale = copying.scale if self.mounts(copying.original).guide.is_slide else 1
        return replace(
            self,
            axis=as_vector(copying.handedness * copying.R_WM @ self.axis),
            start=(self.start or 0) + copying.parameter,
            motion=tuple(each._replace(to=each.to and scale * each.to) for each in self.motion),
        )

    def centre(self, geometry: Geometry) -> Array:
        """The point of the cam's axis that is level with `at`."""
        on_axis, axis = np.array([geometry.points[self.mounts(geometry).hinge.at], self.axis])
        centre: Array = on_axis + axis * ((geometry.points[self.at] - on_axis) @ axis)
        return centre

    def flat(self, vector: Array) -> complex:
        """A vector as seen along the axis, in the first two directions of `basis(axis)`."""
        return complex(*(vector @ basis(self.axis))[:2])

    def _way(self, guide: Joint) -> Array:
        """The axis along or about which the follower goes as its joint's value rises."""
        return np.array(guide.axis) if guide.bodies[1] == self.bodies[1] else -np.array(guide.axis)

    def follower(self, geometry: Geometry) -> Follower:
        guide, centre = self.mounts(geometry).guide, self.centre(geometry)
        at, pivot = (self.flat(geometry.points[joint.at] - centre) for joint in (self, guide))
        axis = self._way(guide)
        if guide.is_slide:
            return Follower(self.motion, self.start or 0, at, None, self.flat(axis))
        swing = math.copysign(math.radians(1), axis @ self.axis)
        return Follower(self.motion, self.start or 0, at, pivot, swing)

    def _face(self, follower: Follower) -> complex:
        """The face's normal, pointing away from the cam."""
        face = self.flat(np.array(self.face))
        return face / math.copysign(abs(face), (follower.at / face).real)

    def samples(self, each: int = _SAMPLES_A_SEGMENT) -> Array:
        """The cam's angles over a turn: so many in each segment, from end to end of it."""
        ends = pairwise(boundaries(self.motion) - (self.start or 0))
        runs = [np.linspace(a + _JUST_INSIDE, b - _JUST_INSIDE, each) for a, b in ends if b > a]
        return np.concatenate(runs)

    def touch(self, geometry: Geometry, s: Array) -> Touch:
        """The contact at those angles of the cam, on the frame, about `centre` and in `flat`."""
        follower = self.follower(geometry)
        if self.roller is None:
            return follower.flat(self._face(follower), s)
        return follower.roller(self.roller, s)

    def profile(self, geometry: Geometry, s: Array) -> Complex:
        """The points of the cam that touch at those angles, as written. They run clockwise."""
        return np.asarray(np.exp(-1j * s) * self.touch(geometry, s).place)

    def pitch_curve(self, geometry: Geometry, s: Array) -> Complex:
        """Likewise the path of `at` on the cam."""
        return self.follower(geometry).pitch_curve(s)[0]

    def check(self, geometry: Geometry) -> None:
        first, second = self.bodies
        if self.at in geometry.bodies[first] and self.at not in geometry.bodies[second]:
            raise InputError(
                f"{self.at} is on {first}, and `at` must be a point of the follower. Name the cam "
                f'first: bodies = ["{second}", "{first}"], or give a point of {second}.'
            )
        guide, follower = self.mounts(geometry).guide, self.follower(geometry)
        along = abs(np.dot(guide.axis, self.axis))
        if along > PARALLEL if guide.is_slide else along < 1 - PARALLEL**2:
            raise InputError(
                f"the follower must move in the cam's plane. Make the axis of {guide.name} "
                f"{'square' if guide.is_slide else 'parallel'} to the cam's."
            )
        if self.face and abs(np.dot(self.face, self.axis)) > PARALLEL:
            raise InputError("`face` must be square to the cam's axis.")
        s = self.samples()
        clear = self._clearances(follower, s).min()
        if clear <= SAME_PLACE * geometry.size:
            raise InputError(
                f"the follower reaches the cam's axis. Write {self.at} more than {abs(clear):.6g} "
                "further from it, or make the lift or the roller smaller."
            )
        if self.face and (fastest := follower.swing(s).qd.max()) >= 1:
            raise InputError(
                "a flat face must swing more slowly than its cam turns. Make its swing less than "
                f"{1 / fastest:.3g} of what it is, or spread it over more of the turn."
            )
        touch = self.touch(geometry, s)
        push = (touch.normal * touch.way.conj()).real
        if push.min() * push.max() <= PARALLEL * np.abs(touch.way).max() ** 2:
            raise InputError(
                f"the cam pushes square to the follower's travel, and would jam. Aim {guide.name} "
                f"so that {self.at} moves towards and away from the cam's axis."
            )
        self._check_undercut(touch, s)

    def _clearances(self, follower: Follower, s: Array) -> Array:
        if self.roller is None:
            return follower.reach(self._face(follower), s).q
        place = follower.pitch_curve(s)[0]
        crosses = (place * np.exp(1j * s) * follower.at.conjugate()).real < 0
        side = np.where(crosses & (follower.pivot is None), -1, 1)
        return np.asarray(side * np.abs(place) - self.roller)

    def _check_undercut(self, touch: Touch, s: Array) -> None:
        radii = touch.radius
        if self.roller is not None:
            radii = np.where(radii > -self.roller, radii, np.inf)
        if (least := radii.min()) > 0:
            return
        where = f"at {math.degrees(s[np.argmin(radii)] + (self.start or 0)):.4g} deg"
        if self.roller is not None:
            raise InputError(
                f"a roller of {self.roller:g} undercuts the cam {where}. Make it less than "
                f"{self.roller + least:.4g}, or write {self.at} further from the cam's axis."
            )
        raise InputError(
            f"a flat face cannot follow the cam {where}, where it would come to a cusp. Write "
            f"{self.at} more than {-least:.4g} further from the cam's axis."
        )

    def equations(self, geometry: Geometry) -> list[Equation]:
        follower, (u, v, _) = self.follower(geometry), basis(self.axis).T
        if self.roller is not None:
            at, law = geometry.points[self.at], partial(_on_pitch_curve, follower)
            return [
                height(self.bodies, at, u, partial(law, 1)),
                height(self.bodies, at, v, partial(law, 1j)),
            ]
        face = self._face(follower)
        normal, law = face.real * u + face.imag * v, partial(_axis_height, follower, face)
        return [
            angle(self.bodies, self.axis, partial(_face_turn, follower)),
            height(self.bodies[::-1], self.centre(geometry), normal, law),
        ]

    def ratios(self, geometry: Geometry) -> tuple[Ratio, ...]:
        _, hinge, guide = self.mounts(geometry)
        turn = Ratio(self.axis, geometry.points[hinge.at], Fraction(-1))
        if guide.is_hinge:
            return turn, Ratio(self.axis, geometry.points[guide.at], Fraction(0))
        return turn, Ratio(as_vector(self._way(guide)), None, Fraction(0))

    def unsteady(self, geometry: Geometry) -> Law:
        follower = self.follower(geometry)
        return follower.travel if follower.pivot is None else follower.swing

    def pressing(self, geometry: Geometry, first: BodyMotion, s: Array) -> Array:
        normal = np.exp(-1j * s) * self.touch(geometry, s).normal
        written = np.column_stack([normal.real, normal.imag]) @ basis(self.axis).T[:2]
        return np.asarray(np.einsum("nij,nj->ni", first.rotation, written))

    def columns(self, geometry: Geometry) -> dict[str, LawColumn]:
        """The follower's rates are by the cam's angle, as on the diagram of a cam."""
        slides, start = self.mounts(geometry).guide.is_slide, self.start or 0
        scale, unit = (1.0, "{}") if slides else (math.radians(1), "rad")

        def rate(order: int, s: Array) -> Array:
            return np.asarray(scale * lift(self.motion, start + s)[order])

        return {
            "lift": LawColumn("{}" if slides else "deg", partial(rate, 0)),
            "velocity": LawColumn(f"{unit}/rad", partial(rate, 1)),
            "acceleration": LawColumn(f"{unit}/rad^2", partial(rate, 2)),
            "jerk": LawColumn(f"{unit}/rad^3", partial(rate, 3)),
            "pressure_angle": LawColumn("deg", lambda s: self.touch(geometry, s).pressure_angle),
            "curvature_radius": LawColumn("{}", lambda s: self.touch(geometry, s).radius),
        }

    def measures(self, geometry: Geometry) -> dict[str, Measure]:
        touch = self.touch(geometry, self.samples(_SAMPLES_TO_MEASURE))
        angles, radii = np.degrees(touch.pressure_angle), touch.radius
        found = {
            "base_radius": Measure(float(np.abs(touch.place).min()), "{}"),
            "pressure_angle": Measure([float(angles.min()), float(angles.max())], "deg"),
            "least_convex_radius": Measure(float(radii[radii > 0].min()), "{}"),
        }
        if radii.min() < 0:
            found["least_hollow_radius"] = Measure(float(-radii[radii < 0].max()), "{}")
        return found

    def cautions(self, geometry: Geometry) -> list[str]:
        steepest = math.degrees(np.abs(self.touch(geometry, self.samples()).pressure_angle).max())
        usual = _STEEPEST_SLIDING if self.mounts(geometry).guide.is_slide else _STEEPEST_SWINGING
        note = (
            f"the pressure angle reaches {steepest:.1f} deg, and above {usual} a follower may "
            f"bind. Write {self.at} further from the cam's axis, or spread the motion out."
        )
        return [note] if steepest > usual else []
