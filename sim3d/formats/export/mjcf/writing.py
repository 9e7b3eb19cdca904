"""One MJCF file, in SI units, that MuJoCo steps through the mechanism's own motion."""

import warnings
from pathlib import Path

import numpy as np

from sim3d.errors import Sim3dWarning
from sim3d.formats.export.mjcf.couplings import add_couplings, add_steadying
from sim3d.formats.export.mjcf.document import Document, child, numbers
from sim3d.formats.export.mjcf.inertia import body_masses
from sim3d.formats.export.mjcf.loads import add_efforts, add_resistances, add_springs
from sim3d.formats.export.mjcf.looks import add_parts, add_view
from sim3d.formats.export.mjcf.servos import add_servos, servos_of
from sim3d.formats.export.mjcf.trains import routes_of
from sim3d.formats.export.mjcf.tree import add_bodies
from sim3d.formats.export.mjcf.tuning import IMPEDANCE, TIME_CONSTANT, Tuning, tuned
from sim3d.formats.export.parts import checked_parts
from sim3d.formats.output import whole_file
from sim3d.kinematics.simulation import simulate
from sim3d.model.mechanism import Mechanism

_STEPS = 181
"""A prime, so that the samples of a cycle of many turns fall on different poses."""


def write_mjcf(mechanism: Mechanism, output: Path) -> list[Path]:
    parts, document = checked_parts(mechanism, None), physics_of(mechanism)
    add_parts(document, parts)
    add_view(document, parts)
    with whole_file(output) as draft:
        draft.write_text(document.text(), encoding="utf-8")
    if document.notes:
        note = " ".join([f"MJCF cannot say all of {mechanism.name}.", *document.notes])
        warnings.warn(note, Sim3dWarning, stacklevel=3)
    return [output]


def _add_settings(document: Document, tuning: Tuning) -> None:
    mechanism, option = document.mechanism, document.sections["option"]
    document.sections["compiler"].attrib.update(angle="radian", inertiafromgeom="false")
    option.attrib.update(
        timestep=numbers(tuning.step),
        gravity=numbers(mechanism.loading.gravity_along(mechanism.up)),
        integrator=tuning.integrator,
        tolerance="1e-14",
    )
    child(option, "flag", contact="disable", eulerdamp="disable")
    solref, solimp = (TIME_CONSTANT * tuning.step, 1), (IMPEDANCE, IMPEDANCE, 0.001)
    document.add("default", "equality", solref=solref, solimp=solimp)
    document.add(
        "default",
        "joint",
        solimplimit=solimp,
        solreffriction=solref,
        solimpfriction=solimp,
    )


def _add_start(document: Document, controls: list[float]) -> None:
    qpos, qvel = zip(*(document.starts[joint] for joint in document.joints()), strict=True)
    ctrl = controls + [0] * (len(document.sections["actuator"]) - len(controls))
    state = {"qpos": np.concatenate(qpos), "qvel": np.concatenate(qvel), "ctrl": ctrl or None}
    document.add("keyframe", "key", name="start", **state)


def physics_of(mechanism: Mechanism) -> Document:
    """All but what is drawn."""
    document, motion = Document(mechanism), simulate(mechanism, _STEPS)
    masses, routes = body_masses(document), routes_of(mechanism)
    servos = servos_of(document, motion)
    written, tree = add_bodies(document, motion, masses, routes, servos)
    add_couplings(document, motion, masses, routes, written)
    add_steadying(document, masses)
    tuning = tuned(motion, masses, servos, tree)
    _add_settings(document, tuning)
    controls = add_servos(document, servos, motion, written, tuning)
    add_springs(document, written)
    add_resistances(document, written, tuning.step)
    add_efforts(document, written)
    _add_start(document, controls)
    document.preface += [
        "Written by sim3d, in SI units.",
        f"Begin from the keyframe. A cycle takes {motion['t'][-1]:.12g} s.",
    ]
    if servos:
        document.preface.append("Set each servo's control to its value at the coming step's end.")
    if not tuning.suffices:
        document.notes.append("Its speeds or forces need a shorter time step, so it may stray.")
    return document
