"""What every type of joint provides."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from sim3d.model.arrays import Array, Vector, Z
from sim3d.model.equations import Equation

_PARALLEL = 1e-12

JOINT_TYPES: list[type["Joint"]] = []
"""Types that share a name, as the two slots do, are told apart by the keys that they need."""


class Geometry(Protocol):
    """What a joint may know of its mechanism, in the written pose."""

    @property
    def points(self) -> Mapping[str, Vector]: ...
    @property
    def bodies(self) -> Mapping[str, tuple[str, ...]]: ...
    @property
    def joints(self) -> Mapping[str, "Joint"]: ...
    @property
    def carriers(self) -> Mapping[str, str]: ...
    @property
    def size(self) -> float: ...


class Guide(NamedTuple):
    """Where a joint's point belongs on its first body, and the directions (k, 3) open to it."""

    place: Vector
    directions: Array


class Copying(NamedTuple):
    """How a copy of a model differs from it."""

    original: Geometry
    R_WM: Array
    """Turns, and may reflect, the directions of the joint's first body."""
    handedness: float
    """-1 for a mirror image."""
    scale: float
    parameter: float
    """That of the joint's laws, in the pose that the copy takes."""


@dataclass(frozen=True)
class Joint(ABC):
    """Two bodies joined at a point. A type's further fields are its keys in a model file."""

    name: str
    bodies: tuple[str, str]
    at: str
    _: KW_ONLY
    axis: Vector = Z
    """A key only in the types that declare it again."""

    type: ClassVar[str]
    nicknames: ClassVar[tuple[str, ...]] = ()
    freedoms: ClassVar[int]
    """How many it leaves the second body, in space."""
    turns: ClassVar[bool] = False
    """Whether the second body's angle about `axis` is a coordinate, which a drive may set."""
    needs_at: ClassVar[bool] = True
    """If not, the type takes `at` from its other keys."""
    on_first: ClassVar[tuple[str, ...]] = ()
    on_second: ClassVar[tuple[str, ...]] = ()
    """The keys that are fixed in that body, where `keys.py` would have them in the other."""

    def __init_subclass__(cls) -> None:
        if "type" in vars(cls):
            JOINT_TYPES.append(cls)

    @abstractmethod
    def equations(self, geometry: Geometry) -> list[Equation]:
        """All that the joint imposes. Motion, mobility and reactions follow from these."""

    def settled(self, geometry: Geometry) -> "Joint":
        """This joint with what it takes from its neighbours, once all are read."""
        return self

    def copied(self, copying: Copying) -> "Joint":
        """This joint with all that a copy changes, besides its points, directions and lengths."""
        return self

    def check(self, geometry: Geometry) -> None:
        """Raise an `InputError` if the written pose does not suit the joint."""
        return

    @property
    def slide(self) -> Vector | None:
        """The first body's direction along which the second's travel is a coordinate, if any."""
        return None

    def guide(self, geometry: Geometry) -> Guide | None:
        """How the joint's point can move on the first body. None if it cannot."""
        return Guide(geometry.points[self.at], np.array([self.slide])) if self.slide else None

    @property
    def travels(self) -> bool:
        """Whether the joint's point moves on the first body."""
        return self.slide is not None

    @property
    def keeps_to_plane(self) -> bool:
        """Whether it lets its bodies move only in the x-y plane."""
        return False

    @property
    def is_hinge(self) -> bool:
        return self.freedoms == 1 and self.turns and not self.travels

    @property
    def is_slide(self) -> bool:
        return self.freedoms == 1 and not self.turns and self.slide is not None

    @property
    def has_one_freedom(self) -> bool:
        """Whether it is a hinge or a slide, and so has the one coordinate `q`."""
        return self.is_hinge or self.is_slide


def along_z(direction: Vector) -> bool:
    return math.hypot(*direction[:2]) < _PARALLEL


def across_z(direction: Vector) -> bool:
    return abs(direction[2]) < _PARALLEL
