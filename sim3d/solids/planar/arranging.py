"""Trying sizes and remedies until a planar machine's parts clear each other."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from weakref import WeakKeyDictionary

from sim3d.errors import Sim3dError
from sim3d.kinematics.simulation import simulate
from sim3d.model.description import Description
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.parts import Assembly
from sim3d.solids.joints import LayeredSolids, TransmissionSolids, solids_of
from sim3d.solids.planar import frames
from sim3d.solids.planar.any_plane import in_its_plane, turned_back
from sim3d.solids.planar.layering import Order
from sim3d.solids.planar.machine import PlanarMachine
from sim3d.solids.planar.plan import Member, Plan
from sim3d.solids.planar.planning import Remedy, plan_of, remedies
from sim3d.solids.planar.sides import cross_bars, sides_of, spanning
from sim3d.solids.planar.sizing import stocks_of, usual_radius
from sim3d.solids.planar.station import Station, lay_out
from sim3d.solids.planar.stations import Plane, one_plane, planes_of
from sim3d.solids.planar.structure import Structure
from sim3d.solids.stock import Stock

_LEAST_PITCH = 3
"""Of stations, in radii of a link's end."""
_OF_SIDES = 0.7
"""How stout the links of a machine with several sides are, against those of a flat one."""

_written: WeakKeyDictionary[Description, Order] = WeakKeyDictionary()


def is_layered(mechanism: Mechanism) -> bool:
    solids = map(solids_of, mechanism.joints.values())
    flat = all(isinstance(each, LayeredSolids | TransmissionSolids) for each in solids)
    return flat and in_its_plane(mechanism) is not None


def _arranged(
    structure: Structure, planes: Sequence[Plane], stock: Stock, liked: Order
) -> PlanarMachine:
    kind, view = structure.frame(len(planes)), structure.cut_towards(len(planes))
    pitch = min((b.z - a.z for a, b in pairwise(planes)), default=math.inf)

    def laid_out(plane: Plane, remedy: Remedy) -> Station:
        plan = plan_of(structure, plane, stock, remedy, pitch, view)
        return lay_out(plan, frames.footprint_of(plan, kind), liked)

    stations, shared = [], spanning(planes)
    for plane in planes:
        best = laid_out(plane, Remedy())
        for remedy in remedies(best.plan, plane, bool(best.layers.clashes)):
            if best.layers.faults == (0, 0) or (remedy.journal and not best.layers.clashes):
                break
            tried = laid_out(plane, remedy)
            if not tried.layers.clashes and tried.layers.faults < best.layers.faults:
                best = tried
        middle = next((z for m, z in best.middles.items() if m.body in shared), best.middle)
        stations.append(best.moved(plane.z - middle) if len(planes) > 1 else best)
    return PlanarMachine(structure, stations, kind, list(cross_bars(stations, shared, kind)))


def _sided(
    structure: Structure, sides: Sequence[Plane], stock: Stock, liked: Order
) -> PlanarMachine | None:
    """The machine with its sides apart, if they fit and cross bars can join them."""
    for spring in structure.springs(stock):
        if sum({*spring.bodies} <= {*side.bodies, GROUND} for side in sides) != 1:
            return None
    machine = _arranged(structure, sides, stock, liked)
    joined = all(bars for _, bars in machine.cross_bars)
    return machine if joined and not (machine.clashes or machine.crowded) else None


def _best(structure: Structure, clearance: float | None, liked: Order) -> PlanarMachine:
    mechanism, radius = structure.mechanism, usual_radius(structure)
    least_pitch = _LEAST_PITCH * (mechanism.sizes.width or 2 * radius) / 2
    planes = planes_of(mechanism, least_pitch)
    if len(planes) == 1 and spanning(sides := sides_of(mechanism, least_pitch)):
        for stock in stocks_of(structure, _OF_SIDES * radius, 1, clearance):
            if sided := _sided(structure, sides, stock, liked):
                return sided
    stocks, tried = stocks_of(structure, radius, len(planes), clearance), list[PlanarMachine]()
    for stock in stocks:
        tried.append(machine := _arranged(structure, planes, stock, liked))
        if not (machine.clashes or machine.crowded or machine.overhung) and (
            len(tried) > 1 or not machine.front_stands
        ):
            break
    if all(machine.crowded for machine in tried):
        tried = [_arranged(structure, one_plane(mechanism), stock, liked) for stock in stocks[:2]]
    return min(tried, key=lambda m: (m.crowded, m.clashes, m.front_stands, m.overhung))


def _as_written(mechanism: Mechanism) -> Order:
    """The layers that the model has with its own values, so that a slider does not shuffle them."""
    if mechanism.source not in _written:
        try:
            written = in_its_plane(replace(mechanism, changes={}).with_parameters())
            stations = arrange(written.mechanism, None).stations if written else ()
        except Sim3dError:
            stations = ()
        layers = {(m.body, m.name): k for each in stations for m, k in each.layers.of.items()}
        _written[mechanism.source] = layers
    return _written[mechanism.source]


def arrange(
    mechanism: Mechanism,
    clearance: float | None,
    own: Mapping[str, Callable[[Plan], Member]] | None = None,
) -> PlanarMachine:
    """Size the links and find their layers. `own` draws some bodies by other rules."""
    structure = Structure(simulate(mechanism), own or {})
    liked = _as_written(mechanism) if mechanism.changes and not own else {}
    machine = _best(structure, clearance, liked)
    if machine.clashes and (structure.pistons or structure.sleeves or structure.is_arm):
        plain = _best(replace(structure, plain=True), clearance, liked)
        return plain if plain.clashes < machine.clashes else machine
    return machine


def planar_assembly(mechanism: Mechanism, clearance: float | None) -> Assembly:
    turned = in_its_plane(mechanism)
    assert turned
    return turned_back(_assembly(turned.mechanism, clearance), turned, mechanism.up)


def _assembly(mechanism: Mechanism, clearance: float | None) -> Assembly:
    machine = arrange(mechanism, clearance)
    structure, stations = machine.structure, len(machine.stations)
    # Only plain links in one plane are wholly covered by their footprints.
    elements = structure.unpinned or structure.pistons or mechanism.styling.shapes
    known_clear = not (machine.clashes or mechanism.sizes.width or elements or stations > 1)
    struts, belts = tuple(machine.struts()), tuple(machine.belts())
    return Assembly(machine.parts(), known_clear, struts, structure.viewpoint(stations), belts)
