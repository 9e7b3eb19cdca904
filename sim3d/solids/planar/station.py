"""One plane of a machine, laid out: how deep each member lies, and the solids that follow."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from sim3d.model.arrays import Z
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.solids.planar import links
from sim3d.solids.planar.layering import Crossings, Layers, Order, assign_layers
from sim3d.solids.planar.pins import Seat, hub, opening, owner, pin_pieces
from sim3d.solids.planar.plan import Capsule, Member, Pin, Plan, spot
from sim3d.solids.planar.sweeps import Sweep
from sim3d.solids.primitives import Solid, Span, cylinder, union


@dataclass(frozen=True, eq=False)
class Station:
    plan: Plan
    crossings: Crossings
    layers: Layers
    middles: Mapping[Member, float]
    """The z of each member's middle plane."""
    back: Span
    front: Span
    """The frame's own layer, and that of whatever holds pins from the front."""

    def moved(self, by: float) -> "Station":
        back, front = ((span[0] + by, span[1] + by) for span in (self.back, self.front))
        middles = {member: z + by for member, z in self.middles.items()}
        return replace(self, middles=middles, back=back, front=front)

    @property
    def middle(self) -> float:
        return (self.back[1] + self.front[0]) / 2

    @property
    def rearmost(self) -> float:
        """The back of the frame, or of a bore that is sunk in it."""
        sunk = (
            z + self.crossings.sweeps[m].spans.min() for m, z in self.middles.items() if m.recessed
        )
        return float(min([self.back[0], *sunk]))

    def span(self, member: Member) -> Span:
        return self.middles[member] - member.half, self.middles[member] + member.half

    def held_in(self, pin: Pin) -> Span:
        """The layer in which the frame holds a pin."""
        return self.front if pin in self.layers.from_front else self.back

    @cached_property
    def stacks(self) -> dict[Pin, list[Seat]]:
        stacks = {p: [Seat(self.held_in(p), GROUND)] * (GROUND in p.bodies) for p in self.plan.pins}
        for member in self.plan.members:
            for pin in member.pins:
                stacks[pin].append(Seat(self.span(member), member.body))
        return {pin: sorted(stack) for pin, stack in stacks.items()}

    def holes(self, body: str, span: Span, pins: Sequence[Pin]) -> list[Solid]:
        """For those of the pins that turn or slide in a body's layer."""
        seat, stock = Seat(span, body), self.plan.stock
        loose = [pin for pin in pins if owner(pin, self.stacks[pin]) != body]
        return [opening(pin, seat, self.stacks[pin], stock) for pin in loose]

    def pin_pieces(self) -> Iterator[tuple[str, Piece]]:
        stock = self.plan.stock
        for pin, stack in self.stacks.items():
            if pin.hollow:
                (body,), through = pin.riders, (self.back[0], self.front[1])
                bored = hub(pin, stack, stock) - union(self.holes(body, through, [pin.hollow]))
                yield body, Piece(f"hub {pin.name}", bored)
            elif pin.bodies != (GROUND,) and not pin.on_shaft:
                holder = owner(pin, stack)
                cuts = [solid for body, solid in self.cavities() if body == holder]
                hubs = [each.riders[0] for each in self.stacks if each.hollow is pin]
                for each in pin_pieces(pin, stack, stock, self.rearmost, hubs):
                    yield holder, replace(each, solid=each.solid - union(cuts)) if cuts else each

    def member_pieces(self, member: Member) -> list[Piece]:
        """In place, and drilled."""
        lift = (0, 0, self.middles[member])
        pieces = [replace(piece, solid=piece.solid.shifted(lift)) for piece in member.pieces]
        blanks = [piece.solid for piece in pieces if piece.name == "link"]
        pieces = [piece for piece in pieces if piece.name != "link"]
        pieces += [Piece(member.name, union(blanks), member.look)] if blanks else []
        if member.body == GROUND:
            return pieces
        holes = self.holes(member.body, self.span(member), member.pins)
        return [
            replace(piece, solid=piece.solid - union(holes))
            if holes and piece.name != "tracer"
            else piece
            for piece in pieces
        ]

    def cavities(self) -> Iterator[tuple[str, Solid]]:
        for member, z in self.middles.items():
            if member.cavity:
                yield member.body, member.cavity.shifted((0, 0, z))


def lay_out(plan: Plan, frame: Sequence[Capsule] | None, liked: Order) -> Station:
    """Members that cross the footprint of the `frame` lie in front of it. None is a whole wall."""
    crossings, stock = Crossings(plan), plan.stock
    layers = assign_layers(crossings, liked)
    wall = Sweep.of_body(plan.motion, GROUND, frame, stock.clearance) if frame else None
    behind: dict[int, float] = {}
    ahead: dict[Member, float] = {}
    for member, unit in crossings.unit.items():
        sweep, thin = crossings.sweeps[member], stock.thickness / 2
        depths: tuple[float, float] | None = (-sweep.spans.min(), sweep.spans.max())
        if member.recessed:
            depths = None
        elif wall and max(-sweep.spans.min(), sweep.spans.max()) > member.half:
            depths = wall.depths(sweep) or (member.half, member.half)
            depths = max(depths[0], member.half), max(depths[1], member.half)
        back, ahead[member] = depths or (thin, thin)
        behind[unit] = max(back, behind.get(unit, 0))
    middles: dict[int, float] = {}
    for member in sorted(plan.members, key=layers.of.__getitem__):
        unit = crossings.unit[member]
        if unit not in middles:
            usual = sum(stock.layer(layers.of[member])) / 2
            clear = [
                z + crossings.apart[u][unit]
                for u, z in middles.items()
                if unit in crossings.apart[u]
            ]
            middles[unit] = max(usual, behind[unit] + stock.gap, *(z + stock.gap for z in clear))
    for member in (m for m in plan.members if not m.mates and any(pin.hollow for pin in m.pins)):
        # A crank on a hub moves up to its rod, since a long hub is better than a long crank pin.
        unit = crossings.unit[member]
        ahead_of = (u for u in crossings.apart[unit] if middles[u] > middles[unit])
        room = [middles[u] - crossings.apart[unit][u] - stock.gap for u in ahead_of]
        middles[unit] = max(middles[unit], min(room, default=middles[unit]))
    placed = {member: middles[unit] for member, unit in crossings.unit.items()}
    front = max(placed[member] + ahead[member] for member in placed) + stock.gap
    return Station(
        plan, crossings, layers, placed, stock.layer(0), (front, front + stock.thickness)
    )


def fixtures(station: Station) -> Iterator[tuple[Span, Solid]]:
    """The frame's rails, and its posts for bores and sleeves, each with the layer it stands on."""
    stock = station.plan.stock
    for pin, stack in station.stacks.items():
        for slot in (slot for slot in pin.slots if slot.body == GROUND):
            yield station.held_in(pin), links.rail(slot, station.held_in(pin), stock)
        if pin.bodies == (GROUND,):
            reach = (station.back[0] + stock.chamfer, max(sum(seat.span) / 2 for seat in stack))
            yield station.back, cylinder(Z, pin.radius(stock), reach, 0, spot(pin.at))
