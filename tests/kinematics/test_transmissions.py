"""Gears, racks, belts, screws, cams and Geneva drives move as their formulas say."""

import csv
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from sim3d.errors import MechanismError
from sim3d.kinematics import solver
from sim3d.kinematics.swings import swing_note
from tests.models import CASES, model, place, slide
from tests.trains import (
    compound,
    differential,
    example,
    gear,
    planetary,
    rocker_cam,
    sun_and_planet,
    worm_drive,
)

FILES = sorted((CASES / "transmissions").glob("*.toml"))


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_points_are_where_the_formulas_put_them(file):
    rows = list(csv.DictReader(file.with_suffix(".csv").read_text().splitlines()))
    motion = sim3d.simulate(sim3d.load(file), at=[float(row["drive"]) for row in rows])
    found = [motion.track(row["point"]).p[k] for k, row in enumerate(rows)]
    assert_allclose(found, [[float(row[axis]) for axis in "xyz"] for row in rows], atol=1e-9)


def geneva_at(degrees, slots=4):
    tables = example("geneva", index={"slots": slots})
    pin = 80 * np.sin(np.pi / slots) * np.exp(1j * np.radians(degrees))
    tables["points"]["P"] = [pin.real, pin.imag]
    return tables


def geared_crank(*stages):
    """A train whose last shaft is the crank of a four-bar."""
    tables, last = compound(*stages), len(stages)
    x = tables["points"][f"O{last}"][0]
    tables["points"] |= {"A": [x, 10], "B": [x + 50, 40], "Q": [x + 50, 0]}
    tables["bodies"] |= {"coupler": ["A", "B"], "rocker": ["Q", "B"]}
    tables["bodies"]["ground"].append("Q")
    tables["bodies"][f"s{last}"].append("A")
    return tables


def rolling_pinion():
    """It runs on a carriage along a fixed rack."""
    tables = example("rack", mesh={"bodies": ["pinion", "ground"]}, guide={"at": "O"})
    return tables | {"bodies": {"ground": ["R"], "rack": ["O"], "pinion": ["O", "A"]}}


def bolt():
    thread = {
        "type": "screw",
        "bodies": ["ground", "bolt"],
        "at": "O",
        "lead": 90,
        "axis": [1, 2, 2],
    }
    return {
        "points": {"O": [0, 0, 0], "H": [20, 0, 0]},
        "bodies": {"ground": [], "bolt": ["O", "H"]},
        "joints": {"thread": thread},
        "drives": [{"joint": "thread", "speed": 2, "from": 0, "to": 5}],
    }


def engine():
    """A slider-crank whose gears turn a cam at half speed."""
    tables = example("cam")
    tables["points"] |= {"C": [60, 0], "A": [75, 0], "S": [60, 70]}
    tables["bodies"] |= {"ground": ["O", "C"], "crank": ["C", "A"], "rod": ["A", "S"], "ram": ["S"]}
    tables["joints"] |= {
        "timing": gear("crank", "cam", "C O", 20, 40),
        "bore": slide("ground", "ram", "S", 0, 1),
    }
    return tables | {"drives": [{"joint": "C", "rpm": 30}]}


PLAIN = {
    **{name: example(name) for name in ("bevel", "geared-five-bar", "rack", "screw-and-belt")},
    "planetary": planetary(20, 20, 2),
    "differential": differential(),
    "worm": worm_drive(hand="left"),
    "crossed belt": example("screw-and-belt", belt={"crossed": True, "radii": [15, 22.5]}),
    "geared crank": geared_crank((20, 30), (20, 40)),
    "rolling pinion": rolling_pinion(),
    "bolt": bolt(),
    "cam": example("cam"),
    "flat cam": example("cam", lobe={"roller": None, "face": [0, 1, 0]}),
    "rocker cam": rocker_cam(),
    "flat rocker cam": rocker_cam(face=[0, -1, 0]),
    "geneva": geneva_at(20, 3),
    "engine": engine(),
}
MACHINES = PLAIN | {"sun and planet": sun_and_planet()}


@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_train_is_solved_in_closed_form_as_newtons_method_solves_it(name, monkeypatch):
    def run():
        return sim3d.simulate(model(PLAIN[name]), 7, stop=5 if name == "bolt" else 401, accel=0.7)

    with monkeypatch.context() as patch:
        patch.delattr(solver, "newton_branch")
        closed = run()
    monkeypatch.setattr(solver, "train_branch", lambda *_: None)
    monkeypatch.setattr("sim3d.kinematics.cycles.MOST_TURNS", 2)
    traced = run()
    for column in closed:
        assert_allclose(closed[column], traced[column], 1e-10, 1e-10, err_msg=column)
    for joint, s in traced.laws.items():
        assert_allclose(closed.laws[joint], s, atol=1e-10)


