"""A machine as a kit: separate solids that can be made one by one and put together."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from manifold3d import Manifold, OpType

from sim3d.cancellation import checkpoint
from sim3d.model.mechanism import Mechanism
from sim3d.model.parts import Look, Part, Piece
from sim3d.progress import stage
from sim3d.solids.meshing import meshed, meshed_part, meshed_pieces

_MAIN_NAMES = ("link", "frame")
FILM = 1e-5
"""What a cut leaves that is thinner than this share of its piece's size is only rounding."""


class KitPiece(NamedTuple):
    body: str
    name: str
    """Empty for the body's main piece."""
    solid: Manifold
    """In the body's part coordinates."""
    look: Look

    @property
    def label(self) -> str:
        return label_of(self.body, self.name)


def label_of(body: str, piece: str) -> str:
    return f"{body}-{piece}" if piece else body


def _union(solids: Iterable[Manifold]) -> Manifold:
    return Manifold.batch_boolean(list(solids), OpType.Add)


def connected_solids(solid: Manifold) -> list[Manifold]:
    """The connected solids in one, largest first."""
    film = FILM * solid.surface_area() ** 0.5
    lumps = [lump for lump in solid.decompose() if lump.volume() > film * lump.surface_area()]
    return sorted(lumps, key=lambda lump: -lump.volume())


def main_piece(part: Part) -> Piece:
    """The one that takes its body's name, and keeps the integral pieces."""
    pieces = list(zip(part.pieces, meshed_pieces(part), strict=True))
    loose = [each for each in pieces if not each[0].integral] or pieces
    return max(loose, key=lambda each: (each[0].name in _MAIN_NAMES, each[1].volume()))[0]


def _taken_apart(part: Part) -> Iterator[tuple[str, Manifold, Look | None]]:
    """Each piece, cut to receive the earlier ones. The main piece has no name."""
    pieces, earlier = list(zip(part.pieces, meshed_pieces(part), strict=True)), list[Manifold]()
    main = main_piece(part)
    integral = [(piece, solid) for piece, solid in pieces if piece.integral and piece is not main]
    for piece, solid in pieces:
        checkpoint()
        if piece is main:
            blank = _union([solid, *(each for _, each in integral)])
            rest = blank - _union(earlier)
            for each, _ in integral:
                if each.lid is not None:
                    lid, rest = rest.split(meshed(each.lid))
                    yield f"{each.name} lid", lid, each.look
            yield "", rest, main.look
            earlier.append(blank)
        elif not piece.integral:
            yield piece.name, solid - _union(earlier), piece.look
            earlier.append(solid)


def pieces_of(part: Part) -> Iterator[tuple[str, Manifold, Look | None]]:
    """Its connected solids, the main one first."""
    for name, solid, look in sorted(_taken_apart(part), key=lambda each: bool(each[0])):
        for number, lump in enumerate(connected_solids(solid), start=1):
            yield name if number == 1 else f"{name or 'piece'} {number}", lump, look


def kit(mechanism: Mechanism, parts: Mapping[str, Part]) -> list[KitPiece]:
    """Connected solids that do not overlap and together make up the parts, body by body."""
    with stage("Taking the parts apart") as progress:
        return [
            KitPiece(body, name, solid, look or mechanism.look(body))
            for body, part in progress.counting(parts.items())
            for name, solid, look in pieces_of(part)
        ]


def whole_bodies(mechanism: Mechanism, parts: Mapping[str, Part]) -> list[KitPiece]:
    """One solid for each body, with its pins in place."""
    return [KitPiece(body, "", meshed_part(p), mechanism.look(body)) for body, p in parts.items()]
