"""The one model type."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import Array, Coordinate, Vector, Y, Z
from sim3d.model.drives import CLOCK, RPM, Drive
from sim3d.model.figures import Figure
from sim3d.model.joints import Joint
from sim3d.model.loads import Loading
from sim3d.model.parameters import Parameter, finite_number
from sim3d.model.parts import CAST_IRON, PALETTE, Look, OwnMesh, Part, Prop, Sizes

if TYPE_CHECKING:
    from sim3d.model.motion import Column, Solution

GROUND = "ground"
METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254}
"""Metres in each unit of length."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Mechanism:
    """Bodies, joints and drives in one assembled pose, the written pose. It never changes.

    `sim3d.load` makes one, and `with_parameters` makes another with other dimensions.
    """

    name: str
    description: str = ""
    units: str = "mm"
    parameters: Mapping[str, float] = field(default_factory=dict)
    points: Mapping[str, Vector]
    bodies: Mapping[str, tuple[str, ...]]
    """Each body's points. The ground comes first."""
    joints: Mapping[str, Joint]
    drives: tuple[Drive, ...]

    declared: Mapping[str, Parameter] = field(default_factory=dict)
    """What is known of each parameter besides its value."""
    changes: Mapping[str, float] = field(default_factory=dict)
    """The parameters that were set, rather than left to their defaults."""
    rebuild: Callable[[Mapping[str, float]], "Mechanism"]
    """The same mechanism with the given parameters changed from their defaults."""
    source: tuple[Path, str] | None = None
    """The file it was read from, and that file's text."""
    rpm: float | None = None
    """The speed asked for in place of the model's own."""
    frames: Mapping[str, Array] = field(default_factory=dict)
    """X_WB in the written pose, for bodies whose part coordinates are not the world's."""
    looks: Mapping[str, Look] = field(default_factory=dict)
    meshes: Mapping[str, OwnMesh] = field(default_factory=dict)
    loading: Loading = field(default_factory=Loading)
    sizes: Sizes = field(default_factory=Sizes)
    viewpoint: tuple[float, float] | None = None
    """Azimuth and elevation, in degrees, from which the machine shows best."""
    upward: Vector | None = None
    closed_form: Callable[[Coordinate], "Solution"] | None = None
    """The exact motion for the drive's values, where one is known."""
    make_parts: Callable[[float | None], Mapping[str, Part]] | None = None
    """The mechanism's own parts, for a running clearance (None for the usual one)."""
    scenery: Callable[[], Sequence[Prop]] | None = None
    """What is drawn with the machine without being part of it."""
    outputs: tuple[str, ...] = ()
    """The columns that matter most, where the model says."""
    figures: Callable[["Mechanism"], Mapping[str, Figure]] | None = None
    """The graphs of its paper, by file name."""
    inverse: Callable[[Coordinate], Mapping[str, "Column"]] | None = None
    """The drive's two possible states for each state of the output, as (n, 2) columns."""

    def __post_init__(self) -> None:
        for each in fields(self):
            if isinstance(value := getattr(self, each.name), dict):
                object.__setattr__(self, each.name, MappingProxyType(dict(value)))

    def __repr__(self) -> str:
        values = "".join(f", {name}={value:g}" for name, value in self.parameters.items())
        return f"Mechanism({self.name!r}{values})"

    def with_parameters(self, /, **values: float) -> "Mechanism":
        """This mechanism with some parameters changed."""
        return self.rebuild({**self.changes, **values}).with_rpm(self.rpm)

    def with_rpm(self, rpm: float | None) -> "Mechanism":
        """This mechanism with its first drive at `rpm`, and the others in proportion."""
        if rpm is None:
            return self
        if finite_number("rpm", rpm) == 0:
            raise InputError("rpm must not be 0. Use a negative value to run backwards.")
        if not self.drive_turns or any(drive.position for drive in self.drives):
            raise InputError(
                f"rpm does not apply to {self.name}, whose drive slides or follows a position "
                "law. Change the drive in the model file."
            )
        ratio = rpm * RPM / self.lead.rate
        drives = tuple(replace(drive, rate=drive.rate * ratio) for drive in self.drives)
        return replace(self, drives=drives, rpm=rpm)

    @property
    def lead(self) -> Drive:
        """The drive whose value is the table's `drive`: the first, or else the clock."""
        return next((drive for drive in self.drives[:1] if drive.joint), CLOCK)

    @property
    def drive_turns(self) -> bool:
        """Whether drive values are angles."""
        return self.lead.quantity == "angle"

    @property
    def drive_unit(self) -> str:
        """The unit in which users give and read drive values."""
        return {"angle": "deg", "length": self.units, "time": "s"}[self.lead.quantity]

    @property
    def drive_scale(self) -> float:
        """A computed drive value times this is in `drive_unit`."""
        return math.degrees(1) if self.drive_turns else 1.0

    @cached_property
    def memory(self) -> dict[str, Any]:
        """Where solvers and builders keep their costly results for as long as this lives."""
        return {}

    @cached_property
    def planar(self) -> bool:
        """Whether every joint keeps its bodies in the x-y plane."""
        return all(joint.keeps_to_plane for joint in self.joints.values())

    @property
    def up(self) -> Vector:
        """The direction that is up in pictures, and against gravity."""
        return self.upward or (Y if self.planar else Z)

    @cached_property
    def size(self) -> float:
        """The diagonal of the box around the points."""
        return float(np.linalg.norm(np.ptp(list(self.points.values()), axis=0))) or 1.0

    @cached_property
    def carriers(self) -> Mapping[str, str]:
        """For each point, the body whose motion it follows. On a slide that is the slider."""
        carriers: dict[str, str] = {}
        for body, points in self.bodies.items():
            for point in points:
                carriers.setdefault(point, body)
        for joint in self.joints.values():
            first, second = joint.bodies
            moves_on = joint.travels and carriers.get(joint.at) == first
            if moves_on and joint.at in self.bodies[second]:
                carriers[joint.at] = second
        return carriers

    def look(self, body: str) -> Look:
        """A body's own look, or else its place in the palette."""
        if body in self.looks:
            return self.looks[body]
        if body == GROUND:
            return Look(CAST_IRON)
        return Look(PALETTE[(list(self.bodies).index(body) - 1) % len(PALETTE)])
