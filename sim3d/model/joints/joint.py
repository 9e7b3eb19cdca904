"""What every type of joint provides."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from sim3d.model.arrays import Array, Vector, Z
from sim3d.model.equations import Equation, Law
from sim3d.model.joints.reports import Force, LawColumn, Measure
from sim3d.model.ratios import Ratio
from sim3d.model.rigid import BodyMotion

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
    transmits: ClassVar[bool] = False
    """Whether it passes motion on at a ratio, steady or not."""
    only_pushes: ClassVar[bool] = False
    """Whether its bodies would part rather than pull, as a follower leaves its cam."""
    needs_at: ClassVar[bool] = True
    """If not, the type takes `at` from its other keys."""
    diagram: ClassVar[tuple[str, ...]] = ()
    """Those of its `columns` to plot when none is named."""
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
    def only_touches(self) -> bool:
        """Whether it takes a single freedom, as teeth or a cam do, and so carries neither body."""
        return self.freedoms == 5

    @property
    def has_one_freedom(self) -> bool:
        """Whether it is a hinge or a slide, and so has the one coordinate `q`."""
        return self.is_hinge or self.is_slide

    def ratios(self, geometry: Geometry) -> tuple[Ratio, ...]:
        """If one parameter moves it: the turns and slides that lead from its first body on."""
        return ()

    def unsteady(self, geometry: Geometry) -> Law | None:
        """If the last of its `ratios` holds only on average, the true turn or travel."""
        return None

    def wheel_rates(self, geometry: Geometry) -> tuple[float, ...]:
        """The mean turn of each of its wheels, as its laws' parameter rises by 1."""
        return tuple(float(ratio.rate) for ratio in self.ratios(geometry) if ratio.through)

    def regeared(self, change: Fraction) -> str:
        """As ", or ...": how to make its second body go so many times as fast."""
        return ""

    def check_motion(self, geometry: Geometry, first: BodyMotion, second: BodyMotion) -> None:
        """Raise a `MechanismError` if other joints let its bodies move as it cannot."""
        return

    def pitches(self) -> dict[str, int]:
        """For its bodies, how many times in a turn each looks the same."""
        return {}

    def measures(self, geometry: Geometry) -> dict[str, Measure]:
        return {}

    def cautions(self, geometry: Geometry) -> list[str]:
        """What a designer should know of a joint that works, but not well."""
        return []

    def columns(self, geometry: Geometry) -> dict[str, LawColumn]:
        return {}

    def true_force(
        self, geometry: Geometry, first: BodyMotion, s: Array, held: Force
    ) -> Force | None:
        """The force along its line of action, if its equations give only the part that works."""
        return None

    def pressing(self, geometry: Geometry, first: BodyMotion, s: Array) -> Array:
        """If it `only_pushes`, the direction (n, 3) in which it pushes its second body."""
        raise NotImplementedError


def along_z(direction: Vector) -> bool:
    return math.hypot(*direction[:2]) < _PARALLEL


def across_z(direction: Vector) -> bool:
    return abs(direction[2]) < _PARALLEL
