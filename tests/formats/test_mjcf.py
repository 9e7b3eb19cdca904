"""MuJoCo loads the file as written and, given only the controls, moves as the solver does."""

import warnings
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from sim3d.catalog.loading import catalogue
from sim3d.dynamics.forces import effort_column
from sim3d.dynamics.masses import lumps_of
from sim3d.formats.export.mjcf.writing import physics_of
from sim3d.model.joints import Revolute
from sim3d.model.mechanism import METRES
from sim3d.model.transforms import unit
from tests.model.test_joint_types import EXAMPLES, pair
from tests.models import CASES, case, four_bar, model, slide
from tests.mujoco_runs import loaded, mujoco, stepped, without_meshes

PROMISE = 1e-3
"""Of the model's size for places, and in radians for attitudes."""
BAR = {"mass": 0.4, "centre": [20, 10, 0], "inertia": [2e-4, 3e-4, 4e-4]}
thorough = pytest.mark.thorough


def weighed(tables, **more):
    """With masses that need no parts."""
    tables = {**tables, **more}
    return model(tables, masses={body: BAR for body in tables["bodies"] if body != "ground"})


def described(name):
    return sim3d.load(name).to_dict() | {"outputs": []}


def assert_follows(mechanism, simulator=None, loads=None):
    run = stepped(mechanism, *(simulator or without_meshes(mechanism)), loads)
    assert run.miss < PROMISE
    assert run.twist < PROMISE
    return run


def assert_efforts_agree(run, share=0.01):
    """All but the first sample, at which a servo has not yet felt its load."""
    forces, mechanism = sim3d.with_forces(run.motion), run.motion.mechanism
    for theirs, drive in zip(run.efforts.T, mechanism.actuators, strict=True):
        ours = forces[effort_column(mechanism, drive)][:-1]
        assert_allclose(theirs[1:], ours[1:], atol=share * np.abs(ours).max() + 1e-8, rtol=0)


def punch(simulator, data):
    """The press's load at the middle of the coming step."""
    ram, half = data.joint("guide"), simulator.opt.timestep / 2
    depth, speed = 1000 * (ram.qpos + half * ram.qvel)[0], 1000 * (ram.qvel + half * ram.qacc)[0]
    return PUNCH * max(0, 1 - depth / 20) * max(0, min(1, -speed / 10)), 0


PUNCH = sim3d.load("press").parameters["punch"]
QUICK = ("swinging-pin", "swinging-fork", "scotch-yoke", "wool-harrow", "cam-and-valve")
NOTED = {
    "governor": "link1 and link2 got",
    "spinning-top": "swivel and spindle got",
    "suspension": "arm got",
    "press": "set the control of 'ram force y' to punch",
    "triple-rocker": "the value of B is a control too",
}
NOT_RUN = ("locked-with-two-drives", "fast-second-drive")
"""The first cannot move, and the second has a test of its own."""


def assert_exported_whole(mechanism, folder):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        simulator = loaded(mechanism, folder)
    notes = " ".join(str(each.message) for each in said if "MJCF" in str(each.message))
    noted = NOTED.get(mechanism.name)
    assert noted in notes if noted else not notes
    assert not noted or noted in (folder / "model.xml").read_text("utf-8")
    run = assert_follows(mechanism, simulator, punch if mechanism.name == "press" else None)
    if mechanism.name != "triple-rocker":
        with warnings.catch_warnings(action="ignore"):  # Of flat poses.
            assert_efforts_agree(run)


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=() if name in QUICK else thorough) for name in catalogue()]
)
def test_the_catalogue_moves_in_mujoco_with_sim3ds_efforts(name, tmp_path):
    assert_exported_whole(sim3d.load(name), tmp_path)


@thorough
@pytest.mark.parametrize(
    "file",
    [file for file in sorted(CASES.rglob("*.toml")) if file.stem not in NOT_RUN],
    ids=lambda file: file.stem,
)
def test_the_hard_cases_do_too(file, tmp_path):
    mechanism = sim3d.load(file)
    with warnings.catch_warnings(action="ignore"):
        assert_follows(mechanism, loaded(mechanism, tmp_path))


@thorough
def test_a_cycle_of_very_many_turns_is_followed_as_far_as_it_is_stepped():
    mechanism = weighed(case("faults/fast-second-drive"))
    simulator, data = without_meshes(mechanism)
    rates = np.array([drive.rate for drive in mechanism.drives])
    for step in range(1, 100_001):
        data.ctrl[:] = rates * step * simulator.opt.timestep
        mujoco.mj_step(simulator, data)
        assert np.abs(data.qpos - data.ctrl).max() < PROMISE


