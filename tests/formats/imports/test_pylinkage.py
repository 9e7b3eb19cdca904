"""Imported linkages move as they do in pylinkage itself."""

import json
import math
import tomllib
from pathlib import Path

import numpy as np
import pytest
from pylinkage import dyads, hypergraph
from pylinkage.actuators import Crank
from pylinkage.components import Ground
from pylinkage.mechanism import (
    MechanismBuilder,
    fourbar,
    mechanism_to_dict,
    slider_crank,
)
from pylinkage.simulation import Linkage

import sim3d

STEPS = 120
STEP = math.tau / STEPS


def imported(cli, data):
    Path("theirs.json").write_text(json.dumps(data))
    result = cli("new", "ours.toml", "--like", "theirs.json")
    assert result.code == 0, result.err
    return result


def assert_same_paths(theirs, names):
    """Over one turn, pylinkage's steps are our samples after the first."""
    motion = sim3d.simulate(sim3d.load("ours.toml"), steps=STEPS)
    paths = np.array(list(theirs.step(iterations=STEPS)), float)
    for index, name in enumerate(names):
        ours = np.column_stack([motion[f"{name}.x"], motion[f"{name}.y"]])
        np.testing.assert_allclose(ours[1:], paths[:, index], atol=1e-8, err_msg=name)


def builder(omega=STEP, **arc):
    make = MechanismBuilder("Räderwerk")
    make.add_ground_link("frame", ports={"O1": (0, 0), "O2": (4, 0.5)})
    add = make.add_arc_driver_link if arc else make.add_driver_link
    add("crank", length=1, motor_port="O1", omega=omega, initial_angle=0.7, **arc)
    make.add_link("coupler", length=3.5).add_link("rocker", length=3)
    make.connect("crank.tip", "coupler.0").connect("coupler.1", "rocker.0")
    make.connect("rocker.1", "frame.O2")
    return make.add_point_tracker("pen", "coupler.0", "coupler.1", distance=2, angle=0.6)


@pytest.mark.parametrize(
    "make",
    [
        lambda: fourbar(crank=1, coupler=3, rocker=2.5, ground=3.2, omega=STEP),
        lambda: builder(omega=-STEP).build(),
        lambda: slider_crank(1, 4, STEP, 0.4, slide_through=(0, 0.5), slide_direction=(3, 1)),
    ],
    ids=["four-bar", "clockwise with a tracker", "slanted slider"],
)
def test_a_saved_mechanism_traces_the_same_paths(cli, make):
    theirs = make()
    assert "Note" not in imported(cli, mechanism_to_dict(theirs)).err
    assert_same_paths(theirs, [joint.id.replace(".", "_") for joint in theirs.joints])


def test_an_arc_driver_keeps_its_limits(cli):
    result = imported(cli, mechanism_to_dict(builder(arc_start=0.2, arc_end=1.9).build()))
    assert "swings smoothly" in result.err
    motion = sim3d.simulate(sim3d.load("ours.toml"), steps=2000)
    angle = np.arctan2(motion["coupler_0_crank_tip.y"], motion["coupler_0_crank_tip.x"])
    assert (angle.min(), angle.max()) == pytest.approx((0.2, 1.9), abs=1e-4)


def older(kind, name, x, y, *parents, **values):
    refs = {f"joint{index}": {"ref": parent} for index, parent in enumerate(parents)}
    return {"type": kind, "name": name, "x": x, "y": y, **refs, **values}


def test_the_older_form_is_assembled_from_its_distances(cli):
    """A four-bar whose coupler point, in line with its pins, pushes a slider."""
    O1, O2 = Ground(0, 0, name="O1"), Ground(4, 0, name="O2")
    A = Crank(O1, 1, angular_velocity=STEP, initial_angle=math.pi / 2, name="A")
    B = dyads.RRRDyad(A.output, O2, 3.5, 3, x=3, y=-2, name="B")
    C = dyads.FixedDyad(A.output, B, 5, 0, name="C")
    S = dyads.RRPDyad(C, O1, O2, 6, x=9, y=0, name="S")
    joints = [
        older("Linear", "S", 9, 0, "C", "O1", "O2", revolute_radius=6),
        older("Static", "O1", 0, 0),
        older("Static", "O2", 4, 0),
        older("Crank", "A", 0, 2, "O1", distance=1, angle=STEP),
        older("Revolute", "B", 3, -2, "A", "O2", distance0=3.5, distance1=3),
        older("Fixed", "C", None, None, "A", "B", distance=5, angle=0),
    ]
    joints[3]["joint0"] = {"inline": True, "type": "Static", "x": 0, "y": 0, "name": "1"}
    assert "Note" not in imported(cli, {"name": "old", "joints": joints, "solve_order": None}).err
    assert_same_paths(Linkage([O1, O2, A, B, C, S]), ["O1", "O2", "A", "B", "C", "S"])


def test_a_point_aimed_at_a_moving_pin_becomes_a_slotted_lever(cli):
    O1, O2 = Ground(0, 0, name="O1"), Ground(0, -3, name="O2")
    A = Crank(O1, 1, angular_velocity=STEP, initial_angle=0, name="A")
    T = dyads.FixedDyad(O2, A.output, 5, 0.1, name="T")
    joints = [
        older("Static", "O1", 0, 0),
        older("Static", "O2", 0, -3),
        older("Crank", "A", 1, 0, "O1", distance=1, angle=STEP),
        older("Fixed", "T", None, None, "O2", "A", distance=5, angle=0.1),
    ]
    imported(cli, {"joints": joints})
    assert_same_paths(Linkage([O1, O2, A, T]), ["O1", "O2", "A", "T"])


