"""Arguments that several commands share."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, TypeAlias

from cyclopts import Parameter, Token

from sim3d.catalog.loading import find
from sim3d.errors import InputError
from sim3d.figures.graphs import MOST_CURVES
from sim3d.model import parameters
from sim3d.model.mechanism import Mechanism
from sim3d.model.parameters import parse_number
from sim3d.model.typed import typed_number


def _number_in(unit: str = "") -> Parameter:
    """Reads a flag's number. If it has a `unit`, it may be typed in any of that kind."""

    def convert(_: object, tokens: Sequence[Token]) -> float:
        flag, text = tokens[0].keyword or "That", tokens[0].value
        value = _number_or_text(flag, text) if unit else parse_number(flag, text)
        if isinstance(value, float):
            return value
        return typed_number(parameters.Parameter(flag, 0, unit=unit), text)

    return Parameter(converter=convert)


PLAIN, IN_MM, IN_RPM = _number_in(), _number_in("mm"), _number_in("rpm")
IN_DEGREES = _number_in("deg")
Model: TypeAlias = Annotated[str, Parameter(help="A name from `sim3d list`, or a model file.")]
Output: TypeAlias = Annotated[Path, Parameter(name=["--output", "-o"])]
OptionalOutput: TypeAlias = Annotated[Path | None, Parameter(name=["--output", "-o"])]
Numbers: TypeAlias = Annotated[str | None, Parameter(allow_leading_hyphen=True)]
AsJson: TypeAlias = Annotated[bool, Parameter(name="--json", help="Print JSON.")]


def numbers(name: str, text: str, separator: str = ",") -> list[float]:
    return [parse_number(name, item) for item in text.split(separator)]


def steps_between(name: str, text: str) -> list[float]:
    """The values that A:B:STEP stands for, B included if a step lands on it."""
    match numbers(name, text, ":") if ":" in text else []:
        case [first, last, step] if step and 0 <= (last - first) / step < MOST_CURVES:
            count = int((last - first) / step + 1e-9) + 1
            return [float(f"{first + k * step:.12g}") for k in range(count)]
    raise InputError(
        f"--sweep takes NAME=A:B:STEP, with up to {MOST_CURVES} values from A to B. Not '{text}'."
    )


def swept_values(sweep: str | None) -> dict[str, list[float]] | None:
    if not sweep:
        return None
    name, values = assignment("--sweep", sweep, "NAME=A:B:STEP")
    return {name: steps_between(name, values)}


def assignment(flag: str, text: str, form: str = "NAME=VALUE") -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not equals or not name.strip():
        raise InputError(f"{flag} takes {form}, not '{text}'.")
    return name.strip(), value.strip()


def _number_or_text(name: str, text: str) -> float | str:
    try:
        return parse_number(name, text)
    except InputError:
        return text


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class Changes:
    set: tuple[str, ...] = ()
    """Change a parameter, as NAME=VALUE, in degrees or with a unit such as 4in. May be repeated."""
    rpm: Annotated[float | None, IN_RPM] = None
    """The drive's speed, in turns a minute."""

    @property
    def parameters(self) -> dict[str, float | str]:
        """Plain numbers, and as text whatever has a unit or is an expression."""
        pairs = (assignment("--set", text) for text in self.set)
        return {name: _number_or_text(name, value) for name, value in pairs}

    def load(self, model: str) -> Mechanism:
        return find(model, self.parameters).with_rpm(self.rpm)


NO_CHANGES = Changes()
