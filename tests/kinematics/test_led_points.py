import csv
import pickle
import re

import numpy as np
import pytest

import sim3d
from sim3d.catalog.recipes import Recipe
from sim3d.errors import InputError, MechanismError
from sim3d.model.trajectories import Trajectory
from tests.models import CASES, case, four_bar, knee, model, place, slide

PLOTTER = CASES / "machines/plotter.toml"
CIRCLE = ["40 * sin(180 * t)", "160 + 40 * cos(180 * t)"]
SQUARE = np.array([[-30, 150], [30, 150], [30, 210], [-30, 210]], float)


def plotter(**drive):
    return case("machines/plotter") | {"drives": [{"point": "pen", **drive}]}


def path_file(folder, places):
    np.savetxt(folder / "outline.csv", places, delimiter=",")
    return folder / "outline.csv"


def test_a_plotter_agrees_with_a_separate_solver():
    rows = list(csv.DictReader(PLOTTER.with_suffix(".csv").read_text().splitlines()))
    machine = sim3d.load(PLOTTER)
    motion = sim3d.simulate(machine, at=[float(row["drive"]) for row in rows])
    for k, row in enumerate(rows):
        wanted = [float(row[c]) for c in "xyz"]
        assert motion.track(row["point"]).p[k] == pytest.approx(wanted, abs=1e-7 * machine.size)
    whole = sim3d.simulate(machine, 8)
    assert (whole.unit("drive"), whole["drive"][-1]) == ("s", pytest.approx(2))


def test_a_delta_robot_s_arms_meet_the_spheres_about_its_wrists():
    position = ["150 * cos(90 * t)", "100 * sin(180 * t)", "-650 + 40 * sin(90 * t)"]
    robot = model(case("machines/delta"), drives=[{"point": "TCP", "position": position}])
    motion = sim3d.simulate(robot, 16)
    turn = np.radians(90 * motion["t"])
    tool = np.column_stack([150 * np.cos(turn), 100 * np.sin(2 * turn), -650 + 40 * np.sin(turn)])
    assert motion.track("TCP").p == pytest.approx(tool)
    for k in range(3):
        outward = np.exp(-2j * np.pi * k / 3) * (tool[:, 0] + 1j * tool[:, 1])
        wrist = outward.real + 50 - 150 + 1j * tool[:, 2]  # from the motor, in the arm's plane
        rod = np.sqrt(390**2 + 620**2 - outward.imag**2)
        elbow = knee(0, wrist, np.hypot(290, 80), rod, 1)
        assert motion[f"M{k}.q"] == pytest.approx(-np.angle(elbow / (290 - 80j)), abs=1e-9)


def test_a_flat_path_in_space_keeps_its_height(tmp_path):
    drive = {"point": "TCP", "path": path_file(tmp_path, SQUARE - [0, 180]), "duration": 2}
    motion = sim3d.simulate(model(case("machines/delta"), drives=[drive]), 4)
    assert motion["TCP.z"] == pytest.approx(-700)
    assert motion.track("TCP").p[:4, :2] == pytest.approx(SQUARE - [0, 180])


def scara(*drives):
    return model(
        points={"O": [0, 0, 0], "E": [100, 60, 0], "W": [200, 0, 0], "T": [200, 0, -30]},
        bodies={"ground": ["O"], "upper": ["O", "E"], "fore": ["E", "W"], "quill": ["T"]},
        joints={"lift": slide("fore", "quill", "T", 0, 0, 1)},
        drives=list(drives),
    )


@pytest.mark.parametrize("order", [1, -1])
def test_a_led_point_beside_a_driven_joint(order):
    led = {"point": "T", "position": ["170 + 20 * cos(360 * t)", "50 * sin(360 * t)"]}
    lift = {"joint": "lift", "position": "10 * sin(720 * t)"}
    motion = sim3d.simulate(scara(*[led, lift][::order]), 12)
    turn = 2 * np.pi * motion["t"]
    assert place(motion, "T") == pytest.approx(170 + 20 * np.cos(turn) + 50j * np.sin(turn))
    assert motion["T.z"] == pytest.approx(-30 + 10 * np.sin(2 * turn))
    assert motion.unit("drive") == ("s" if order == 1 else "mm")


