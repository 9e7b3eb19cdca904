"""How all the drives follow one parameter, so that the motion is a single curve.

With one drive, or with steady ones, the parameter is the first drive's value. Otherwise it is time.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from sim3d.model.arrays import TURN, Array, Coordinate
from sim3d.model.drives import CLOCK, Drive
from sim3d.model.mechanism import Mechanism

_MOST_TURNS_IN_STEP = 12
_LONGEST_PERIOD, _PERIOD_GRID = 60.0, 60_000
_MOST_PERIODS_MISSED = 1000
_SECONDS_IF_ENDLESS = 1.0
_GOLDEN = (5**0.5 - 1) / 2


def scattered(count: int) -> Array:
    """Rising shares from 0 to 1, spaced unevenly so that no fast drive is in step with them."""
    shares = np.arange(count, dtype=float)
    shares[1:-1] += (shares[1:-1] ** 2 * _GOLDEN % 1 - 0.5) / 2
    return shares / (count - 1)


def swing_seconds(drive: Drive, span: tuple[float, float]) -> float:
    """There and back takes as long as a turn would; a slide keeps its speed on average."""
    return (2 * abs(span[1] - span[0]) if drive.slides else TURN) / abs(drive.rate)


def swing(
    span: tuple[float, float], seconds: float, t: Array, *, gently: bool = False
) -> Coordinate:
    """From the start of `span` to its end and back, harmonically.

    Near a dead point other links move as the square root of the drive's distance from it, and
    would bounce. A drive that comes in `gently`, as the fourth power of time, lets them stop.
    """
    phase = Coordinate.steady(TURN * t / seconds, TURN / seconds)
    wave = phase.through(np.cos(phase.q), -np.sin(phase.q), -np.cos(phase.q))
    if gently:
        k = np.pi / 2
        wave = wave.through(
            np.sin(k * wave.q), k * np.cos(k * wave.q), -(k**2) * np.sin(k * wave.q)
        )
    middle, half = (span[0] + span[1]) / 2, (span[1] - span[0]) / 2
    return Coordinate(middle - half * wave.q, -half * wave.qd, -half * wave.qdd)


def law(drive: Drive) -> Callable[[Array], Coordinate]:
    """A drive's value as a function of time."""
    if drive.position:
        return drive.position
    if drive.span:
        return partial(swing, drive.span, swing_seconds(drive, drive.span))
    return lambda t: Coordinate.steady(drive.rate * t, drive.rate)


def _own_period(drive: Drive, size: float) -> float | None:
    """The least time after which a drive repeats itself, whole turns aside. 0 if it is held."""
    if not drive.rate:
        return 0.0
    if drive.span:
        return swing_seconds(drive, drive.span)
    if not drive.position:
        return None if drive.slides else TURN / abs(drive.rate)
    position, probes = drive.position, np.array([0, 0.0137, 0.1713, 0.7319, 2.417])
    start = position(probes).q

    def misses(periods: Array) -> tuple[Array, Array]:
        q, qd, _ = (
            x.reshape(len(periods), -1) for x in position(np.add.outer(periods, probes).ravel())
        )
        return (
            ((q - start) / size, qd / size)
            if drive.slides
            else (np.angle(np.exp(1j * (q - start))), qd)
        )

    grid = np.linspace(0, _LONGEST_PERIOD * 1.001, _PERIOD_GRID)
    miss = np.abs(misses(grid)[0]).max(axis=1)
    periods = grid[1:-1][(miss[1:-1] < miss[:-2]) & (miss[1:-1] <= miss[2:])][:1000]
    for _ in range(8 if len(periods) else 0):  # Gauss-Newton from each dip
        error, slope = misses(periods)
        step = (error * slope).sum(axis=1) / np.maximum((slope**2).sum(axis=1), 1e-300)
        periods = periods - np.clip(step, -grid[1], grid[1])
    if len(periods):
        periods = periods[(np.abs(misses(periods)[0]).max(axis=1) < 1e-9) & (periods > grid[1])]
    if not len(periods):
        return None
    # The grid may step over the first few periods of a fast law.
    shares = periods[0] / np.arange(1, _MOST_PERIODS_MISSED)
    return float(shares[np.abs(misses(shares)[0]).max(axis=1) < 1e-9].min(initial=periods[0]))


def _in_step(periods: list[float | None]) -> float | None:
    """The least time that holds a whole number of each period, if that is not long."""
    if None in periods or not any(periods):
        return None
    first, *others = (period for period in periods if period)
    for laps in range(1, _MOST_TURNS_IN_STEP + 1):
        counts = [laps * first / other for other in others]
        if all(abs(count - round(count)) < min(1e-9 * count, 1e-4) for count in counts):
            return first * laps
    return None


@dataclass(frozen=True)
class DriveSchedule:
    drives: Callable[[Coordinate], list[Coordinate]]
    """Every drive's value and rates, from the parameter's."""
    is_time: bool
    period: float | None
    """The parameter's travel after which every drive has its first value again."""
    unit: float
    """The travel that moves the machine about as much as one radian of a crank."""

    def in_units(self, value: Coordinate) -> list[Coordinate]:
        """The `drives`, from the parameter measured in `unit`."""
        return self.drives(Coordinate(*(self.unit * x for x in value)))

    def turns(self, travel: float) -> float:
        """About how often the fastest drive turns in that travel of the parameter."""
        return travel / self.unit / TURN


def cycle_seconds(mechanism: Mechanism) -> float:
    """The length of a cycle that is ruled by time, not by the first drive's value."""
    if mechanism.dynamics:
        return mechanism.dynamics.duration
    if given := next((drive.duration for drive in mechanism.drives if drive.duration), None):
        return given
    periods = [_own_period(drive, mechanism.size) for drive in mechanism.drives]
    return _in_step(periods) or max(filter(None, periods), default=_SECONDS_IF_ENDLESS)


def drive_schedule(mechanism: Mechanism) -> DriveSchedule:
    drives, first = mechanism.drives, mechanism.lead
    others = [drive for drive in drives if drive is not first]
    uneven = others and not all(drive.is_steady for drive in drives)
    if first is CLOCK or mechanism.dynamics or uneven:

        def in_time(t: Coordinate) -> list[Coordinate]:
            return [t.through(*law(drive)(t.q)) for drive in drives]

        seconds = cycle_seconds(mechanism)
        rates = [
            law(d)(seconds * scattered(200)).qd / (mechanism.size if d.slides else 1)
            for d in drives
        ]
        return DriveSchedule(
            in_time, True, None, 1 / max(float(np.abs(rates).max(initial=0)), TURN / seconds)
        )

    ratios = [drive.rate / first.rate for drive in others]

    def in_proportion(value: Coordinate) -> list[Coordinate]:
        return [value, *(Coordinate(*(ratio * x for x in value)) for ratio in ratios)]

    pairs = [(drive, ratio) for drive, ratio in zip(drives, [1.0, *ratios], strict=True) if ratio]
    period = _in_step([None if drive.slides else TURN / abs(ratio) for drive, ratio in pairs])
    unit = min((mechanism.size if drive.slides else 1) / abs(ratio) for drive, ratio in pairs)
    return DriveSchedule(in_proportion, False, period, unit)
