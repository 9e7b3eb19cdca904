"""What a body is made of, and how it looks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from sim3d.model.arrays import Array, Vector, as_vector

if TYPE_CHECKING:
    from sim3d.model.solid import Solid

RED, GREEN, BLUE, AMBER = "#dc421a", "#00a078", "#2b59d8", "#fdb515"
VIOLET, SKY, PLUM = "#562c84", "#45c0ff", "#96305a"
PALETTE = (RED, GREEN, BLUE, AMBER, VIOLET, SKY, PLUM)
"""They differ in lightness as well as hue, and so stay distinct for colour-blind viewers."""
CAST_IRON, STEEL, BRONZE, RUBBER = "#9aa3ae", "#d3d8de", "#d2a24c", "#33373d"
_IN_PLACE = (1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1)


@dataclass(frozen=True)
class Look:
    """A colour as #rrggbb, and an opacity from 0 to 1."""

    colour: str
    opacity: float = 1.0


@dataclass(frozen=True)
class Sizes:
    """Dimensions of automatic parts that the user chose. None leaves the choice to sim3d."""

    width: float | None = None
    thickness: float | None = None
    clearance: float | None = None


@dataclass(frozen=True)
class OwnMesh:
    """A user's file that gives a body its shape, as it stands in the written pose."""

    path: Path
    scale: float = 1.0
    placement: tuple[tuple[float, ...], ...] = _IN_PLACE
    """The 4x4 matrix that then takes it to a copy of its body."""


@dataclass(frozen=True)
class Piece:
    """One item of a part, such as a pin pressed into a link."""

    name: str
    solid: "Solid"
    look: Look | None = None
    """None for the look of its body."""
    integral: bool = False
    """Whether it is in nothing's way, and so stays on the body's main piece in a kit."""
    lid: "Solid | None" = None
    """The space of a lid: whatever of the body lies in it comes off, to let another body in."""


@dataclass(frozen=True, eq=False)
class Part:
    """A body's solid, in its own coordinates, as the pieces it is put together from.

    Pieces overlap where they are fixed to each other. Taken apart, an earlier piece keeps its
    shape and a later one is cut to receive it.
    """

    pieces: tuple[Piece, ...]


@dataclass(frozen=True)
class Prop:
    """Something that shows a machine at work, such as its load. It has no mass and hits nothing."""

    part: Part
    poses: Callable[[Array], Array] | None = None
    """Its (n, 4, 4) matrices at n drive values, unless it stands still."""


@dataclass(frozen=True)
class Strut:
    """A spring, a damper or both, drawn between two bodies. It stretches, and so is no part."""

    bodies: tuple[str, str]
    ends: tuple[Vector, Vector]
    """In the written pose."""
    radius: float
    """All of it lies this near the line between its ends."""
    spring: bool
    damper: bool
    eyes: bool = True
    """Without them it is a bare coil, between seats that the bodies have."""

    def placed(self, X_WB: Array) -> "Strut":
        return replace(self, ends=_placed(self.ends, X_WB))


@dataclass(frozen=True)
class BeltLoop:
    """A belt round a pulley on each of two bodies. It bends as it runs, and so is no part."""

    joint: str
    bodies: tuple[str, str]
    centres: tuple[Vector, Vector]
    """In the written pose, and in the belt's middle plane."""
    axis: Vector
    radii: tuple[float, float]
    """To the belt's middle. The second is negative if it is crossed."""
    width: float
    thickness: float
    rate: float
    """How far it runs anticlockwise round the first pulley for a unit of the joint's parameter."""

    def placed(self, X_WB: Array) -> "BeltLoop":
        axis = as_vector(X_WB[:3, :3] @ self.axis)
        return replace(self, centres=_placed(self.centres, X_WB), axis=axis)


def _placed(ends: tuple[Vector, Vector], X_WB: Array) -> tuple[Vector, Vector]:
    first, second = (as_vector(X_WB[:3] @ (*end, 1)) for end in ends)
    return first, second


@dataclass(frozen=True, eq=False)
class Assembly:
    """All that a layout makes of a mechanism."""

    parts: Mapping[str, Part]
    known_clear: bool = False
    """Whether the way they were made already rules out any clash."""
    struts: tuple[Strut, ...] = ()
    viewpoint: tuple[float, float] | None = None
    """The azimuth and elevation that it was built to be seen from, such as into a cut-away."""
    belts: tuple[BeltLoop, ...] = ()
