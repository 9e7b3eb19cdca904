"""The solids of curved slots and planar joints."""

import numpy as np
import pytest

import sim3d
from sim3d.model.joints import JOINT_TYPES
from sim3d.model.transforms import rotation, unit
from sim3d.solids.assembly import parts_of
from sim3d.solids.joints import solids_of
from sim3d.solids.meshing import meshed_part, posed
from tests.machines import assert_clear, assert_watertight
from tests.models import model, slide

CURVES = {
    "arc": [[75, 25], [115, 15], [150, 35]],
    "spline": [[40, 25], [70, 15], [100, 22], [115, 15], [150, 18]],
    "sharp spline": [[50, 15], [75, 15], [80, 22], [85, 15], [115, 15], [150, 18]],
}


def slotted(curve, R=None):
    """A crank whose rod ends in a slot of the frame, and all that turned by R."""
    R = np.eye(3) if R is None else R
    through = {f"S{k}": at for k, at in enumerate(CURVES[curve])}
    points = {"O": [0, 0], "A": [20, 0], "B": [115, 15], **through}
    axis = {"axis": R[:, 2].tolist()}
    slot = {"type": "slot", "bodies": ["ground", "rod"], "at": "B", "through": [*through]}
    return model(
        points={name: (R[:, :2] @ at).tolist() for name, at in points.items()},
        bodies={"ground": ["O", *through], "crank": ["O", "A"], "rod": ["A", "B"]},
        joints={"O": axis, "A": axis, "slot": slot | axis},
        drives=[{"joint": "O", "rpm": 60}],
    )


def grooved():
    turns = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    groove = {f"S{k}": [60 * np.cos(a), 40 * np.sin(a)] for k, a in enumerate(turns)}
    slot = {"type": "slot", "bodies": ["ground", "block"], "at": "P", "through": [*groove, "S0"]}
    return model(
        points={"O": [0, 0], "P": [60, 0], **groove},
        bodies={"ground": ["O", *groove], "arm": ["O"], "block": ["P"]},
        joints={"way": slide("arm", "block", "P", 1, 0, 0), "slot": slot},
        drives=[{"joint": "O", "rpm": 60}],
    )


def swash_plate():
    normal = [np.cos(0.3), 0, -np.sin(0.3)]
    face = {"type": "planar", "bodies": ["plate", "slipper"], "at": "P", "axis": normal}
    return model(
        points={"O": [-50, 0, 0], "P": [40 * np.tan(0.3), 0, 40], "G": [80, 0, 40]},
        bodies={"ground": ["O"], "plate": ["O"], "slipper": ["P"], "piston": ["P", "G"]},
        joints={
            "O": {"axis": [1, 0, 0]},
            "P": {"type": "spherical"},
            "face": face,
            "bore": slide("ground", "piston", "G", 1, 0, 0),
        },
        drives=[{"joint": "O", "rpm": 60}],
    )


def in_space():
    """With a ball at the crank, so that it is no planar linkage."""
    tables = slotted("arc", rotation(unit((1, 0.2, 0)), 1.2)).to_dict()
    return model(tables, joints=tables["joints"] | {"A": {"type": "spherical"}})


SLOTS = {name: lambda name=name: slotted(name) for name in CURVES}
SLOTS |= {"closed": grooved, "in space": in_space}


def overlap(mechanism, motion, sample, bodies, nudge):
    parts = parts_of(mechanism)
    first, second = (posed(meshed_part(parts[b]), motion.poses[b][sample]) for b in bodies)
    return (first ^ second.translate(tuple(0.015 * mechanism.size * nudge))).volume()


@pytest.mark.parametrize("joint_type", JOINT_TYPES)
def test_every_type_has_solids(joint_type):
    module = solids_of(object.__new__(joint_type))
    assert {"fittings", "drawing", "mounted"} & set(vars(module))


@pytest.mark.parametrize("name", SLOTS)
def test_a_pin_runs_clear_between_the_walls_of_its_slot(name):
    mechanism = SLOTS[name]()
    assert_watertight(mechanism)
    assert_clear(mechanism, 36)
    joint, motion = mechanism.joints["slot"], sim3d.simulate(mechanism, at=[40, 130, 300])
    for sample, wall in enumerate(unit(np.cross(motion.track(joint.at).v, joint.axis))):
        assert overlap(mechanism, motion, sample, joint.bodies, wall) > 0
        assert overlap(mechanism, motion, sample, joint.bodies, -wall) > 0


def test_a_pad_stays_on_its_plate():
    mechanism = swash_plate()
    assert_watertight(mechanism)
    assert_clear(mechanism)
    joint, motion = mechanism.joints["face"], sim3d.simulate(mechanism, 8)
    for sample, normal in enumerate(motion.bodies["plate"].rotation @ joint.axis):
        assert overlap(mechanism, motion, sample, joint.bodies, -normal) > 0
