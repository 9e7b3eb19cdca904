"""The harrow's parts: layered links as for any linkage, with a rake and a bowl added."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from sim3d.catalog.wool_harrow.rake import TINES_ALONG, Rake
from sim3d.errors import Sim3dWarning
from sim3d.model.arrays import Y, Z
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.memo import remembered
from sim3d.model.parts import Look, Part, Piece, Sizes
from sim3d.solids.planar.links import bar, spot
from sim3d.solids.planar.machine import PlanarMachine, arrange
from sim3d.solids.planar.plan import Outline, flat
from sim3d.solids.primitives import Span, block, cylinder, turned

_GLASS = Look("#7fa9c6", 0.14)
_TINE = Look("#4a525e")
_TINE_SEGMENTS = 14


@dataclass(frozen=True)
class Trough:
    """The rake and the bowl across the machine, along z."""

    machine: PlanarMachine
    rake: Rake

    @property
    def rows(self) -> list[float]:
        first = self.machine.span("harrow")[1] + 30 * self.rake.unit
        return [first + 60 * self.rake.unit * row for row in range(3)]

    @property
    def inside(self) -> Span:
        return self.machine.span("harrow")[0] - 8 * self.rake.unit, self.rows[
            -1
        ] + 38 * self.rake.unit

    @property
    def wall(self) -> float:
        return 7 * self.rake.unit


def trough(harrow: Mechanism, rake: Rake, clearance: float | None) -> Trough:
    return remembered(harrow, (trough, clearance), lambda twin: _arranged(twin, rake, clearance))


def _arranged(harrow: Mechanism, rake: Rake, clearance: float | None) -> Trough:
    C, D = flat(harrow, "C"), flat(harrow, "D")

    def hang_rake(outlines: dict[str, Outline]) -> None:
        left, right = rake.hangers
        bars = [(C, D), (C, left), (D, right), (left, right)]
        outlines["harrow"] = Outline([C, D, left, right], bars=bars)

    shortest = min(length for name, length in harrow.parameters.items() if name != "sigma")
    slender = replace(harrow, sizes=Sizes(width=min(46 * rake.unit, 0.7 * shortest)))
    return Trough(arrange(slender, clearance, hang_rake), rake)


def _harrow(size: Trough) -> Part:
    """Cross bars stand forward from the hangers' frame, each with a row of tines."""
    rake, unit = size.rake, size.rake.unit
    reach = (sum(size.machine.span("harrow")) / 2, size.rows[-1] + 16 * unit)
    roots = [spot(root) for root in np.linspace(*rake.hangers, TINES_ALONG)]
    bars = [cylinder(Z, 10 * unit, reach, 2 * unit, root, 24) for root in roots]
    length, radius = rake.tine_length, 4.5 * unit
    profile = [
        (0, 0),
        (radius, 0),
        (radius, 24 * unit - length),
        (radius / 4, -length),
        (0, -length),
    ]
    tines = [
        Piece("tine", turned(Y, profile, (x, y, z), _TINE_SEGMENTS), _TINE, integral=True)
        for x, y, _ in roots
        for z in size.rows
    ]
    # The hangers are slimmer than the room kept for them, so as to hide little of the linkage.
    outline, span = size.machine.outlines["harrow"], size.machine.span("harrow")
    top, *hangers, bottom = outline.bars
    slim = replace(size.machine.stock, radius=size.machine.stock.radius / 2)
    machine = replace(size.machine, outlines={"harrow": replace(outline, bars=[top, bottom])})
    bars += [bar(*hanger, span, slim) for hanger in hangers]
    return Part((*tines, *machine.link("harrow", bars).pieces))


def _frame(size: Trough) -> Part:
    rake, wall = size.rake, size.wall
    deck, rim = rake.bottom, rake.surface + 3 * wall
    (left, right), (back, front) = rake.ends, size.inside
    bowl = block(
        (left - wall, right + wall), (deck - wall / 2, rim), (back - wall, front + wall), wall / 4
    )
    bowl -= block((left, right), (deck - wall, rim + wall), (back, front))
    margin = 4 * wall
    frame = size.machine.frame(deck, [(left - margin, back), (right + margin, front + margin)])
    return Part((*frame.pieces, Piece("bowl", bowl, _GLASS)))


def make(harrow: Mechanism, rake: Rake, clearance: float | None = None) -> dict[str, Part]:
    size = trough(harrow, rake, clearance)
    if size.machine.layers.clashes:
        warnings.warn(
            "With these lengths some links must meet. `sim3d check` says which.",
            Sim3dWarning,
            stacklevel=2,
        )
    own = {GROUND: _frame(size), "harrow": _harrow(size)}
    return {body: own.get(body) or size.machine.link(body) for body in harrow.bodies}
