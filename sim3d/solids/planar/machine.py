"""A whole planar machine: its stations, the shafts through them and the frame that carries them."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import numpy as np

from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import Array, Z, as_vector
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.parts import Assembly, Part, Piece, Strut
from sim3d.solids.elements.shapes import shape_pieces
from sim3d.solids.joints import LayeredSolids, solids_of
from sim3d.solids.planar import cylinders, frames, springs
from sim3d.solids.planar.attachments import frame_shapes
from sim3d.solids.planar.pistons import throw_of
from sim3d.solids.planar.plan import Member, Plan, carried, flat, spot
from sim3d.solids.planar.planning import Remedy, Structure, plan_of, remedies
from sim3d.solids.planar.station import Station, lay_out, rails
from sim3d.solids.planar.stations import Plane, journals, one_plane, planes_of
from sim3d.solids.primitives import Solid, union
from sim3d.solids.stock import Stock, stocks_for

_RADIUS_OF_SWEEP, _RADIUS_OF_PITCH, _RADIUS_OF_THROW = 0.034, 0.36, 0.3
"""A link's end is at most these shares of the machine's sweep and of the least pin spacing. In an
engine, the crank's throw takes the place of the sweep."""
_HEAVY_RADIUS_OF_PITCH = 0.27
_ENGINE_THICKNESS = 1.1
"""In radii of a link's end."""
_SLIMMER = (1, 0.75, 0.55, 0.4)
"""Tried in turn, since thinner links pass closer to each other's pins."""
_LEAST_PITCH = 3
"""Of stations, in radii of a link's end."""
_FROM_ABOVE, _ALONG_AN_ENGINE, _ALONG_STATIONS = (14.0, 52.0), (64.0, 16.0), (34.0, 14.0)


