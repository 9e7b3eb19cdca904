"""What a scene is made of. It is plain data, so any renderer can draw it."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Literal, TypeAlias

import numpy as np

from sim3d.model.arrays import Array, Z
from sim3d.model.parts import Look
from sim3d.model.transforms import moved
from sim3d.solids.meshes import Surface

Role: TypeAlias = Literal["machine", "mark", "in front"]
"""The machine casts shadows and takes them. A mark does neither, and one in front shows through
whatever would hide it."""


@dataclass(eq=False)
class Actor:
    """A surface, as it stands now."""

    surface: Surface
    look: Look
    role: Role = "machine"
    body: str | None = None
    """The body whose part it shows, if it shows one."""
    X_WB: Array = field(default_factory=lambda: np.eye(4))
    """A mark's may also scale."""
    visible: bool = True
    shares: Array | None = None
    """For a spring: how much of `stretch` each vertex moves by, along z."""
    stretch: float = 0.0

    def vertices(self) -> Array:
        """In the world."""
        vertices = self.surface.vertices
        if self.shares is not None:
            vertices = vertices + np.outer(self.shares, (0, 0, self.stretch))
        return moved(self.X_WB, vertices)

    def corners(self) -> Array:
        """Points of the world that enclose it."""
        return moved(self.X_WB, np.vstack([self._box, self._box + self.stretch * np.array(Z)]))

    @cached_property
    def _box(self) -> Array:
        return np.array(list(product(*((x.min(), x.max()) for x in self.surface.vertices.T))))


@dataclass(frozen=True, eq=False)
class Curve:
    """A wire that stands still, such as a point's path."""

    points: Array
    radius: float
    colour: str


def place(actor: Actor, X_WB: Array) -> None:
    actor.X_WB = X_WB