def rocked(keys, backwards=False):
    """A joint on a rocking body, which starts on the move and away from the written pose."""
    freedoms = pair(keys).joints["joint"].freedoms
    tables = pair(keys, rods=freedoms).to_dict()
    tables["drives"] = [{"joint": "O", "position": "0.6 + sin(720 * t)", "duration": 0.1}]
    if "mount" in keys:
        tables["drives"].append({"joint": "K", "position": "100 + 3000 * t"})
        return model(tables)
    tables["masses"] = dict.fromkeys(tables["masses"], tables["masses"]["first"])
    if backwards:  # The second body is on the ground's hinge, and the first on the rods.
        first, second = tables["bodies"]["first"], tables["bodies"]["second"]
        first[:], second[:] = first[1:] + second[2:], ["O", *second[:2]]
    return model(tables)


@pytest.mark.parametrize("keys", EXAMPLES, ids=lambda keys: keys["type"])
def test_every_type_of_joint_moves_and_carries_force_in_space(keys):
    assert_efforts_agree(assert_follows(rocked(keys)), 0.02)


@pytest.mark.parametrize(
    "keys",
    [
        pytest.param(keys, marks=() if keys["type"] in ("universal", "spherical") else thorough)
        for keys in EXAMPLES
        if "mount" not in keys
    ],
    ids=lambda keys: keys["type"],
)
def test_a_joint_may_carry_its_first_body(keys):
    assert_follows(rocked(keys, backwards=True))


@pytest.mark.parametrize("name", ["parallelogram", "three-crank-parallelogram", "bennett"])
def test_redundant_loops_and_flat_poses_are_passed(name):
    assert_follows(weighed(case(name)).with_rpm(300))


def test_a_spherical_loop_whose_centres_of_mass_stand_still_is_solved():
    tables = described("hooke-joint")
    masses = dict.fromkeys(["input", "cross", "output"], BAR | {"centre": [0, 0, 0]})
    assert_follows(model(tables, masses=masses))
    rubbing = {name: keys | {"friction": 1e-3} for name, keys in tables["joints"].items()}
    assert_follows(model(tables, masses=masses, joints=rubbing))


def test_a_second_servo_steers_through_dead_points():
    mechanism = weighed(case("triple-rocker")).with_rpm(300)
    assert "B is a control too" in physics_of(mechanism).notes[0]
    assert_follows(mechanism)


def test_the_usual_soft_constraints_would_not_do():
    mechanism = weighed(four_bar(100, 30, 90, 70)).with_rpm(300)
    simulator, data = without_meshes(mechanism)
    simulator.eq_solref[:], simulator.eq_solimp[:, :2] = (0.02, 1), (0.9, 0.95)
    assert stepped(mechanism, simulator, data).miss > 3 * PROMISE


def test_a_geneva_wheel_steps_and_rests():
    tables = described("geneva")
    tables["drives"] = [{"joint": "O1", "position": "720 * t", "duration": 0.6}]
    assert_efforts_agree(assert_follows(weighed(tables)), 0.02)


@pytest.mark.parametrize("name", ["gear-pair", "geneva"])
def test_wheels_need_no_hinges_to_mesh(name):
    """The second runs in a sleeve, and a thrust face holds it in its place."""
    tables = described(name)
    wheel = next(body for body, points in [*tables["bodies"].items()][1:] if "O2" in points)
    face = {"type": "planar", "bodies": ["ground", wheel], "at": "O2"}
    tables["joints"] |= {"O2": {"type": "cylindrical"}, "face": face}
    tables["drives"] = [{"joint": "O1", "position": "720 * t", "duration": 0.6}]
    assert_follows(weighed(tables))


def test_a_pin_runs_round_a_closed_slot():
    corners = {"P": [60, 0], "Q": [0, 45], "R": [-70, 0], "S": [0, -40]}
    mechanism = weighed(
        {"points": {"O": [0, 0], "A": [60, 0], **corners}},
        bodies={"ground": ["O", *corners], "arm": ["O"], "block": ["A"]},
        joints={
            "way": slide("arm", "block", "A", 1, 0),
            "track": {
                "type": "slot",
                "bodies": ["ground", "block"],
                "at": "A",
                "through": [*"PQRSP"],
            },
        },
        drives=[{"joint": "O", "position": "1440 * t", "duration": 0.4}],
    )
    assert not physics_of(mechanism).notes
    assert_efforts_agree(assert_follows(mechanism), 0.02)


