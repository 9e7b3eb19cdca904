"""Successive halving: many starts get a few cheap steps, and ever fewer get more and finer ones."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from sim3d.design.synthesis.cognates import with_cognates
from sim3d.design.synthesis.fit import Fit
from sim3d.design.synthesis.forms import FOUR_BAR, Form
from sim3d.design.synthesis.population import Population, placement
from sim3d.design.synthesis.problem import Problem
from sim3d.design.synthesis.refinement import refine, retimed
from sim3d.design.synthesis.starts import starts


class _Stage(NamedTuple):
    linkages: int
    rows: int
    """Of the target."""
    samples: int
    """Of a turn, at which the limits are checked."""
    steps: int
    stiffness: float


_DRAWN = 8000
"""Random linkages in a round, of which the likeliest enter the first stage."""
_STAGES = (
    _Stage(linkages=200, rows=20, samples=24, steps=6, stiffness=5),
    _Stage(linkages=50, rows=32, samples=24, steps=14, stiffness=15),
    _Stage(linkages=14, rows=64, samples=48, steps=40, stiffness=100),
    _Stage(linkages=5, rows=256, samples=360, steps=60, stiffness=3000),
)
_LAST_RESORT = _STAGES[-1]._replace(steps=30, stiffness=200_000)
"""For a linkage that is still beyond a limit, as it is when an exact answer lies just beyond."""
_SAME_SHAPE = 0.1
"""Two linkages whose numbers all differ by less than this are bound for the same minimum."""


def _distinct(form: Form, linkages: Population, most: int) -> Population:
    """The first so many, leaving out each that is like an earlier one."""
    shapes, (_, scale, _) = linkages.x[:, : form.count], placement(linkages.x)
    marks = np.column_stack([shapes, scale.real, scale.imag, linkages.sides[:, 0]])
    alike = np.abs(marks[:, None] - marks).max(axis=-1) < _SAME_SHAPE
    return linkages[~np.tril(alike, -1).any(axis=1)][:most]


def _within_limits(fit: Fit, linkages: Population) -> Population:
    if (kept := fit.keeps_limits(fit(linkages)[1])).all():
        return linkages
    pressed, _ = refine(fit, linkages[~kept], _LAST_RESORT.steps, _LAST_RESORT.stiffness)
    return linkages[kept] + pressed


def search(form: Form, problem: Problem, random: Generator) -> Population:
    """One round's best linkages of a form, with crank angles for every row."""
    rows, is_timed = problem.thinned(_STAGES[0].rows), problem.drives is not None
    linkages = starts(form, rows, random, _DRAWN, _STAGES[0].linkages)
    for stage in _STAGES:
        earlier, rows = rows, problem.thinned(stage.rows)
        linkages = _distinct(form, linkages, stage.linkages).carried(earlier, rows)
        # A cognate's coupler turns otherwise, so it serves only where no angles are asked for.
        if form is FOUR_BAR and stage is _STAGES[-2] and problem.turns is None:
            linkages = with_cognates(linkages, is_timed)
        linkages, _ = refine(Fit(form, rows, stage.samples), linkages, stage.steps, stage.stiffness)
    linkages = _within_limits(Fit(form, rows, _LAST_RESORT.samples), linkages)
    if rows is problem:
        return linkages
    linkages = linkages.carried(rows, problem)
    return linkages if is_timed else retimed(Fit(form, problem, _STAGES[0].samples), linkages)
