"""How long a machine with transmissions takes to repeat, and how much of that to run."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from sim3d.model.arrays import TURN

MOST_TURNS = 60
"""Of the fastest wheel, in a run that nobody gave a length."""
_LONGEST_CYCLE = 10**9
"""In laps. A longer one comes from a ratio that is no simple fraction."""
_STILL = 1e-12


class Gearing(NamedTuple):
    """How fast a branch's wheels turn. All travels are of its parameter."""

    pace: float = 0.0
    """The fastest wheel's mean radians, as the parameter rises by 1."""
    part: float | None = None
    """The travel to run, where the machine takes too long to repeat or never does."""
    whole: float | None = None
    """The travel after which it would."""


def laps_to_repeat(turns: Iterable[Fraction]) -> int | None:
    """The fewest laps that make each of those turns in a lap a whole number."""
    laps = math.lcm(*(each.denominator for each in turns))
    return laps if laps <= _LONGEST_CYCLE else None


def gearing(rates: Iterable[float], lap: float | None, laps: int | None) -> Gearing:
    """From the wheels' mean rates, and how many laps of the drives the machine takes to repeat.

    A part is as long as the slowest wheel takes to turn once, if that is not too long.
    """
    moving = [abs(rate) for rate in rates if abs(rate) > _STILL] or [1.0]
    pace = max(moving)
    if not lap:
        return Gearing(pace)
    longest = max(lap, MOST_TURNS * TURN / pace)
    if laps and laps * lap <= longest * (1 + 1e-9):
        return Gearing(pace)
    return Gearing(pace, min(max(lap, TURN / min(moving)), longest), laps and laps * lap)
