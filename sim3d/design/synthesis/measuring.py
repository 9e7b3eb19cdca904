"""From candidates to designs, which the ordinary solver measures and may turn down."""

from itertools import combinations

import numpy as np

from sim3d.catalog.loading import load
from sim3d.design.measures import measures
from sim3d.design.summary import movement
from sim3d.design.synthesis.candidates import Candidate
from sim3d.design.synthesis.describing import tables_of
from sim3d.design.synthesis.design import Design
from sim3d.design.synthesis.forms import FOUR_BAR
from sim3d.errors import Sim3dError
from sim3d.kinematics.simulation import simulate
from sim3d.model.target import Target

_DIGITS = (5, 7, 9, 13)
"""Of the dimensions, tried in turn."""
_ROUNDING_SHARE, _ROUNDING_ERROR = 5e-5, 1e-9
"""Rounding may raise the RMS error by this share of itself, and this share of the target's size."""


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
    worker = "output" if target.points is None else form.worker
    if target.angles is not None:
        turned = motion.shown(f"{worker}.angle")
        miss = turned - target.angles
        errors = np.abs((miss - miss[0] + 180) % 360 - 180)
        angle_error = float(errors.max())
    if target.points is not None:
        errors = np.linalg.norm(motion.track("P").p[:, :2] - target.points, axis=1)
    angles = np.array([*figures["transmission_angles"].values()])
    bodies = (map(candidate.pose.label, own) for own in candidate.pose.bodies.values())
    pairs = [pair for body in bodies for pair in combinations(body, 2)]
    at = mechanism.points
    return Design(
        mechanism=mechanism,
        kind=form.kind,
        form=f"{figures['grashof']} {form.name}" if form.kind == FOUR_BAR.kind else form.name,
        body=worker,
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
