"""Levenberg-Marquardt for a whole population, on dimensions and crank angles together.

Limits are one-sided quadratic penalties, whose weight falls with the error.
"""

from dataclasses import replace

import numpy as np

from sim3d.cancellation import checkpoint
from sim3d.design.synthesis.fit import NUDGE, Fit
from sim3d.design.synthesis.normal_equations import NormalEquations
from sim3d.design.synthesis.population import Population
from sim3d.model.arrays import TURN, Array

_FIRST_DAMPING, _LEAST_DAMPING = 1e-2, 1e-13
_EASING, _STIFFENING = 0.2, 6.0
"""The factors of the damping after a step that gains, and after one that does not."""
_LONGEST_STEP = 1.0
"""Of any one number, or of a crank's angle in radians."""
_LARGEST = 12.0
"""No logarithm of a length, nor any other number of a shape, goes beyond this."""
_CORRECTIONS = 2
"""Further steps with the same slopes, which bring a step back into a curved valley."""
_LEAST_GAP = 1e-9
"""Between the crank's angles at two rows, in radians."""
_SLACK = 3e-3
"""Over the stiffness, the error in each row below which the penalties weaken no further."""
_RETIMING_STEPS, _LONGEST_RETIMING = 4, 0.02
"""The second is in radians."""
_LEAST_GAIN, _PATIENCE = 1e-6, 8
"""A linkage has settled when so many steps in a row each gain less than that share."""


def _in_order(cranks: Array, senses: Array) -> Array:
    """Nearby angles that follow one another within one turn."""
    gaps = _LEAST_GAP * np.arange(cranks.shape[1])
    ahead = cranks * senses[:, None] - gaps
    backwards = np.minimum.accumulate(ahead[:, ::-1], axis=1)[:, ::-1]
    ahead = (np.maximum.accumulate(ahead, axis=1) + backwards) / 2
    middle, half = (ahead[:, :1] + ahead[:, -1:]) / 2, (TURN - gaps[-1]) / 2
    ordered: Array = (np.clip(ahead, middle - half, middle + half) + gaps) * senses[:, None]
    return ordered


def _stepped(fit: Fit, linkages: Population, change: Array, turn: Array) -> Population:
    """After as much of that change of numbers and turn of cranks as is safe."""
    share = _LONGEST_STEP / np.maximum(np.abs(change).max(axis=1, keepdims=True), _LONGEST_STEP)
    x, cranks = linkages.x + share * change, linkages.cranks
    shapes = x[:, : fit.form.count]
    np.clip(shapes, -_LARGEST, _LARGEST, out=shapes)
    if fit.problem.drives is None:
        turn = np.clip(share * turn, -_LONGEST_STEP, _LONGEST_STEP)
        cranks = _in_order(cranks + turn, linkages.senses)
    return replace(linkages, x=x, cranks=cranks)


def _squared(errors: Array) -> Array:
    total: Array = np.einsum("brc,brc->b", errors, errors)
    return total


def _cost(errors: Array, excesses: Array, weights: Array) -> Array:
    cost: Array = _squared(errors) + weights * (np.maximum(excesses, 0) ** 2).sum(axis=1)
    return cost


def refine(fit: Fit, start: Population, steps: int, stiffness: float) -> tuple[Population, Array]:
    """Better linkages and their costs, best first. An excess of 1 / stiffness doubles a cost."""
    best = start[np.arange(len(start))]
    errors, excesses = fit(best)
    damping = _FIRST_DAMPING * np.minimum(np.sqrt(_squared(errors)), 1) + _LEAST_DAMPING
    idle = np.zeros(len(best), int)

    def weights_of(errors: Array) -> Array:
        return stiffness**2 * _squared(errors) + len(fit.problem) * _SLACK**2

    for _ in range(steps):
        checkpoint()
        if not len(live := np.flatnonzero(idle < _PATIENCE)):
            break
        trial, now = best[live], (errors[live], excesses[live])
        weights = weights_of(now[0])
        before = least = _cost(*now, weights)
        equations = NormalEquations(fit, trial, damping[live], weights)
        equations.hold_limits(*now)
        for _ in range(1 + _CORRECTIONS):
            trial = _stepped(fit, trial, *equations.solve(*now))
            now = fit(trial)
            cost = _cost(*now, weights)
            better = cost < least
            kept, least = live[better], np.where(better, cost, least)
            best.x[kept], best.cranks[kept] = trial.x[better], trial.cranks[better]
            errors[kept], excesses[kept] = now[0][better], now[1][better]
        factor = np.where(least < before, _EASING, _STIFFENING)
        damping[live] = np.maximum(damping[live] * factor, _LEAST_DAMPING)
        idle[live] = np.where(least < before * (1 - _LEAST_GAIN), 0, idle[live] + 1)
    costs = _cost(errors, excesses, weights_of(errors))
    order = np.argsort(costs, kind="stable")
    return best[order], costs[order]


def retimed(fit: Fit, linkages: Population) -> Population:
    """With each row's crank angle moved to where the error is least, and nothing else changed."""
    for _ in range(_RETIMING_STEPS):
        errors = fit(linkages)[0]
        tangents = (fit(replace(linkages, cranks=linkages.cranks + NUDGE))[0] - errors) / NUDGE
        turn = -(tangents * errors).sum(axis=-1) / ((tangents**2).sum(axis=-1) + _SLACK**2)
        cranks = linkages.cranks + np.clip(turn, -_LONGEST_RETIMING, _LONGEST_RETIMING)
        linkages = replace(linkages, cranks=_in_order(cranks, linkages.senses))
    return linkages
