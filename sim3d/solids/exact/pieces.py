"""A part's pieces as exact solids, each checked before it is given out."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from build123d import Solid

from sim3d.model import solid as record
from sim3d.model.arrays import Array
from sim3d.model.parts import Look, Part, Piece
from sim3d.solids.exact.building import Builder, UnsoundError, kernel_failures, posed
from sim3d.solids.exact.painting import Painted, merged, painted
from sim3d.solids.kit import FILM, main_piece
from sim3d.solids.meshing import meshed

_FUZZES_MM = (1e-6, 1e-4, 1e-3)
"""Tried in turn: a boolean that fails on faces that nearly touch may do if they count as one."""
_MOST_FACETING = 0.05
"""The coarsest facets lose less than this share of a volume."""


class Recipe(NamedTuple):
    name: str
    """Empty for a body's main piece."""
    solid: record.Solid
    look: Look | None
    sources: Sequence[Piece] = ()
    """The pieces whose looks its faces keep."""


def whole_recipe(part: Part) -> Recipe:
    return Recipe("", record.Union(tuple(each.solid for each in part.pieces)), None, part.pieces)


def kit_recipes(part: Part) -> Iterator[Recipe]:
    """The pieces that `solids.kit` makes of a part."""
    main, earlier = main_piece(part), list[record.Solid]()
    integral = [piece for piece in part.pieces if piece.integral and piece is not main]
    for piece in part.pieces:
        if piece is main:
            sources = [main, *integral]
            blank = record.Union(tuple(each.solid for each in sources))
            rest = blank - record.Union(tuple(earlier))
            for each in integral:
                if each.lid is not None:
                    yield Recipe(f"{each.name} lid", rest & each.lid, each.look)
                    rest -= each.lid
            yield Recipe("", rest, main.look, sources)
            earlier.append(blank)
        elif not piece.integral:
            yield Recipe(piece.name, piece.solid - record.Union(tuple(earlier)), piece.look)
            earlier.append(piece.solid)


class Workshop:
    """Makes the pieces of one body, which share much of their work."""

    def __init__(self, X_MB: Array, look: Look) -> None:
        """X_MB takes the records' coordinates to millimetres, and `look` is the body's."""
        self._X_MB, self._look = X_MB[:3], look
        self._builders = [Builder(fuzz) for fuzz in _FUZZES_MM]

    def made(self, recipe: Recipe) -> list[Painted]:
        """Its connected solids, largest first."""
        volume = meshed(recipe.solid).volume() * abs(np.linalg.det(self._X_MB[:, :3]))
        for builder in self._builders:
            with suppress(UnsoundError), kernel_failures():
                return self._attempt(builder, recipe, volume)
        raise UnsoundError

    def _attempt(self, builder: Builder, recipe: Recipe, volume: float) -> list[Painted]:
        lumps = [(lump.volume, lump) for lump in builder.built(recipe.solid, self._X_MB)]
        film = FILM * sum(lump.area for _, lump in lumps) ** 0.5
        lumps = sorted(
            (each for each in lumps if each[0] > film * each[1].area), key=lambda each: -each[0]
        )
        if abs(sum(each for each, _ in lumps) - volume) > _MOST_FACETING * volume + 1e-6:
            raise UnsoundError("volume", sum(each for each, _ in lumps), volume)
        sources = [
            (solid, piece.look or self._look)
            for piece in recipe.sources
            if (piece.look or self._look) != (recipe.look or self._look)
            for solid in builder.terms(piece.solid, self._X_MB)
        ]
        return [_finished(lump, sources) for _, lump in lumps]


def _finished(lump: Solid, sources: Sequence[tuple[Solid, Look]]) -> Painted:
    """With its faces merged, unless that spoils it. Merging changes what it is given."""
    made = merged(painted(posed(lump, np.eye(4)), sources))
    if made.solid.is_valid:
        return made
    if not lump.is_valid:
        raise UnsoundError("invalid")
    return painted(posed(lump, np.eye(4)), sources)
