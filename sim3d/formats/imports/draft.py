"""A model file in the making, and its commented text."""

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import tomlkit

from sim3d.formats.model_file.saving import plain
from sim3d.model.arrays import Z
from sim3d.model.drives import RPM, Drive
from sim3d.model.joints import Joint, hinges_at_shared_points
from sim3d.model.joints.keys import DIRECTION, keys_of
from sim3d.model.mechanism import Mechanism

_COMMENT_WIDTH = 98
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

    def text(self) -> str:
        return "\n".join(self._lines()) + "\n"

    def _lines(self) -> Iterator[str]:
        for remark in self.remarks:
            yield from comment(remark)
        for caution in self.cautions:
            yield from comment(f"NOTE: {caution}")
        yield ""
        yield from _pairs({"format": 1, "name": printable(self.name), "units": self.units})
        yield "\n[points]  # One assembled pose. Drive values count from it."
        size = max((abs(x) for point in self.points.values() for x in point), default=0)
        yield from _pairs({name: _tidy(point, size) for name, point in self.points.items()})
        yield '\n[bodies]  # "ground" is fixed. A point that several bodies list is a hinge.'
        yield from _pairs(self.bodies)
        if self.joints:
            yield "\n[joints]  # All but the plain hinges about z. Axes are world directions."
            yield from _pairs(self.joints)
        for drive in self.drives:
            yield "\n[[drives]]"
            yield from _pairs(drive)
        if self.looks:
            yield "\n[looks]"
            yield from _pairs(self.looks)
        for body, colour in self.colours.items():
            yield f"\n[looks.{tomlkit.key(body).as_string()}]"
            yield from _pairs({"colour": colour})


def printable(text: str) -> str:
    """Text from another file on one line, so that it cannot leave a comment."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def comment(text: str) -> list[str]:
    lines = textwrap.wrap(printable(text), _COMMENT_WIDTH, break_on_hyphens=False)
    return [f"# {line}" for line in lines]


def direction(vector: Sequence[float]) -> list[float]:
    """Three components of a direction, without round-off in those that are zero."""
    return _tidy([*vector, 0.0][:3], math.hypot(*vector), keep=3)


def _tidy(vector: Sequence[float], size: float, keep: int = 2) -> list[float]:
    values = [x if abs(x) > size * 10**-_DIGITS else 0.0 for x in vector]
    return values if any(values[keep:]) else values[:keep]


def _pairs(table: Mapping[str, Any]) -> list[str]:
    return [f"{tomlkit.key(key).as_string()} = {_value(value)}" for key, value in table.items()]


def _value(value: Any) -> str:
    if isinstance(value, str):
        return tomlkit.string(value).as_string()
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, Sequence):
        return f"[{', '.join(map(_value, value))}]"
    return repr(plain(float(f"{value:.{_DIGITS}g}")))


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
