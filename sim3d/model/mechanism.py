"""The one model type."""

import math
import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from importlib import import_module
from itertools import pairwise
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import Array, Vector, Y, Z
from sim3d.model.description import Description
from sim3d.model.drives import CLOCK, RPM, Drive
from sim3d.model.expressions import Expression
from sim3d.model.joints import Joint
from sim3d.model.loads import Dynamics, Loading
from sim3d.model.palette import paint
from sim3d.model.parameters import Parameter, finite_number
from sim3d.model.parts import CAST_IRON, Look, OwnMesh, Sizes
from sim3d.model.styling import Styling

GROUND = "ground"
METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254}
"""Metres in each unit of length."""


class Derived(NamedTuple):
    """A column that is an expression of others, all in the table's units."""

    expression: Expression
    unit: str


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
    source: Description
    """What it was made from. With `changes` and `rpm`, that says all there is to it."""
    paper: str | None = None
    """The paper mechanism whose closed form, parts and figures it has."""
    rpm: float | None = None
    """The speed asked for in place of the model's own."""
    frames: Mapping[str, Array] = field(default_factory=dict)
    """X_WB in the written pose, for bodies whose part coordinates are not the world's."""
    looks: Mapping[str, Look] = field(default_factory=dict)
    originals: Mapping[str, str] = field(default_factory=dict)
    """For each body of a copy, the model and body that it is a copy of."""
    meshes: Mapping[str, OwnMesh] = field(default_factory=dict)
    loading: Loading = field(default_factory=Loading)
    dynamics: Dynamics | None = None
    sizes: Sizes = field(default_factory=Sizes)
    styling: Styling = field(default_factory=Styling)
    viewpoint: tuple[float, float] | None = None
    """Azimuth and elevation, in degrees, from which the machine shows best."""
    upward: Vector | None = None
    columns: Mapping[str, Derived] = field(default_factory=dict)
    """Each after those that it is made from."""
    outputs: tuple[str, ...] = ()
    """The columns that matter most, where the model says."""

    def __post_init__(self) -> None:
        for each in fields(self):
            if isinstance(value := getattr(self, each.name), dict):
                object.__setattr__(self, each.name, MappingProxyType(dict(value)))

    def __reduce__(self) -> tuple[Any, ...]:
        values = ((each.name, getattr(self, each.name)) for each in fields(self))
        state = {name: dict(x) if isinstance(x, MappingProxyType) else x for name, x in values}
        return _restored, (state,)

    def __repr__(self) -> str:
        values = "".join(f", {name}={value:g}" for name, value in self.parameters.items())
        return f"Mechanism({self.name!r}{values})"

    def _repr_html_(self) -> object:
        """What a notebook shows. The player needs this module, so it is found by name."""
        return import_module("sim3d.rendering.notebook").mechanism_html(self)

    def with_parameters(self, /, **values: float) -> "Mechanism":
        """This mechanism with some parameters changed."""
        # The builder needs the solver, which needs this module. So it is found by name.
        build = import_module("sim3d.catalog.loading").build
        changed: Mechanism = build(self.source, {**self.changes, **values})
        return changed.with_rpm(self.rpm)

    def as_described(self) -> Description:
        """Its description, with the changed values written in."""
        return self.source.with_values(self.changes, self.rpm)

    def to_dict(self) -> dict[str, Any]:
        """The keys of its model file, in JSON's types. `sim3d.load` makes the same from them."""
        named = {} if self.paper else {"name": self.name}
        return {**self.as_described().seen_from(None).tables, **named}

    def with_rpm(self, rpm: float | None) -> "Mechanism":
        """This mechanism with its first drive at `rpm`, and the others in proportion."""
        if rpm is None:
            return self
        if finite_number("rpm", rpm) == 0:
            raise InputError("rpm must not be 0. Use a negative value to run backwards.")
        if self.dynamics and not self.drives:
            raise InputError(f"{self.name} has no drive. Change `rpm` under [dynamics] instead.")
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
    def actuators(self) -> tuple[Drive, ...]:
        """What exerts each drive's effort: the drive itself, or a led point's motor."""
        return tuple(
            Drive(d.motor, 1.0, "length" if self.joints[d.motor].slide else "angle")
            if d.motor
            else d
            for d in self.drives
        )

    def is_driven(self, joint: Joint) -> bool:
        return any(drive.joint == joint.name for drive in self.drives)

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
        """A body's own look, or else its place in the palette, which its copies share."""
        if body in self.looks:
            return self.looks[body]
        if body == GROUND:
            return Look(CAST_IRON)
        return Look(self._colours[body])

    @cached_property
    def _colours(self) -> Mapping[str, str]:
        """For each moving body. Copies share one, as do a rod1 and rod2 alike."""
        kinds: dict[str, Hashable] = {}
        at_point: dict[str, list[str]] = {}
        for body, points in list(self.bodies.items())[1:]:
            places = [self.points[point] for point in points]
            sides = (round(math.dist(*ends) / self.size, 6) for ends in pairwise(places))
            kinds[body] = self.originals.get(body) or (re.sub(r"\d+", "", body), *sides)
            for point in points:
                at_point.setdefault(point, []).append(body)
        return paint(kinds, [*at_point.values(), *(j.bodies for j in self.joints.values())])


def _restored(state: dict[str, Any]) -> Mechanism:
    return Mechanism(**state)


def require_mechanism(given: object) -> None:
    """Refuse a name, a path or a dict that was handed over without being loaded."""
    if not isinstance(given, Mechanism):
        raise InputError(
            f"The first argument must be a mechanism, not a {type(given).__name__}. sim3d.load "
            "makes one from a name, a file or a dict."
        )
