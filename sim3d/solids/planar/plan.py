"""A planar machine seen from the front: flat members, and the pins between them.

Places are complex numbers, in the written pose.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sim3d.model import outlines
from sim3d.model.arrays import Complex, Vector
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.model.parts import BeltLoop, Look, Piece, Strut
from sim3d.model.solid import Solid, Span
from sim3d.solids.stock import Stock

SEGMENTS = 32
# In radii of a link's end.
BLOCK_HALF_LENGTH, BLOCK_HALF_WIDTH, SHOE_HALF_LENGTH = 1.4, 1.1, 1.1
_SAME = 1e-6


class Capsule(NamedTuple):
    """All that lies within `radius` of a segment, over `span` from its member's middle plane."""

    start: complex
    end: complex
    radius: float
    span: Span = (0.0, 0.0)


@dataclass(frozen=True)
class Slot:
    body: str
    path: tuple[complex, ...]
    """From end to end of its pin's travel, or of its shoe's tips, in straight pieces."""

    @property
    def blind(self) -> bool:
        """Whether it is a groove with a floor, as a closed one must be to hold its island."""
        return False

    def band(self, radius: float) -> list[outlines.Outline]:
        """Outlines that together hold all within `radius` of its centre line."""
        return [outlines.around_circles(self.path, [radius] * len(self.path), SEGMENTS)]


@dataclass(eq=False)
class Pin:
    """What joins some members across their layers: a round pin, or a shoe that cannot turn."""

    at: complex
    riders: tuple[str, ...]
    """The bodies whose point `at` it is."""
    slots: tuple[Slot, ...] = ()
    shoe: complex = 0j
    """The direction in which a shoe slides."""
    driven: bool = False
    name: str = ""
    rooted_in: str | None = None
    """The body in which it must be fixed."""
    stout: float = 0
    """Its radius, if that is more than the usual one."""
    side: int = 0
    """-1 if the frame must hold it from behind, and 1 if from the front."""
    on_shaft: bool = False
    """Whether it is a stretch of a shaft that runs from station to station."""
    girth: float = 0
    """The radius of the largest wheel on it."""
    hollow: "Pin | None" = None
    """For a hub that joins two members of one body, the pin that passes through it."""

    @property
    def bodies(self) -> tuple[str, ...]:
        return (*self.riders, *(slot.body for slot in self.slots))

    @property
    def is_pivot(self) -> bool:
        """Whether it stands still, as a pin of the frame."""
        return GROUND in self.riders and not self.slots

    def radius(self, stock: Stock) -> float:
        return self.stout or stock.pin

    def collar(self, stock: Stock) -> float:
        return self.radius(stock) + stock.collar - stock.pin

    def boss(self, stock: Stock) -> float:
        return self.radius(stock) + stock.radius - stock.pin

    def encloses(self, other: "Pin", stock: Stock) -> bool:
        """Whether it is a fixed stub so wide that the other pin stands on it."""
        fixed = self.is_pivot and other.is_pivot and self.rooted_in == GROUND
        return fixed and abs(other.at - self.at) + other.collar(stock) < self.stout

    def capsule(self, stock: Stock) -> Capsule:
        reach = self.shoe * (SHOE_HALF_LENGTH * stock.radius - stock.collar / 2)
        return Capsule(
            self.at - reach, self.at + reach, self.collar(stock) * (1.15 if reach else 1)
        )


@dataclass(eq=False)
class Member:
    """As much of a body as lies in one layer. Most bodies are one member."""

    body: str
    pins: list[Pin]
    footprint: list[Capsule]
    pieces: list[Piece]
    """Drawn about z = 0. Those named "link" are yet to be drilled for the pins."""
    half: float
    """Half its thickness at its pins."""
    name: str = "link"
    """In a kit."""
    mates: Hashable = None
    """Members with the same mates are drawn to fit each other, and share a layer."""
    cavity: Solid | None = None
    """What to cut from all else of its body."""
    recessed: bool = False
    """Whether the frame makes room for it."""
    path: tuple[Complex, Complex] | None = None
    """For a spring or a belt, which is no body: its two ends at each sample."""
    stretching: tuple[Strut | BeltLoop, ...] = ()
    """What is drawn in its layer, but is no part."""
    look: Look | None = None
    """That of its link, if not its body's."""
    foremost: bool = False
    """Whether it should lie in front of the other members on its pivot, which would hide it."""


