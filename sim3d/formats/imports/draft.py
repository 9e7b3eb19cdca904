"""A description in the making, with what its reader should know."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sim3d.errors import Sim3dWarning
from sim3d.formats.model_file.writing import printable
from sim3d.model.arrays import Z
from sim3d.model.description import Description
from sim3d.model.drives import RPM, Drive
from sim3d.model.joints import Joint, hinges_at_shared_points
from sim3d.model.joints.keys import DIRECTION, keys_of
from sim3d.model.mechanism import Mechanism

_DIGITS = 15


@dataclass(frozen=True, kw_only=True)
class Draft:
    """The tables of a model file, and what its reader should know."""

    name: str
    points: Mapping[str, Sequence[float]]
    bodies: Mapping[str, Sequence[str]]
    joints: Mapping[str, Mapping[str, Any]]
    drives: Sequence[Mapping[str, Any]]
    units: str = "mm"
    looks: Mapping[str, Any] = field(default_factory=dict)
    colours: Mapping[str, str] = field(default_factory=dict)
    remarks: Sequence[str] = ()
    """Where the model came from, and how it was translated."""
    cautions: Sequence[str] = ()
    """What was left out, guessed, or moves differently."""

    @property
    def comments(self) -> list[str]:
        return [*self.remarks, *(f"NOTE: {caution}" for caution in self.cautions)]

    def description(self) -> Description:
        size = max((abs(x) for point in self.points.values() for x in point), default=0)
        colours = {body: {"colour": colour} for body, colour in self.colours.items()}
        tables = {
            "name": printable(self.name),
            "units": self.units,
            "points": {name: _tidy(point, size) for name, point in self.points.items()},
            "bodies": self.bodies,
            "joints": self.joints or None,
            "drives": [{key: _rounded(x) for key, x in drive.items()} for drive in self.drives],
            "looks": {**self.looks, **colours} or None,
        }
        notes = tuple(map(printable, self.cautions))
        return replace(Description.of(tables), remarks=tuple(self.comments), notes=notes)

    def warn(self) -> None:
        for caution in self.cautions:
            warnings.warn(printable(caution), Sim3dWarning, stacklevel=3)


def direction(vector: Sequence[float]) -> list[float]:
    """Three components of a direction, without round-off in those that are zero."""
    return _tidy([*vector, 0.0][:3], math.hypot(*vector), keep=3)


def _tidy(vector: Sequence[float], size: float, keep: int = 2) -> list[float]:
    values = [_rounded(x) if abs(x) > size * 10**-_DIGITS else 0.0 for x in vector]
    return values if any(values[keep:]) else values[:keep]


def _rounded(value: Any) -> Any:
    return float(f"{value:.{_DIGITS}g}") if isinstance(value, float) else value


def snapshot(mechanism: Mechanism) -> Draft:
    """A mechanism with steady drives as plain numbers, which move as it does."""
    values = ", ".join(f"{name} = {value:.10g}" for name, value in mechanism.parameters.items())
    implied = {joint.name: joint for joint in hinges_at_shared_points(mechanism.bodies)}
    # A hinge at a shared point has that point's name in a model file.
    by_place = {(joint.at, frozenset(joint.bodies)): name for name, joint in implied.items()}
    names = {
        name: by_place.get((joint.at, frozenset(joint.bodies)), name)
        for name, joint in mechanism.joints.items()
    }
    entries = {
        names[name]: _joint_entry(joint, implied.get(names[name]))
        for name, joint in mechanism.joints.items()
    }
    renamed = ", ".join(f"{old} is {new}" for old, new in names.items() if old != new)
    looks: dict[str, Any] = {}
    if mechanism.upward:
        looks["up"] = "z" if mechanism.upward == Z else "y"
    if mechanism.viewpoint:
        looks["view"] = mechanism.viewpoint
    return Draft(
        name=mechanism.name,
        units=mechanism.units,
        points=mechanism.points,
        bodies=mechanism.bodies,
        joints={name: entry for name, entry in entries.items() if entry},
        drives=[_drive_entry(drive, names[drive.joint]) for drive in mechanism.drives],
        looks=looks,
        colours={body: look.colour for body, look in mechanism.looks.items()},
        remarks=[
            mechanism.description,
            f"This is a snapshot of {mechanism.name} at {values}. It moves in the same way, but "
            "has automatic parts, and neither the paper's parameters nor its columns.",
            f"Hinges are named after their points: {renamed}." if renamed else "",
        ],
    )


def _joint_entry(joint: Joint, implied: Joint | None) -> dict[str, Any]:
    entry: dict[str, Any] = {} if joint.is_hinge else {"type": joint.type}
    if implied is None:
        entry["at"] = joint.at
    if implied is None or implied.bodies != joint.bodies:
        entry["bodies"] = joint.bodies
    for word, key in keys_of(type(joint)).items():
        if key.required or getattr(joint, word) != getattr(type(joint), word):
            value = getattr(joint, word)
            entry[word] = direction(value) if key.kind is DIRECTION else value
    return entry


def _drive_entry(drive: Drive, joint: str) -> dict[str, Any]:
    return {"joint": joint, "rpm": drive.rate / RPM}
