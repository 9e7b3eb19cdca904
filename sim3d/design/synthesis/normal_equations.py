"""The damped least-squares step of every linkage of a population at once.

With J the errors' slopes by the linkage's numbers x, and T those by the crank's angles t,

    [ J'J + damping   J'T           ] [ dx ]     [ J'e ]
    [ T'J             T'T + damping ] [ dt ] = - [ T'e ]

A row's angle moves only that row's error, so T'T is diagonal and dt is eliminated by a Schur
complement, as points are in bundle adjustment. A limit that presses is one more weighted error.
"""

import numpy as np

from sim3d.design.synthesis.fit import Fit
from sim3d.design.synthesis.population import Population
from sim3d.model.arrays import Array, Numbers

_LEAST_SPEED = 1e-12
"""Of T'T, which is zero where the tracer stands still."""
_ROUNDING_FLOOR = 1e-14
"""The share of itself that a diagonal gains, since less damping than that is lost in rounding."""
_ACTIVE_SET_PASSES = 2


def _times(matrices: Array, vectors: Array) -> Array:
    product: Array = (matrices @ vectors[..., None])[..., 0]
    return product


class NormalEquations:
    """About one population. They may be solved again for the errors and excesses of one nearby."""

    def __init__(self, fit: Fit, linkages: Population, damping: Array, weights: Array) -> None:
        J, self.limit_slopes = fit.slopes(linkages)
        phase, rows = fit.form.count, len(fit.problem)
        self.weights, self.T = weights[:, None], np.zeros_like(J[:, phase])
        if fit.problem.drives is None:  # The phase moves every angle, so its slopes are theirs.
            self.T[:], J[:, phase] = J[:, phase], 0
        self.J = J.reshape(*J.shape[:2], -1)
        self.TT = (self.T**2).sum(axis=-1) + damping[:, None] / rows + _LEAST_SPEED
        self.JT = np.einsum("bprc,brc->bpr", J, self.T)
        self.JT_by_TT = self.JT / self.TT[:, None]
        JJ = self.J @ self.J.mT
        diagonal = np.einsum("bpp->bp", JJ)
        diagonal += damping[:, None] + _ROUNDING_FLOOR * diagonal
        self.schur = JJ - self.JT_by_TT @ self.JT.mT

    def hold_limits(self, errors: Array, excesses: Array) -> None:
        """Find which limits press: those that the step would otherwise end beyond."""
        self._hold(active := excesses > 0)
        for again in range(_ACTIVE_SET_PASSES):
            change, _ = self.solve(errors, excesses)
            foreseen = excesses + _times(self.limit_slopes.mT, change) > 0
            if (foreseen == active).all():
                break
            # Only the first pass lets a limit go, so that the set cannot go round in a circle.
            self._hold(active := foreseen | active if again else foreseen)

    def solve(self, errors: Array, excesses: Array) -> tuple[Array, Array]:
        """dx and dt."""
        Te = np.einsum("brc,brc->br", self.T, errors)
        gradient = _times(self.J, errors.reshape(len(errors), -1))
        gradient += _times(self.pressing, excesses) - _times(self.JT_by_TT, Te)
        try:
            dx = -np.linalg.solve(self.matrix, gradient[..., None])[..., 0].astype(float)
        except np.linalg.LinAlgError:  # One degenerate linkage must not stop the others.
            dx = -_times(np.linalg.pinv(self.matrix), gradient)
        return dx, -(Te + _times(self.JT.mT, dx)) / self.TT

    def _hold(self, active: Numbers) -> None:
        self.pressing = self.limit_slopes * (active * self.weights)[:, None]
        self.matrix = self.schur + self.pressing @ self.limit_slopes.mT
        np.einsum("bpp->bp", self.matrix)[:] *= 1 + _ROUNDING_FLOOR / 10
