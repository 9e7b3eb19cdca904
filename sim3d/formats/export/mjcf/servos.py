"""A position servo for each drive, and for what must steer where a drive cannot."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

import numpy as np

from sim3d.errors import listed
from sim3d.formats.export.mjcf.document import Document, numbers
from sim3d.formats.export.mjcf.tree import Written
from sim3d.formats.export.mjcf.tuning import Tuning
from sim3d.kinematics.solver import find_branch
from sim3d.model.drives import Drive
from sim3d.model.motion import Motion

_SATURATION = 4e-3
"""The error at which a servo pushes no harder, in radians or sizes of the model."""
_NEARLY_DEAD = 1e-3
"""In radians of a crank, or their like."""


def _steering(motion: Motion) -> list[Drive]:
    """For each dead point in the cycle, the hinge or slide that moves fastest beside it."""
    mechanism, (schedule, branch) = motion.mechanism, find_branch(motion.mechanism)
    free = {
        name: Drive(name, 1.0, "length" if joint.is_slide else "angle")
        for name, joint in mechanism.joints.items()
        if joint.has_one_freedom and not mechanism.is_driven(joint)
    }
    if schedule.is_time or not free:
        return []
    speeds = [abs(motion[f"{j}.qd"]) / (mechanism.size if d.slides else 1) for j, d in free.items()]
    chosen = []
    for limit in (branch.low, branch.high):
        if (near := abs(motion["drive"] - limit.value) < _NEARLY_DEAD * schedule.unit).any():
            chosen.append([*free.values()][np.argmax(np.array(speeds)[:, near].sum(axis=1))])
    return list(dict.fromkeys(chosen))


def servos_of(document: Document, motion: Motion) -> tuple[Drive, ...]:
    mechanism, steering = document.mechanism, _steering(motion)
    if steering:
        document.notes.append(
            f"At a dead point {mechanism.lead.title} cannot choose the way on, so the value of "
            f"{listed(each.title for each in steering)} is a control too, and shares the effort."
        )
    return (*mechanism.actuators, *steering)


def _aim(
    document: Document, servo: Element, drive: Drive, motion: Motion, written: Written
) -> float:
    """Set what it acts on, and return that one's value at the start."""
    if drive.point:
        gear = numbers(np.eye(6)[drive.axis])
        servo.attrib.update(site=document.points[drive.point], refsite=document.datum, gear=gear)
        return float(document.metre * motion.track(drive.point).p[0, drive.axis])
    kind = "slide" if drive.slides else "hinge"
    joint = next(each for freedom, each in written[drive.joint] if freedom.type == kind)
    servo.set("joint", joint.attrib["name"])
    return float(document.starts[joint][0][0])


def add_servos(
    document: Document, servos: Sequence[Drive], motion: Motion, written: Written, tuning: Tuning
) -> list[float]:
    """Returns their controls at the start."""
    size, controls = document.metre * document.mechanism.size, []
    for drive, stiffness, preload in zip(servos, tuning.stiffnesses, tuning.preloads, strict=True):
        most = stiffness * _SATURATION * (size if drive.slides else 1)
        servo = document.add(
            "actuator",
            "general",
            name=document.name("actuator", drive.title, own=True),
            gainprm=stiffness,
            biastype="affine",
            biasprm=(preload, -stiffness, -stiffness * tuning.step),
            forcerange=(-most, most),
        )
        controls.append(_aim(document, servo, drive, motion, written))
    return controls
