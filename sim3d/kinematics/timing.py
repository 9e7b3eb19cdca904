"""When the drive takes which value."""

from typing import NamedTuple

import numpy as np

from sim3d.errors import MechanismError
from sim3d.kinematics.drive_schedule import cycle_seconds, law
from sim3d.model.arrays import Array, Coordinate
from sim3d.model.mechanism import Mechanism

_LAW_SAMPLES = 14_401


class Timeline(NamedTuple):
    t: Array
    drive: Coordinate


def passing(
    mechanism: Mechanism, values: Array, origin: float, rate: float, accel: float
) -> Timeline:
    """The drive passes each value, having left `origin` at t = 0 at that rate."""
    if not accel:
        return Timeline((values - origin) / rate, Coordinate.steady(values, rate))
    squared = rate**2 + 2 * accel * (values - origin)
    if squared.min() < 0:
        rest = (origin - rate**2 / (2 * accel)) * mechanism.drive_scale
        raise MechanismError(
            f"With that acceleration the drive comes to rest at {rest:.6g} {mechanism.drive_unit}. "
            "Stop before there, or start faster."
        )
    rates = np.copysign(np.sqrt(squared), rate)
    t = 2 * (values - origin) / (rates + rate)
    return Timeline(t, Coordinate(values, rates, np.full_like(values, accel)))


def running(mechanism: Mechanism, start: float, stop: float, steps: int, accel: float) -> Timeline:
    """The drive runs from one value to another at its own speed, in equal steps of time."""
    rate = float(np.copysign(mechanism.lead.rate, stop - start))
    values = np.linspace(start, stop, steps + 1)
    if accel:
        t = np.linspace(0, passing(mechanism, values[-1:], start, rate, accel).t[0], steps + 1)
        values[:-1] = (start + rate * t + accel * t**2 / 2)[:-1]
    return passing(mechanism, values, start, rate, accel)


def first_times(mechanism: Mechanism, values: Array) -> Array:
    """When a first drive that follows a law of time first takes each value."""
    drive = mechanism.lead
    if drive.is_steady:
        return values / drive.rate
    position, grid = law(drive), np.linspace(0, cycle_seconds(mechanism), _LAW_SAMPLES)
    q = position(grid).q
    slack = 1e-6 * np.ptp(q)
    if (outside := (values < q.min() - slack) | (values > q.max() + slack)).any():
        wanted, low, high = np.array([values[outside][0], q.min(), q.max()]) * mechanism.drive_scale
        raise MechanismError(
            f"The drive at {drive.joint} never takes the value {wanted:g} {mechanism.drive_unit}: "
            f"in its cycle it keeps between {low:.6g} and {high:.6g}. Ask for a value there."
        )
    rising = values >= q[0]
    above, below = (
        np.searchsorted(np.maximum.accumulate(q), np.minimum(values, q.max())),
        np.searchsorted(np.maximum.accumulate(-q), -np.maximum(values, q.min())),
    )
    late: Array = grid[np.where(rising, above, below)]
    early = np.maximum(late - grid[1], 0)
    for _ in range(50):
        middle = (early + late) / 2
        short = (position(middle).q < values) == rising
        early, late = np.where(short, middle, early), np.where(short, late, middle)
    return late