def test_a_led_point_takes_its_coordinates_as_controls():
    assert_efforts_agree(assert_follows(weighed(case("machines/plotter"))))


LOADS = [
    {"type": "force", "at": "B", "force": [3, -2]},
    {"type": "torque", "body": "coupler", "torque": 0.1},
    {"type": "spring", "points": ["A", "O2"], "stiffness": 80, "rest": 50, "damping": 2},
    {"type": "spring", "joint": "B", "stiffness": 0.2, "rest": 20, "damping": 0.01},
    {"type": "motor", "joint": "O2", "stall_torque": 0.2, "free_rpm": 100},
    {"type": "mass", "at": "B", "mass": 0.3},
]


def test_springs_loads_and_friction_take_the_same_torque():
    joints = {name: {"friction": 0.02} for name in ("A", "B", "O2")}
    mechanism = weighed(four_bar(100, 30, 90, 70), loads=LOADS, joints=joints).with_rpm(120)
    assert_efforts_agree(assert_follows(mechanism), 0.002)


def test_loads_alone_move_it_as_they_do_in_sim3d():
    run = {"duration": 0.2, "rpm": {"O1": 100}}
    assert_follows(weighed(four_bar(100, 30, 90, 70), loads=LOADS, drives=[], dynamics=run))


def pendulum(**keys):
    return weighed(
        {"points": {"O": [0, 0], "P": [40, 20]}, "bodies": {"ground": ["O"], "bob": ["O", "P"]}},
        joints={"O": keys},
        dynamics={"duration": 0.4},
    )


def test_a_pendulum_comes_to_rest_on_its_stop():
    assert_follows(pendulum(stops=[-40, 10], friction=0.01))


def test_a_rebound_is_near_its_restitution_and_is_named():
    mechanism = pendulum(stops=[-40, 10], restitution=0.5)
    assert "each rebound comes a little late" in physics_of(mechanism).notes[0]
    simulator, data = without_meshes(mechanism)
    speeds = []
    while data.time < 0.2:
        mujoco.mj_step(simulator, data)
        speeds.append(data.qvel[0])
    assert -max(speeds) / min(speeds) == pytest.approx(0.5, abs=0.02)


def test_a_control_that_jumps_is_followed_without_breaking_the_loop():
    mechanism = weighed(four_bar(100, 30, 90, 70))
    simulator, data = without_meshes(mechanism)
    data.ctrl[0] = 1
    mujoco.mj_step(simulator, data, 5000)
    there = sim3d.simulate(mechanism, at=np.degrees(1)).track("B").p[0]
    assert_allclose(1000 * data.site("B").xpos, there, atol=PROMISE * mechanism.size)


@pytest.mark.parametrize(
    ("units", "scale", "shift"), [("in", 0.04, 0), ("mm", 0.02, 0), ("m", 0.2, 1e5)]
)
def test_units_size_and_place_do_not_matter(units, scale, shift, tmp_path):
    tables = four_bar(100, 30, 90, 70)
    points = {name: [scale * x + shift for x in at] for name, at in tables["points"].items()}
    mechanism = model(tables, points=points, units=units).with_rpm(300 if units != "m" else 30)
    assert_efforts_agree(assert_follows(mechanism, loaded(mechanism, tmp_path)))


