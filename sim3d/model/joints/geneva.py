"""A Geneva drive: a pin of the first body steps a slotted wheel on, once in each turn.

The laws' parameter is the driver's turn on whatever carries both.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import TURN, Array, Coordinate
from sim3d.model.equations import Equation, Law, bearing, proportional
from sim3d.model.joints.joint import Geometry
from sim3d.model.joints.keys import Count
from sim3d.model.joints.reports import Measure
from sim3d.model.joints.transmission import SAME_PLACE, Transmission, as_written, square_to
from sim3d.model.ratios import Ratio
from sim3d.model.transforms import cross, dot, rotation, unit

FEWEST_SLOTS, MOST_SLOTS = 3, 60
_SQUARE_ENTRY = 1e-3
"""The share by which the pin's radius may differ from the one that enters along the slot."""


class Dimensions(NamedTuple):
    crank: float
    """From the driver's axis to the pin's."""
    mouth: float
    """From the wheel's axis to the pin's as it enters a slot."""
    root: float
    """And as it is deepest in one."""
    slots: Array
    """(slots, 3): the direction of each from the wheel's axis, in the written pose.

    Half-way between two, and a centre distance away, is the centre of a locking arc.
    """


def _wheel_turn(slots: int, beta: Array) -> Coordinate:
    """The wheel's turn against the driver's, both from where the pin is deepest in a slot."""
    half, laps = math.pi / slots, np.round(beta / TURN)
    k, beta = math.sin(half), beta - TURN * laps
    cos, sin, engaged = np.cos(beta), np.sin(beta), np.abs(beta) < math.pi / 2 - half
    squared = 1 - 2 * k * cos + k**2
    return Coordinate(
        np.where(engaged, np.arctan2(k * sin, 1 - k * cos), half * np.sign(beta)) + 2 * half * laps,
        engaged * k * (cos - k) / squared,
        engaged * k * (k**2 - 1) * sin / squared**2,
    )


def _stepping(slots: int, start: float, s: Array) -> Coordinate:
    turn = _wheel_turn(slots, start + s)
    return turn._replace(q=turn.q - _wheel_turn(slots, np.array([start])).q)


@dataclass(frozen=True, kw_only=True)
class Geneva(Transmission):
    type = "geneva"
    nicknames = ("maltese",)
    needs_at = True
    keeps_to_plane = True
    """Its hinges decide that."""
    on_first = ("at",)

    slots: Count

    def __post_init__(self) -> None:
        if not FEWEST_SLOTS <= self.slots <= MOST_SLOTS:
            raise InputError(
                f"a Geneva wheel may have {FEWEST_SLOTS} to {MOST_SLOTS} slots, not {self.slots}."
            )

    def settled(self, geometry: Geometry) -> "Geneva":
        """With the axis of the wheel's hinge, or else of the driver's."""
        for body, centre in zip(self.bodies[::-1], self.places(geometry)[::-1], strict=True):
            for joint in geometry.joints.values():
                if joint.is_hinge and body in joint.bodies:
                    off = square_to(joint.axis, centre - geometry.points[joint.at])
                    if math.hypot(*off) <= SAME_PLACE * geometry.size:
                        return replace(self, axis=joint.axis)
        return self

    def _crank(self, geometry: Geometry) -> Array:
        return square_to(self.axis, geometry.points[self.at] - self.places(geometry)[0])

    def start(self, geometry: Geometry) -> float:
        """The pin's angle from the line of centres, in the written pose."""
        line, crank = self.line_of_centres(geometry), self._crank(geometry)
        return math.atan2(cross(line, crank) @ self.axis, line @ crank)

    def dimensions(self, geometry: Geometry) -> Dimensions:
        apart, half = self.centre_distance(geometry), math.pi / self.slots
        first = -_wheel_turn(self.slots, np.array([self.start(geometry)])).q
        turns = rotation(self.axis, first + 2 * half * np.arange(self.slots))
        crank, slots = apart * math.sin(half), turns @ -unit(self.line_of_centres(geometry))
        return Dimensions(crank, apart * math.cos(half), apart - crank, slots)

    def check(self, geometry: Geometry) -> None:
        super().check(geometry)
        self.require_apart(geometry)
        driver, wheel = self.bodies
        if self.at in geometry.bodies[wheel] and self.at not in self.centres:
            raise InputError(
                f"the pin {self.at} belongs to the driver alone, which is named first. Take it "
                f"off {wheel}, or swap the bodies and the centres."
            )
        crank, right = self._crank(geometry), self.dimensions(geometry).crank
        if abs((radius := math.hypot(*crank)) / right - 1) > _SQUARE_ENTRY:
            way = unit(crank if radius else self.line_of_centres(geometry))
            raise InputError(
                f"the pin would enter its slot askew, with a blow. For {self.slots} slots it must "
                f"be {right:.10g} from the axis of {driver}, not {radius:.6g}. Write {self.at} at "
                f"{as_written(geometry.points[self.at] + (right - radius) * way)}."
            )

    def equations(self, geometry: Geometry) -> list[Equation]:
        (c1, c2), law = self.places(geometry), partial(_stepping, self.slots, self.start(geometry))
        return [
            bearing(self.bodies, c1, self.axis, c2, proportional(-1)),
            bearing(self.bodies[::-1], c2, self.axis, c1, law),
        ]

    def ratios(self, geometry: Geometry) -> tuple[Ratio, ...]:
        c1, c2 = (geometry.points[centre] for centre in self.centres)
        return Ratio(self.axis, c1, Fraction(-1)), Ratio(self.axis, c2, Fraction(-1, self.slots))

    def unsteady(self, geometry: Geometry) -> Law:
        start = self.start(geometry)
        return lambda s: Coordinate(*(-x for x in _stepping(self.slots, start, s)))

    def _line_of_action(
        self, geometry: Geometry, s: Array, force: Array, torque: Array
    ) -> tuple[Array, Array]:
        """The pin pushes square to its slot. The locking arc holds a wheel that rests."""
        centre, line = self.places(geometry)[0], self.line_of_centres(geometry)
        beta, ahead = self.start(geometry) + s, unit(line)
        pin = self.dimensions(geometry).crank * rotation(self.axis, beta) @ ahead
        engaged = (np.cos(beta) > math.sin(math.pi / self.slots))[:, None]
        slot = line - engaged * pin
        return centre + engaged * pin, force - np.outer(dot(force, slot) / (slot @ ahead), ahead)

    def pitches(self) -> dict[str, int]:
        return dict.fromkeys(self.bodies, self.slots)

    def measures(self, geometry: Geometry) -> dict[str, Measure]:
        sine = math.sin(math.pi / self.slots)
        return {
            "step": Measure(360 / self.slots, "deg"),
            "dwell": Measure(180 + 360 / self.slots, "deg"),
            "peak_speed_ratio": Measure(sine / (1 - sine)),
        }
