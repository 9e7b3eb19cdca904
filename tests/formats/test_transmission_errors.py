"""A transmission that cannot work is refused, with a value that would."""

import json
import re

import numpy as np
import pytest

import sim3d
from sim3d.errors import InputError, MechanismError
from sim3d.model.joints.trains import Train
from tests.models import model, xy
from tests.trains import (
    X,
    Y,
    compound,
    differential,
    example,
    gear,
    planetary,
    rocker_cam,
    worm_drive,
)

RISE = {"over": 120, "to": 20}


def refusal(tables):
    with pytest.raises((InputError, MechanismError)) as caught:
        sim3d.simulate(model(tables), 4)
    return str(caught.value)


def moved(tables, **points):
    return tables | {"points": tables["points"] | points}


def pair(**keys):
    return example("geared-five-bar", mesh=keys)


def cam(**keys):
    return example("cam", lobe=keys)


def loop(*teeth):
    """Three gears in a ring, or else a second mesh between two shafts."""
    tables = compound((20, 20), (20, 20)) if not teeth else compound((20, 40))
    if teeth:
        tables["joints"]["again"] = gear("s0", "s1", "O0 O1", *teeth)
        return tables
    tables["joints"]["again"] = gear("s2", "s0", "O2 O0", 20, 20)
    return moved(tables, O2=xy(40 * np.exp(1j * np.pi / 3)))


def belt_drive():
    belt = {"type": "belt", "bodies": ["s0", "s1"], "centres": ["O0", "O1"], "radii": [10, 20]}
    return compound((20, 40)) | {"joints": {"belt": belt}}


def eccentric():
    tables = moved(compound((20, 40)), E=[2, 0])
    tables["bodies"]["s0"].append("E")
    tables["joints"]["m1"]["centres"] = ["E", "O1"]
    return tables


