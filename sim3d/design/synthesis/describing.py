"""A linkage that was found, as the tables of a model file.

Its free dimensions are parameters. Each joint follows from them by the cosine rule, so that the
model keeps its branch when they change, and a link whose three points are in line is no trouble.
"""

import cmath
import math
from dataclasses import dataclass, field
from itertools import combinations

from sim3d.design.synthesis.forms import Form
from sim3d.design.synthesis.groups import Corner, Dyad, Frame, GearedCrank, Pivot, Slider
from sim3d.model.description import Tables, plain

_RPM = 30
_TEETH = 20
"""Of the smaller gear."""
_LENGTH_RANGE, _ANGLE_RANGE = 0.25, 45
"""How far sliders go either way: as a share of a length, and in degrees."""
_ON_A_JOINT = 1e-6
"""A tracer within this share of the linkage's extent from a joint is that joint."""


@dataclass(frozen=True)
class Pose:
    """A linkage at the target's first row, in the model's unit."""

    form: Form
    points: dict[str, complex]
    """Its joints and, unless it makes a function, its tracer P."""
    guide: complex
    """The direction in which a slider would run."""
    sense: int

    @property
    def extent(self) -> float:
        return max(abs(a - b) for a, b in combinations(self.points.values(), 2))

    @property
    def tracer(self) -> str | None:
        """P, or the joint on which it falls, as it does on the crank's pin to draw a circle."""
        if "P" not in self.points:
            return None
        near, joints = _ON_A_JOINT * self.extent, self.form.bodies[self.form.worker].split()
        return next((j for j in joints if abs(self.points[j] - self.points["P"]) < near), "P")

    @property
    def bodies(self) -> dict[str, list[str]]:
        bodies = {name: joints.split() for name, joints in self.form.bodies.items()}
        if self.tracer is None:
            return {"output" if name == self.form.worker else name: b for name, b in bodies.items()}
        if self.tracer == "P":
            bodies[self.form.worker].append("P")
        return bodies

    def label(self, point: str) -> str:
        """Its name in the model, where the tracer is always P."""
        return "P" if point == self.tracer else point


@dataclass
class _Sheet:
    """The parameters so far: those that are given, and those that are worked out from them."""

    pose: Pose
    units: str
    digits: int
    given: Tables = field(default_factory=dict)
    derived: dict[str, str] = field(default_factory=dict)

    def _give(self, name: str, value: float, play: float, unit: str, meaning: str) -> None:
        coarse = 1 - math.floor(math.log10(play))
        numbers = {
            "value": round(value, coarse + self.digits - 2),
            "min": round(value - play, coarse),
            "max": round(value + play, coarse),
        }
        self.given[name] = {key: plain(number) for key, number in numbers.items()}
        self.given[name] |= {"unit": unit, "meaning": meaning}

    def _step(self, start: str, end: str) -> complex:
        return self.pose.points[end] - self.pose.points[start]

    def body(self, *joints: str) -> str:
        return next(name for name, own in self.pose.bodies.items() if {*joints} <= {*own})

    def length(self, start: str, end: str, name: str = "") -> str:
        name, length = name or self.body(start, end), abs(self._step(start, end))
        play = _LENGTH_RANGE * (length or abs(self._step("O1", "A")))
        self._give(name, length, play, self.units, f"from {start} to {end}")
        return name

    def angle(self, name: str, way: complex, meaning: str) -> str:
        self._give(name, math.degrees(cmath.phase(way)), _ANGLE_RANGE, "deg", meaning)
        return name

    def polar(self, point: str, start: str, length: str, angle: str) -> None:
        self.derived[f"{point}x"] = f"{start}x + {length} * cos({angle})"
        self.derived[f"{point}y"] = f"{start}y + {length} * sin({angle})"

    def pivot(self, point: str) -> None:
        at, play = self.pose.points[point], abs(self._step("O1", "A"))
        for axis, value in (("x", at.real), ("y", at.imag)):
            self._give(point + axis, value, play, self.units, f"{axis} of the pivot {point}")

    def crank(self, pivot: str, pin: str) -> None:
        body = self.length(pivot, pin)
        angle = self.angle(f"{body}_angle", self._step(pivot, pin), "at the start")
        self.polar(pin, pivot, body, angle)

    def dyad(self, knee: str, first: str, second: str) -> None:
        a, b, span = self.length(first, knee), self.length(second, knee), f"span_{first}_{second}"
        side = "+" if (self._step(first, knee) / self._step(first, second)).imag > 0 else "-"
        self.derived[span] = f"hypot({second}x - {first}x, {second}y - {first}y)"
        lift = f"acos(({a}^2 + {span}^2 - {b}^2) / (2 * {a} * {span}))"
        self.derived[f"{a}_angle"] = f"{_direction(first, second)} {side} {lift}"
        self.polar(knee, first, a, f"{a}_angle")

    def slider(self) -> None:
        guide, rod = self.pose.guide, self.length("A", "B")
        self.angle("guide_angle", guide, "the way that B slides")
        offset, crank = (self._step("O1", "B") / guide).imag, abs(self._step("O1", "A"))
        self._give("guide_offset", offset, crank, self.units, "of the guide, to the left of O1")
        rise = "guide_offset - crank * sin(crank_angle - guide_angle)"
        self.derived[f"{rod}_angle"] = f"guide_angle + asin(({rise}) / {rod})"
        self.polar("B", "A", rod, f"{rod}_angle")

    def corner(self, point: str, base: str, tip: str) -> None:
        angle = f"{self.body(base, tip)}_angle"
        if angle not in self.given:
            self.derived.setdefault(angle, _direction(base, tip))
        reach = self.length(base, point, f"{point}_reach")
        turn = self._step(base, point) / self._step(base, tip)
        offset = self.angle(f"{point}_offset", turn, f"angle at {base} from {tip} to {point}")
        self.polar(point, base, reach, f"{angle} + {offset}")


