"""Many samples of a traced branch, for the price of a few.

Within one step of the trace the motion is nearly always so smooth that a polynomial through a few
exact solutions gives all the others, to rounding error. Each sample is then put into the
constraint equations, and one that misses them is solved by Newton's method after all.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from sim3d.kinematics.constraints import Constraints
from sim3d.kinematics.newton import States, satisfied
from sim3d.model.arrays import Array, Coordinate

_DEGREE = 11
_POINTS = chebpts1(_DEGREE + 1)
_TO_COEFFICIENTS = np.linalg.inv(chebvander(_POINTS, _DEGREE))
_CROWD = 2 * len(_POINTS)
"""The samples in one step from which its polynomial is worth finding."""


def _coefficients(exact: Array) -> Array:
    """Of (steps, points, numbers). Only changes are fitted, so that a constant stays exact."""
    coefficients: Array = _TO_COEFFICIENTS @ (exact - exact[:, :1])
    coefficients[:, 0] += exact[:, 0]
    return coefficients


def dense_output(
    system: Constraints,
    knots: Array,
    newton: Callable[[Coordinate], States],
    samples: Coordinate,
    drives: Array,
) -> States:
    """What `newton` gives for `samples`, whose `drive_table` is `drives`. Steps end at `knots`."""
    step = np.searchsorted(knots[1:-1], samples.q)
    counts = np.bincount(step, minlength=len(knots) - 1)
    middles, halves = (knots[1:] + knots[:-1]) / 2, np.diff(knots) / 2
    crowded = np.flatnonzero((counts >= _CROWD) & (halves > 0))
    if 2 * counts[crowded].sum() <= len(step):
        return newton(samples)

    points = middles[crowded, None] + halves[crowded, None] * _POINTS
    exact = newton(Coordinate.steady(points.ravel())).numbers.reshape(*points.shape, -1)
    members = np.split(np.argsort(step, kind="stable"), np.cumsum(counts))
    numbers = np.full((len(step), exact.shape[-1]), np.nan, order="F")
    for k, coefficients in zip(crowded, _coefficients(exact), strict=True):
        terms = chebvander((samples.q[members[k]] - middles[k]) / halves[k], _DEGREE)
        numbers[members[k]] = terms @ coefficients

    # So far the rates are derivatives by the parameter. The chain rule makes them ones by time.
    states, qd, qdd = States(system, numbers), samples.qd[:, None], samples.qdd[:, None]
    states.accelerations[:] = states.accelerations * qd**2 + states.rates * qdd
    states.rates[:] *= qd

    if (missed := ~satisfied(states, drives)).any():
        numbers[missed] = newton(Coordinate(*(x[missed] for x in samples))).numbers
    return states
