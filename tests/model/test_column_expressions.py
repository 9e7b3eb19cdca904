import json
import pickle

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import sim3d
from sim3d.errors import InputError, Sim3dWarning
from sim3d.rendering.options import RenderOptions
from tests.models import case, four_bar, model, place, slide

R, L = 30.0, 100.0


def engine(**more):
    return {
        "parameters": {"r": R},
        "points": {"O": [0, 0], "A": ["r", 0], "S": [f"r + {L}", 0]},
        "bodies": {"ground": ["O"], "crank": ["O", "A"], "rod": ["A", "S"], "piston": ["S"]},
        "joints": {"bore": slide("ground", "piston", "S", 1, 0)},
        "drives": [{"joint": "O", "rpm": 60}],
    } | more


def lever_arm(theta):
    """A piston's travel for each radian of its crank."""
    return -R * np.sin(theta) * (1 + R * np.cos(theta) / np.sqrt(L**2 - (R * np.sin(theta)) ** 2))


def test_slope_and_rate_are_exact_at_a_single_pose():
    motion = sim3d.simulate(model(engine()), at=50)
    theta, h = np.radians(50), 1e-5
    assert motion["slope(S.x, drive)"] == pytest.approx(np.radians(lever_arm(theta)), rel=1e-12)
    assert motion["rate(S.x^2)"] == pytest.approx(2 * motion["S.x"] * motion["S.vx"], rel=1e-12)
    assert motion["rate(rate(rod.angle))"] == pytest.approx(np.degrees(motion["rod.alpha"]))
    bend = (lever_arm(theta + h) - lever_arm(theta - h)) / (2 * h) * np.radians(1) ** 2
    assert motion["slope(slope(S.x, O.q), O.q)"] == pytest.approx(bend, rel=1e-8)


def test_a_slope_holds_where_a_swing_turns_back():
    swing = [{"joint": "O", "rpm": 60, "from": 20, "to": 130}]
    motion = sim3d.simulate(model(engine(drives=swing)), 4)
    assert motion["slope(S.x, drive)"] == pytest.approx(np.radians(lever_arm(motion["drive"])))


def test_a_third_derivative_comes_from_the_samples_of_a_run():
    yoke = sim3d.load("scotch-yoke")
    motion = sim3d.simulate(yoke)
    jerk = -(yoke.lead.rate**2) * motion["b1_dot"]
    assert motion["rate(b1_ddot)"] == pytest.approx(jerk, abs=1e-7 * np.abs(jerk).max())
    with pytest.warns(Sim3dWarning, match="no value at 1 of 1"):
        assert np.isnan(sim3d.simulate(yoke, at=5)["rate(b1_ddot)"]).all()


def test_distance_and_angle_obey_the_law_of_cosines():
    motion = sim3d.simulate(model(four_bar(100, 30, 90, 70)), 12)
    diagonal = abs(place(motion, "A") - 100)
    assert motion["distance(A, O2)"] == pytest.approx(diagonal)
    assert motion["angle(A, B, O2)"] == pytest.approx(
        np.arccos((90**2 + 70**2 - diagonal**2) / (2 * 90 * 70))
    )
    assert motion["rate(distance(A, B))"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("S.x - A.x + r", "mm"),
        ("rate(distance(O, S))", "mm/s"),
        ("slope(S.x, drive)", "mm/deg"),
        ("slope(S.x, A.x)", ""),
        ("atan2(A.y, A.x)", "deg"),
        ("rod.angle * pi / 180", ""),
        ("S.x + S.vx", ""),
    ],
)
def test_an_expression_has_a_unit_only_where_that_is_sure(text, unit):
    assert sim3d.simulate(model(engine()), 2).unit(text) == unit


