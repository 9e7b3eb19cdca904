"""What a model says of the form of its parts. Where it is silent, its structure decides."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sim3d.model.arrays import Vector, Z
from sim3d.model.parts import Look

BODY_STYLES = ("bar", "plate", "beam", "rod", "disc")
SLIDE_STYLES = ("rail", "piston", "cylinder", "damper", "valve")


@dataclass(frozen=True, kw_only=True)
class Shape:
    """A solid added to a body, in the written pose."""

    body: str
    type: str
    at: Vector
    """Its middle. An outline's is the mean of its corners."""
    axis: Vector = Z
    radius: float = 0.0
    width: float = 0.0
    """Along `axis`."""
    size: Vector = (0.0, 0.0, 0.0)
    corners: tuple[Vector, ...] = ()
    wall: float = 0.0
    """The thickness of an outline that is hollow, and open from its last corner to its first."""
    spokes: int = 0
    look: Look | None = None


@dataclass(frozen=True)
class Styling:
    frame: str | None = None
    bodies: Mapping[str, str] = field(default_factory=dict)
    slides: Mapping[str, str] = field(default_factory=dict)
    bores: Mapping[str, float] = field(default_factory=dict)
    """The diameter of a slide's cylinder or piston."""
    shapes: tuple[Shape, ...] = ()
