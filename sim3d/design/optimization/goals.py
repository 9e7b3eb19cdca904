"""Goals and constraints as users write them, and their values for a motion."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np

from sim3d.design.optimization.readings import Readings
from sim3d.errors import InputError
from sim3d.model.column_language import parse_columns, with_values
from sim3d.model.column_values import value_of
from sim3d.model.expressions import Expression
from sim3d.model.motion import Motion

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
        self._columns = dict.fromkeys([*motion.columns, *more_names])
        self._functions = Readings(motion["t"], motion.shown("drive"), repeats).functions

    def _parse(self, text: str) -> Expression:
        if _SIGN.search(text):
            raise InputError(
                f"'{text}' is a comparison, so it has no least or greatest value. Make it a goal "
                "to reach, or a constraint."
            )
        return parse_columns(text, self._motion.mechanism, self._columns, self._functions)

    def names_in(self, texts: Iterable[str]) -> list[str]:
        """The columns and parameters that some expressions use."""
        used = (sorted(sorted(self._parse(text).names), key=text.find) for text in texts)
        return list(dict.fromkeys(name for names in used for name in names))

    def __call__(self, text: str) -> float:
        motion = self._motion
        parameters = {n: x for n, x in motion.mechanism.parameters.items() if n not in motion}
        value = value_of(with_values(self._parse(text), parameters), motion.table, self._functions)
        if np.ndim(value):
            raise InputError(
                f"'{text}' changes as the machine moves, and a goal is one number. Put it in "
                f"max, min, range, mean, rms or at, as in max({text})."
            )
        return float(value)
