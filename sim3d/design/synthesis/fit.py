"""How far each linkage of a population is from the target, and beyond the limits."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sim3d.design.synthesis.forms import Form
from sim3d.design.synthesis.population import PLACING, Population, placement
from sim3d.design.synthesis.problem import Problem
from sim3d.model.arrays import TURN, Array, Complex, Numbers

NUDGE = 1e-7
"""The step of finite differences."""
_LAP_SAMPLES = 24
"""The sides of the polygon by which the length of the tracer's curve is measured."""
_MARGIN = 2e-5
"""Penalties let a limit be passed a little, so each is set this much tighter."""
_TINY = 1e-12
"""Keeps a divisor or a logarithm's argument from being zero."""


def _peak(values: Array) -> Array:
    """The highest of a cycle, by a parabola through its highest sample and the two beside it."""
    at = (values.argmax(axis=-1)[..., None] + np.arange(-1, 2)) % values.shape[-1]
    before, top, after = np.moveaxis(np.take_along_axis(values, at, -1), -1, 0)
    peak: Array = top + (after - before) ** 2 / (8 * (2 * top - before - after) + _TINY)
    return peak


class _Movement(NamedTuple):
    """All that depends on shape and phase alone.

    `base` is the worker's first joint and `way` its unit direction: at the target's rows, and then
    over a whole lap. `cosines` are each transmission angle's greatest, either way.
    """

    base: Complex
    way: Complex
    lap_base: Complex
    lap_way: Complex
    worker_length: Array
    lengths: Array
    cosines: Array


@dataclass(frozen=True)
class Fit:
    """Errors are (..., linkages, rows, channels). An excess is positive beyond its limit."""

    form: Form
    problem: Problem
    samples: int
    """Of a whole turn, at which the limits are checked. A multiple of `_LAP_SAMPLES`."""

    def __call__(self, linkages: Population) -> tuple[Array, Array]:
        """The errors and the excesses."""
        movement = self._move(linkages.x, linkages)
        return self._errors(linkages.x, movement), self._excesses(linkages.x, movement)

    def slopes(self, linkages: Population) -> tuple[Array, Array]:
        """Their derivatives by each number, on the axis after the linkages'."""
        count = linkages.x.shape[1]
        x = linkages.x + NUDGE * np.eye(count + 1, count, -1)[:, None]
        moved = count + 1 - PLACING  # The nudges after these share the movement of the first row.
        which = np.append(np.arange(moved), np.zeros(PLACING, int))
        movement = _Movement(*(each[which] for each in self._move(x[:moved], linkages)))
        errors, excesses = (
            np.ascontiguousarray(np.moveaxis((each[1:] - each[0]) / NUDGE, 0, 1))
            for each in (self._errors(x, movement), self._excesses(x, movement))
        )
        return errors, excesses

    @staticmethod
    def keeps_limits(excesses: Array) -> Numbers:
        return np.asarray(excesses.max(axis=-1) < _MARGIN)

    def _move(self, x: Array, linkages: Population) -> _Movement:
        form, n = self.form, len(self.problem)
        cranks = np.empty((*x.shape[:-1], n + self.samples), complex)
        cranks[..., :n] = np.exp(1j * linkages.cranks) * np.exp(1j * x[..., form.count, None])
        cranks[..., n:] = np.exp(1j * TURN / self.samples * np.arange(self.samples))
        chain = form.assemble(x[..., : form.count], linkages.sides, cranks)
        base, step = form.worker_line(chain)
        lengths = form.lengths(chain) + _TINY
        length = np.abs(step[..., :1]) + _TINY
        way, lap = step * (1 / length), slice(n, None, self.samples // _LAP_SAMPLES)
        cosines = np.stack([each[..., n:] for each in chain.cosines], -2)
        peaks = _peak(np.concatenate([cosines, -cosines], -2))
        return _Movement(
            base[..., :n], way[..., :n], base[..., lap], way[..., lap], length, lengths, peaks
        )

    def _errors(self, x: Array, movement: _Movement) -> Array:
        problem, channels = self.problem, []
        if problem.points is not None:
            origin, scale, arm = placement(x)
            miss = origin + scale * movement.base + arm * movement.way - problem.points
            channels += [miss.real, miss.imag]
        if problem.turns is not None:
            turn = movement.way * np.exp(-1j * x[..., -1:]) * problem.turns.conj()
            channels.append(np.angle(turn) * problem.angle_weights)
        return np.stack(channels, -1)

    def _excesses(self, x: Array, movement: _Movement) -> Array:
        problem, limits, lengths = self.problem, self.problem.limits, movement.lengths
        excesses = [
            movement.cosines - limits.cosine,
            np.log(lengths.max(axis=-1, keepdims=True) / lengths / limits.proportion),
        ]
        if problem.points is not None:
            _, scale, arm = placement(x)
            spans = np.concatenate([scale * lengths, arm, arm - scale * movement.worker_length], -1)
            excesses.append(np.log(np.abs(spans) / limits.longest + _TINY))
            if problem.lap:
                curve = scale * movement.lap_base + arm * movement.lap_way
                lap = np.abs(curve - np.roll(curve, 1, -1)).sum(axis=-1, keepdims=True)
                excesses.append(lap / problem.lap - 1)
        return np.concatenate(excesses, -1) + _MARGIN
