"""Trying sizes and remedies until flat links clear each other."""

from collections.abc import Sequence
from dataclasses import dataclass

from sim3d.errors import InputError
from sim3d.model.mechanism import METRES
from sim3d.solids.flat.planning import plan_of
from sim3d.solids.flat.stock import FlatStock
from sim3d.solids.planar.layering import Crossings, Layers, assign_layers
from sim3d.solids.planar.plan import Plan
from sim3d.solids.planar.planning import Remedy, remedies
from sim3d.solids.planar.sizing import stocks_of, usual_radius
from sim3d.solids.planar.stations import Plane, planes_of
from sim3d.solids.planar.structure import Structure

USUAL_CLEARANCE = 0.1
"""In millimetres."""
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
    for each in stocks_of(structure, usual, 1, gap):
        stock = FlatStock(each.radius, each.thickness, gap, millimetres)
        tried.append([_layered(structure, plane, stock) for plane in planes])
        if not clashes_in(tried[-1]):
            break
    return min(tried, key=clashes_in)