def test_converted_dyads_keep_their_slider_and_their_plate(cli):
    O1, O2 = Ground(0, 0, name="O1"), Ground(4, 1, name="O2")
    A = Crank(O1, 1, angular_velocity=STEP, initial_angle=1, name="A")
    S = dyads.RRPDyad(A.output, O1, O2, 3, x=3, y=1, name="S")
    M = dyads.FixedDyad(A.output, S, 1.5, 0, name="M")
    theirs = Linkage([O1, O2, A, S, M])
    list(theirs.step(iterations=1))
    assert "Note" not in imported(cli, mechanism_to_dict(dyads.to_mechanism(theirs))).err
    assert_same_paths(theirs, ["O1", "O2", "A", "S", "M"])


def test_an_unknown_joint_is_named_and_never_made_a_pin(cli):
    data = mechanism_to_dict(slider_crank(1, 4))
    next(joint for joint in data["joints"] if joint["type"] == "prismatic")["type"] = "cam"
    result = imported(cli, data)
    text = Path("ours.toml").read_text("utf-8")
    for place in (result.err, text):
        assert "rod.1 is left out" in place
        assert "'cam'" in place
    assert "rod_1" not in tomllib.loads(text)["points"]


def test_names_from_the_file_stay_text(cli):
    name = 'x"\n[[drives]]\n'
    data = mechanism_to_dict(builder().build()) | {"name": name, name: 1}
    imported(cli, data)
    assert len(sim3d.load("ours.toml").drives) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps(hypergraph.graph_to_dict(hypergraph.HypergraphLinkage())), "to_mechanism"),
        ('{"joints": [\n{]}', "line 2"),
        ("[" * 100_000, "nested too deeply"),
        ('{"joints": [{"id": "A", "position": [NaN, 0]}], "links": []}', "finite"),
        ('{"joints": [{"id": "A", "position": [null, null]}], "links": []}', "no position"),
        ('{"joints": [], "links": [{"id": "L", "joints": ["A"]}]}', "no joint"),
        (json.dumps({"joints": [older("Crank", "A", 0, 0, "A")]}), "depend on each other"),
    ],
    ids=lambda value: value[:16],
)
def test_a_bad_file_is_explained_and_nothing_is_written(cli, text, message):
    Path("theirs.json").write_text(text)
    result = cli("new", "ours.toml", "--like", "theirs.json")
    assert result.code == 2
    assert "theirs.json" in result.err
    assert message in result.err
    assert not Path("ours.toml").exists()


def dyad_four_bar(frame, crank, coupler, rocker, steps, **sketch):
    O1, O2 = Ground(0, 0, name="O1"), Ground(frame, 0, name="O2")
    A = Crank(O1, crank, angular_velocity=STEP, initial_angle=1, name="A")
    B = dyads.RRRDyad(A.output, O2, coupler, rocker, name="B", **sketch)
    theirs = Linkage([O1, O2, A, B, dyads.FixedDyad(A.output, B, 2, 0.4, name="P")])
    if steps:
        list(theirs.step(iterations=steps))
    return mechanism_to_dict(dyads.to_mechanism(theirs))


@pytest.mark.parametrize(
    ("steps", "sketch", "is_noted"),
    [
        (0, {"x": 4, "y": 3}, True),
        (0, {"x": math.pi, "y": math.e}, True),
        (0, {}, False),
        (1, {"x": 4, "y": 3}, False),
        (STEPS, {"x": 4, "y": 3}, False),
    ],
)
def test_sketch_coordinates_get_a_note_just_when_the_lengths_are_wrong(
    cli, steps, sketch, is_noted
):
    result = imported(cli, dyad_four_bar(4, 1, 3.5, 3, steps, **sketch))
    points = sim3d.load("ours.toml").points
    assert (math.dist(points["A"], points["B"]) != pytest.approx(3.5)) == is_noted
    assert ("sketch coordinates" in result.err) == is_noted


@pytest.mark.parametrize(
    ("make", "loop"),
    [
        (lambda: dyad_four_bar(4, 1, 4, 1, 1), "four-bar O1, A, B, O2"),
        (lambda: dyad_four_bar(4, 1, 3, 2, 1), "four-bar O1, A, B, O2"),
        (lambda: mechanism_to_dict(slider_crank(1, 1.5, slide_through=(0, 0.5))), "slider-crank"),
    ],
)
def test_change_points_get_a_note(cli, make, loop):
    notes = imported(cli, make()).err
    assert loop in notes
    assert "has change points" in notes


def test_every_command_and_python_import_a_file_and_give_its_notes(cli):
    Path("theirs.json").write_text(json.dumps(dyad_four_bar(4, 1, 3.5, 3, 0, x=4, y=3)))
    for command in ("info", "simulate"):
        result = cli(command, "theirs.json")
        assert (result.code, result.err.count("sketch coordinates")) == (0, 1)
    with pytest.warns(sim3d.Sim3dWarning, match="sketch coordinates"):
        mechanism = sim3d.load("theirs.json")
    assert "# NOTE: The file seems" in sim3d.save(mechanism, "ours.toml").read_text()