def test_a_planetary_set_keeps_willis_equation_over_a_million_turns():
    motion = sim3d.simulate(model(planetary(24, 18, 3)), at=[100, 360e6 + 10])
    assert_allclose(motion["carrier.angle"], motion["drive"] * 24 / 84, 1e-14)
    assert_allclose(motion["p1.angle"], motion["drive"] * -24 / 36, 1e-14)


def test_a_differentials_cage_turns_at_the_mean_of_its_axles():
    motion = sim3d.simulate(model(differential()))
    assert_allclose(motion["L.q"] + motion["R.q"], 2 * motion["C.q"], atol=1e-12)
    assert_allclose(np.abs(motion["P.qd"]), 10 * np.pi / 30 * 24 / 18)


def test_a_differential_with_one_drive_is_under_driven():
    tables = differential()
    with pytest.raises(MechanismError, match=r"under-driven.*left, right"):
        sim3d.simulate(model(tables, drives=tables["drives"][:1]))


def test_watts_sun_turns_twice_for_each_turn_of_the_link():
    motion = sim3d.simulate(model(sun_and_planet()), at=[35, 200, 7300])
    assert_allclose(motion["sun.angle"], 2 * motion["drive"] - motion["rod.angle"], atol=1e-10)
    assert_allclose(motion["sun.alpha"], -motion["rod.alpha"], atol=1e-10)


@pytest.mark.parametrize(("hand", "way"), [("right", -1), ("left", 1)])
def test_a_worm_moves_the_teeth_beside_it_as_a_screw_moves_its_nut(hand, way):
    motion = sim3d.simulate(model(worm_drive(hand=hand)), at=0)
    lead, turns_a_second = 2 * np.pi * 2, 0.5
    assert motion["T.vx"][0] * 30 / 20 == pytest.approx(way * lead * turns_a_second)


@pytest.mark.parametrize(("start", "slots"), [(180, 4), (-100, 6), (45, 4), (20, 5)])
def test_a_geneva_wheel_written_anywhere_keeps_a_slot_on_its_pin_or_rests(start, slots):
    mechanism = model(geneva_at(start, slots))
    motion, size = sim3d.simulate(mechanism, 499), mechanism.joints["index"].dimensions(mechanism)
    pin = place(motion, "P") - 80
    inside = np.abs(pin) < size.mouth
    first_slot = complex(*size.slots[0, :2]) * np.exp(1j * motion["wheel.angle"])
    assert inside.mean() == pytest.approx(1 / 2 - 1 / slots, abs=0.01)
    assert_allclose(np.angle((pin / first_slot)[inside] ** slots), 0, atol=1e-10)
    assert_allclose(motion["wheel.omega"][np.abs(pin) > size.mouth + 1e-9], 0, atol=1e-10)
    assert motion.shown("wheel.angle")[-1] == pytest.approx(-360)


def watts_with(*teeth):
    tables = sun_and_planet()
    tables["joints"]["mesh"]["teeth"] = [*teeth]
    return tables


def geared_geneva():
    """Three slots and then gears of 2:3 take 9 turns to come back."""
    tables = geneva_at(180, 3)
    tables["points"]["Q"] = [130, 0]
    tables["bodies"] |= {"ground": ["O1", "O2", "Q"], "table": ["Q"]}
    tables["joints"]["mesh"] = gear("wheel", "table", "O2 Q", 20, 30)
    return tables


@pytest.mark.parametrize(
    ("tables", "turns"),
    [
        (compound((20, 41)), 41),
        (compound((40, 20)), 1),
        (planetary(24, 18, 3), 21),
        (worm_drive(), 15),
        (example("geared-five-bar", mesh={"teeth": [24, 26]}), 13),
        (geared_geneva(), 9),
        (engine(), 2),
        (watts_with(24, 20), 6),
    ],
)
def test_a_cycle_lasts_until_every_body_is_back(tables, turns):
    mechanism = model(tables)
    motion = sim3d.simulate(mechanism, turns)
    back = np.all([np.abs(X - X[0]).max(axis=(1, 2)) < 1e-8 for X in motion.poses.values()], 0)
    assert motion.shown("drive")[-1] == pytest.approx(360 * turns)
    assert np.flatnonzero(back).tolist() == [0, turns]
    assert swing_note(mechanism) is None


def test_a_clock_runs_a_part_of_its_cycle_and_says_so():
    clock = model(compound((8, 60), (8, 64), (10, 30), (8, 32)))
    assert sim3d.simulate(clock).shown("drive")[-1] == pytest.approx(60 * 360)
    assert "repeats only after 720 turns of s0" in swing_note(clock)
    assert sim3d.info(clock)["repeats_after_turns"] == 720
    assert sim3d.simulate(clock, at=720 * 360).shown("s4.angle")[0] == pytest.approx(360)


