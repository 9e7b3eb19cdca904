"""What a surface is made of, which follows from its colour."""

from typing import NamedTuple

from sim3d.model.parts import BRONZE, CAST_IRON, RUBBER, STEEL, Look


class Material(NamedTuple):
    name: str
    metal: float
    """The share of its colour that comes from mirroring the room."""
    gloss: float
    """The strength of its white highlights."""


PAINT = Material("paint", metal=0.12, gloss=1.0)
_BY_COLOUR = {
    STEEL: Material("steel", metal=0.8, gloss=0.9),
    BRONZE: Material("brass", metal=0.85, gloss=0.8),
    RUBBER: Material("rubber", metal=0.0, gloss=0.3),
    CAST_IRON: Material("cast iron", metal=0.15, gloss=0.55),
}


def material_of(look: Look) -> Material:
    return _BY_COLOUR.get(look.colour, PAINT)