@dataclass(frozen=True, eq=False)
class PlanarMachine:
    structure: Structure
    stations: Sequence[Station]
    frame_kind: str

    @property
    def stock(self) -> Stock:
        return self.stations[0].plan.stock

    @property
    def clashes(self) -> int:
        return sum(station.layers.clashes for station in self.stations)

    @property
    def front_stands(self) -> int:
        return sum(not pin.side for each in self.stations for pin in each.layers.from_front)

    @property
    def crowded(self) -> bool:
        """Whether a station reaches into the next."""
        for a, b in pairwise(self.stations):
            held = any(not pin.side for pin in a.layers.from_front)
            if (a.front[1] + self.stock.gap if held else a.front[0]) > b.back[0]:
                return True
        return False

    def _frame(self, pieces: list[Piece], built: list[Piece] | None) -> list[Piece]:
        stations, kind, stock = self.stations, self.frame_kind, self.stock
        if built is None and kind in ("stands", "overhead"):
            built = frames.stands(stations, 1 if kind == "stands" else -1)
        built = frames.chassis(stations, kind) if built is None else built
        built += [Piece("link", rail) for station in stations for rail in rails(station)]
        plates = frames.plates_of(stations)
        if shapes := [s for s in self.structure.mechanism.styling.shapes if s.body == GROUND]:
            anchors = np.array([(*spot(s.at)[:2], sum(z) / 2) for z, each in plates for s in each])
            lift = stations[0].middle if len(stations) == 1 else 0
            built += frame_shapes(shapes, lift, [piece.solid for piece in built], anchors, stock)
        holes = union(
            hole
            for station in stations
            for span, supports in plates
            if span in (station.back, station.front)
            for hole in station.holes(GROUND, span, [*dict.fromkeys(s.pin for s in supports)])
        )
        blank = union(piece.solid for piece in (*pieces, *built) if piece.name == "link")
        others = [piece for piece in pieces if piece.name != "link"]
        others += [
            replace(p, solid=p.solid - holes) if p.name.startswith("plate") else p
            for p in built
            if p.name != "link"
        ]
        return [*others, Piece("frame", blank - holes)]

    def parts(self, frame: list[Piece] | None = None) -> dict[str, Part]:
        """`frame` takes the place of the usual stands or chassis."""
        mechanism = self.structure.mechanism
        pieces: dict[str, list[Piece]] = {body: [] for body in mechanism.bodies}
        cavities: dict[str, list[Solid]] = {}
        for station in self.stations:
            for body, piece in station.pin_pieces():
                pieces[body].append(piece)
            for body, cavity in station.cavities():
                cavities.setdefault(body, []).append(cavity)
        for shaft in dict.fromkeys(
            p.riders[1] for s in self.stations for p in s.plan.pins if p.on_shaft
        ):
            shapes = [shape for shape in mechanism.styling.shapes if shape.body == shaft]
            heights = [shape.at[2] for shape in shapes]
            reach = min(heights, default=math.inf), max(heights, default=-math.inf)
            pieces[shaft] += journals(self.stations, shaft, reach)
            pieces[shaft] += [
                replace(p, integral=False) for shape in shapes for p in shape_pieces(shape)
            ]
        for station in self.stations:
            for member in station.plan.members:
                pieces.get(member.body, []).extend(station.member_pieces(member))
        pieces[GROUND] = self._frame(pieces[GROUND], frame)
        for body, each in cavities.items():
            cut = ("frame", "pin", "spacer", "plate") if body == GROUND else ("pin", "spacer")
            pieces[body] = [
                replace(p, solid=p.solid - union(each)) if p.name.startswith(cut) else p
                for p in pieces[body]
            ]
        return {body: Part(tuple(_numbered(each))) for body, each in pieces.items()}

    def struts(self) -> Iterator[Strut]:
        structure, stock = self.structure, self.stock
        heights = {m.body: z for station in self.stations for m, z in station.middles.items()}
        for each in (each for each in structure.springs(stock) if each.name in heights):
            a, b = ((at.real, at.imag, heights[each.name]) for at in each.places)
            stiff, damped = bool(each.spring.stiffness), bool(each.spring.damping)
            yield Strut(each.bodies, (a, b), springs.RADIUS * stock.radius, stiff, damped)
        for name in structure.sprung:
            cylinder = structure.cylinders[name]
            size = cylinders.size_of(self.stations[0].plan, cylinder)
            distances = max(size.barrel_span[0], 0), math.dist(size.foot, size.head) - size.eyes[1]
            start, end = (
                as_vector(np.add(size.along(d), (0, 0, heights[cylinder.rod]))) for d in distances
            )
            yield Strut(
                cylinder.joint.bodies, (start, end), cylinders.COIL_OVER * size.outer, True, False
            )


def _numbered(pieces: Sequence[Piece]) -> Iterator[Piece]:
    """With a name of its own for each loose piece, although stations repeat them."""
    seen: dict[str, int] = {}
    for piece in pieces:
        seen[piece.name] = count = seen.get(piece.name, 0) + 1
        yield (
            piece if count == 1 or piece.integral else replace(piece, name=f"{piece.name}.{count}")
        )


def is_layered(mechanism: Mechanism) -> bool:
    joints = mechanism.joints.values()
    return mechanism.planar and all(isinstance(solids_of(j), LayeredSolids) for j in joints)


def _stocks(structure: Structure, clearance: float | None) -> list[Stock]:
    mechanism, motion = structure.mechanism, structure.motion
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
    # Pins in different planes may lie close together, seen from the front.
    heights = {
        body: {mechanism.points[p][2] for p in points} for body, points in mechanism.bodies.items()
    }
    pitches = [
        pitch
        for body, ats in pinned.items()
        for a, b in combinations(ats, 2)
        if (pitch := abs(a - b))
        > (_RADIUS_OF_SWEEP * sweep if len(heights[body]) > 1 else 1e-9 * sweep)
    ]
    throws = [throw_of(motion, each) for each in structure.pistons.values() if each.rod]
    share = _HEAVY_RADIUS_OF_PITCH if structure.cylinders else _RADIUS_OF_PITCH
    usual = _RADIUS_OF_THROW * min(throws) if throws else _RADIUS_OF_SWEEP * sweep
    radius = min([usual, *(share * pitch for pitch in pitches)])
    stocks = stocks_for(
        radius, _SLIMMER[: 1 if mechanism.sizes.width else None], mechanism.sizes, clearance
    )
    if throws and not mechanism.sizes.thickness:
        return [replace(stock, thickness=_ENGINE_THICKNESS * stock.radius) for stock in stocks]
    return stocks