def test_a_led_point_beside_a_fast_spindle():
    tables = plotter(position=CIRCLE)
    tables["points"]["tip"], tables["bodies"]["cutter"] = [5, 200], ["pen", "tip"]
    tables["drives"].append({"joint": "pen_cutter", "rpm": 6000})
    motion = sim3d.simulate(model(tables, lengths={}), 7)
    assert place(motion, "pen") == pytest.approx(160j + 40j * np.exp(-1j * np.pi * motion["t"]))
    assert motion["pen_cutter.q"] == pytest.approx(200 * np.pi * motion["t"])


def test_the_push_on_the_point_or_the_motors_supply_the_power():
    bodies = list(case("machines/plotter")["bodies"])[1:]
    masses = {body: {"mass": 0.2, "centre": [0, 90], "inertia": 1e-3} for body in bodies}
    pushed, motored = (
        sim3d.with_forces(
            sim3d.simulate(model(plotter(position=CIRCLE, **more), masses=masses), 90)
        )
        for more in ({}, {"motors": ["L", "R"]})
    )
    gained = pushed["rate(kinetic_energy + potential_energy)"]
    at_pen = pushed["(pen.thrust_x * pen.vx + pen.thrust_y * pen.vy) / 1000"]
    assert at_pen == pytest.approx(gained, abs=1e-6)
    assert motored["L.torque * L.qd + R.torque * R.qd"] == pytest.approx(gained, abs=1e-6)


def test_motors_hold_a_load_on_the_pen_by_virtual_work():
    bodies = list(case("machines/plotter")["bodies"])[1:]
    machine = model(
        plotter(position=["10 * t", 200], motors=["L", "R"]),
        masses={body: {"mass": 0} for body in bodies},
        loads=[{"type": "force", "at": "pen", "force": [0, -10]}],
    )
    motion = sim3d.with_forces(sim3d.simulate(machine, at=0))
    elbow = complex(*machine.points["EL"][:2])
    pull = 5 * (200j - elbow) / (200 - elbow.imag)  # each link holds up half of it
    assert motion["L.torque"] == pytest.approx(((elbow + 50).conjugate() * pull).imag / 1000)


def test_a_path_s_corners_are_kept_and_its_sides_are_straight(tmp_path):
    motion = sim3d.simulate(model(plotter(path=path_file(tmp_path, SQUARE), duration=4)), 80)
    pen = motion.track("pen")
    assert pen.p[::20, :2] == pytest.approx(SQUARE[[0, 1, 2, 3, 0]])
    assert np.abs(pen.p[:, :2] - [0, 180]).max(axis=1) == pytest.approx(30)
    assert np.hstack([pen.v[::20], pen.a[::20]]) == pytest.approx(0, abs=1e-6)


def saw(teeth, rise=0):
    k = np.arange(2 * teeth)
    return np.column_stack([60 + 10 * (k % 2), 150 + np.linspace(0, 50 + rise, len(k))])


def test_a_path_of_many_corners_gives_the_angles_of_the_law_of_cosines(tmp_path):
    machine = model(plotter(path=path_file(tmp_path, saw(100)), duration=9))
    motion = sim3d.simulate(machine, 50)
    elbow = knee(-50, place(motion, "pen"), 120, 180, 1) + 50
    assert motion["L.q"] == pytest.approx(
        np.angle(elbow / (complex(*machine.points["EL"][:2]) + 50))
    )
    assert place(motion, "pen")[[0, -1]] == pytest.approx([60 + 150j, 70 + 200j])


