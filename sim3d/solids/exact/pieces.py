"""A part's pieces as exact solids, each checked before it is given out."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

import numpy as np
from build123d import Face, Solid, Wire

from sim3d.model import solid as record
from sim3d.model.arrays import Array
from sim3d.model.parts import Look, Part, Piece
from sim3d.solids.exact.building import Builder, UnsoundError, kernel_failures, posed
from sim3d.solids.exact.painting import Painted, merged, painted
from sim3d.solids.exact.skins import sewn
from sim3d.solids.exact.soundness import is_sound, without_seams
from sim3d.solids.kit import FILM, connected_solids, main_piece
from sim3d.solids.meshing import meshed
from sim3d.solids.printing import printable_mesh
from sim3d.solids.refining import rounder

_FUZZES_MM = (1e-6, 1e-4, 1e-3)
"""Tried in turn: a boolean that fails on faces that nearly touch may do if they count as one."""
_FINE, _MOST_FACETING = 128, 0.01
"""Further than this share from a mesh with so many facets, a solid has lost or gained a piece."""
_SPECK_MM3 = 1e-9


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
        volume = meshed(rounder(recipe.solid, _FINE).placed(self._X_MB)).volume()
        for builder in self._builders:
            with suppress(UnsoundError), kernel_failures():
                return self._attempt(builder, recipe, volume)
        raise UnsoundError

    def faceted(self, recipe: Recipe) -> list[Painted]:
        """The same from its mesh, for when OpenCascade fails."""
        solids, mesh = [], meshed(recipe.solid.placed(self._X_MB))
        for vertices, triangles in map(printable_mesh, connected_solids(mesh)):
            faces = (Face(Wire.make_polygon(each)) for each in vertices[triangles].tolist())
            with kernel_failures():
                solids.append(_finished(sewn(faces), ()))
        return solids

    def _attempt(self, builder: Builder, recipe: Recipe, volume: float) -> list[Painted]:
        lumps = _without_films(builder.built(recipe.solid, self._X_MB))
        # A piece that earlier ones swallow whole has no volume.
        if abs(sum(lump.volume for lump in lumps) - volume) > _MOST_FACETING * volume + _SPECK_MM3:
            raise UnsoundError("It is not the size of its mesh.")
        sources = [
            (solid, piece.look or self._look)
            for piece in recipe.sources
            if (piece.look or self._look) != (recipe.look or self._look)
            for solid in chain(*builder.terms(piece.solid, self._X_MB))
        ]
        return [_finished(lump, sources) for lump in lumps]


def _without_films(lumps: Sequence[Solid]) -> Sequence[Solid]:
    """Largest first."""
    if len(lumps) < 2:
        return lumps
    film = FILM * sum(lump.area for lump in lumps) ** 0.5
    thick = (lump for lump in lumps if lump.volume > film * lump.area)
    return sorted(thick, key=lambda lump: -lump.volume)


def _finished(lump: Solid, sources: Sequence[tuple[Solid, Look]]) -> Painted:
    """With the fewest faces that leave it sound. Each form has a copy, which it may change."""
    forms: list[Callable[[Solid], Painted]] = [
        lambda solid: merged(painted(solid, sources)),
        lambda solid: painted(solid, sources),
        lambda solid: painted(without_seams(solid), sources),
    ]
    volume = lump.volume
    for form in forms:
        with suppress(UnsoundError), kernel_failures():
            if is_sound((made := form(posed(lump, np.eye(4)))).solid, volume):
                return made
    raise UnsoundError("It is not valid.")
