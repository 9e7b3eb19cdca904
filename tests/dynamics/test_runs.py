"""Motion from forces, against published solutions, formulas and conservation laws."""

import csv
from threading import Event

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import simpson

import sim3d
from sim3d.cancellation import CancelledError, cancelled_by
from sim3d.dynamics import integration, runs
from sim3d.progress import watched_by
from tests import machines
from tests.dynamics.free_models import (
    G,
    block,
    changed,
    imbalance,
    push,
    run,
    spring,
    torque,
    wheel,
)
from tests.models import CASES, case, four_bar, model


@pytest.fixture
def in_general(monkeypatch):
    """Without the quick way for one freedom."""
    monkeypatch.setattr(runs, "charts", lambda *_: ())


@pytest.fixture(params=["one freedom", "in general"])
def either_way(request):
    if request.param == "in general":
        request.getfixturevalue("in_general")


@pytest.fixture
def steps_taken(monkeypatch):
    taken = []

    def counting(*arguments):
        history = integration.integrate(*arguments)
        taken.append(len(history.pieces))
        return history

    monkeypatch.setattr(runs, "integrate", counting)
    return taken


def assert_follows_case(name, motion):
    with (CASES / f"dynamics/{name}.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if float(row["t"]) <= motion["t"][-1]]
    assert rows
    for row in rows:
        (k,) = np.flatnonzero(np.isclose(motion["t"], float(row["t"])))
        found, right = motion.track(row["point"]).p[k], [float(row[axis]) for axis in "xyz"]
        assert_allclose(found, right, 0, 1e-7 * motion.mechanism.size)
    machines.assert_joints_hold(motion, 1e-10)
    assert imbalance(motion) < 2e-8


@pytest.mark.parametrize("name", ["pendulum", "double-four-bar", "andrews", "bricard", "governor"])
def test_the_benchmarks_are_met_with_closed_loops_and_no_energy_astray(name):
    assert_follows_case(name, run(changed(name), 60))


def test_the_general_method_too_goes_straight_through_flat_poses(in_general):
    mechanism = changed("double-four-bar", dynamics={"duration": 1, "rpm": {"A0": "-30 / pi"}})
    assert_follows_case("double-four-bar", run(mechanism, 60))


def test_a_long_run_keeps_its_energy_at_every_sample():
    assert imbalance(run(changed("pendulum", dynamics={"duration": 60}), 3000)) < 1e-8


def test_a_pendulum_let_go_from_level_pulls_with_three_times_its_weight():
    motion = run(changed("pendulum", dynamics={"duration": 2}))
    assert_allclose(motion["O.F"], -3 * G * motion["P.y"], atol=1e-7)


def test_the_torque_of_a_drive_does_the_work_that_the_run_counts():
    motion = run(changed("governor", dynamics={"duration": 0.1}), 100)
    work = simpson(motion["torque"] * motion["O.qd"], x=motion["t"])
    assert motion["work_in"][-1] == pytest.approx(work, rel=1e-5)


def test_the_samples_asked_for_change_nothing():
    few, many = (sim3d.simulate(changed("andrews"), steps) for steps in (1, 77))
    assert few["O.q"][-1] == pytest.approx(15.87248508631332, abs=1e-7)
    assert few["O.q"][-1] == pytest.approx(many["O.q"][-1], abs=1e-13)


def test_the_torque_that_a_motion_takes_gives_that_motion_back():
    tables = four_bar(100, 30, 100, 75)
    centres = {"crank": [5, 10], "coupler": [60, 50], "rocker": [100, 40]}
    tables["masses"] = {b: {"mass": 1, "centre": c, "inertia": 2e-3} for b, c in centres.items()}
    driven = run(model(tables, drives=[{"joint": "O1", "rpm": 300}]), 64)
    harmonics = np.fft.rfft(driven["torque"][:-1])[:28] / 32
    harmonics[0] /= 2
    terms = [
        f"{abs(each):.14f} * cos({1800 * k} * t + {np.angle(each, deg=True):.12f})"
        for k, each in enumerate(harmonics)
    ]
    loads, dynamics = [torque(" + ".join(terms), "crank")], {"duration": 0.2, "rpm": {"O1": 300}}
    free = sim3d.simulate(model(tables, drives=[], loads=loads, dynamics=dynamics), 64)
    assert_allclose(free["O1.q"], driven["O1.q"], atol=1e-6)


def test_a_motor_runs_a_wheel_up_exponentially():
    motor = {"type": "motor", "joint": "O", "stall_torque": 2.5, "free_rpm": -300}
    motion, free = run(wheel(8, motor)), 10 * np.pi
    assert_allclose(motion["O.qd"], -free * (1 - np.exp(-motion["t"] * 5 / free)), atol=1e-8)
    assert imbalance(motion) < 1e-9


@pytest.mark.parametrize("name", ["planetary", "screw-and-belt", "cam"])
def test_transmissions_keep_their_laws_and_their_energy(name):
    tables = case(f"transmissions/{name}")
    light = {"mass": 0.5, "centre": [0, 0, 0], "inertia": 1e-3}
    tables |= {"masses": dict.fromkeys(tables["bodies"], light), "gravity": 0}
    joint = tables["drives"][0]["joint"]
    motion = run(model(tables, drives=[], dynamics={"duration": 0.2, "rpm": {joint: 60}}), 10)
    given = sim3d.simulate(model(tables), at=motion.shown(f"{joint}.q"))
    for body, poses in given.poses.items():
        assert_allclose(motion.poses[body], poses, atol=1e-7)
    assert motion[f"{joint}.q"][-1] > 1
    assert imbalance(motion) < 1e-7


def test_friction_takes_the_same_from_each_swing_and_then_holds(either_way):
    """Each half swing is 2 F / k shorter, so from 0.1 it goes to -0.07, 0.04 and -0.01."""
    motion = run(block(2, spring("way", 200, rest=-0.1), friction=3))
    assert motion["way.q"].min() == pytest.approx(-0.17, abs=1e-4)
    still = motion["t"] > 0.3 * np.pi
    assert_allclose(motion["way.q"][still], -0.11, atol=1e-9)
    assert_allclose(motion["way.friction"][still], -2, atol=1e-6)
    assert imbalance(motion) < 1e-7


def test_a_block_breaks_away_when_the_push_passes_its_friction():
    motion = run(block(2, push("4 * t"), friction=3), 40)
    assert_allclose(motion["way.q"], np.maximum(motion["t"] - 0.75, 0) ** 3 / 3, atol=1e-8)


def test_joints_with_friction_share_in_stopping_a_linkage():
    joints = {name: {"friction": 4} for name in ("A0", "A1", "A2")}
    dynamics = {"duration": 1, "rpm": {"A0": "60 / pi"}}
    motion = run(changed("double-four-bar", joints=joints, dynamics=dynamics, gravity=0.1))
    assert_allclose(motion["A0.qd"][-50:], 0, atol=1e-10)
    assert motion["work_lost"][-1] == pytest.approx(12 * motion["A0.q"][-1])
    assert imbalance(motion) < 1e-8


def test_a_dropped_block_bounces_ever_lower_and_comes_to_rest(either_way):
    motion, fall = run(block(1.5, gravity=G, stops=[-1, 1], restitution=0.5), 1500), (2 / G) ** 0.5
    height, t = motion["way.q"] + 1, motion["t"]
    assert height.min() > -1e-9
    assert height[t > fall].max() == pytest.approx(0.25, abs=1e-5)
    assert_allclose(motion["way.qd"][t > 3 * fall], 0, atol=1e-9)
    assert motion["way.stop"][-1] == pytest.approx(2 * G)
    assert motion["work_lost"][-1] == pytest.approx(2 * G)


def test_a_stop_that_is_barely_reached_is_not_missed(either_way):
    motion = run(block(1, gravity=G, speed=(2 * G) ** 0.5, stops=[-9, 0.9999]))
    assert motion["work_lost"][-1] == pytest.approx(2 * G * 1e-4, rel=1e-6)


def test_a_wheel_rattles_between_two_stops():
    motion = run(wheel(1.25, rpm=10, stops=[-15, 30], restitution=1), 5)
    assert_allclose(motion.shown("O.q"), [0, 15, 30, 15, 0, -15], atol=1e-8)


def test_a_block_leaves_its_stop_when_the_load_lifts_it():
    motion = run(block(2, push(f"{2 * G} * t"), gravity=G, stops=[0, 9]), 20)
    assert_allclose(motion["way.q"], G * np.maximum(motion["t"] - 1, 0) ** 3 / 6, atol=1e-7)


@pytest.mark.parametrize(("stiffness", "damping"), [(1e9, 0), (1e8, 1e3), (1e6, 1e6)])
def test_a_stiff_spring_or_damper_takes_few_steps(stiffness, damping, steps_taken, either_way):
    motion = run(block(10, spring("way", stiffness, damping=damping), gravity=G))
    assert motion["way.q"][-1] == pytest.approx(-2 * G / stiffness, abs=1e-7)
    assert steps_taken[0] < 400


@pytest.mark.parametrize(
    ("force", "travel"),
    [
        ("-8 * way.q", lambda t: np.sin(2 * t) / 2),
        ("-2 * S.vx", lambda t: 1 - np.exp(-t)),
        ("8 - 6 * rate(S.vx)", lambda t: t + t**2 / 2),
    ],
)
def test_a_load_may_use_any_column(force, travel):
    motion = run(block(0.5, push(force), speed=1), 10)
    assert_allclose(motion["way.q"], travel(motion["t"]), atol=1e-8)


def test_a_load_counts_whole_turns(either_way):
    motion = run(wheel(1, torque("-0.5 * wheel.angle * pi / 180"), rpm="120 / pi"), 10)
    assert_allclose(motion["O.q"], 4 * np.sin(motion["t"]), atol=1e-7)


def test_a_thin_rod_between_balls_needs_no_inertia_about_its_axis():
    masses = {"rod": {"mass": 1, "centre": [-1, 0], "inertia": 0}}
    joints, dynamics = {"O": {"type": "spherical"}}, {"duration": 2.3678419476 / 4}
    motion = run(changed("pendulum", masses=masses, joints=joints, dynamics=dynamics), 4)
    assert_allclose(motion.track("P").p[-1], [0, -1, 0], atol=1e-8)


def test_a_drive_feels_the_friction_of_a_given_motion():
    tables = wheel(1, friction=0.3).to_dict()
    del tables["dynamics"]
    assert_allclose(run(model(tables, drives=[{"joint": "O", "rpm": -5}]), 4)["torque"], -0.3)


def test_a_copy_keeps_its_stops_and_its_motor(tmp_path):
    motor = {"type": "motor", "joint": "O", "stall_torque": 9, "free_rpm": 60}
    file = sim3d.save(wheel(1, motor, stops=[-10, 40]), tmp_path / "wheel.toml")
    copies = {"left": {"model": str(file), "mirror": "x"}}
    motion = run(model(units="m", copies=copies, dynamics={"duration": 1}), 4)
    (angle,) = (name for name in motion if name.endswith("wheel.angle"))
    assert motion.shown(angle)[-1] == pytest.approx(-40)


def test_a_run_reports_progress_and_can_be_cancelled():
    wish, labels = Event(), []

    def watcher(stages):
        labels.extend(each.label for each in stages)
        if "Following the motion" in labels:
            wish.set()

    with cancelled_by(wish), watched_by(watcher), pytest.raises(CancelledError):
        sim3d.simulate(changed("pendulum"))


def geared_up():
    return changed("double-four-bar", dynamics={"duration": 1, "rpm": {"A0": 10, "A2": 20}})


def driven_into_a_stop():
    return model(wheel(1, rpm=60, stops=[-9, 90]).to_dict(), drives=[{"joint": "O", "rpm": 60}])


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: wheel(1, inertia=0), "t = 0 s wheel can move with no inertia"),
        (geared_up, "t = 0 s .* do not allow the speeds given to A0 and A2"),
        (lambda: wheel(1, stops=[10, 20]), "t = 0 s O is at 0 deg, beyond its stop at 10 deg"),
        (driven_into_a_stop, "t = 0.25 s a drive forces O through its stop at 90 deg"),
        (lambda: wheel(2, torque("O.qd^2 / 2"), rpm="30 / pi"), "blows up at t = 1 s: .* wheel"),
        (lambda: wheel(1e6, spring("O", 50), rpm=90), "wheel moves fastest.* limit is 200,000"),
        (lambda: wheel(2, torque("sqrt(1 - t)")), r"at t = 1[.\d]* s, 'sqrt"),
        (lambda: wheel(1, stops=[20, 10]), "first stop must be lower"),
        (lambda: wheel(1, restitution=0.5), "Give `stops` too"),
        (lambda: wheel(1, friction="2 mm"), "torque"),
        (lambda: wheel(1, type="spherical", friction=1), "only a hinge or a slide"),
        (lambda: changed("pendulum", dynamics={"duration": 1, "speed": {"O": 1}}), "O is no slide"),
        (lambda: changed("pendulum", dynamics={"duration": 0}), "more than 0"),
        (lambda: model(four_bar(9, 3, 9, 7), drives=[]), r"\[\[drives\]\].*\[dynamics\]"),
    ],
)
def test_what_cannot_run_is_refused_by_name_and_time(make, words):
    with pytest.raises(sim3d.Sim3dError, match=words):
        sim3d.simulate(make())


def test_too_few_drives_are_told_of_both_ways_out():
    tables = case("dynamics/governor")
    del tables["dynamics"]
    with pytest.raises(sim3d.Sim3dError, match=r"Add a drive.*\[dynamics\]"):
        sim3d.simulate(model(tables))


def test_a_time_outside_the_run_is_refused():
    with pytest.raises(sim3d.Sim3dError, match="runs from 0 to 1 s"):
        sim3d.simulate(wheel(1), at=2)
