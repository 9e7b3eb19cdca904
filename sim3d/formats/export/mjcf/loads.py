"""Springs, friction and stops, and actuators for motors and forces."""

import cmath
import math
from xml.etree.ElementTree import Element

import numpy as np

from sim3d.dynamics.pushes import Pushes
from sim3d.formats.export.mjcf.document import Document, child, numbers
from sim3d.formats.export.mjcf.tree import Written
from sim3d.model.arrays import ORIGIN
from sim3d.model.loads import Motor, Spring

_NO_STOP = 1e9
_MOST_DAMPING = 20
"""A ratio, for a stop that does not rebound."""
_IMPACT_STEPS = 10
"""The steps in a radian of a stop's rebound."""


def _scale(document: Document, joint: Element) -> float:
    return document.metre if joint.get("type") == "slide" else 1.0


def add_springs(document: Document, written: Written) -> None:
    mechanism = document.mechanism
    for spring in (load for load in mechanism.loading.loads if isinstance(load, Spring)):
        if isinstance(spring.ends, str):
            ((_, joint),) = written[spring.ends]
            tendon, scale = (
                document.tendon("fixed", f"{spring.ends} spring"),
                _scale(document, joint),
            )
            child(tendon, "joint", joint=joint.get("name"), coef=1)
        else:
            tendon, scale = (
                document.tendon("spatial", f"{'-'.join(spring.ends)} spring"),
                document.metre,
            )
            for end in spring.ends:
                child(tendon, "site", site=document.points[end])
        # A length of exactly -1 would stand for the written one.
        rest = scale * spring.rest if scale * spring.rest != -1 else -1 + 1e-12
        tendon.attrib.update(
            stiffness=numbers(spring.stiffness),
            damping=numbers(spring.damping),
            springlength=numbers(rest),
        )


def _rebound(ratio: float) -> float:
    """The restitution of a spring with that damping ratio, if it lets go rather than pull."""
    return math.exp(-2 * ratio * abs(cmath.acos(ratio) / cmath.sqrt(1 - ratio**2)))


def _stop_solref(restitution: float, step: float) -> tuple[float, float]:
    """Stiffness and damping, which MuJoCo knows from a time constant by their signs."""
    ratios = np.geomspace(_MOST_DAMPING, 1e-4, 500)
    ratio = float(np.interp(restitution, [*map(_rebound, ratios)], ratios))
    rate = 1 / (max(_IMPACT_STEPS, 2 * ratio) * step)
    return -(rate**2), -2 * ratio * rate


def add_resistances(document: Document, written: Written, step: float) -> None:
    for name, resistance in document.mechanism.loading.resistances.items():
        ((_, joint),) = written[name]
        if resistance.friction:
            joint.set("frictionloss", numbers(resistance.friction))
        if document.mechanism.dynamics and np.isfinite(resistance.stops).any():
            stops = _scale(document, joint) * np.array(resistance.stops)
            joint.set("range", numbers(np.clip(stops, -_NO_STOP, _NO_STOP)))
            joint.set("solreflimit", numbers(_stop_solref(resistance.restitution, step)))
            if resistance.restitution:
                document.notes.append(
                    f"The stops of {name} are damped springs, so each rebound comes a little late."
                )


def _add_effort(document: Document, name: str, steady: float, droop: float = 0.0) -> Element:
    """An actuator that takes no notice of its control."""
    return document.add(
        "actuator",
        "general",
        name=document.name("actuator", name),
        gainprm=0,
        biastype="affine",
        biasprm=(steady, 0, -droop),
    )


def add_efforts(document: Document, written: Written) -> None:
    """Motors, forces and torques. They follow the servos."""
    mechanism, pushes = document.mechanism, Pushes(document.mechanism)
    for index, push in enumerate(pushes.loads):
        kind, body = "force" if push.at else "torque", document.bodies[push.body]
        site = document.site(body, f"{push.body} {kind}", push.at or ORIGIN)
        for axis, formula in enumerate(push.components):
            name, k = f"{push.body} {kind} {'xyz'[axis]}", 3 * index + axis
            if k in pushes.varying:
                actuator = document.add("actuator", "motor", name=document.name("actuator", name))
                document.notes.append(
                    f"A load cannot follow an expression, so set the control of "
                    f"'{actuator.get('name')}' to {formula.expression.text}, "
                    f"in {'N' if push.at else 'N m'}, as it will be in the middle of each step."
                )
            elif pushes.steady[k]:
                actuator = _add_effort(document, name, pushes.steady[k])
            else:
                continue
            gear = numbers(np.eye(6)[axis if push.at else 3 + axis])
            actuator.attrib.update(site=site, refsite=document.datum, gear=gear)
    for motor in (load for load in mechanism.loading.loads if isinstance(load, Motor)):
        droop = motor.stall_torque / motor.free_speed
        actuator = _add_effort(document, f"{motor.joint} motor", motor.stall_torque, droop)
        actuator.set("joint", written[motor.joint][0][1].attrib["name"])
