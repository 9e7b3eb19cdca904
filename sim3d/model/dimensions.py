"""A drawing's dimensions. Each is rigid on one body, and is given in the written pose."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from sim3d.model.arrays import Vector


@dataclass(frozen=True)
class Length:
    name: str
    """Its parameter's, or empty."""
    body: str
    ends: tuple[str, str]
    """Two points."""
    along: Vector | None = None
    """The direction in which it is measured, if not straight from end to end."""

    def measured(self, start: Vector, stop: Vector) -> float:
        if self.along is None:
            return math.dist(start, stop)
        return abs(float(np.subtract(stop, start) @ self.along))


@dataclass(frozen=True)
class Angle:
    name: str
    body: str
    vertex: Vector
    arms: tuple[Vector, Vector]
    """Two unit vectors."""
    radius: float
    """Of its arc."""

    @property
    def degrees(self) -> float:
        first, second = self.arms
        sine = float(np.linalg.norm(np.cross(first, second)))
        return math.degrees(math.atan2(sine, np.dot(first, second)))


Dimension: TypeAlias = Length | Angle
