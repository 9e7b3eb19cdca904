"""The units that a number may carry, and those that a model works in."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple


class Unit(NamedTuple):
    symbol: str
    quantity: str
    size: float
    """In SI, but with millimetres and degrees for lengths, angles and their rates."""


_RADIAN, _POUND, _STANDARD_GRAVITY = 180 / math.pi, 0.45359237, 9.80665
_LENGTHS = {"um": 1e-3, "mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
_ANGLES = {"deg": 1.0, "rad": _RADIAN, "rev": 360.0}
_FORCES = {"N": 1.0, "kN": 1000.0, "lbf": _POUND * _STANDARD_GRAVITY}
_MASSES = {"kg": 1.0, "g": 1e-3, "lb": _POUND}
_SECOND = {"s": 1.0}
_PERIODS = {**_SECOND, "min": 60.0}
_METRES = {symbol: size / 1000 for symbol, size in _LENGTHS.items()}


def _times(a: dict[str, float], b: dict[str, float]) -> dict[str, float]:
    return {f"{p} {q}": a[p] * b[q] for p in a for q in b}


def _per(a: dict[str, float], b: dict[str, float]) -> dict[str, float]:
    return {f"{p}/{q}": a[p] / b[q] for p in a for q in b}


def _power(a: dict[str, float], n: int) -> dict[str, float]:
    return {f"{p}^{n}": a[p] ** n for p in a}


_TORQUES, _PER_TWIST = _times(_FORCES, _METRES), {"rad": 1.0, "deg": 1 / _RADIAN}
_SIZES = {
    "length": _LENGTHS,
    "angle": _ANGLES,
    "time": {**_PERIODS, "ms": 1e-3},
    "speed": _per(_LENGTHS, _PERIODS),
    "rate of turn": {"rpm": 6.0, **_per(_ANGLES, _PERIODS)},
    "acceleration": _per(_LENGTHS, {"s^2": 1.0}),
    "mass": _MASSES,
    "density": _per(_MASSES, _power(_METRES, 3)),
    "moment of inertia": _times(_MASSES, _power(_METRES, 2)),
    "force": _FORCES,
    "torque": _TORQUES,
    "stiffness": _per(_FORCES, _METRES),
    "torsional stiffness": _per(_TORQUES, _PER_TWIST),
    "damping": _per(_times(_FORCES, _SECOND), _METRES),
    "torsional damping": _per(_times(_TORQUES, _SECOND), _PER_TWIST),
}
_WORDS = {
    "um": "\u00b5m \u03bcm micron microns",
    "mm": "millimetre millimetres millimeter millimeters",
    "cm": "centimetre centimetres centimeter centimeters",
    "m": "metre metres meter meters",
    "in": 'inch inches " \u2033',
    "ft": "foot feet",
    "deg": "\u00b0 \u00ba \u02da degree degrees",
    "rad": "radian radians",
    "rev": "revs turn turns",
    "s": "sec second seconds",
    "deg/s": "\u00b0/s",
    "N m": "Nm",
    "N mm": "Nmm",
    "kN m": "kNm",
    "N m/rad": "Nm/rad",
    "N m/deg": "Nm/deg",
    "N s/m": "Ns/m",
    "N s/mm": "Ns/mm",
    "kN s/m": "kNs/m",
    "N m s/rad": "Nms/rad",
    "lbf/in": "lb/in",
}
_UNITS = {
    symbol.lower(): Unit(symbol, quantity, size)
    for quantity, sizes in _SIZES.items()
    for symbol, size in sizes.items()
}
_UNITS |= {
    word.lower(): _UNITS[symbol.lower()]
    for symbol, words in _WORDS.items()
    for word in words.split()
}
_SIGNS = {" ": r"(?: ?[*\u00b7] ?|[ .])", "/": " ?/ ?", "^2": r"(?:\^2|\*\*2|2|\u00b2)"}
_SIGNS["^3"] = r"(?:\^3|\*\*3|3|\u00b3)"


def pattern(quantity: str | None = None) -> str:
    """A regular expression for any unit, or those of one quantity, in any letter case."""
    words = [word for word, unit in _UNITS.items() if quantity in (None, unit.quantity)]
    spellings = (
        re.sub(r"[ /]|\^[23]", lambda sign: _SIGNS[sign[0]], word)
        for word in sorted(words, key=len, reverse=True)
    )
    return f"(?i:{'|'.join(spellings)})"


def unit_named(text: str) -> Unit | None:
    word = re.sub(r"(?:\^|\*\*)?([23])$", r"^\1", text.strip().translate({0xB2: "2", 0xB3: "3"}))
    word = re.sub(_SIGNS["/"], "/", re.sub(_SIGNS[" "], " ", word))
    return _UNITS.get(word.lower())


@dataclass(frozen=True)
class Units:
    """What a number without a unit means. Masses, forces and time are always in SI."""

    length: str = "mm"
    turning: str = "rpm"
    acceleration: str = "m/s^2"

    @staticmethod
    def of_columns(length: str) -> "Units":
        return Units(length, "rad/s", f"{length}/s^2")

    def usual(self, quantity: str) -> Unit:
        own = {
            "length": self.length,
            "speed": f"{self.length}/s",
            "rate of turn": self.turning,
            "acceleration": self.acceleration,
        }
        symbol = own.get(quantity) or next(s for s, size in _SIZES[quantity].items() if size == 1)
        return _UNITS[symbol.lower()]

    def factor(self, unit: Unit) -> float:
        """A number in `unit` times this is in the usual unit."""
        return unit.size / self.usual(unit.quantity).size
