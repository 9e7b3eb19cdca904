"""What gears, racks, belts and Geneva drives share: two centres, which other joints hold apart."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from sim3d.errors import InputError, MechanismError
from sim3d.model.arrays import Array, Vector
from sim3d.model.joints.joint import Geometry, Joint
from sim3d.model.joints.keys import Centres
from sim3d.model.joints.reports import Force
from sim3d.model.rigid import BodyMotion
from sim3d.model.transforms import cross, dot, rotation

SAME_PLACE = 1e-6
"""In sizes of the model."""
PARALLEL = 1e-6
"""In radians."""
_PLAY = 1e-3
"""The share of their distance by which centres may stray from each other's axes."""


def square_to(axis: ArrayLike, vector: Array) -> Array:
    """The part of a vector, or of many, that is square to a unit axis."""
    w = np.asarray(axis, float)
    part: Array = vector - w * (vector * w).sum(axis=-1, keepdims=True)
    return part


def as_written(place: ArrayLike) -> str:
    """A place as it would be typed under [points]."""
    coordinates = np.asarray(place, float)
    shown = np.where(np.abs(coordinates) > 1e-12 * np.abs(coordinates).max(), coordinates, 0)
    return f"[{', '.join(f'{x:.10g}' for x in shown)}]"


def _hinge_axes(geometry: Geometry, body: str) -> list[Vector]:
    """Those of a body that only hinges hold. Any other may turn about any axis."""
    holding = [j for j in geometry.joints.values() if body in j.bodies and not j.only_touches]
    return [j.axis for j in holding] if all(j.is_hinge for j in holding) else []


@dataclass(frozen=True, kw_only=True)
class Transmission(Joint):
    """It ties the turning of one body to that of another, and holds nothing else."""

    freedoms = 5
    transmits = True
    needs_at: ClassVar[bool] = False

    centres: Centres

    def __post_init__(self) -> None:
        if not self.needs_at:
            object.__setattr__(self, "at", self.centres[1])

    def places(self, geometry: Geometry) -> tuple[Array, Array]:
        first, second = self.centres
        return np.array(geometry.points[first]), np.array(geometry.points[second])

    def line_of_centres(self, geometry: Geometry) -> Array:
        """From the first axis to the second, square to the first."""
        first, second = self.places(geometry)
        return square_to(self.axis, second - first)

    def centre_distance(self, geometry: Geometry) -> float:
        return math.hypot(*self.line_of_centres(geometry))

    def check(self, geometry: Geometry) -> None:
        (a, b), (first, second) = self.centres, (geometry.bodies[body] for body in self.bodies)
        if a in second and b in first and not (a in first and b in second):
            raise InputError(
                f"{a} is on {self.bodies[1]} and {b} is on {self.bodies[0]}. List the centres in "
                f'the order of the bodies: centres = ["{b}", "{a}"].'
            )
        for body, (key, axis) in zip(self.bodies, self._wheel_axes(), strict=False):
            hinges = _hinge_axes(geometry, body)
            if hinges and all(math.hypot(*square_to(each, axis)) > _PLAY for each in hinges):
                hinge = as_written(hinges[0])
                raise InputError(
                    f"{body} is hinged about {hinge}, but its wheel's axis is {as_written(axis)}. "
                    + (f"Write {key} = {hinge}." if key else "Make the two hinges parallel.")
                )

    def _wheel_axes(self) -> list[tuple[str | None, Array]]:
        """For each body with a wheel, the key that would set its axis, and that axis."""
        return [("axis", np.array(self.axis)), (None, np.array(self.axis))]

    def require_apart(self, geometry: Geometry) -> None:
        if self.centre_distance(geometry) <= SAME_PLACE * geometry.size:
            raise InputError(
                f"{self.centres[0]} and {self.centres[1]} are on one axis. Name the centre of each "
                "wheel, and check `axis`."
            )

    def _offsets(self, geometry: Geometry, first: BodyMotion, second: BodyMotion) -> Array:
        """(n, k): the distances that must not change for the two to stay in mesh."""
        a, b = (geometry.points[centre] for centre in self.centres)
        apart = square_to(first.rotation @ self.axis, second.point(b).p - first.point(a).p)
        return np.asarray(np.linalg.norm(apart, axis=1, keepdims=True))

    def check_motion(self, geometry: Geometry, first: BodyMotion, second: BodyMotion) -> None:
        stray = np.ptp(self._offsets(geometry, first, second), axis=0).max()
        if stray > _PLAY * math.dist(*self.places(geometry)):
            raise MechanismError(
                f"{self.name} comes out of mesh: its centres {self.centres[0]} and "
                f"{self.centres[1]} move {stray:.3g} to and from each other. Put each on the axis "
                "of its body's hinge, or join the two by a link."
            )

    @property
    def _is_flat(self) -> bool:
        """Whether it all lies in one plane, square to `axis`."""
        return True

    @abstractmethod
    def _line_of_action(
        self, geometry: Geometry, s: Array, force: Array, torque: Array
    ) -> tuple[Array, Array]:
        """A point of it and the force on the second body, as if the two centres stood still.

        Its equations give that `force`, and that `torque` about the first axis.
        """

    def true_force(self, geometry: Geometry, first: BodyMotion, s: Array, held: Force) -> Force:
        written = geometry.points[self.centres[0]]
        centre, turn = first.point(written).p, abs(self.wheel_rates(geometry)[0]) * s
        R_WC = first.rotation @ rotation(self.axis, -turn)  # C is whatever carries both.
        moment = held.moment + cross(held.place - centre, held.force)
        torque, force = dot(moment, R_WC @ self.axis), np.einsum("nji,nj->ni", R_WC, held.force)
        place, force = self._line_of_action(geometry, s, force, torque)
        if self._is_flat:  # Its wheels are level with `at`, wherever the first centre is.
            level, axis = geometry.points[self.at], np.array(self.axis)
            place = level + square_to(axis, place - level)
        arm, force = (np.matmul(R_WC, x[..., None])[..., 0] for x in (place - written, force))
        return Force(centre + arm, force, np.zeros_like(force))