def _frame_kind(structure: Structure, planes: Sequence[Plane]) -> str:
    """A machine that lies flat, or walks, has a chassis."""
    mechanism = structure.mechanism
    kind = mechanism.styling.frame
    if mechanism.up == Z:
        return "wall" if kind in ("stands", "overhead") else kind or "chassis"
    jointed = {joint.at for joint in mechanism.joints.values()}
    lowest = min(mechanism.carriers, key=lambda point: mechanism.points[point][1])
    walks = len(planes) > 1 and lowest not in jointed and mechanism.carriers[lowest] != GROUND
    return kind or ("chassis" if walks else "stands")


def _viewpoint(structure: Structure, stations: int) -> tuple[float, float] | None:
    if structure.mechanism.up == Z:
        return _FROM_ABOVE
    if stations > 1:
        return _ALONG_AN_ENGINE if structure.pistons else _ALONG_STATIONS
    return None


def _view(structure: Structure, stations: int) -> Array:
    """The way that cut-aways face."""
    if stations == 1 or structure.mechanism.up == Z:
        return np.array(Z)
    azimuth = np.radians((structure.mechanism.viewpoint or _ALONG_AN_ENGINE)[0])
    return np.array([np.sign(np.sin(azimuth)) or 1, 0, 0.2 * np.cos(azimuth)])


def _arranged(structure: Structure, planes: Sequence[Plane], stock: Stock) -> PlanarMachine:
    kind, view = _frame_kind(structure, planes), _view(structure, len(planes))
    pitch = min((b.z - a.z for a, b in pairwise(planes)), default=math.inf)

    def laid_out(plane: Plane, remedy: Remedy) -> Station:
        plan = plan_of(structure, plane, stock, remedy, pitch, view)
        return lay_out(plan, frames.footprint_of(plan, kind))

    stations = []
    for plane in planes:
        station = laid_out(plane, Remedy())
        if station.layers.clashes:
            tried = (laid_out(plane, remedy) for remedy in remedies(station.plan, plane))
            station = next((each for each in tried if not each.layers.clashes), station)
        stations.append(station.moved(plane.z - station.middle) if len(planes) > 1 else station)
    return PlanarMachine(structure, stations, kind)


def arrange(
    mechanism: Mechanism,
    clearance: float | None,
    own: Mapping[str, Callable[[Plan], Member]] | None = None,
) -> PlanarMachine:
    """Size the links and find their layers. `own` draws some bodies by other rules."""
    structure = Structure(simulate(mechanism), own or {})
    stocks = _stocks(structure, clearance)
    planes, tried = planes_of(mechanism, _LEAST_PITCH * stocks[0].radius), list[PlanarMachine]()
    for stock in stocks:
        tried.append(machine := _arranged(structure, planes, stock))
        if not (machine.clashes or machine.crowded) and (
            not machine.front_stands or len(tried) > 1
        ):
            break
    if all(machine.crowded for machine in tried):
        tried = [_arranged(structure, one_plane(mechanism), stock) for stock in stocks[:2]]
    return min(tried, key=lambda each: (each.crowded, each.clashes, each.front_stands))


def planar_assembly(mechanism: Mechanism, clearance: float | None) -> Assembly:
    machine = arrange(mechanism, clearance)
    styling = mechanism.styling
    as_planned = not (mechanism.sizes.width or machine.clashes or styling.shapes or styling.bores)
    viewpoint = _viewpoint(machine.structure, len(machine.stations))
    return Assembly(machine.parts(), as_planned, tuple(machine.struts()), viewpoint)
