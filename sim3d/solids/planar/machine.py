"""A whole planar machine: its links, its pins and a frame that carries them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice
from typing import cast

import numpy as np

from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import Y
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.model.parts import Assembly, Part, Piece
from sim3d.solids.fittings import bolted_foot, tapered_stand
from sim3d.solids.joints import LayeredSolids, solids_of
from sim3d.solids.planar import links
from sim3d.solids.planar.journals import with_a_journal
from sim3d.solids.planar.layering import Layers, Sweep, assign_layers
from sim3d.solids.planar.plan import Outline, Pin, carried, flat, merged, outline_of
from sim3d.solids.primitives import Solid, Span, union
from sim3d.solids.stock import Stock, stocks_for

_RADIUS_OF_SWEEP, _RADIUS_OF_PITCH = 0.034, 0.36
"""A link's end is at most these shares of the machine's sweep and of the least pin spacing."""
_SLIMMER = (1, 0.75, 0.55, 0.4)
"""Tried in turn, since thinner links pass closer to each other's pins."""
_MOST_JOURNALS_TRIED = 6


@dataclass(frozen=True, eq=False)
class PlanarMachine:
    motion: Motion
    stock: Stock
    pins: Sequence[Pin]
    outlines: Mapping[str, Outline]
    layers: Layers

    def span(self, body: str) -> Span:
        return self.stock.layer(self.layers.of[body])

    @cached_property
    def lowest(self) -> float:
        """The height below which nothing moves."""
        sweeps = (
            Sweep(self.motion, b, o.capsules(self.stock), 0) for b, o in self.outlines.items()
        )
        return float(min(sweep.low[1] for sweep in sweeps))

    def _drilled(self, body: str, blank: Solid) -> list[Piece]:
        """A body's pins, and then the body with its holes and slots."""
        pieces: list[Piece] = []
        holes = []
        for pin in (pin for pin in self.pins if body in pin.bodies):
            if links.owner(pin, self.layers) == body:
                pieces += links.pin_pieces(pin, self.layers, self.stock)
            else:
                holes.append(links.opening(pin, body, self.layers, self.stock))
        return [*pieces, Piece("frame" if body == GROUND else "link", blank - union(holes))]

    def link(self, body: str, extra: Sequence[Solid] = ()) -> Part:
        outline, span = self.outlines[body], self.span(body)
        blank = union([links.link(outline, span, self.stock), *extra])
        tracers = [links.tracer(at, span, self.stock) for at in outline.tips]
        return Part((*tracers, *self._drilled(body, blank)))

    def _supports(self) -> Iterator[tuple[complex, Span]]:
        """Each place where the frame must hold something, and the layer it does so in."""
        for pin in (pin for pin in self.pins if GROUND in pin.bodies):
            span = self.stock.layer(self.layers.on(pin, GROUND))
            ends = [s.path[end] for s in pin.slots if s.body == GROUND for end in (0, -1)]
            yield from ((place, span) for place in ends or [pin.at])

    def _stand(self, at: complex, span: Span, deck: float) -> Solid:
        w, c = self.stock.radius, self.stock.chamfer
        spread = min(w + (at.imag - deck) / 7, 2.6 * w)
        inside = (span[0] + c / 2, span[1] - c / 2)
        return tapered_stand(at, 1.1 * w, spread, deck, inside, c)

    def frame(
        self, deck: float | None = None, covering: Sequence[tuple[float, float]] = ()
    ) -> Part:
        """Stands on a base. Its top is at height `deck`, and it lies under `covering` (x, z)."""
        w, supports = self.stock.radius, list(self._supports())
        if deck is None:
            deck = min(self.lowest, *(at.imag - 2 * w for at, _ in supports)) - w / 2
        depth = self.stock.layer(self.layers.front)[1]
        under = [
            (at.real + side * 3.2 * w, z)
            for at, _ in supports
            for side in (-1, 1)
            for z in (-2 * w, depth + w)
        ]
        (left, back), (right, front) = (
            np.min([*under, *covering], 0),
            np.max([*under, *covering], 0),
        )
        corners = [(x, 0, z) for x in (left, right) for z in (back, front)]
        foot, bolts = bolted_foot(corners, Y, (deck - 0.7 * w, deck), 0.4 * w)
        rails = [
            links.rail(slot, self.stock.layer(self.layers.on(pin, GROUND)), self.stock)
            for pin in self.pins
            for slot in pin.slots
            if slot.body == GROUND
        ]
        stands = [self._stand(at, span, deck) for at, span in supports]
        return Part((*self._drilled(GROUND, union([foot, *rails, *stands])), bolts))

    def parts(self) -> dict[str, Part]:
        return {GROUND: self.frame(), **{body: self.link(body) for body in self.outlines}}


