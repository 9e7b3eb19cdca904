"""Moving a point, in a way that keeps as much of its definition as can be kept."""

import cmath
import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from sim3d.errors import listed
from sim3d.model.description import Tables, plain
from sim3d.viewer.editor.drawing import Drawing

Amount = float | str
_TERM = r"-?[\w.]+"
_POLAR = r"(?:(.+) \+ )?({0}) \* {1}\(({0})\)"


class Polar(NamedTuple):
    """A point written as a length and an angle from a place."""

    base: tuple[Amount, Amount]
    length: Amount
    angle: Amount

    def written(self) -> list[Amount]:
        length, angle = (
            x if re.fullmatch(_TERM, str(x)) else f"({x})" for x in (self.length, self.angle)
        )
        return [
            f"{f'{base} + ' if base else ''}{length} * {function}({angle})"
            for base, function in zip(self.base, ("cos", "sin"), strict=True)
        ]


def as_amount(text: str) -> Amount:
    return plain(float(text)) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)", text) else text


def polar_of(written: list[Amount]) -> Polar | None:
    x, y = (
        re.fullmatch(_POLAR.format(_TERM, function), str(each))
        for each, function in zip(written, ("cos", "sin"), strict=False)
    )
    if not (x and y and x.groups()[1:] == y.groups()[1:]):
        return None
    return Polar((as_amount(x[1] or "0"), as_amount(y[1] or "0")), as_amount(x[2]), as_amount(x[3]))


def degrees(arm: complex) -> float:
    return plain(round(math.degrees(cmath.phase(arm)), 3))


def as_direction(way: complex) -> list[float]:
    return [plain(round(x / abs(way), 6)) for x in (way.real, way.imag, 0)]


def set_parameter(tables: Tables, name: str, value: float) -> None:
    declared = tables["parameters"]
    old = declared[name]
    declared[name] = {**old, "value": value} if isinstance(old, dict) else value


def free_parameter(drawing: Drawing, amount: Amount) -> tuple[str, int] | None:
    """The parameter and its sign, if an amount is just one that is not made from others."""
    name = str(amount).strip().removeprefix("-").strip()
    given = drawing.tables.get("parameters", {}).get(name)
    value = given.get("value") if isinstance(given, dict) else given
    if value is None or (isinstance(value, str) and drawing.values.formulas[value].names):
        return None
    return name, -1 if "-" in str(amount) else 1


@dataclass
class Move:
    """New tables, and what became of the expressions that were in the way."""

    drawing: Drawing
    tables: Tables
    points: list[str]
    changed: dict[str, float] = field(default_factory=dict)
    replaced: list[str] = field(default_factory=list)
    defined: list[str] = field(default_factory=list)
    """The moved points whose own coordinates were expressions."""

    def amount(self, old: Amount, value: float) -> Amount:
        """What to write for a new value. A lone parameter stays, and takes the value itself."""
        if not isinstance(old, str) or not self.drawing.values.formulas[old].names:
            return value
        if abs(self.drawing.values.number(old) - value) < 1e-5 * self.drawing.size:
            return old
        if free := free_parameter(self.drawing, old):
            name, sign = free
            set_parameter(self.tables, name, self.changed.setdefault(name, sign * value))
            return old
        self.replaced.append(old)
        return value

    def put(self, point: str, place: complex, finer: int = 0) -> None:
        """Write one point's coordinates."""
        drawing, written = self.drawing, self.tables["points"][point]
        if any(isinstance(x, str) and drawing.values.formulas[x].names for x in written[:2]):
            self.defined.append(point)
        if polar := polar_of(written):
            arm = place - complex(*(drawing.values.number(x) for x in polar.base))
            length = self.amount(polar.length, drawing.rounded(abs(arm)))
            written[:2] = Polar(
                polar.base, length, self.amount(polar.angle, degrees(arm))
            ).written()
        else:
            for axis, value in enumerate((place.real, place.imag)):
                written[axis] = self.amount(written[axis], drawing.rounded(value, finer))

    @property
    def question(self) -> str:
        """What to ask before making this move, if anything."""
        if not (self.defined or self.replaced):
            return ""
        lost = listed(f'"{each}"' for each in dict.fromkeys(self.replaced))
        effects = [f"changes the value of {listed(self.changed)}"] * bool(self.changed)
        effects += [f"replaces {lost} with plain numbers"] * bool(self.replaced)
        return (
            f"An expression places {listed(self.defined or self.points)}. "
            f"This move {', and '.join(effects) or 'rewrites the numbers in it'}."
        )


def moved(drawing: Drawing, targets: dict[str, complex], finer: int = 0) -> Move:
    """Some points in new places. The rest stay, so the lengths between them change."""
    move, places = Move(drawing, drawing.draft(), [*targets]), {**drawing.places, **targets}
    points = move.tables["points"]
    for point in targets:
        drawing.require_own("points", point)
    for point, written in points.items():  # What is measured from a moved point goes with it.
        if polar := polar_of(written):
            for anchor in (p for p in targets if p != point and tuple(points[p][:2]) == polar.base):
                if not any(isinstance(x, str) for x in polar.base):
                    to = targets[anchor]
                    base = drawing.rounded(to.real, finer), drawing.rounded(to.imag, finer)
                    written[:2] = polar._replace(base=base).written()
                    places[point] += to - drawing.places[anchor]
    for point, place in targets.items():
        move.put(point, place, finer)
    for key, (a, b) in drawing.lengths.items():
        if (places[a], places[b]) != (drawing.places[a], drawing.places[b]):
            lengths = move.tables["lengths"]
            lengths[key] = move.amount(lengths[key], drawing.rounded(abs(places[a] - places[b])))
    return move
