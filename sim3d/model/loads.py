"""What bodies weigh, and what acts on them. Places are in the model's unit; all else is SI."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from sim3d.model.arrays import Array, Vector
from sim3d.model.expressions import Formula

DENSITIES = {
    "steel": 7850.0,
    "cast-iron": 7200.0,
    "aluminium": 2700.0,
    "brass": 8500.0,
    "titanium": 4500.0,
    "pla": 1240.0,
    "abs": 1050.0,
    "nylon": 1140.0,
    "acrylic": 1180.0,
    "plywood": 600.0,
}
"""Typical values, in kg/m^3."""
STANDARD_GRAVITY = 9.80665


@dataclass(frozen=True, eq=False)
class Mass:
    """What is known of a mass in the written pose. The rest comes from the body's solid."""

    density: float = DENSITIES["steel"]
    mass: float | None = None
    centre: Vector | None = None
    inertia: Array | None = None
    """(3, 3), about its centre, along the world's axes."""


@dataclass(frozen=True)
class Push:
    """A force at a place on a body or, with no place, a torque. Its direction is the world's."""

    body: str
    at: Vector | None
    components: tuple[Formula, ...]
    """x, y and z, which may use the table's columns, in its units."""


@dataclass(frozen=True)
class Spring:
    """A spring and a damper side by side: between two points, or in a hinge or a slide."""

    ends: tuple[str, str] | str
    stiffness: float
    damping: float
    rest: float
    """The length, or the joint's coordinate, at which it is slack."""


@dataclass(frozen=True)
class Payload:
    """A mass carried by a body, on top of its own."""

    body: str
    mass: Mass


Load: TypeAlias = Push | Spring | Payload


@dataclass(frozen=True)
class Loading:
    gravity: Vector | float = STANDARD_GRAVITY
    """In m/s^2: a vector, or its size straight down."""
    masses: Mapping[str, Mass] = field(default_factory=dict)
    loads: tuple[Load, ...] = ()