def _usual_radius(motion: Motion) -> float:
    mechanism = motion.mechanism
    pinned: dict[str, set[complex]] = {body: set() for body in mechanism.bodies}
    for joint in mechanism.joints.values():
        for body in joint.bodies[1:] if joint.slide else joint.bodies:
            pinned[body].add(flat(mechanism, joint.at))
    paths = [
        carried(motion, body, [*pinned[body], *(flat(mechanism, p) for p in points)]).ravel()
        for body, points in mechanism.bodies.items()
    ]
    places = np.concatenate(paths)
    sweep = float(np.hypot(np.ptp(places.real), np.ptp(places.imag))) or mechanism.size
    pitches = [abs(a - b) for ats in pinned.values() for a, b in combinations(ats, 2)]
    return min([_RADIUS_OF_SWEEP * sweep, *(_RADIUS_OF_PITCH * pitch for pitch in pitches)])


def is_layered(mechanism: Mechanism) -> bool:
    joints = mechanism.joints.values()
    return mechanism.planar and all(isinstance(solids_of(j), LayeredSolids) for j in joints)


def _pins(motion: Motion, stock: Stock) -> list[Pin]:
    joints = motion.mechanism.joints.values()
    return merged(cast(LayeredSolids, solids_of(j)).pin(motion, j, stock) for j in joints)


def arrange(
    mechanism: Mechanism,
    clearance: float | None,
    amend: Callable[[dict[str, Outline]], None] | None = None,
) -> PlanarMachine:
    """Size the links and find their layers. `amend` may add bars to their outlines first."""
    motion = simulate(mechanism)
    radius, tried = _usual_radius(motion), []
    shares = _SLIMMER[: 1 if mechanism.sizes.width else None]
    stocks = stocks_for(radius, shares, mechanism.sizes, clearance)

    def laid_out(stock: Stock, pins: Sequence[Pin]) -> PlanarMachine:
        moving = [body for body in mechanism.bodies if body != GROUND]
        outlines = {body: outline_of(mechanism, body, pins, stock) for body in moving}
        if amend:
            amend(outlines)
        layers = assign_layers(motion, outlines, pins, stock)
        return PlanarMachine(motion, stock, pins, outlines, layers)

    for stock in stocks:
        tried.append(laid_out(stock, _pins(motion, stock)))
        layers = tried[-1].layers
        if not layers.clashes and (not layers.from_front or len(tried) > 1):
            break
    best = min(tried, key=lambda each: (each.layers.clashes, len(each.layers.from_front)))
    if not best.layers.clashes:
        return best
    widened = ((m.stock, pins) for m in tried for pins in with_a_journal(m.pins, m.stock))
    machines = (laid_out(*each) for each in islice(widened, _MOST_JOURNALS_TRIED))
    return next((machine for machine in machines if not machine.layers.clashes), best)


def planar_assembly(mechanism: Mechanism, clearance: float | None) -> Assembly:
    machine = arrange(mechanism, clearance)
    return Assembly(machine.parts(), not (mechanism.sizes.width or machine.layers.clashes))
