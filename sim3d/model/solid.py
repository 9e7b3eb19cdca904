"""A solid as the record of how it is made: exact outlines, and the operations on them.

The record is plain values. `solids.meshing` makes triangles of it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sim3d.model.arrays import Array, Vector
from sim3d.model.outlines import Outline

Span = tuple[float, float]


class Solid:
    def __add__(self, other: "Solid") -> "Solid":
        return Union((self, other))

    def __sub__(self, other: "Solid") -> "Solid":
        return Difference(self, other)

    def __and__(self, other: "Solid") -> "Solid":
        return Intersection(self, other)

    def placed(self, X_WB: Array) -> "Solid":
        """This solid, drawn in frame B, in frame W."""
        return Placed(self, tuple(X_WB[:3].ravel().tolist()))

    def shifted(self, by: ArrayLike) -> "Solid":
        return self.placed(np.column_stack([np.eye(3), by]))

    def scaled(self, factor: float) -> "Solid":
        return self.placed(factor * np.eye(4))


@dataclass(frozen=True)
class Extrusion(Solid):
    """An outline in the x-y plane, drawn out along z. The edges of both faces are chamfered."""

    outline: Outline
    span: Span
    chamfer: float = 0.0


@dataclass(frozen=True)
class Twist(Solid):
    """An outline drawn out along z while it turns anticlockwise by `rate` radians a unit of z."""

    outline: Outline
    span: Span
    rate: float


@dataclass(frozen=True)
class Taper(Solid):
    """The part over `span` of the cone from the origin through an outline that lies at z = 1."""

    outline: Outline
    span: Span


@dataclass(frozen=True)
class Thread(Solid):
    """An outline of places radius + i * height, screwed about z. It is at the x axis at turn 0."""

    outline: Outline
    lead: float
    """How far it rises in an anticlockwise turn."""
    turns: Span
    segments: int


@dataclass(frozen=True)
class Revolution(Solid):
    """An outline of places radius + i * height, turned about z from the x axis."""

    outline: Outline
    segments: int
    degrees: float = 360.0


@dataclass(frozen=True)
class Sweep(Solid):
    """A circle drawn along lines, joined by parabolas that begin `bend` before each corner."""

    corners: tuple[Vector, ...]
    radius: float
    bend: float
    segments: int = 32


@dataclass(frozen=True)
class Coil(Solid):
    """A circle of radius `wire` drawn along a right-handed helix about z, from the x axis."""

    radius: float
    wire: float
    span: Span
    turns: float
    segments: int = 16
    """Round the wire."""


@dataclass(frozen=True)
class Box(Solid):
    """With all twelve edges chamfered."""

    spans: tuple[Span, Span, Span]
    chamfer: float = 0.0


@dataclass(frozen=True)
class Sphere(Solid):
    radius: float
    segments: int


@dataclass(frozen=True, eq=False)
class Faceted(Solid):
    """A closed mesh of the user's, which has no exact form."""

    vertices: Array
    triangles: NDArray[np.int64]


@dataclass(frozen=True)
class Placed(Solid):
    solid: Solid
    rows: tuple[float, ...]
    """The top three rows of its matrix, which may also scale it evenly."""

    @property
    def matrix(self) -> Array:
        return np.reshape((*self.rows, 0, 0, 0, 1.0), (4, 4))

    def placed(self, X_WB: Array) -> Solid:
        return self.solid.placed(X_WB[:3] @ self.matrix)


@dataclass(frozen=True)
class Union(Solid):
    solids: tuple[Solid, ...]


@dataclass(frozen=True)
class Difference(Solid):
    blank: Solid
    tool: Solid


@dataclass(frozen=True)
class Intersection(Solid):
    first: Solid
    second: Solid


@dataclass(frozen=True)
class Hull(Solid):
    """The smallest convex solid around others: a forging that blends them."""

    solids: tuple[Solid, ...]
