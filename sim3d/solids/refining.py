"""The same solids with more facets to their circles, for when size matters more than speed."""

from collections.abc import Mapping
from dataclasses import is_dataclass, replace
from typing import Any

from sim3d.model.outlines import ArcEdge
from sim3d.model.parts import Part, Piece
from sim3d.model.solid import Solid, Sphere

_FEWEST = 64
"""Facets in a circle. They lose 0.16% of a pin's volume."""


def rounder(solid: Solid, fewest: int = _FEWEST) -> Solid:
    """Circles that had as many facets as each other still have, so what fitted still fits."""

    def changed(value: Any) -> Any:
        match value:
            case Solid():
                return rounder(value, fewest)
            case ArcEdge():
                return value._replace(segments=max(value.segments, fewest))
        return tuple(map(changed, value)) if type(value) is tuple else value

    assert is_dataclass(solid)
    fields = {name: changed(value) for name, value in vars(solid).items()}
    if "segments" in fields:
        # A ball is curved both ways, and so loses more.
        least = fewest * 3 // 2 if isinstance(solid, Sphere) else fewest
        fields["segments"] = max(fields["segments"], least)
    return replace(solid, **fields)


def true_to_size(parts: Mapping[str, Part]) -> dict[str, Part]:
    """With facets fine enough that each piece has its true volume to half a percent."""

    def refined(piece: Piece) -> Piece:
        return replace(piece, solid=rounder(piece.solid), lid=piece.lid and rounder(piece.lid))

    return {body: Part(tuple(map(refined, part.pieces))) for body, part in parts.items()}
