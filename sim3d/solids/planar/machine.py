"""A whole planar machine: its stations, the shafts through them and the frame that carries them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from sim3d.model.arrays import as_vector
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Part, Piece, Strut
from sim3d.solids.elements.shapes import shape_pieces
from sim3d.solids.planar import cylinders, frames, springs
from sim3d.solids.planar.attachments import frame_shapes
from sim3d.solids.planar.plan import spot
from sim3d.solids.planar.station import Station, rails
from sim3d.solids.planar.stations import journals
from sim3d.solids.planar.structure import Structure
from sim3d.solids.primitives import Solid, union
from sim3d.solids.stock import Stock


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
        return sum(station.layers.faults[1] for station in self.stations)

    @property
    def crowded(self) -> bool:
        """Whether a station reaches into the next."""
        for a, b in pairwise(self.stations):
            held = a.layers.faults[1]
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