def _direction(start: str, end: str) -> str:
    return f"atan2({end}y - {start}y, {end}x - {start}x)"


def tables_of(pose: Pose, units: str, digits: int) -> Tables:
    """With dimensions rounded to about so many significant digits."""
    sheet, joints = _Sheet(pose, units, digits), dict[str, Tables]()
    sheet.pivot("O1")
    sheet.crank("O1", "A")
    for group in pose.form.groups:
        match group:
            case Frame():
                sheet.pivot("O2")
            case Pivot(name):
                sheet.pivot(name)
            case Corner(name, base, tip):
                sheet.corner(name, base, tip)
            case Dyad(name, first, second):
                sheet.dyad(name, first, second)
            case Slider():
                sheet.slider()
                joints["guide"] = {"type": "prismatic", "bodies": ["ground", "slider"]}
                joints["guide"]["at"] = pose.label("B")
                joints["guide"]["axis"] = ["cos(guide_angle)", "sin(guide_angle)", 0]
            case GearedCrank(ratio):
                sheet.crank("O2", "C")
                joints["mesh"] = {"type": "gear", "bodies": ["crank", "wheel"]}
                joints["mesh"] |= {"centres": ["O1", "O2"], "teeth": [ratio * _TEETH, _TEETH]}
    if pose.tracer == "P":
        sheet.corner("P", *pose.form.bodies[pose.form.worker].split())
    traces, bodies = pose.tracer is not None, pose.bodies
    points = [name for name in pose.points if name != "P" or pose.tracer == "P"]
    return {
        "name": pose.form.kind,
        "description": f"A {pose.form.name} that "
        + ("leads P along a path" if traces else "turns its output by a function"),
        "units": units,
        "outputs": ["P.x", "P.y"] if traces else ["output.angle"],
        "parameters": sheet.given | sheet.derived,
        "points": {pose.label(name): [f"{name}x", f"{name}y"] for name in points},
        "bodies": {name: [*map(pose.label, own)] for name, own in bodies.items()},
        **({"joints": joints} if joints else {}),
        "drives": [{"joint": "O1", "rpm": _RPM * pose.sense}],
    }
