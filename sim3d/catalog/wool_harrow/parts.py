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
from sim3d.solids.planar import frames, links
from sim3d.solids.planar.arranging import arrange
from sim3d.solids.planar.machine import PlanarMachine
from sim3d.solids.planar.plan import Capsule, Member, Plan, flat, spot
from sim3d.solids.primitives import Span, block, cylinder, turned, union

_GLASS = Look("#7fa9c6", 0.14)
_TINE = Look("#4a525e")
_TINE_SEGMENTS = 14


@dataclass(frozen=True)
class Trough:
    """The rake and the bowl across the machine, along z."""

    machine: PlanarMachine
    rake: Rake

    @property
    def span(self) -> Span:
        """The layer of the harrow's own link."""
        (station,) = self.machine.stations
        return station.span(station.plan.members_of("harrow")[0])

    @property
    def rows(self) -> list[float]:
        first = self.span[1] + 30 * self.rake.unit
        return [first + 60 * self.rake.unit * row for row in range(3)]

    @property
    def inside(self) -> Span:
        return self.span[0] - 8 * self.rake.unit, self.rows[-1] + 38 * self.rake.unit

    @property
    def wall(self) -> float:
        return 7 * self.rake.unit


def trough(harrow: Mechanism, rake: Rake, clearance: float | None) -> Trough:
    return remembered(harrow, (trough, clearance), lambda twin: _arranged(twin, rake, clearance))


def _arranged(harrow: Mechanism, rake: Rake, clearance: float | None) -> Trough:
    C, D = flat(harrow, "C"), flat(harrow, "D")

    def hanging(plan: Plan) -> Member:
        """The hangers are slimmer than the room kept for them, so as to hide little."""
        stock, (left, right) = plan.stock, rake.hangers
        span, slim = (
            (-stock.thickness / 2, stock.thickness / 2),
            replace(stock, radius=stock.radius / 2),
        )
        bars = {(C, D): stock, (C, left): slim, (D, right): slim, (left, right): stock}
        solids = [links.bar(*ends, span, size) for ends, size in bars.items()]
        solids += [links.disc(at, stock.radius, span, stock) for at in rake.hangers]
        footprint = [Capsule(*ends, stock.radius, span) for ends in bars]
        return links.member("harrow", plan.pins_of("harrow"), [], stock, solids, footprint)

    shortest = min(length for name, length in harrow.parameters.items() if name != "sigma")
    slender = replace(harrow, sizes=Sizes(width=min(46 * rake.unit, 0.7 * shortest)))
    return Trough(arrange(slender, clearance, {"harrow": hanging}), rake)


def _rake(size: Trough) -> list[Piece]:
    """Cross bars stand forward from the hangers' frame, each with a row of tines."""
    rake, unit = size.rake, size.rake.unit
    reach = (sum(size.span) / 2, size.rows[-1] + 16 * unit)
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
    return [*tines, Piece("cross bars", union(bars), integral=True)]


def _bowl(size: Trough) -> tuple[Piece, list[Piece]]:
    """The bowl, and a frame whose base lies under it."""
    rake, wall = size.rake, size.wall
    deck, rim = rake.bottom, rake.surface + 3 * wall
    (left, right), (back, front) = rake.ends, size.inside
    bowl = block(
        (left - wall, right + wall), (deck - wall / 2, rim), (back - wall, front + wall), wall / 4
    )
    bowl -= block((left, right), (deck - wall, rim + wall), (back, front))
    margin = 4 * wall
    covering = [(left - margin, back), (right + margin, front + margin)]
    return Piece("bowl", bowl, _GLASS), frames.stands(size.machine.stations, 1, deck, covering)


def make(harrow: Mechanism, rake: Rake, clearance: float | None = None) -> dict[str, Part]:
    size = trough(harrow, rake, clearance)
    if size.machine.clashes:
        warnings.warn(
            "With these lengths some links must meet. `sim3d check` says which.",
            Sim3dWarning,
            stacklevel=2,
        )
    bowl, frame = _bowl(size)
    parts = size.machine.parts(frame)
    parts[GROUND] = Part((*parts[GROUND].pieces, bowl))
    parts["harrow"] = Part((*_rake(size), *parts["harrow"].pieces))
    return parts
