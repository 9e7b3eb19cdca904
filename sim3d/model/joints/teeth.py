"""Toothed wheels and racks in the written pose, and what every mesh of two provides.

Teeth are full-depth involutes with no profile shift.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import TURN, Array
from sim3d.model.joints.joint import Geometry
from sim3d.model.joints.reports import Measure
from sim3d.model.joints.transmission import PARALLEL, Transmission, square_to
from sim3d.model.transforms import basis, cross, unit

FEWEST_TEETH, MOST_TEETH = 4, 1000
ADDENDUM, DEDENDUM = 1.0, 1.25
"""In modules."""
USUAL_PRESSURE_ANGLE = 20.0
SAME_MODULE = 0.005
"""Involutes run true on centres that are a little off, so sizes may differ by this share."""


def check_teeth(teeth: int, fewest: int = FEWEST_TEETH) -> None:
    if not fewest <= teeth <= MOST_TEETH:
        raise InputError(f"a gear may have {fewest} to {MOST_TEETH} teeth, not {teeth}.")


@dataclass(frozen=True, eq=False)
class Wheel:
    """One gear. Its angles are in radians."""

    body: str
    centre: Array
    """Of its pitch circle. A worm's is the point of its axis that is nearest to its wheel."""
    axis: Array
    teeth: int
    radius: float
    """Of its pitch circle."""
    module: float
    """A bevel's is that at its pitch circle, and a worm's is along its axis."""
    pressure_angle: float
    internal: bool = False
    apex: Array | None = None
    """Of a bevel's pitch cone."""
    cone_angle: float = 0.0
    """Half the angle at that apex."""
    hand: int = 0
    """Of a worm and of its wheel: 1 for right, and -1 for left."""
    lead_angle: float = 0.0
    """A worm's, which is also the helix angle of its wheel."""
    is_worm: bool = False

    def count(self, start: Array, end: Array) -> float:
        """How many teeth it is from one place to another, anticlockwise about the axis."""
        a, b = (square_to(self.axis, place - self.centre) for place in (start, end))
        return math.atan2(self.axis @ cross(a, b), a @ b) * self.teeth / TURN

    def counted(self, start: Array, teeth: float) -> Array:
        """The place on the pitch circle that is so many teeth on from another."""
        arm, turn = square_to(self.axis, start - self.centre), teeth * TURN / self.teeth
        arm *= self.radius / math.hypot(*arm)
        return self.centre + math.cos(turn) * arm + math.sin(turn) * cross(self.axis, arm)

    def phase(self, tooth: Array) -> float:
        """The angle of a place about the axis, from the first direction of `basis(axis)`."""
        x, y, _ = (tooth - self.centre) @ basis(self.axis)
        return math.atan2(y, x)

    @property
    def spur_teeth(self) -> float:
        """Those of the spur gear that has the same teeth. For a bevel, Tredgold's approximation."""
        return self.teeth / max(math.cos(self.cone_angle), PARALLEL)

    def path_of_contact(self) -> float:
        """In modules: from the pitch point, along the line of action, to this wheel's tips."""
        if self.is_worm:
            return ADDENDUM / math.sin(self.pressure_angle)
        radius, side = self.spur_teeth / 2, -1 if self.internal else 1
        tip, base = radius + side * ADDENDUM, radius * math.cos(self.pressure_angle)
        tangent = math.sqrt(max(tip**2 - base**2, 0))
        return side * (tangent - radius * math.sin(self.pressure_angle))

    def is_also(self, other: "Toothing", reach: float) -> bool:
        """Whether the other is this same gear, as another mesh sees it."""
        return (
            isinstance(other, Wheel)
            and (self.body, self.teeth, self.internal) == (other.body, other.teeth, other.internal)
            and math.dist(self.centre, other.centre) <= reach
            and math.hypot(*cross(self.axis, other.axis)) <= PARALLEL
            and (self.is_worm, self.hand) == (other.is_worm, other.hand)
            and abs(self.cone_angle - other.cone_angle) <= SAME_MODULE
        )


@dataclass(frozen=True, eq=False)
class Bar:
    """The teeth of a rack."""

    body: str
    centre: Array
    """The point of its pitch line that the pinion touches."""
    axis: Array
    """Along the pitch line."""
    up: Array
    """Towards the pinion."""
    module: float
    pressure_angle: float

    def count(self, start: Array, end: Array) -> float:
        return float((end - start) @ self.axis) / (math.pi * self.module)

    def counted(self, start: Array, teeth: float) -> Array:
        return start + teeth * math.pi * self.module * self.axis

    def path_of_contact(self) -> float:
        return ADDENDUM / math.sin(self.pressure_angle)

    def is_also(self, other: "Toothing", reach: float) -> bool:
        return (
            isinstance(other, Bar)
            and self.body == other.body
            and math.dist(self.up, other.up) <= PARALLEL
            and math.hypot(*square_to(self.axis, other.centre - self.centre)) <= reach
        )


Toothing: TypeAlias = Wheel | Bar


class Mesh(NamedTuple):
    first: Wheel
    second: Toothing
    pitch_point: Array
    sense: int
    """1 if the second goes forwards on its axis as the first does on its own, and otherwise -1."""

    @property
    def contact_ratio(self) -> float:
        """How many pairs of teeth touch on average. A worm's is that in its wheel's mid-plane."""
        path = self.first.path_of_contact() + self.second.path_of_contact()
        return path / (math.pi * math.cos(self.first.pressure_angle))


@dataclass(frozen=True, kw_only=True)
class Toothed(Transmission):
    @abstractmethod
    def mesh(self, geometry: Geometry) -> Mesh:
        """The two sets of teeth, in the written pose."""

    def measures(self, geometry: Geometry) -> dict[str, Measure]:
        mesh = self.mesh(geometry)
        return {
            "module": Measure(mesh.first.module, "{}"),
            "contact_ratio": Measure(mesh.contact_ratio),
        }

    def cautions(self, geometry: Geometry) -> list[str]:
        mesh, notes = self.mesh(geometry), []
        fewest = 2 * ADDENDUM / math.sin(mesh.first.pressure_angle) ** 2
        for wheel in (each for each in mesh[:2] if isinstance(each, Wheel)):
            if wheel.spur_teeth < fewest and not (wheel.internal or wheel.is_worm):
                least = fewest * math.cos(wheel.cone_angle)
                notes.append(
                    f"the {wheel.teeth} teeth of {wheel.body} are undercut, as are any below "
                    f"{least:.1f} at {math.degrees(wheel.pressure_angle):g} deg. "
                    f"{math.ceil(least)} would not be."
                )
        return notes

    def _line_of_action(
        self, geometry: Geometry, s: Array, force: Array, torque: Array
    ) -> tuple[Array, Array]:
        wheel, second, pitch_point, _ = self.mesh(geometry)
        outward = unit(square_to(wheel.axis, pitch_point - wheel.centre))
        driving = cross(wheel.axis, outward)
        parting = math.tan(wheel.pressure_angle) * outward
        if wheel.apex is not None:  # square to the pitch cone
            slant = unit(pitch_point - wheel.apex)
            across = unit(square_to(slant, second.centre - wheel.centre))
            parting = math.tan(wheel.pressure_angle) * across
        elif wheel.is_worm:  # square to the thread
            gain = 1 / math.tan(wheel.lead_angle)
            driving, parting = driving - wheel.hand * gain * wheel.axis, gain * parting
        push = torque[:, None] / wheel.radius
        return pitch_point, push * driving + np.abs(push) * parting