@dataclass(eq=False)
class Plan:
    """The members and pins of one station, before they have layers."""

    motion: Motion
    stock: Stock
    pins: list[Pin]
    members: list[Member] = field(default_factory=list)
    shafts: set[str] = field(default_factory=set)
    """The bodies that run on into other stations."""

    @property
    def mechanism(self) -> Mechanism:
        return self.motion.mechanism

    def pins_of(self, body: str) -> list[Pin]:
        return [pin for pin in self.pins if body in pin.bodies]

    def members_of(self, body: str) -> list[Member]:
        return [member for member in self.members if member.body == body]


def spot(place: complex) -> Vector:
    return place.real, place.imag, 0.0


def flat(mechanism: Mechanism, point: str) -> complex:
    return complex(*mechanism.points[point][:2])


def carried(motion: Motion, body: str, places: Sequence[complex]) -> Complex:
    """Where a body's places are at each sample, as (n, len(places))."""
    X = motion.poses[body]
    turn, shift = X[:, 0, 0] + 1j * X[:, 1, 0], X[:, 0, 3] + 1j * X[:, 1, 3]
    result: Complex = np.outer(turn, places) + shift[:, None]
    return result


def to_segment(point: Complex, start: Complex, end: Complex) -> np.ndarray:
    """The distances from points to segments."""
    way, offset = end - start, point - start
    share = (offset * way.conj()).real / np.maximum(np.abs(way) ** 2, 1e-300)
    distances: np.ndarray = np.abs(offset - np.clip(share, 0, 1) * way)
    return distances


def straight_slot(
    motion: Motion, joint: Joint, at: complex, body: str, rider: str, overrun: float
) -> Slot:
    assert joint.slide
    way = complex(*joint.slide[:2])
    origin, ahead = carried(motion, body, [at, at + way]).T
    travel = ((carried(motion, rider, [at])[:, 0] - origin) / (ahead - origin)).real
    return Slot(body, (at + way * (travel.min() - overrun), at + way * (travel.max() + overrun)))


def _run_together(a: Pin, b: Pin, motion: Motion, stock: Stock) -> bool:
    """Whether two pins keep to one place in one body's slot."""
    if not {slot.body for slot in a.slots} & {slot.body for slot in b.slots}:
        return False
    first, second = (
        carried(motion, next(body for body in pin.riders if body in motion.poses), [pin.at])
        for pin in (a, b)
    )
    return bool(np.abs(first - second).max() < stock.clearance / 2)


def merged(joint_pins: Iterable[Pin], motion: Motion, stock: Stock) -> list[Pin]:
    """The joints' pins, with those that share a place and a body or a slot made one."""
    pins: list[Pin] = []
    for pin in joint_pins:
        here = (
            p
            for p in pins
            if abs(p.at - pin.at) < _SAME * stock.radius and not (p.shoe or pin.shoe)
        )
        for other in [
            p for p in here if {*p.riders} & {*pin.riders} or _run_together(p, pin, motion, stock)
        ]:
            pins.remove(other)
            pin.riders = tuple(dict.fromkeys(other.riders + pin.riders))
            pin.slots = tuple(dict.fromkeys(other.slots + pin.slots))
            pin.driven = pin.driven or other.driven
        pins.append(pin)
    # A hole in a slider would run into its shoe.
    sliders = {(pin.at, *pin.riders) for pin in pins if pin.shoe}
    for pin in pins:
        pin.rooted_in = next((b for b in pin.riders if (pin.at, b) in sliders), None)
    return pins


def filled(corners: Sequence[complex], radius: float, span: Span) -> list[Capsule]:
    """The footprint of a convex polygon with a border: its sides, and a disc that fits inside."""
    starts = np.array(corners)
    ends, middle = np.roll(starts, -1), complex(starts.mean())
    inside = float(to_segment(np.array(middle), starts, ends).min())
    sides = zip(starts.tolist(), ends.tolist(), strict=True)
    return [*(Capsule(a, b, radius, span) for a, b in sides), Capsule(middle, middle, inside, span)]
