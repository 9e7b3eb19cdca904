"""Levenberg-Marquardt for a whole population, on dimensions and crank angles together.

Each row's crank angle moves only that row's error, so the angles are eliminated by a Schur
complement, as points are in bundle adjustment. Limits are one-sided quadratic penalties.
"""

from dataclasses import replace

import numpy as np

from sim3d.cancellation import checkpoint
from sim3d.design.synthesis.population import NUDGE, Fit, Population
from sim3d.model.arrays import TURN, Array, Numbers

_FIRST_DAMPING, _LEAST_DAMPING = 1e-2, 1e-13
_EASING, _STIFFENING = 0.2, 6.0
_LONGEST_STEP = 1.0
_LARGEST = 12.0
"""No logarithm of a length, nor any other number of a shape, goes beyond this."""
_CORRECTIONS = 2
"""Further steps with the same slopes, which bring a step back into a curved valley."""
_ACTIVE_SET_PASSES = 3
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


def _times(matrices: Array, vectors: Array) -> Array:
    product: Array = (matrices @ vectors[..., None])[..., 0]
    return product


class _Linearised:
    """The damped normal equations about a population, whose errors and excesses may be renewed."""

    def __init__(self, fit: Fit, linkages: Population, damping: Array, weights: Array) -> None:
        slopes, self.limit_slopes = fit.slopes(linkages)
        self.fit, self.weights = fit, weights[:, None]
        self.tangents = slopes[:, fit.form.count].copy()
        if fit.problem.drives is None:
            slopes[:, fit.form.count] = 0  # The angles are free, so the phase need not be.
        else:
            self.tangents[:] = 0
        self.slopes = slopes.reshape(*slopes.shape[:2], -1)
        self.speeds = (self.tangents**2).sum(axis=-1) + damping[:, None] / len(fit.problem) + 1e-12
        self.coupling = np.einsum("bprc,brc->bpr", slopes, self.tangents)
        self.shared = self.coupling / self.speeds[:, None]
        self.free = self.slopes @ self.slopes.mT
        diagonal = np.einsum("bpp->bp", self.free)
        diagonal += damping[:, None] + 1e-14 * diagonal
        self.free -= self.shared @ self.coupling.mT

    def hold(self, active: Numbers) -> None:
        """Take those limits as the ones that press."""
        self.pressing = self.limit_slopes * (active * self.weights)[:, None]
        self.matrix = self.free + self.pressing @ self.limit_slopes.mT
        np.einsum("bpp->bp", self.matrix)[:] *= 1 + 1e-15

    def solve(self, errors: Array, excesses: Array) -> tuple[Array, Array]:
        """The change of the numbers, and of the crank's angles."""
        along = np.einsum("brc,brc->br", self.tangents, errors)
        gradient = _times(self.slopes, errors.reshape(len(errors), -1))
        gradient += _times(self.pressing, excesses) - _times(self.shared, along)
        try:
            change = -np.linalg.solve(self.matrix, gradient[..., None])[..., 0].astype(float)
        except np.linalg.LinAlgError:  # One degenerate linkage must not stop the others.
            change = -_times(np.linalg.pinv(self.matrix), gradient)
        return change, -(along + _times(self.coupling.mT, change)) / self.speeds

    def step(self, linkages: Population, errors: Array, excesses: Array) -> Population:
        change, turn = self.solve(errors, excesses)
        share = _LONGEST_STEP / np.maximum(np.abs(change).max(axis=1, keepdims=True), _LONGEST_STEP)
        x, cranks = linkages.x + share * change, linkages.cranks
        shapes = x[:, : self.fit.form.count]
        np.clip(shapes, -_LARGEST, _LARGEST, out=shapes)
        if self.fit.problem.drives is None:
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
        equations = _Linearised(fit, trial, damping[live], weights)
        equations.hold(active := now[1] > 0)
        for later in range(_ACTIVE_SET_PASSES - 1):
            foreseen = now[1] + _times(equations.limit_slopes.mT, equations.solve(*now)[0]) > 0
            if (foreseen == active).all():
                break
            equations.hold(active := foreseen | (active & bool(later)))
        for _ in range(1 + _CORRECTIONS):
            trial = equations.step(trial, *now)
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
