"""From the search's numbers to designs, which the ordinary solver measures and may turn down."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from sim3d.catalog.loading import load
from sim3d.design.measures import measures
from sim3d.design.summary import movement
from sim3d.design.synthesis.describing import Pose, tables_of
from sim3d.design.synthesis.design import Design
from sim3d.design.synthesis.forms import FOUR_BAR, Form
from sim3d.design.synthesis.population import Fit, Population, placement
from sim3d.design.synthesis.problem import Problem
from sim3d.errors import Sim3dError
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import Array
from sim3d.model.target import Target

_SAMPLES = 1440
_DIGITS = (5, 7, 9, 13)
_ROUNDING_SHARE, _ROUNDING_ERROR = 5e-5, 1e-9
"""Rounding may raise the RMS error by this share of itself, and this share of the target's size."""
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
        return bool(furthest < _ALIKE * np.abs(ours[:, None] - ours).max())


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


def _measured(candidate: Candidate, target: Target, units: str, digits: int) -> Design | None:
    """None unless its crank turns fully, with no pose at which it could change branch."""
    form = candidate.pose.form
    try:
        mechanism = load(tables_of(candidate.pose, units, digits))
        moves = movement(mechanism)
        if moves["limits"] or moves["change_points"]:
            return None
        motion, figures = simulate(mechanism, at=candidate.drives), measures(mechanism)
    except Sim3dError:
        return None
    errors, angle_error = np.zeros(0), None
    if target.angles is not None:
        turned = motion.shown(f"{'output' if target.points is None else form.worker}.angle")
        miss = turned - target.angles
        errors = np.abs((miss - miss[0] + 180) % 360 - 180)
        angle_error = float(errors.max())
    if target.points is not None:
        errors = np.linalg.norm(motion.track("P").p[:, :2] - target.points, axis=1)
    angles = np.array([*figures["transmission_angles"].values()])
    pairs = [pair for body in candidate.pose.bodies.values() for pair in combinations(body, 2)]
    at = mechanism.points
    return Design(
        mechanism=mechanism,
        kind=form.kind,
        form=f"{figures['grashof']} {form.name}" if form.kind == FOUR_BAR.kind else form.name,
        error=float(errors @ errors),
        rms=float(np.sqrt(np.mean(errors**2))),
        worst=float(errors.max()),
        angle_error=angle_error,
        transmission=float(np.minimum(angles, 180 - angles).min()),
        longest=max(float(np.linalg.norm(np.subtract(at[a], at[b]))) for a, b in pairs),
        drives=candidate.drives,
    )


def design_of(
    candidate: Candidate, target: Target, units: str, longest: float, transmission: float
) -> Design | None:
    """With the fewest digits that keep the limits and lose no accuracy."""
    allowed = candidate.rms * (1 + _ROUNDING_SHARE) + _ROUNDING_ERROR * target.size
    for digits in _DIGITS:
        design = _measured(candidate, target, units, digits)
        keeps_limits = design and design.longest <= longest and design.transmission >= transmission
        if design and keeps_limits and (design.rms <= allowed or digits == _DIGITS[-1]):
            return design
    return None
