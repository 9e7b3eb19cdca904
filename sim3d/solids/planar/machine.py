"""A whole planar machine: its stations, the shafts through them and the frame that carries them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from sim3d.model.arrays import as_vector
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import BeltLoop, Part, Piece, Strut
from sim3d.model.transforms import pose
from sim3d.solids.elements.shapes import shape_pieces
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.planar import cylinders, frames, springs
from sim3d.solids.planar.attachments import frame_shapes
from sim3d.solids.planar.station import Station, fixtures
from sim3d.solids.planar.stations import journals
from sim3d.solids.planar.structure import Structure
from sim3d.solids.primitives import union
from sim3d.solids.stock import Stock

_OVERHANG = 2.5
"""A body is overhung at this many times its layer's usual distance from the frame."""


@dataclass(frozen=True, eq=False)
class PlanarMachine:
    structure: Structure
    stations: Sequence[Station]
    frame_kind: str
    cross_bars: Sequence[tuple[str, list[Piece]]] = ()

    @property
    def stock(self) -> Stock:
        return self.stations[0].plan.stock

    @property
    def clashes(self) -> int:
        return sum(station.layers.clashes for station in self.stations)

    @property
    def front_stands(self) -> int:
        return sum(station.layers.faults[1] for station in self.stations)

    @property
    def crowded(self) -> bool:
        """Whether a station reaches into the next."""
        for a, b in pairwise(self.stations):
            held = a.layers.faults[1]
            if (a.front[1] + self.stock.gap if held else a.front[0]) > b.back[0]:
                return True
        return False

    @property
    def overhung(self) -> bool:
        """Whether a wide shape in some link's way has pushed its body far out on long pins."""
        shaped = {shape.body for shape in self.structure.mechanism.styling.shapes}
        return any(
            z - station.back[1] > _OVERHANG * self.stock.layer(station.layers.of[member])[1]
            for station in self.stations
            for member, z in station.middles.items()
            if member.body in shaped - {GROUND}
        )

    def _frame(self, built: list[Piece] | None) -> list[Piece]:
        """Drilled for the pins, and cut away for the bores."""
        stations, kind, plates = self.stations, self.frame_kind, frames.plates_of(self.stations)
        if built is None and kind in ("stands", "overhead"):
            built = frames.stands(stations, 1 if kind == "stands" else -1)
        built = frames.chassis(stations, kind) if built is None else built
        names = {span: frames.plate_name(number) for number, (span, _) in enumerate(plates)}
        built += [Piece(names[span], solid) for each in stations for span, solid in fixtures(each)]
        if shapes := [s for s in self.structure.mechanism.styling.shapes if s.body == GROUND]:
            held = [(each, sum(span) / 2) for span, supports in plates for each in supports]
            # A stay to a bearing or a slot would be in the way of what runs in it.
            still = [
                (s, z) for s, z in held if s.pin.is_pivot and not (s.pin.driven or s.pin.rooted_in)
            ]
            beside = [(s.at - 0.8j * s.radius, z) for s, z in held]
            places = [(s.at, z) for s, z in still] or beside
            anchors = np.array([(at.real, at.imag, z) for at, z in places])
            lift = stations[0].middle if len(stations) == 1 else 0
            built += frame_shapes(shapes, lift, [each.solid for each in built], anchors, self.stock)
        station_of = {pin: station for station in stations for pin in station.plan.pins}
        holes = {
            names[span]: [
                hole
                for pin in dict.fromkeys(each.pin for each in supports)
                for hole in station_of[pin].holes(GROUND, span, [pin])
            ]
            for span, supports in plates
        }
        bores = [solid for each in stations for body, solid in each.cavities() if body == GROUND]
        pieces = []
        for piece in (piece for piece in built if piece.name not in holes):
            is_hardware = piece.look is BRIGHT
            pieces.append(
                piece if is_hardware else replace(piece, solid=piece.solid - union(bores))
            )
        for name, drilled in reversed(holes.items()):
            blank = union(piece.solid for piece in built if piece.name == name)
            pieces.append(
                Piece("frame" if name == "link" else name, blank - union(drilled + bores))
            )
        return pieces

    def _shafts(self) -> Iterator[tuple[str, Piece]]:
        pins = (pin for station in self.stations for pin in station.plan.pins if pin.on_shaft)
        for shaft in dict.fromkeys(pin.riders[1] for pin in pins):
            shapes = [
                each for each in self.structure.mechanism.styling.shapes if each.body == shaft
            ]
            heights = [shape.at[2] for shape in shapes]
            reach = min(heights, default=math.inf), max(heights, default=-math.inf)
            pieces = [*journals(self.stations, shaft, reach)]
            pieces += [replace(p, integral=False) for shape in shapes for p in shape_pieces(shape)]
            yield from ((shaft, piece) for piece in pieces)

    def parts(self, frame: list[Piece] | None = None) -> dict[str, Part]:
        """`frame` takes the place of the usual stands or chassis."""
        pieces: dict[str, list[Piece]] = {body: [] for body in self.structure.mechanism.bodies}
        for body, piece in (
            *(p for each in self.stations for p in each.pin_pieces()),
            *self._shafts(),
        ):
            pieces[body].append(piece)
        for station in self.stations:
            for member in station.plan.members:
                pieces.get(member.body, []).extend(station.member_pieces(member))
        for body, bars in self.cross_bars:
            # A kit has marks on a body's main piece alone, and this body has several sides.
            pieces[body] = [piece for piece in pieces[body] if piece.name != "tracer"] + bars
        pieces[GROUND] += self._frame(frame)
        return {body: Part(tuple(_numbered(each))) for body, each in pieces.items()}

    def _stretching(self) -> Iterator[Strut | BeltLoop]:
        for station in self.stations:
            for member, z in station.middles.items():
                lift = pose(np.eye(3), (0, 0, z))
                yield from (each.placed(lift) for each in member.stretching)

    def belts(self) -> Iterator[BeltLoop]:
        return (each for each in self._stretching() if isinstance(each, BeltLoop))

    def struts(self) -> Iterator[Strut]:
        yield from (each for each in self._stretching() if isinstance(each, Strut))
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
