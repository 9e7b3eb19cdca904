"""The dimensions of a mechanism that users may change."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real

from sim3d.errors import InputError, unknown


@dataclass(frozen=True)
class Parameter:
    """A named dimension. Angles are in degrees, lengths in the model's unit."""

    name: str
    default: float
    range: tuple[float, float] | None = None
    """What sliders and the optimiser explore. A value outside it is still allowed."""
    unit: str = ""
    meaning: str = ""
    choices: tuple[float, ...] = ()
    """The only values allowed, for a parameter that is a switch."""
    optimum: float | None = None
    derived: bool = False
    """Whether its default is worked out from other parameters."""
    whole: bool = False
    """Whether it counts teeth or the like, so that sliders and the optimiser keep it whole."""


def finite_number(name: str, value: object) -> float:
    """`value` as a float, or an error that names it."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def parse_number(name: str, text: str) -> float:
    """A number that a user typed."""
    try:
        return finite_number(name, float(text))
    except ValueError:
        hint = " Write decimals with a point." if "," in text else ""
        raise InputError(f"{name} must be a number, not '{text}'.{hint}") from None


def as_typed(value: object) -> str:
    """A value as a user would type it: 25 rather than 25.0, and with every digit."""
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def whole_number(name: str, value: object, most: int) -> int:
    """`value` as a count from 1 to `most`, or an error that names it."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from 1 to {most:,}, not {value!r}.")
    return int(value)


def settle(parameters: Iterable[Parameter], changes: Mapping[str, float]) -> dict[str, float]:
    """Every parameter's value: its default, unless `changes` gives another."""
    known = {parameter.name: parameter for parameter in parameters}
    values = {name: parameter.default for name, parameter in known.items()}
    for name, value in changes.items():
        if name not in known:
            raise unknown("parameter", name, known)
        values[name] = finite_number(name, value)
        if (choices := known[name].choices) and value not in choices:
            allowed = " or ".join(f"{choice:g}" for choice in choices)
            raise InputError(f"{name} must be {allowed}, not {value:g}.")
    return values
