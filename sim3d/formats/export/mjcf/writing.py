"""One MJCF file, in SI units, that MuJoCo steps through the mechanism's own motion."""

import warnings
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from sim3d.errors import Sim3dWarning
from sim3d.formats.export.mjcf.couplings import add_couplings, add_steadying
from sim3d.formats.export.mjcf.document import Document, child, numbers
from sim3d.formats.export.mjcf.inertia import body_masses
from sim3d.formats.export.mjcf.loads import add_efforts, add_resistances, add_servos, add_springs
from sim3d.formats.export.mjcf.looks import add_parts, add_view
from sim3d.formats.export.mjcf.trains import legs_of
from sim3d.formats.export.mjcf.tree import add_bodies
from sim3d.formats.export.mjcf.tuning import IMPEDANCE, TIME_CONSTANT, tuned
from sim3d.formats.export.parts import checked_parts
from sim3d.formats.output import whole_file
from sim3d.kinematics.simulation import simulate
from sim3d.model.mechanism import Mechanism
from sim3d.model.parts import Part

_STEPS = 181
"""A prime, so that the samples of a cycle of many turns fall on different poses."""


def write_mjcf(mechanism: Mechanism, output: Path) -> list[Path]:
    text, notes = mjcf_text(mechanism, checked_parts(mechanism, None))
    with whole_file(output) as draft:
        draft.write_text(text, encoding="utf-8")
    if notes:
        warnings.warn(
            f"MJCF cannot say all of {mechanism.name}. {' '.join(notes)}",
            Sim3dWarning,
            stacklevel=3,
        )
    return [output]


def _add_settings(document: Document, step: float) -> None:
    mechanism, option = document.mechanism, document.sections["option"]
    document.sections["compiler"].attrib.update(angle="radian", inertiafromgeom="false")
    option.attrib.update(
        timestep=numbers(step),
        gravity=numbers(mechanism.loading.gravity_along(mechanism.up)),
        # The servos are tuned to Euler's steps. With none, nothing would correct its drift.
        integrator="Euler" if mechanism.drives else "RK4",
        tolerance="1e-14",
    )
    child(option, "flag", contact="disable", eulerdamp="disable")
    solref, solimp = (TIME_CONSTANT * step, 1), (IMPEDANCE, IMPEDANCE, 0.001)
    document.add("default", "equality", solref=solref, solimp=solimp)
    document.add(
        "default",
        "joint",
        solreflimit=solref,
        solimplimit=solimp,
        solreffriction=solref,
        solimpfriction=solimp,
    )


def mjcf_text(mechanism: Mechanism, parts: Mapping[str, Part]) -> tuple[str, list[str]]:
    """The file, and what it cannot say."""
    document, motion = Document(mechanism), simulate(mechanism, _STEPS)
    masses = body_masses(document)
    tuning = tuned(motion, masses, document.metre)
    routes = {name: legs_of(j, mechanism) for name, j in mechanism.joints.items() if j.only_touches}
    _add_settings(document, tuning.step)
    written = add_bodies(document, motion, masses, routes)
    add_couplings(document, motion, masses, routes, written)
    add_steadying(document, masses)
    controls = add_servos(document, motion, written, tuning)
    add_springs(document, written)
    add_resistances(document, written, tuning.step)
    add_efforts(document, written)
    add_parts(document, parts, routes)
    add_view(document, parts, motion)

    qpos, qvel = (
        np.concatenate(x)
        for x in zip(*map(document.starts.__getitem__, document.joints()), strict=True)
    )
    controls += [0] * (len(document.sections["actuator"]) - len(controls))
    document.add("keyframe", "key", name="start", qpos=qpos, qvel=qvel, ctrl=controls or None)
    preface = (
        "Written by sim3d, in SI units. Begin from the keyframe. "
        f"A cycle takes {motion['t'][-1]:.12g} s."
    )
    if mechanism.drives:
        preface += (
            " Before each step, set each drive's control to its value at the end of that step."
        )
    return document.text(preface), document.notes
