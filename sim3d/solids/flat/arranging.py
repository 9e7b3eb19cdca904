"""Trying sizes and remedies until flat links clear each other."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from sim3d.errors import InputError
from sim3d.model.mechanism import METRES, Mechanism
from sim3d.solids.flat.planning import plan_of
from sim3d.solids.flat.stock import FlatStock
from sim3d.solids.planar.layering import Crossings, Layers, assign_layers
from sim3d.solids.planar.plan import Plan, flat
from sim3d.solids.planar.planning import Remedy, remedies
from sim3d.solids.planar.sizing import stocks_of, usual_radius
from sim3d.solids.planar.stations import Plane, planes_of
from sim3d.solids.planar.structure import Structure

USUAL_CLEARANCE, _STURDY = 0.1, 5.0
"""In millimetres. The second is the radius that a link's end is given where there is room."""
_OF_SPACING = 0.36
"""The most that this may be of the spacing of its pins."""
_LOOSEST, _LOOSEST_USUAL, _LEAST_PITCH = 0.15, 0.05, 3
"""In radii of a link's end: the most clearance, the usual one of a very small machine, and the
least distance between planes that get a frame plate each."""


@dataclass(frozen=True, eq=False)
class Layered:
    """One plane of the machine."""

    plan: Plan
    crossings: Crossings
    layers: Layers


def _layered(structure: Structure, plane: Plane, stock: FlatStock) -> Layered:
    def with_remedy(remedy: Remedy) -> Layered:
        crossings = Crossings(plan := plan_of(structure, plane, stock, remedy))
        return Layered(plan, crossings, assign_layers(crossings, {}))

    best = with_remedy(Remedy())
    for remedy in remedies(best.plan, plane, bool(best.layers.clashes)):
        if best.layers.faults == (0, 0) or (remedy.journal and not best.layers.clashes):
            break
        tried = with_remedy(remedy)
        if not tried.layers.clashes and tried.layers.faults < best.layers.faults:
            best = tried
    return best


def _least_spacing(mechanism: Mechanism) -> float:
    """Of two points of one body, seen from the front."""
    places = ([flat(mechanism, point) for point in each] for each in mechanism.bodies.values())
    apart = (abs(a - b) for each in places for a, b in combinations(each, 2))
    return min((each for each in apart if each > 1e-9 * mechanism.size), default=math.inf)


def clashes_in(planes: Sequence[Layered]) -> int:
    return sum(each.layers.clashes for each in planes)


def arrange(structure: Structure, clearance: float | None) -> list[Layered]:
    """From back to front, with the stoutest links that clear. `clearance` is in millimetres."""
    mechanism, usual = structure.mechanism, usual_radius(structure)
    millimetres = METRES[mechanism.units] / METRES["mm"]
    radius = mechanism.sizes.width / 2 if mechanism.sizes.width else usual
    planes, tried = planes_of(mechanism, _LEAST_PITCH * radius), []
    gap = min(USUAL_CLEARANCE / millimetres, _LOOSEST_USUAL * radius)
    gap = gap if clearance is None else clearance / millimetres
    if not 0 < gap <= _LOOSEST * radius:
        raise InputError(
            f"clearance must be more than 0 and less than {_LOOSEST * radius * millimetres:.2g} mm "
            f"for the pins of {mechanism.name}, not {clearance:g}. Try {USUAL_CLEARANCE}."
        )
    stocks = stocks_of(structure, usual, 1, gap)
    stouter = min(_STURDY / millimetres, _OF_SPACING * _least_spacing(mechanism))
    if stouter > radius and not (structure.drawings or mechanism.sizes.width):
        stocks[:0] = stocks_of(structure, stouter, 1, gap)[:1]
    for each in stocks:
        stock = FlatStock(each.radius, each.thickness, gap, millimetres)
        tried.append([_layered(structure, plane, stock) for plane in planes])
        if not clashes_in(tried[-1]):
            break
    return min(tried, key=clashes_in)
