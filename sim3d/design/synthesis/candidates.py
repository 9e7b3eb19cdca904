"""From the search's numbers to linkages in the target's own place and unit."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sim3d.design.synthesis.describing import Pose
from sim3d.design.synthesis.fit import Fit
from sim3d.design.synthesis.forms import Form
from sim3d.design.synthesis.population import Population, placement
from sim3d.design.synthesis.problem import Problem
from sim3d.model.arrays import Array

_SAMPLES = 1440
"""Of a turn, at which the limits are checked."""
_SPARE = 0.999
"""Leaves room for rounding below the longest length."""
_ALIKE = 0.2
"""Linkages are alike if each joint has a counterpart within this share of their extent."""


@dataclass(frozen=True, eq=False)
class Candidate:
    pose: Pose
    drives: Array
    """In degrees, at each row."""
    misfit: float
    """The RMS of its errors of place and angle together, in sizes of the target."""
    rms: float
    """What the search expects of the design's."""

    def resembles(self, other: "Candidate") -> bool:
        if self.pose.form.name != other.pose.form.name:
            return False
        ours, theirs = (np.array([*each.pose.points.values()]) for each in (self, other))
        apart = np.abs(ours[:, None] - theirs)
        furthest = max(apart.min(axis=0).max(), apart.min(axis=1).max())
        return bool(furthest < _ALIKE * self.pose.extent)


def candidates(form: Form, problem: Problem, found: Population, size: float) -> Iterator[Candidate]:
    """Those that keep the limits. One that makes a function gets a longest link of that size."""
    fit = Fit(form, problem, _SAMPLES)
    errors, excesses = fit(found)
    cranks = np.exp(1j * (found.cranks[:, :1] + found.x[:, form.count, None]))
    chain = form.assemble(found.x[:, : form.count], found.sides, cranks)
    joints = np.hstack(np.broadcast_arrays(*chain.joints.values()))
    base, step = form.worker_line(chain)
    origin, scale, arm = placement(found.x)
    for k in np.flatnonzero(fit.keeps_limits(excesses)):
        points = dict(zip(chain.joints, joints[k], strict=True))
        if problem.points is None:
            factor = _SPARE * size / max(abs(points[a] - points[b]) for a, b in form.pairs)
            points, guide = {name: z * factor for name, z in points.items()}, 1 + 0j
        else:
            points["P"] = base[k, 0] + arm[k, 0] / scale[k, 0] * step[k, 0] / abs(step[k, 0])
            guide = scale[k, 0] * problem.size
            shift = problem.centre + origin[k, 0] * problem.size
            points = {name: shift + guide * z for name, z in points.items()}
        pose = Pose(form, points, guide / abs(guide), int(found.senses[k]))
        squares = (errors[k] ** 2).mean(axis=0)
        drives = np.degrees(found.cranks[k] - found.cranks[k, 0])
        rms = problem.size * squares[:2].sum() ** 0.5
        yield Candidate(pose, drives, float(squares.sum() ** 0.5), float(rms))
