"""The plates of a stack's links, gears and frame, each drilled for its pins."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np

from sim3d.cancellation import checkpoint
from sim3d.model.mechanism import GROUND
from sim3d.model.solid import Placed, Solid
from sim3d.solids.flat.edges import Edges
from sim3d.solids.flat.frame import Frame
from sim3d.solids.flat.kit import COLLAR, HUB_RING, SPACER, Plate
from sim3d.solids.flat.regions import loops_of, without
from sim3d.solids.flat.sections import region_of, section
from sim3d.solids.flat.stack import Axle, Stack
from sim3d.solids.planar.plan import Member, Slot
from sim3d.solids.primitives import union

_TRACER = 0.14
"""The radius of the hole at a tracer, in radii of a link's end."""
_NARROWEST_WINDOW = 0.9
"""Four times its area over its perimeter, in the same radii."""
_LONGEST_NAME = 3
"""A pin with a longer one gets a number, which fits beside its hole."""
POST = "post"


class Names:
    """Gives a name as it is the first time, and after that with a number."""

    def __init__(self, taken: Sequence[str] = ()) -> None:
        self._taken = {*taken}

    def __call__(self, name: str) -> str:
        numbered = (name if number == 1 else f"{name} {number}" for number in count(1))
        free = next(each for each in numbered if each not in self._taken)
        self._taken.add(free)
        return free


@dataclass(frozen=True, eq=False)
class Plates:
    stack: Stack
    frame: Frame

    @property
    def mm(self) -> float:
        return self.stack.stock.millimetres

    @cached_property
    def name(self) -> Names:
        return Names((SPACER, COLLAR, HUB_RING))

    @cached_property
    def tags(self) -> dict[Axle, str]:
        """What each rod is called, on the plates and in the list."""
        tags, own = dict[Axle, str](), {axle.pin.name for axle in self.stack.axles}
        numbers = (str(number) for number in count(1) if str(number) not in own)
        for axle in self.stack.axles:
            name = axle.pin.name
            suits = 0 < len(name) <= _LONGEST_NAME and name not in tags.values()
            tags[axle] = name if suits else next(numbers)
        return tags

    def circle(self, at: complex, radius: float) -> Edges:
        return Edges.circle(at * self.mm, radius * self.mm)

    def _cut(self, solid: Solid) -> Edges:
        return section(solid, np.diag([self.mm, self.mm, self.mm, 1]))

    def _is_worth_cutting(self, loop: Edges) -> bool:
        """A truss leaves slivers between its bars, which would only weaken it."""
        narrowest = _NARROWEST_WINDOW * self.stack.stock.radius * self.mm
        return bool(loop.area > 0 or -4 * loop.area / loop.length.sum() > narrowest)

    def _drilled(self, body: str, blank: Edges, deck: int, member: Member | None) -> Plate:
        """Yet to be named."""
        checkpoint()
        stack, stock = self.stack, self.stack.stock
        holes, tags, slots = list[Edges](), list[tuple[str, complex]](), dict[Slot, list[Axle]]()
        for axle in (each for each in stack.axles if (deck, body, member) in each.seats):
            pin = axle.pin
            if own := [slot for slot in pin.slots if slot.body == body]:
                for slot in own:
                    slots.setdefault(slot, []).append(axle)
            else:
                radius = stock.pin if body == axle.holder else pin.radius(stock) + stock.clearance
                holes.append(self.circle(pin.at, radius))
                tags.append((self.tags[axle], pin.at * self.mm))
        if not member and (post := self.frame.post) is not None:
            holes.append(self.circle(post, stock.pin))
            tags.append((POST, post * self.mm))
        for piece in member.pieces if member else ():
            if piece.name == "tracer" and isinstance(piece.solid, Placed):
                at = complex(*piece.solid.matrix[:2, 3])
                holes.append(self.circle(at, _TRACER * stock.radius))
        bands = (each for slot in slots for each in slot.band(stock.pin + stock.clearance))
        holes += [region_of(each, self.mm) for each in bands]
        whole = Edges.joined(filter(self._is_worth_cutting, loops_of(blank)))
        sliding = [([self.tags[a] for a in on], on[0].pin.at * self.mm) for on in slots.values()]
        loops = loops_of(without(whole, holes))
        return Plate("", body, loops, stack.layers[deck], tags, slots=sliding)

    def _of_member(self, member: Member, deck: int) -> Iterator[Plate]:
        owner, (kind, _, rest) = member.body, member.name.partition(" ")
        owner = "frame" if owner == GROUND else owner
        # A wheel is named for its joint, as `gear mesh1` is, but a plate has little room.
        own = kind if rest in self.stack.motion.mechanism.joints else member.name
        name = self.name(owner if own in ("link", owner) else f"{owner} {own}")
        blank = self._cut(union(piece.solid for piece in member.pieces if piece.name != "tracer"))
        yield replace(self._drilled(member.body, blank, deck, member), name=name)
        if member in self.stack.pulleys:
            rim = self.circle(member.footprint[0].start, member.footprint[0].radius)
            flange = self._drilled(member.body, rim, deck, member)
            for layer in (self.stack.layers[deck] - 1, self.stack.layers[deck] + 1):
                yield replace(flange, name=self.name(f"{owner} flange"), layer=layer)

    @cached_property
    def at(self) -> dict[tuple[int, Member | None], list[Plate]]:
        """The plates of each member, or of the frame, in each deck. A band or a belt has none."""
        found: dict[tuple[int, Member | None], list[Plate]] = {}
        for number, deck in enumerate(self.stack.decks):
            if deck.held:
                plate = self._drilled(GROUND, self._cut(self.frame.blank(deck)), number, None)
                found[number, None] = [replace(plate, name=self.name("frame"))]
            for member in deck.members:
                found[number, member] = [] if member.path else [*self._of_member(member, number)]
        return found
