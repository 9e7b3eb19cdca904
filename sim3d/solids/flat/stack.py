"""The order of plates from back to front, and the layers of spacers between them.

Every layer is one sheet thick. Plates lie in decks, with a gap between each deck and the next.
That is one layer, or more where something passes over a collar, which it must not rub.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.solids.flat.arranging import Layered
from sim3d.solids.flat.stock import FlatStock
from sim3d.solids.planar.plan import Capsule, Member, Pin
from sim3d.solids.planar.sweeps import Sweep

TO_HANDWHEEL = 3
"""The layers from the frame to a handwheel, which must clear any collar there."""


@dataclass(eq=False)
class Deck:
    """Members side by side, or else one plate of the frame."""

    members: list[Member] = field(default_factory=list)
    held: list[Pin] = field(default_factory=list)
    """The pins in a plate of the frame."""


class Seat(NamedTuple):
    """Where a pin passes through a plate."""

    deck: int
    body: str
    member: Member | None
    """None for the frame."""


@dataclass(eq=False)
class Axle:
    """One rod. It is one pin, or a shaft's pins on both sides of a plate."""

    pins: list[Pin]
    seats: list[Seat]
    """From back to front."""
    holder: str = GROUND
    """The body in which it is glued."""

    @property
    def pin(self) -> Pin:
        return self.pins[0]

    @property
    def is_stub(self) -> bool:
        """Whether discs on it make a wide fixed bearing, on which other pins stand."""
        return bool(self.pin.stout)

    def capped(self) -> Iterator[tuple[Seat, int]]:
        """The seat at each end that needs a collar, and the way to that: -1 is backwards."""
        for seat, way in ((self.seats[0], -1), (self.seats[-1], 1)):
            if seat.body != self.holder:
                yield seat, way


def _decks(planes: Sequence[Layered]) -> Iterator[Deck]:
    for number, each in enumerate(planes):
        onward = {
            p.riders for later in planes[number + 1 :][:1] for p in later.plan.pins if p.on_shaft
        }
        framed = [pin for pin in each.plan.pins if GROUND in pin.bodies]
        front = [pin for pin in framed if pin in each.layers.from_front]
        if back := [pin for pin in framed if pin not in front]:
            yield Deck(held=back)
        for layer in sorted({*each.layers.of.values()}):
            yield Deck([member for member, k in each.layers.of.items() if k == layer])
        # A shaft that runs on is held by the next plane's plate.
        if front := [pin for pin in front if not (pin.on_shaft and pin.riders in onward)]:
            yield Deck(held=front)


@dataclass(frozen=True, eq=False)
class Stack:
    planes: Sequence[Layered]

    @property
    def motion(self) -> Motion:
        return self.planes[0].plan.motion

    @property
    def stock(self) -> FlatStock:
        stock = self.planes[0].plan.stock
        assert isinstance(stock, FlatStock)
        return stock

    @cached_property
    def decks(self) -> list[Deck]:
        return list(_decks(self.planes))

    @cached_property
    def sweeps(self) -> dict[Member, Sweep]:
        return {m: sweep for each in self.planes for m, sweep in each.crossings.sweeps.items()}

    @cached_property
    def pulleys(self) -> set[Member]:
        """Each has a flange in the layer behind it, and another in front."""
        belts = [member.mates for member in self.sweeps if member.path and member.mates]
        return {member for member in self.sweeps if not member.path and member.mates in belts}

    def seats(self, pin: Pin) -> list[Seat]:
        seats = [Seat(k, GROUND, None) for k, deck in enumerate(self.decks) if pin in deck.held]
        for number, deck in enumerate(self.decks):
            seats += [Seat(number, each.body, each) for each in deck.members if pin in each.pins]
        return sorted(seats, key=lambda seat: seat.deck)

    def _holder(self, axle: Axle) -> str:
        """A driven body turns its own shaft. Else the rearmost is best, as that needs no collar."""
        pin, mechanism = axle.pin, self.motion.mechanism
        if pin.rooted_in:
            return pin.rooted_in
        if GROUND in pin.riders:
            driven = (j for j in mechanism.joints.values() if mechanism.is_driven(j))
            own = (j for j in driven if pin.driven and GROUND in j.bodies and j.is_hinge)
            turned = (b for j in own for b in j.bodies if b != GROUND and b in pin.riders)
            return next(turned, GROUND)
        riders = (seat.body for seat in axle.seats if seat.body in pin.riders)
        return next(body for body in riders if body in mechanism.bodies)

    @cached_property
    def axles(self) -> list[Axle]:
        axles, shafts = list[Axle](), dict[tuple[str, ...], Axle]()
        for pin in (pin for each in self.planes for pin in each.plan.pins if not pin.hollow):
            seats, last = self.seats(pin), shafts.get(pin.riders) if pin.on_shaft else None
            if last and (pin.side < 0 or seats[0] in last.seats):
                last.pins.append(pin)
                last.seats += [seat for seat in seats if seat not in last.seats]
            elif seats:
                axles.append(Axle([pin], seats))
                if pin.on_shaft:
                    shafts[pin.riders] = axles[-1]
        for axle in axles:
            axle.holder = self._holder(axle)
        return axles

    @cached_property
    def wheeled(self) -> dict[Axle, int]:
        """The driven shafts that come out of the machine through its frame, and which way."""
        ends = {1: Seat(len(self.decks) - 1, GROUND, None), -1: Seat(0, GROUND, None)}
        driven = [each for each in self.axles if each.pin.driven and each.holder != GROUND]
        # One for each body, and the rear one if there is a choice.
        out = {a.holder: (a, way) for way, end in ends.items() for a in driven if end in a.seats}
        return dict(out.values())

    def _proud(self, deck: int, way: int) -> list[Sweep]:
        """The collars on one side of a deck."""
        sweeps = []
        for axle in (a for a in self.axles for s, w in a.capped() if (s.deck, w) == (deck, way)):
            cap = Capsule(axle.pin.at, axle.pin.at, axle.pin.collar(self.stock))
            sweeps.append(Sweep.of_body(self.motion, axle.holder, [cap], self.stock.clearance))
        return sweeps

    def _gap(self, back: int, front: int) -> int:
        ahead, behind = self._proud(back, 1), self._proud(front, -1)
        if any(a.depths(b) for a in ahead for b in behind):
            return 3
        for proud, deck in ((ahead, self.decks[front]), (behind, self.decks[back])):
            passing = [self.sweeps[member] for member in deck.members]
            if any(deck.held or any(map(each.depths, passing)) for each in proud):
                return 2
        return 1

    @cached_property
    def layers(self) -> list[int]:
        """That of each deck. The rearmost thing of all is in layer 1."""
        flanges = [bool(self.pulleys & {*deck.members}) for deck in self.decks]
        behind = flanges[0] + bool(self._proud(0, -1))
        behind = TO_HANDWHEEL if -1 in self.wheeled.values() else behind
        pairs = pairwise(range(len(self.decks)))
        steps = (1 + flanges[a] + self._gap(a, b) + flanges[b] for a, b in pairs)
        return list(accumulate(steps, initial=1 + behind))