def test_a_path_of_many_corners_is_followed_to_the_edge_of_reach(tmp_path):
    machine = model(plotter(path=path_file(tmp_path, saw(20, 100)), duration=9))
    with pytest.raises(MechanismError, match="out of reach after") as caught:
        sim3d.simulate(machine)
    t, x, y = map(float, re.findall(r"\d+\.\d+", str(caught.value)))
    assert np.hypot(x + 50, y) == pytest.approx(300, abs=1e-3)
    assert place(sim3d.simulate(machine, stop=t - 1e-5), "pen")[-1] == pytest.approx(
        x + 1j * y, 1e-4
    )


def test_rounding_makes_no_corners_in_a_dense_path():
    turns = np.linspace(0, 2 * np.pi, 20_000, endpoint=False)
    trajectory = Trajectory(np.round(40 * np.column_stack([np.cos(turns), np.sin(turns)]), 2), 1)
    x, y = (trajectory.coordinate(axis, np.linspace(0, 1, 999)).q for axis in (0, 1))
    assert trajectory.closed and not trajectory.stops
    assert np.hypot(x, y) == pytest.approx(40, abs=0.03)


def test_every_command_takes_a_led_point(cli, tmp_path):
    for command, *more in (
        ["info"],
        ["check"],
        ["simulate", "--forces", "--steps", "4"],
        ["plot", "-o", tmp_path / "a.svg"],
        ["render", "--forces", "--at", "0.5", "--size", "320x240", "-o", tmp_path / "a.png"],
        ["export", "-o", tmp_path / "a.glb"],
    ):
        done = cli(command, PLOTTER, *more)
        assert done.code == 0, done.err
    assert "L.q, R.q [deg]" in (tmp_path / "a.svg").read_text()


def test_a_smooth_loop_is_travelled_at_a_steady_speed():
    turns = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    trajectory, t = (
        Trajectory(np.column_stack([np.cos(turns), np.sin(turns)]), 3),
        np.linspace(0, 6, 50),
    )
    x = trajectory.coordinate(0, t)
    assert x.q == pytest.approx(np.cos(2 * np.pi * t / 3), abs=1e-6)
    assert x.qd == pytest.approx(-2 * np.pi / 3 * np.sin(2 * np.pi * t / 3), abs=1e-4)


def test_a_straight_between_arcs_does_not_bulge():
    end = 50 + 10 * np.exp(1j * np.radians(np.arange(-90, 91, 15)))
    track = np.concatenate([end, -end])
    trajectory, t = Trajectory(np.column_stack([track.real, track.imag]), 1), np.linspace(0, 1, 500)
    assert np.abs(trajectory.coordinate(1, t).q).max() < 10.05


def test_a_trajectory_s_rates_are_its_derivatives():
    places = np.array([[0, 0], [10, 1], [20, 4], [30, 9], [30, 40], [28, 40]], float)
    trajectory, t, h = Trajectory(places, 2), np.linspace(-0.1, 2.1, 201), 1e-7
    before, now, after = (trajectory.coordinate(1, t + dt) for dt in (-h, 0, h))
    assert now.qd == pytest.approx((after.q - before.q) / (2 * h), abs=1e-5)
    assert now.qdd == pytest.approx((after.qd - before.qd) / (2 * h), abs=1e-3)
    assert now.q[[0, -1]] == pytest.approx([0, 40])


def test_a_path_s_file_travels_with_its_model(tmp_path):
    outline = path_file(tmp_path, SQUARE)
    saved = sim3d.save(model(plotter(path=outline, duration=4)), tmp_path / "plotter.toml")
    saved.write_text(saved.read_text().replace(outline.as_posix(), "outline.csv"))
    machine, recipe = sim3d.load(saved), Recipe.read(str(saved))
    (tmp_path / "other").mkdir()
    assert '"../outline.csv"' in sim3d.save(machine, tmp_path / "other/p.toml").read_text()
    path_file(tmp_path, SQUARE + 1)
    assert Recipe.read(str(saved)) != recipe
    for again in (recipe.build(), pickle.loads(pickle.dumps(machine)).with_parameters()):
        assert place(sim3d.simulate(again, at=1), "pen") == pytest.approx(30 + 150j)


