"""Where the search starts: random linkages, of which some stretch of curve resembles the target.

Resemblance is a correlation of complex numbers, so it is blind to place, turn and size. Every
stretch of every curve is tried at once, as a product of two matrices.
"""

import numpy as np
from numpy.random import Generator

from sim3d.design.synthesis.forms import Form
from sim3d.design.synthesis.population import Population, numbers_of
from sim3d.design.synthesis.problem import Problem
from sim3d.model.arrays import TURN, Array, Complex, Numbers

_SAMPLES = 48
"""Of each curve."""
_PHASES = 24
"""The places on a curve at which an open path may start. Any other may start at each sample."""
_SPANS = (0.12, 0.2, 0.3, 0.42, 0.55, 0.7, 0.85)
"""The shares of a closed curve that an open path may take."""
_OVERSIZE_COST = 0.02
"""The mean squared error that a start is charged for being twice too large."""
_TRACER_SCATTER = 0.8
"""Of tracers about the middle of the worker, in its lengths."""


def _between(curves: Numbers, places: Array) -> Numbers:
    """Each closed curve at its own places, which count samples."""
    whole = np.floor(places).astype(int)
    before, after = (np.take_along_axis(curves, (whole + k) % _SAMPLES, 1) for k in (0, 1))
    values: Numbers = before + (places - whole) * (after - before)
    return values


def _even_places(curves: Complex) -> Array:
    """The places along each curve that divide it into equal lengths."""
    lengths = (np.abs(np.roll(curves, -1, 1) - curves) + 1e-9).cumsum(axis=1)
    rows = np.arange(len(curves))[:, None]
    # One interpolation serves all, with the curves laid end to end.
    run = np.append(0, lengths / lengths[:, -1:] + rows)
    places = np.interp(rows + np.arange(_SAMPLES) / _SAMPLES, run, np.arange(len(run)))
    even: Array = places - rows * _SAMPLES
    return even


def _stretches(problem: Problem) -> tuple[Array, Array]:
    """For each way of laying the target along a curve: its rows' places, and its sense."""
    if problem.drives is not None:
        paces = [problem.drives / TURN]
    else:
        paces = [span * problem.progress for span in ((1.0,) if problem.lap else _SPANS)]
    phases = _PHASES if len(paces) > 1 else _SAMPLES
    senses = (1.0,) if problem.points is None else (1.0, -1.0)
    ways = [(k / phases, sense, pace) for k in range(phases) for sense in senses for pace in paces]
    places = [_SAMPLES * (phase + sense * pace) for phase, sense, pace in ways]
    return np.array(places), np.array([sense for _, sense, _ in ways])


def _mismatch(
    problem: Problem, places: Array, curves: Complex, ways: Complex, longest: Array
) -> Array:
    """The mean squared error of each curve at its best placement, for each stretch.

    For a curve z and a target w, both centred, that is mean |w|^2 - |mean z w*|^2 / mean |z|^2
    (Procrustes), at the scale |mean z w*| / mean |z|^2.
    """
    apart = (places[..., None] - np.arange(_SAMPLES) + 1) % _SAMPLES - 1
    shares = np.maximum(1 - np.abs(apart), 0) / len(problem)

    def means(values: Numbers, factors: Numbers) -> Numbers:
        kind = np.complex64 if np.iscomplexobj(values) else np.float32
        return np.asarray(values.astype(kind) @ (factors @ shares).T.astype(kind))

    mismatch, ones = np.zeros((len(curves), len(places)), np.float32), np.ones(len(problem))
    if problem.points is not None:
        wanted = problem.points - problem.points.mean()
        curves = curves - curves.mean(axis=1, keepdims=True)
        spread = means(np.abs(curves) ** 2, ones) - np.abs(means(curves, ones)) ** 2
        agreement = np.abs(means(curves, wanted.conj()))
        scale = agreement / np.maximum(spread, 1e-6)
        size = scale * (longest[:, None] / problem.limits.longest).astype(np.float32)
        mismatch += float(np.mean(np.abs(wanted) ** 2)) - scale * agreement
        mismatch += _OVERSIZE_COST * np.maximum(size - 1, 0) ** 2
    if problem.turns is not None:
        mismatch += 2 * problem.angle_weight**2 * (1 - np.abs(means(ways, problem.turns.conj())))
    return mismatch.astype(float)


def _placed(form: Form, problem: Problem, bare: Population, tracers: Complex) -> Population:
    """Linkages that have only a shape, at the place, turn and size of least error."""
    base, step = form.worker_line(form.assemble(bare.x, bare.sides, np.exp(1j * bare.cranks)))
    origin, scale = np.zeros(len(bare), complex), np.ones(len(bare), complex)
    if problem.points is not None:
        curves = base + tracers * step
        centred = curves - curves.mean(axis=1, keepdims=True)
        scale = centred.conj() @ problem.points / ((np.abs(centred) ** 2).sum(axis=1) + 1e-12)
        origin = problem.points.mean() - scale * curves.mean(axis=1)
    arm = scale * tracers[:, 0] * np.abs(step[:, 0])
    phase = bare.cranks[:, :1]
    x = numbers_of(bare.x, phase, (origin, scale, arm), np.angle(step[:, 0]))
    return Population(x, bare.sides, bare.senses, bare.cranks - phase)


def starts(form: Form, problem: Problem, random: Generator, drawn: int, kept: int) -> Population:
    """Of so many random linkages, the likeliest."""
    shapes, chain = form.draw(random, drawn, np.exp(1j * TURN / _SAMPLES * np.arange(_SAMPLES)))
    lengths = form.lengths(chain)
    longest, limits = lengths.max(axis=1), problem.limits
    excess = np.maximum(
        np.abs(chain.cosines).max(axis=(0, 2)) - limits.cosine,
        np.log(longest / lengths.min(axis=1) / limits.proportion),
    )
    # Where few keep the limits, those that come nearest make up the number.
    sound = np.argsort(excess, kind="stable")[: max(np.count_nonzero(excess <= 0), 2 * kept)]
    base, step = (each[sound] for each in form.worker_line(chain))
    tracers = 0.5 + random.normal(0, _TRACER_SCATTER, (len(sound), 2)).view(complex)
    curves, ways = base + tracers * step, step / np.abs(step)
    if problem.drives is None:
        even = _even_places(curves)
        curves, ways = _between(curves, even), _between(ways, even)
    places, senses = _stretches(problem)
    mismatch = _mismatch(problem, places, curves, ways, longest[sound])
    best = np.argsort(mismatch.min(axis=1), kind="stable")[:kept]
    stretch = mismatch[best].argmin(axis=1)
    places = places[stretch]
    if problem.drives is None:
        places = places + _between(even[best] - np.arange(_SAMPLES), places)
    chosen = sound[best]
    bare = Population(
        shapes[chosen], chain.sides[chosen], senses[stretch], places * TURN / _SAMPLES
    )
    return _placed(form, problem, bare, tracers[best])