def test_a_model_s_columns_use_one_another_in_any_order_and_join_the_table():
    columns = {
        "gain": "slope(travel, tilt)",
        "travel": "S.x - r - 10 cm",
        "tilt": {"value": "asin(A.y / 100)", "unit": "°"},
        "effort": "torque / (1 N mm)",
    }
    machine = model(engine(columns=columns, outputs=["gain", "effort", "S.x / r"]))
    motion = pickle.loads(pickle.dumps(sim3d.simulate(machine, at=[30, 60])))
    assert motion["travel"] == pytest.approx(motion["bore.q"])
    assert (motion.unit("tilt"), motion.unit("gain")) == ("deg", "mm/deg")
    assert motion["tilt"] == pytest.approx(-motion["rod.angle"])
    assert motion["gain"] == pytest.approx(-motion["S.vx"] / np.degrees(motion["rod.omega"]))
    assert motion["rate(travel)"] == pytest.approx(motion["S.vx"])
    assert "effort" not in motion
    loaded = sim3d.with_forces(motion)
    assert loaded["effort"] == pytest.approx(1000 * loaded["torque"])


def test_a_paper_mechanism_takes_columns_too():
    motion = sim3d.simulate(model(base="swinging-pin", columns={"w": "rate(theta)"}), 5)
    assert motion["w"] == pytest.approx(np.degrees(motion["omega"]))


def test_a_copy_s_columns_measure_along_its_own_axes(tmp_path):
    columns = {"reach": "S.x + r", "tilt": "atan2(A.y, S.x - A.x)", "effort": "torque"}
    source = sim3d.save(model(engine(columns=columns)), tmp_path / "engine.toml")
    copy = {"model": source, "at": 40, "mirror": "x", "turn": 30, "shift": [4, 5]}
    twin = model(units="cm", copies={"c": copy}, drives=[{"joint": "c1_O", "rpm": 60}])
    ours, theirs = sim3d.simulate(twin, at=25), sim3d.simulate(sim3d.load(source), at=65)
    assert (ours["c1_reach"], ours.unit("c1_reach")) == (pytest.approx(theirs["reach"] / 10), "cm")
    assert ours["c1_tilt"] == pytest.approx(theirs["tilt"])
    assert "c1_effort" not in sim3d.with_forces(ours)


def test_loads_goals_and_tolerances_take_expressions():
    def torque(force):
        loads = [{"type": "force", "at": "S", "force": [force, 0]}]
        machine = model(engine(loads=loads, columns={"reach": "distance(O, S)"}))
        return sim3d.with_forces(sim3d.simulate(machine, 6))["torque"]

    assert torque("rate(reach) + distance(A, S)") == pytest.approx(torque("S.vx + 100"))
    design = sim3d.optimize(model(engine()), {"r": (10, 50)}, reach="range(distance(O, S)) = 44")
    assert design.values["r"] == pytest.approx(22)
    spread = sim3d.tolerance(model(engine()), {"r": 0.1}, "distance(O, A)", samples=2)
    assert spread.bands["distance(O, A)"].sensitivities["r"] == pytest.approx(0.1)


def test_plots_and_graphs_take_expressions(cli, tmp_path):
    output = tmp_path / "a.svg"
    done = cli("plot", "jansen", "slope(F.y, F.x)", "--against", "distance(O, F)", "-o", output)
    assert done.code == 0, done.err
    assert "distance(O, F) [mm]" in output.read_text()
    assert RenderOptions(graph="slope(F.y, F.x),F.x").graph == ("slope(F.y, F.x)", "F.x")
    refused = cli("render", "jansen", "--graph", "angle(O, A, Z)", "-o", tmp_path / "a.png")
    assert "no column 'Z'" in refused.err


def test_where_a_column_has_no_value_the_table_has_a_gap(cli, tmp_path):
    path = sim3d.save(model(engine(columns={"gain": "slope(drive, S.x)"})), tmp_path / "e.toml")
    done = cli("simulate", path, "--at", "0,90", "-o", tmp_path / "t.json")
    assert "no value at 1 of 2 samples" in done.err
    gain = json.loads((tmp_path / "t.json").read_text())["columns"]["gain"]
    assert gain == [None, pytest.approx(np.degrees(-1 / R))]