def test_no_table_is_written_over_a_path(cli, tmp_path):
    outline = path_file(tmp_path, SQUARE)
    saved = sim3d.save(model(plotter(path=outline, duration=4)), tmp_path / "plotter.toml")
    assert "one of the input files" in cli("simulate", saved, "-o", outline).err


def test_a_point_led_out_of_reach_is_an_error_with_the_time_and_place():
    height = np.sqrt(300**2 - 110**2)
    machine = model(plotter(position=[60, "200 + 50 * t"], duration=4))
    wanted = rf"after t = {(height - 200) / 50:.6g} s, .* pen to \[60, {height:.6g}\] mm"
    with pytest.raises(MechanismError, match=wanted):
        sim3d.simulate(machine)
    assert sim3d.simulate(machine, stop=1)["pen.y"][-1] == pytest.approx(250)
    with pytest.raises(MechanismError, match=r"at t = 0 s: .* pen to \[60, 400\] mm"):
        sim3d.simulate(model(plotter(position=[60, "400 - t"])))


def test_a_point_with_one_freedom_cannot_be_led():
    with pytest.raises(MechanismError, match=r"over-driven: the drives at B\.x and B\.y"):
        sim3d.simulate(
            model(four_bar(100, 30, 90, 70), drives=[{"point": "B", "position": ["t", 0]}])
        )


@pytest.mark.parametrize(
    ("drive", "message"),
    [
        ({}, "either `position`, or `path`"),
        ({"position": "t"}, "is its x and y"),
        ({"position": [*CIRCLE, "t"]}, "moves in a plane"),
        ({"position": ["30 deg", "t"]}, "an angle where a length belongs"),
        ({"position": CIRCLE, "rpm": 3}, "takes no `rpm`"),
        ({"position": CIRCLE, "from": 3}, "takes no `from`"),
        ({"position": CIRCLE, "duration": 0}, "more than 0"),
        ({"position": CIRCLE, "point": "pan"}, "Did you mean 'pen'"),
        ({"position": CIRCLE, "point": "L"}, "on the ground"),
        ({"position": CIRCLE, "motors": ["L"]}, "name 2 motors"),
        ({"position": CIRCLE, "motors": ["L", "L"]}, "L is driven twice"),
        ({"position": CIRCLE, "motors": ["L", "M"]}, "no hinge or slide 'M'"),
        ({"position": CIRCLE, "point": None, "joint": "L"}, "To lead a point, give `point`"),
        ({"position": CIRCLE, "point": None}, "give the `joint`"),
        ({"path": "gone.csv", "duration": 1}, r"path: There is no file .*gone\.csv"),
        ({"path": PLOTTER.with_suffix(".csv")}, "needs `duration`"),
    ],
)
def test_a_bad_lead_is_refused(drive, message):
    with pytest.raises(InputError, match=message):
        model(plotter(**drive))


def test_info_gives_the_stroke_of_a_ram_that_leads_a_point():
    crane = sim3d.load(
        {
            "points": {"O": [0, 0], "foot": [0, -300], "K": [400, 0], "tip": [400, -200]},
            "bodies": {"ground": ["O", "foot"], "boom": ["O", "K"], "jib": ["K", "tip"]},
            "cylinders": {"luff": {"ends": ["foot", "K"]}},
            "drives": [
                {
                    "point": "tip",
                    "position": [400, "40 * sin(90 * t) - 200"],
                    "motors": ["luff", "K"],
                }
            ],
        }
    )
    stroke = np.ptp(sim3d.simulate(crane)["luff.length"])
    assert sim3d.info(crane)["measures"]["outputs"]["luff"]["stroke"] == pytest.approx(
        stroke, rel=1e-3
    )
