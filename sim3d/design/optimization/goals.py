"""Goals and constraints as users write them, and their values for a motion."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sim3d.design.optimization.readings import Readings
from sim3d.errors import InputError
from sim3d.model.expressions import Expression, parse
from sim3d.model.motion import Motion
from sim3d.model.units import Units

_SIGN = re.compile(r"(<=|>=|==|=|<|>|\u2264|\u2265)")
_SENSES = {"<": -1, "\u2264": -1, "=": 0, ">": 1, "\u2265": 1}


@dataclass(frozen=True)
class Relation:
    text: str
    left: str
    right: str
    sense: int
    """-1 if the left side may be less, 1 if it may be more, and 0 if the two must be equal."""

    @staticmethod
    def read(text: str) -> "Relation":
        match [part.strip() for part in _SIGN.split(text)]:
            case [left, sign, right] if left and right:
                return Relation(text.strip(), left, right, _SENSES[sign[0]])
        raise InputError(
            f"'{text}' must be two sides with one of =, <= and >= between them, as in "
            "'range(P.x) = 120'. Give each comparison on its own."
        )


class Gauge:
    """Works out expressions over one motion's columns, in table units, and its parameters."""

    def __init__(self, motion: Motion, repeats: bool, more_names: Collection[str] = ()) -> None:
        self._motion = motion
        self._names = dict.fromkeys([*motion.mechanism.parameters, *motion.columns, *more_names])
        self._functions = Readings(motion["t"], motion.shown("drive"), repeats).functions

    def _parse(self, text: str) -> Expression:
        if _SIGN.search(text):
            raise InputError(
                f"'{text}' is a comparison, so it has no least or greatest value. Make it a goal "
                "to reach, or a constraint."
            )
        units = Units.of_columns(self._motion.mechanism.units)
        return parse(text, self._names, self._functions, "column or parameter", units)

    def _value_of(self, name: str) -> Any:
        if name in self._motion:
            return self._motion.shown(name)
        return np.float64(self._motion.mechanism.parameters[name])

    def names_in(self, texts: Iterable[str]) -> list[str]:
        """The columns and parameters that some expressions use."""
        used = (sorted(self._parse(text).names, key=text.find) for text in texts)
        return list(dict.fromkeys(name for names in used for name in names))

    def __call__(self, text: str) -> float:
        value = self._parse(text)(self._value_of, self._functions)
        if np.ndim(value):
            raise InputError(
                f"'{text}' changes as the machine moves, and a goal is one number. Put it in "
                f"max, min, range, mean, rms or at, as in max({text})."
            )
        return float(value)