@pytest.mark.parametrize("name", ["swinging-pin", "belt-drive"])
def test_masses_meshes_and_colours_are_the_models(name, tmp_path):
    mechanism = sim3d.load(name)
    simulator, data = loaded(mechanism, tmp_path)
    mujoco.mj_forward(simulator, data)
    motion, parts = sim3d.simulate(mechanism, 1), sim3d.build_parts(mechanism)
    metre = METRES[mechanism.units]
    for body, mass, centre, inertia in lumps_of(mechanism):
        theirs, placed, R = simulator.body(body), data.body(body), motion.bodies[body].rotation[0]
        axes = placed.ximat.reshape(3, 3)
        assert theirs.mass == pytest.approx(mass)
        assert_allclose(placed.xipos, metre * motion.bodies[body].point(centre).p[0], atol=1e-9)
        assert_allclose(
            (axes * theirs.inertia) @ axes.T, R @ inertia @ R.T, atol=1e-6 * inertia.max()
        )

        geoms, drawn = np.flatnonzero(simulator.geom_bodyid == theirs.id), []
        for geom in geoms:
            mesh = simulator.mesh(simulator.geom_dataid[geom])
            vertices = simulator.mesh_vert[mesh.vertadr[0] :][: mesh.vertnum[0]]
            drawn.append(vertices @ data.geom_xmat[geom].reshape(3, 3).T + data.geom_xpos[geom])
        bounds = parts[body].transform(motion.poses[body][0], inplace=False).bounds
        drawn = np.concatenate(drawn) / metre
        assert_allclose(np.ravel([drawn.min(axis=0), drawn.max(axis=0)], "F"), bounds, atol=1e-3)
        colours = [bytes(np.round(255 * simulator.geom_rgba[g, :3]).astype("u1")) for g in geoms]
        assert bytes.fromhex(mechanism.look(body).colour[1:]) in colours


def test_names_stay_text_and_unique(tmp_path):
    odd = 'a--><b c="&amp;">é--'
    tables = four_bar(100, 30, 90, 70)
    bodies = dict(zip(["ground", "world", odd, "world 2"], tables["bodies"].values(), strict=True))
    tables["points"]["origin"] = [10, 10]
    bodies["world"].append("origin")
    loads = [{"type": "force", "at": "B", "force": [0.01, 0]}]
    masses = {odd: {"mass": 0}}
    mechanism = model(tables, name=odd, bodies=bodies, loads=loads, masses=masses).with_rpm(600)
    with pytest.warns(sim3d.Sim3dWarning, match="needs mass.*yours is 'world 3'"):
        simulator, data = loaded(mechanism, tmp_path)
    assert ElementTree.parse(tmp_path / "model.xml").getroot().get("model") == odd
    names = {simulator.body(k).name for k in range(simulator.nbody)}
    assert names == {"world", "ground", "world 3", odd, "world 2"}
    assert_follows(mechanism, (simulator, data))


def test_an_inertia_that_no_solid_has_is_mended_and_named_where_it_matters():
    flat = dict.fromkeys(["crank", "coupler", "rocker"], BAR | {"inertia": [0, 0, 4e-4]})
    mechanism = model(four_bar(100, 30, 90, 70), masses=flat).with_rpm(300)
    assert not physics_of(mechanism).notes
    assert_efforts_agree(assert_follows(mechanism))
    tables = case("bennett")
    spatial = model(tables, masses=dict.fromkeys([*tables["bodies"]][1:], flat["crank"]))
    assert "were raised" in physics_of(spatial).notes[0]
    assert without_meshes(spatial)[0].nv == 3


def test_a_joint_that_is_no_chain_of_hinges_and_slides_is_named_as_left_out(monkeypatch):
    usual = Revolute.equations

    def equations(joint, geometry):
        """For B the same hinge, but measured from its second body."""
        return usual(
            replace(joint, bodies=joint.bodies[:: -1 if joint.name == "B" else 1]), geometry
        )

    monkeypatch.setattr(Revolute, "equations", equations)
    mechanism = weighed(four_bar(100, 30, 90, 70))
    assert physics_of(mechanism).notes == ["The revolute joint B is left out."]
    assert without_meshes(mechanism)[0].neq == 0


def test_a_thin_rod_between_balls_and_a_body_with_no_joint_fall():
    tables = described("rssr")
    tables["points"]["F"], tables["bodies"]["stone"] = [0, 0, 90], ["F"]
    rod = np.array([sim3d.load("rssr").points[end] for end in tables["bodies"]["rod"]])
    way = unit(rod[1] - rod[0])
    thin = 1e-3 * (np.eye(3) - np.outer(way, way))[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
    masses = dict.fromkeys([*tables["bodies"]][1:], BAR)
    masses["rod"] = {"mass": 0.3, "centre": rod.mean(axis=0).tolist(), "inertia": thin.tolist()}
    assert_follows(model(tables, masses=masses, drives=[], dynamics={"duration": 0.15}))


def test_the_command_writes_it(cli):
    assert cli("export", "four-bar", "-o", "a.xml").code == 0
    assert mujoco.MjModel.from_xml_path("a.xml").actuator(0).name == "O1"
    refused = cli("export", "four-bar", "-o", "a.xml", "--whole")
    assert refused.code == 2
    assert "whole does not apply to an MJCF file" in refused.err
