"""What bodies weigh, and what acts on them. Places are in the model's unit; all else is SI."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import TypeAlias

import numpy as np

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
USUAL_FLUCTUATION = 0.02
"""The range of speed, as a share of the mean, for which a flywheel is sized."""


@dataclass(frozen=True, eq=False)
class Mass:
    """What is known of a mass in the written pose. The rest comes from the body's solid."""

    density: float = DENSITIES["steel"]
    mass: float | None = None
    centre: Vector | None = None
    inertia: Array | None = None
    """(3, 3), about its centre, along the world's axes."""

    @property
    def needs_solid(self) -> bool:
        weightless = self.mass == 0 or (self.mass is None and self.density == 0)
        return not (weightless or (self.mass and self.centre and self.inertia is not None))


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


@dataclass(frozen=True)
class Motor:
    """In a hinge. Its torque falls in a straight line, from `stall_torque` at rest to 0."""

    joint: str
    stall_torque: float
    free_speed: float
    """In rad/s. Both are negative for a motor that runs backwards."""

    def torque(self, speed: Array) -> Array:
        return self.stall_torque * (1 - speed / self.free_speed)


Load: TypeAlias = Push | Spring | Payload | Motor


@dataclass(frozen=True)
class Resistance:
    """The dry friction of a hinge or a slide, and the ends of its travel."""

    friction: float = 0.0
    stops: tuple[float, float] = (-inf, inf)
    """In radians, or the model's unit."""
    restitution: float = 0.0


@dataclass(frozen=True)
class Dynamics:
    """A run in which whatever no drive moves follows from masses and loads."""

    duration: float
    speeds: Mapping[str, float] = field(default_factory=dict)
    """Of hinges and slides at the start, in radians or the model's unit a second."""
    let_go: tuple[float, ...] = ()
    """The solver's state where a hand let go, in place of the written pose and those speeds."""


@dataclass(frozen=True)
class Loading:
    gravity: Vector | float = STANDARD_GRAVITY
    """In m/s^2: a vector, or its size straight down."""
    masses: Mapping[str, Mass] = field(default_factory=dict)
    loads: tuple[Load, ...] = ()
    resistances: Mapping[str, Resistance] = field(default_factory=dict)

    def gravity_along(self, up: Vector) -> Array:
        given = self.gravity
        return np.array(given) if isinstance(given, tuple) else -given * np.array(up)