def test_a_belt_that_never_repeats_runs_until_its_slower_pulley_has_turned_once():
    tables = compound((20, 40))
    belt = {"type": "belt", "bodies": ["s0", "s1"], "centres": ["O0", "O1"]}
    drive = model(tables, joints={"belt": belt | {"radii": [10, "10 * pi"]}})
    assert sim3d.simulate(drive).shown("s1.angle")[-1] == pytest.approx(360)
    assert "does not soon repeat" in swing_note(drive)


def test_a_traced_machine_with_a_long_cycle_runs_a_part_too():
    watts = model(watts_with(97, 89))
    assert "repeats only after 97 turns" in swing_note(watts)
    assert sim3d.simulate(watts).shown("drive")[-1] == pytest.approx(360 * 97 / 89)


def test_a_crank_behind_a_great_reduction_counts_its_turns():
    motion = sim3d.simulate(model(geared_crank(*[(10, 100)] * 4)), at=[0, 360e4 + 90e4])
    assert motion.shown("s4.angle")[1] == pytest.approx(450)
    assert motion.shown("s1.angle")[1] == pytest.approx(-45e4)
    assert abs(motion.shown("rocker.angle")[1]) < 45


@pytest.mark.parametrize("mirror", [{}, {"mirror": "x"}], ids=str)
@pytest.mark.parametrize("name", sorted(MACHINES.keys() - {"differential", "bolt"}))
def test_a_copy_in_another_pose_and_unit_moves_as_its_original(name, mirror, tmp_path, monkeypatch):
    monkeypatch.setattr("sim3d.kinematics.cycles.MOST_TURNS", 1)
    original, drive = model(MACHINES[name]), MACHINES[name]["drives"][0]["joint"]
    sim3d.save(original, tmp_path / "one.toml")
    copy = {"model": str(tmp_path / "one.toml"), "at": 50, "shift": [1, 2, 3], **mirror}
    whole = model(units="cm", copies={"c": copy}, drives=[{"joint": f"c1_{drive}", "rpm": 30}])
    ours, its = sim3d.simulate(whole, at=[0, 33, 230]), sim3d.simulate(original, at=[50, 83, 280])
    flip = [-1 if mirror else 1, 1, 1]
    for point in original.carriers:
        right = its.track(point).p * flip / 10 + [1, 2, 3]
        assert_allclose(ours.track(f"c1_{point}").p, right, atol=1e-9, err_msg=point)


@pytest.mark.parametrize("name", ["cam", "geneva", "worm", "rack", "crossed belt"])
def test_a_transmission_is_the_same_once_saved_or_pickled(name, tmp_path):
    mechanism = model(MACHINES[name])
    sim3d.save(mechanism, tmp_path / "saved.toml")
    motion = sim3d.simulate(mechanism, at=[40, 200])
    for again in (sim3d.load(tmp_path / "saved.toml"), pickle.loads(pickle.dumps(mechanism))):
        assert again.joints == mechanism.joints
    copied = pickle.loads(pickle.dumps(motion))
    assert all(np.array_equal(copied[column], motion[column]) for column in motion)


def test_mirrored_cams_on_one_shaft_keep_their_timing(tmp_path):
    """The copy's own hinge gives way to the shaft's, which points the other way."""
    sim3d.save(model(example("cam")), tmp_path / "valve.toml")
    copy = {"model": str(tmp_path / "valve.toml"), "mirror": "x", "merge": {"cam": "cam"}}
    pair = model(example("cam"), copies={"c": copy | {"shift": [0, 0, 30]}})
    motion = sim3d.simulate(pair, 36)
    assert_allclose(motion["c1_guide.q"], motion["guide.q"][::-1], atol=1e-10)


@pytest.mark.parametrize(("shafts", "teeth"), [(40, [15, 45]), (110, [30, 20]), (120, [20, 40])])
def test_bevels_at_any_angle_roll_without_slip_at_any_scale_and_place(shafts, teeth):
    """The last pair's wheel is a crown gear, whose centre is the apex."""
    angle, (z1, z2) = np.radians(shafts), teeth
    out1, out2 = np.array([0, 0, 1]), np.array([np.sin(angle), 0, np.cos(angle)])
    touch = z2 * out1 + z1 * out2
    places = {"O1": out1 * (touch @ out1), "O2": out2 * (touch @ out2), "A": touch, "B": touch}
    tables = example("bevel", O2={"axis": [*-out2]}, mesh={"teeth": teeth, "axis2": [*-out2]})
    for scale, shift in ((1e-4, 0), (1e3, 0), (1, 1e5)):
        points = {name: (scale * at + shift).tolist() for name, at in places.items()}
        motion = sim3d.simulate(model(tables, points=points), at=0)
        assert abs(motion["A.vy"][0]) > scale
        assert_allclose(motion.track("A").v, motion.track("B").v, atol=1e-9 * scale)
