"""A planar machine seen from the front: the outline of each link, and the pins between them.

Places are complex numbers, in the written pose.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from manifold3d import CrossSection

from sim3d.model import outlines
from sim3d.model.arrays import Complex
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.solids.stock import Stock

# In radii of a link's end.
BLOCK_HALF_LENGTH, BLOCK_HALF_WIDTH, SHOE_HALF_LENGTH = 1.4, 1.1, 1.1
_SLOT_SEGMENTS = 32


class Capsule(NamedTuple):
    """All that lies within `radius` of a segment."""

    start: complex
    end: complex
    radius: float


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
        return [outlines.around_circles(self.path, [radius] * len(self.path), _SLOT_SEGMENTS)]


@dataclass(frozen=True)
class Pin:
    """What joins some bodies across their layers: a round pin, or a shoe that cannot turn."""

    at: complex
    riders: tuple[str, ...]
    """The bodies whose point `at` it is."""
    slots: tuple[Slot, ...] = ()
    shoe: complex = 0j
    """The direction in which a shoe slides."""
    driven: bool = False
    name: str = ""
    rooted_in: str | None = None
    """The slider in which it must be fixed, since a hole there would run into the shoe."""
    journal: float = 0
    """Its radius, if it is a fixed stub so wide that another of the frame's pins stands on it."""

    @property
    def bodies(self) -> tuple[str, ...]:
        return (*self.riders, *(slot.body for slot in self.slots))

    def encloses(self, other: "Pin", stock: Stock) -> bool:
        fixed = GROUND in other.riders and not other.slots
        return fixed and abs(other.at - self.at) + stock.collar < self.journal

    def capsule(self, stock: Stock) -> Capsule:
        if self.journal:
            return Capsule(self.at, self.at, self.journal + stock.collar - stock.pin)
        reach = self.shoe * (SHOE_HALF_LENGTH * stock.radius - stock.collar / 2)
        return Capsule(self.at - reach, self.at + reach, stock.collar * (1.15 if reach else 1))


@dataclass
class Outline:
    bosses: list[complex] = field(default_factory=list)
    tips: list[complex] = field(default_factory=list)
    """The bosses that carry no pin, only a tracer."""
    corners: list[complex] = field(default_factory=list)
    bars: list[tuple[complex, complex]] = field(default_factory=list)
    slots: list[Slot] = field(default_factory=list)
    shoes: list[Pin] = field(default_factory=list)
    rings: list[Pin] = field(default_factory=list)
    """The journals on which it turns."""

    def capsules(self, stock: Stock) -> Iterator[Capsule]:
        w = stock.radius
        yield from (Capsule(at, at, w) for at in self.bosses if not self.bars)
        yield from (Capsule(*bar, w) for bar in self.bars)
        yield from (Capsule(*ends, w) for slot in self.slots for ends in pairwise(slot.path))
        yield from (Capsule(pin.at, pin.at, pin.journal + w) for pin in self.rings)
        for pin in self.shoes:
            reach = 0.6 * w * pin.shoe
            radius = np.hypot((BLOCK_HALF_LENGTH - 0.6) * w, BLOCK_HALF_WIDTH * w)
            yield Capsule(pin.at - reach, pin.at + reach, radius)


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


def merged(joint_pins: Iterable[Pin]) -> list[Pin]:
    """The joints' pins, with those that share a place and a body made one."""
    pins: list[Pin] = []
    for pin in joint_pins:
        if pin.shoe:
            pins.append(pin)
            continue
        at = pin.at
        for other in [p for p in pins if p.at == at and not p.shoe and {*p.riders} & {*pin.riders}]:
            pins.remove(other)
            riders = tuple(dict.fromkeys(other.riders + pin.riders))
            pin = Pin(at, riders, other.slots + pin.slots, 0j, pin.driven or other.driven, pin.name)
        pins.append(pin)
    sliders = {(pin.at, *pin.riders) for pin in pins if pin.shoe}
    return [
        replace(pin, rooted_in=next((b for b in pin.riders if (pin.at, b) in sliders), None))
        for pin in pins
    ]


def _frame_bars(
    places: list[complex], stock: Stock
) -> tuple[list[complex], list[tuple[complex, complex]]]:
    """The corners of the places' hull, and bars round it with spokes to the places inside."""
    if len(places) < 2:
        return [], []
    ends = max(combinations(places, 2), key=lambda pair: abs(pair[0] - pair[1]))
    corners, bars = [], [ends]
    if to_segment(np.array(places), *np.array(ends)).max() > stock.radius / 4:
        hull = CrossSection.hull_points([(p.real, p.imag) for p in places]).to_polygons()[0]
        corners = [complex(x, y) for x, y in hull]
        bars = list(zip(corners, corners[1:] + corners[:1], strict=True))
    for place in places:
        if to_segment(np.array(place), *np.array(bars).T).min() > stock.radius / 4:
            bars += [
                (place, corner) for corner in sorted(corners, key=lambda c: abs(c - place))[:2]
            ]
    return corners, bars


def outline_of(mechanism: Mechanism, body: str, pins: Sequence[Pin], stock: Stock) -> Outline:
    held = [pin.at for pin in pins if body in pin.riders]
    own = [flat(mechanism, p) for p in mechanism.bodies[body] if mechanism.carriers[p] == body]
    slots = [slot for pin in pins for slot in pin.slots if slot.body == body]
    on_slot = {pin.at for pin in pins for slot in pin.slots if slot.body == body}
    tips = [at for at in dict.fromkeys(own) if at not in held and at not in on_slot]
    bosses = list(dict.fromkeys(held + tips))
    ends = [end for slot in slots for end in (slot.path[0], slot.path[-1])]
    corners, bars = _frame_bars(list(dict.fromkeys(bosses + ends)), stock)
    shoes = [pin for pin in pins if pin.shoe and body in pin.riders]
    rings = [pin for pin in pins if pin.journal and body in pin.riders]
    return Outline(bosses, tips, corners, bars, slots, shoes, rings)