def hinged(tables, **axes):
    return tables | {"joints": tables["joints"] | {pin: {"axis": x} for pin, x in axes.items()}}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (pair(teeth=[40, 20], internal=True), "Give the ring more than 40"),
        (pair(teeth=[20, 1001]), "4 to 1000 teeth, not 1001"),
        (pair(teeth=[20, 1e12]), "4 to 1000 teeth"),
        (pair(teeth=[0, 40]), "4 to 1000 teeth, not 0"),
        (pair(teeth=[20.4, 40]), "whole number such as 20"),
        (pair(teeth=[20]), "two, one for each body"),
        (pair(teeth=None), "needs `teeth`"),
        (pair(centres=["O2", "O1"]), 'centres = ["O1", "O2"]'),
        (pair(centres=["O1", "O3"]), "no point 'O3'"),
        (pair(centres=["O1", "O1"]), "on one axis"),
        (pair(at="O1"), "no `at`"),
        (pair(module=2.5), "put them 75 apart"),
        (pair(hand="left"), "only a worm"),
        (pair(pressure_angle=0.35), "10 to 35 deg"),
        (moved(compound((20, 20), (20, 30)), O2=[100, 0]), "m2 50 apart, not 60, or give s2 40"),
        (planetary(24, 18, 3, ring=62), "give ground 60 teeth"),
        (planetary(24, 18, 5), "make that sum a multiple of 5"),
        (loop(), "opposite way to"),
        (loop(25, 35), "in the ratio 1:2, as [20, 40]"),
        (eccentric(), "m1 comes out of mesh"),
        (hinged(compound((20, 40)), O0=Y, O1=Y), "Write axis = [0, 1, 0]"),
        (hinged(compound((20, 40)), O1=X), "Write axis2 = [1, 0, 0]"),
        (hinged(belt_drive(), O0=Y, O1=Y), "Write axis = [0, 1, 0]"),
        (hinged(belt_drive(), O1=Y), "Make the two hinges parallel"),
        (worm_drive(axis=None, axis2=Y), "Write axis = [1, 0, 0]"),
        (worm_drive(axis2=None), "For a worm, give"),
        (worm_drive(module=None), "It needs `module`, such as 2."),
        (worm_drive(module=3), "at least 50.25 apart"),
        (moved(example("bevel"), O2=[20, 0, 0]), "Write O2 at [16, 0, 0]"),
        (moved(example("rack"), R=[5, 0, 0]), "a pitch radius to one side"),
        (example("screw-and-belt", belt={"radii": [60, 50]}), "more than 110 apart"),
        (example("screw-and-belt", belt={"radii": [15, -30]}), "crossed = true"),
        (example("screw-and-belt", thread={"lead": 0}), "lead 0"),
        (cam(motion=[RISE, {"over": 200, "to": 0}]), "Make the last over = 240"),
        (cam(motion=[RISE, {"over": 240, "to": 5}]), "must return to 0"),
        (cam(motion=[RISE, {"over": 240, "to": 0, "law": "cycloid"}]), "'cycloidal'?"),
        (cam(motion=[{"over": 360, "too": 0}]), "'to'?"),
        (cam(motion=[]), "1 to 100 segments"),
        (cam(face=[0, 1]), "either `roller`"),
        (cam(roller=50), "reaches the cam's axis"),
        (cam(bodies=["follower", "cam"]), "Name the cam first"),
        (rocker_cam(roller=8, bodies=["rocker", "cam"]), 'bodies = ["cam", "rocker"]'),
        (example("cam", guide={"axis": [0, 1, 1]}), "in the cam's plane"),
        (example("geneva", index={"slots": 2}), "3 to 60 slots"),
        (example("geneva", index={"slots": 6}), "must be 40 from the axis of driver"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_message_gives_the_way_out(tables, words):
    assert words in refusal(tables)


def test_a_locked_train_is_offered_only_teeth_that_can_be_cut():
    def bypassed(*teeth, stage):
        tables = compound(stage, stage, stage)
        tables["joints"]["again"] = gear("s0", "s3", "O0 O3", *teeth)
        return tables

    teeth = json.loads(re.search(r"as (\[.*\])", refusal(bypassed(21, 22, stage=(10, 30))))[1])
    motion = sim3d.simulate(model(bypassed(*teeth, stage=(10, 30))), at=27)
    assert motion.shown("s3.angle") == pytest.approx(-1)
    assert refusal(bypassed(21, 22, stage=(10, 80))).endswith("Remove again.")


def test_planets_and_pins_work_where_the_messages_put_them():
    tables = planetary(24, 18, 5)
    for _ in range(4):
        number, at = re.search(r"p(\d) cannot.* at (\[.*\])", refusal(tables)).groups()
        tables = moved(tables, **{f"P{number}": json.loads(at)})
    assert sim3d.simulate(model(tables), at=84).shown("carrier.angle") == pytest.approx(24)
    tables = example("geneva", index={"slots": 7})
    tables = moved(tables, P=json.loads(re.search(r"at (\[.*\])", refusal(tables))[1]))
    assert sim3d.simulate(model(tables), at=360).shown("O2.q") == pytest.approx(-360 / 7)


def test_a_cam_stops_being_undercut_just_where_the_messages_say():
    sharp = [{"over": 40, "to": 20}, {"over": 320, "to": 0}]
    most = float(re.search(r"less than ([\d.]+),", refusal(cam(motion=sharp, roller=20)))[1])
    assert model(cam(motion=sharp, roller=most - 0.01))
    assert "undercuts" in refusal(cam(motion=sharp, roller=most + 0.01))
    flat = cam(motion=sharp, roller=None, face=[0, 1])
    more = float(re.search(r"more than ([\d.]+) further", refusal(flat))[1])
    assert model(moved(flat, R=[8, 45 + more + 0.1]))
    assert "cusp" in refusal(moved(flat, R=[8, 45 + more - 0.1]))


def test_keys_take_any_letter_case_and_units():
    shouted = {"Type": "Gear", "bodies": ["worm", "wheel"], "Centres": ["W", "O"], "TEETH": [2, 30]}
    shouted |= {"axis": [1, 0, 0], "Axis2": [0, 0, 1], "Module": "0.2 cm", "Hand": "Left"}
    tables = worm_drive(hand="left")
    joints = tables["joints"] | {"mesh": shouted}
    assert model(tables, joints=joints).joints == model(tables).joints
    typed = [{"Over": "180°", "To": "2 cm", "Law": "Harmonic"}, {"over": "pi * 1 rad", "to": 0}]
    assert model(cam(motion=typed)).joints["lobe"].motion == (
        (180, 20, "harmonic"),
        (180, 0, "cycloidal"),
    )


@pytest.mark.parametrize("tables", [planetary(25, 16, 2), planetary(21, 18, 3), differential()])
def test_every_mesh_of_a_train_has_a_tooth_in_a_gap_as_it_turns(tables):
    mechanism = model(tables)
    train, motion = Train(mechanism), sim3d.simulate(mechanism, at=[0, 13, 77])
    teeth = train.teeth()
    for name, mesh in train.meshes.items():
        for sample in range(motion.samples):
            X_WC = motion.poses["carrier" if "carrier" in mechanism.bodies else "cage"][sample]
            offsets = []
            for side, wheel in enumerate(mesh[:2]):
                X_CB = np.linalg.inv(X_WC) @ motion.poses[wheel.body][sample]
                tooth = (X_CB @ [*teeth[train.member_of[name, side]], 1])[:3]
                offsets.append(wheel.count(mesh.pitch_point, tooth))
            assert (offsets[1] - mesh.sense * offsets[0]) % 1 == pytest.approx(0.5)