def test_a_unit_that_would_need_converting_gets_a_note():
    with pytest.warns(Sim3dWarning, match=r"only a label.*\(1 in\)"):
        model(engine(columns={"x": {"value": "S.x", "unit": "inch"}}))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"a": "b + 1", "b": "rate(a)"}, "circular: . uses . uses ."),
        ({"a": "a"}, "circular: a uses a"),
        ({"torque": "S.x"}, "already a column torque"),
        ({"r": "S.x"}, "already a parameter r"),
        ({"a": "S.q + S.w"}, "no column or parameter 'S.w'"),
        ({"a": "distance(O, S) + A"}, "A is a point"),
        ({"a": "distance(O, S.x)"}, "no point 'S.x'"),
        ({"a": "distance(O, 3)"}, "takes the names of points"),
        ({"a": "slope(S.x)"}, "slope takes 2"),
        ({f"c{k}": f"c{k - 1}" if k else "t" for k in range(40)}, "only 32 deep"),
        ({f"c{k}": "t" for k in range(1001)}, "may have 1000 columns"),
    ],
)
def test_bad_columns_are_refused(columns, message):
    with pytest.raises(InputError, match=message):
        model(engine(columns=columns))


def test_the_deepest_columns_can_be_worked_out():
    columns = {f"c{k}": (f"c{k - 1}" if k else "t") + " + 1" * 95 for k in range(33)}
    motion = sim3d.simulate(model(engine(columns=columns)), at=0)
    assert (motion["c32"], motion["rate(c32)"]) == (33 * 95, 1)


@pytest.mark.parametrize("name", ["double-wishbone", "swash-plate", "delta"])
def test_roll_pitch_and_yaw_compose_to_each_body_s_rotation(name):
    motion = sim3d.simulate(model(case(f"machines/{name}")), 120)
    for body in list(motion.bodies)[1:]:
        angles = np.column_stack([motion[f"{body}.{x}"] for x in ("roll", "pitch", "yaw")])
        turned = Rotation.from_euler("xyz", angles).as_matrix()
        assert turned == pytest.approx(motion.bodies[body].rotation, abs=1e-9)
        assert np.abs(np.diff(angles, axis=0)).max() < 0.5


def spinner(axis):
    return model(
        points={"O": [0, 0, 0], "A": [10, 20, 30]},
        bodies={"ground": ["O"], "rotor": ["O", "A"]},
        joints={"O": {"axis": axis}},
        drives=[{"joint": "O", "rpm": 30}],
    )


@pytest.mark.parametrize(("axis", "angle"), [([1, 0, 0], "roll"), ([0, 1, 0], "pitch")])
def test_a_rotor_s_angle_counts_on_through_gimbal_lock(axis, angle):
    values = [-500, 0, 89, 90, 91, 180, 270, 1000, 36_000]
    motion = sim3d.simulate(spinner(axis), at=values)
    for name in ("roll", "pitch", "yaw"):
        wanted = np.multiply(values, name == angle)
        assert motion.shown(f"rotor.{name}") == pytest.approx(wanted, abs=1e-6)
    assert motion[f"rate(rotor.{angle})"] == pytest.approx(180)
    assert [motion[f"rotor.w{x}"][0] for x in "xyz"] == pytest.approx(np.pi * np.array(axis))


def test_the_rates_of_roll_pitch_and_yaw_are_their_derivatives():
    motion = sim3d.simulate(spinner([1, 2, 3]), at=[199.99, 200, 200.01])
    h = motion["t"][1] - motion["t"][0]
    for name in ("rotor.roll", "rotor.pitch", "rotor.yaw"):
        a, b, c = motion.shown(name)
        assert motion[f"rate({name})"][1] == pytest.approx((c - a) / (2 * h), rel=1e-6)
        assert motion[f"rate(rate({name}))"][1] == pytest.approx((a - 2 * b + c) / h**2, rel=1e-3)
