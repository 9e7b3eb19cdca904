"""The things that a machine is put together from, each with the ways in which it can be made."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from sim3d.cancellation import checkpoint
from sim3d.model.joints import Joint
from sim3d.solids.joints import solids_of
from sim3d.solids.spatial import forks
from sim3d.solids.spatial.attachments import attachments
from sim3d.solids.spatial.items import Fitting, Survey
from sim3d.solids.spatial.legs import leg_fittings
from sim3d.solids.spatial.motors import motor_fittings
from sim3d.solids.spatial.pistons import piston_fittings
from sim3d.solids.spatial.pumps import pump_fitting
from sim3d.solids.spatial.swash_plates import SwashPlate
from sim3d.solids.spatial.transmissions import Transmissions

_COST_OF_OFFSET = 1.0


def _centred(survey: Survey, joint: Joint, fitting: Fitting) -> Fitting:
    """A body that is straight wants its knuckle on its own line, and the other beside it."""
    at, axis = survey.points[joint.at], np.array(joint.axis)
    return tuple(
        replace(item, cost=item.cost + _COST_OF_OFFSET * abs(float((item.ports[0].at - at) @ axis)))
        if item.body in survey.roles.forms and item.ports
        else item
        for item in fitting
    )


def _joint(survey: Survey, joint: Joint) -> Iterable[Fitting]:
    roles = survey.roles
    if leg := next((leg for leg in roles.sliding.values() if leg.joint is joint), None):
        return leg_fittings(survey, leg)
    if roles.has_motor(joint):
        return motor_fittings(survey, joint)
    if survey.mechanism.styling.slides.get(joint.name) == "piston" and joint.slide == joint.axis:
        return piston_fittings(survey, joint)
    fittings = solids_of(joint).fittings(survey, joint)
    if joint.is_hinge and roles.forms.keys() & joint.bodies:
        return (_centred(survey, joint, fitting) for fitting in fittings)
    return fittings


def units(survey: Survey, pumps: Sequence[SwashPlate]) -> Iterator[tuple[str, list[Fitting]]]:
    """Sub-assemblies, joints and attachments, by name."""
    crosses = forks.crosses(survey)
    yield from ((f"pump {pump.hinge.name}", [pump_fitting(survey, pump)]) for pump in pumps)
    for body, joints in crosses.items():
        yield joints[0].name, list(forks.cross_joints(survey, body, joints))
    transmissions = Transmissions(survey)
    yield from transmissions.units()
    for joint in (j for j in survey.mechanism.joints.values() if j.name not in transmissions.made):
        checkpoint()
        made = any(joint in joints for joints in crosses.values())
        if not made and not survey.roles.taken.intersection(joint.bodies):
            yield joint.name, list(_joint(survey, joint))
    yield from attachments(survey, transmissions.wheels)
