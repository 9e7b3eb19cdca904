import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from sim3d.kinematics import solver
from sim3d.kinematics.swings import swing_note
from tests import machines
from tests.models import case, four_bar, model, slide


@pytest.fixture(params=["dyads", "newton"])
def rocker(request, monkeypatch):
    if request.param == "newton":
        monkeypatch.setattr(solver, "dyad_branch", lambda *_: None)
    return model(case("triple-rocker"))


def test_dead_points_are_found_to_a_millionth_of_a_degree(rocker):
    assert_allclose(sim3d.info(rocker)["limits"], [-90, 90], atol=1e-8, rtol=0)


def test_a_request_beyond_a_dead_point_names_it(rocker):
    message = "crank cannot reach 100 deg: coupler and rocker line up at 90 deg. Ask for 90 or less"
    with pytest.raises(sim3d.Sim3dError, match=message):
        sim3d.simulate(rocker, stop=100)
    with pytest.raises(sim3d.Sim3dError, match="at -90 deg"):
        sim3d.simulate(rocker, at=[0, -90.00001])


def test_a_sample_on_a_dead_point_is_at_rest(rocker):
    with pytest.warns(sim3d.Sim3dWarning, match="dead point"):
        motion = sim3d.simulate(rocker, at=[90, -90])
    assert_allclose(motion.track("B").p, [[20, 15, 0], [20, -15, 0]], atol=1e-5)
    assert_allclose(motion.track("B").v, 0)
    machines.assert_joints_hold(motion)


def test_it_swings_between_its_limits_and_no_link_bounces(rocker):
    motion = sim3d.simulate(rocker, 4000)
    assert_allclose(motion.shown("drive")[[0, 2000, 4000]], [-90, 90, -90], atol=1e-8)
    machines.assert_joints_hold(motion)
    for value, rate in (("B.x", "B.vx"), ("B.vx", "B.ax"), ("rocker.angle", "rocker.omega")):
        slope = np.gradient(motion[value], motion["t"], edge_order=2)
        assert_allclose(motion[rate], slope, atol=1e-3 * np.abs(slope).max())


def test_a_model_written_at_its_dead_point_moves_away_from_it():
    data = case("triple-rocker")
    data["points"] |= {"A": [0, 30], "B": [20, 15]}
    assert_allclose(sim3d.info(model(data))["limits"], [-180, 0], atol=1e-7)


def test_a_range_makes_a_harmonic_swing():
    motion = sim3d.simulate(
        model(four_bar(100, 30, 90, 70), drives=[{"joint": "O1", "rpm": 30, "from": -20, "to": 60}])
    )
    assert_allclose(motion.shown("drive"), 20 - 40 * np.cos(np.pi * motion["t"]), atol=1e-12)


PISTON = {
    "points": {"O": [0, 0], "A": [0, 30], "S": [40, 0]},
    "bodies": {"ground": ["O"], "crank": ["O", "A"], "rod": ["A", "S"], "piston": ["S"]},
    "joints": {
        "bore": {"type": "prismatic", "bodies": ["ground", "piston"], "at": "S", "axis": [2, 0]}
    },
    "drives": [{"joint": "bore", "speed": 30}],
}


def test_a_driven_piston_stops_at_its_dead_centres():
    engine = model(PISTON)
    assert_allclose(sim3d.info(engine)["limits"], [20 - 40, 80 - 40], atol=1e-9)
    motion = sim3d.simulate(engine)
    assert (motion.unit("drive"), motion["t"][-1]) == ("mm", pytest.approx(4))
    machines.assert_rates_match_differences(engine, 10)


def test_an_endless_slide_asks_for_a_range():
    slide = model(PISTON, points={"S": [0, 0]}, bodies={"ground": [], "piston": ["S"]})
    assert_allclose(sim3d.simulate(slide, at=50)["S.x"], 50)
    with pytest.raises(sim3d.Sim3dError, match="`from` and `to`"):
        sim3d.simulate(slide)


def tangent_bar():
    """An arm drives a slider along a straight guide, to x = 40 tan(angle)."""
    return model(
        points={"O": [0, 0], "S": [0, 40]},
        bodies={"ground": ["O"], "arm": ["O"], "block": ["S"], "slider": ["S"]},
        joints={
            "slot": slide("arm", "block", "S", 0, 1),
            "way": slide("ground", "slider", "S", 1, 0),
        },
        drives=[{"joint": "O", "rpm": 30}],
    )


def test_a_default_swing_stops_short_of_poses_that_run_away():
    mechanism = tangent_bar()
    motion = sim3d.simulate(mechanism)
    assert_allclose(motion["S.x"][[0, 180]], [30, -30])
    assert_allclose(motion["drive"][180], np.arctan(30 / 40))
    assert swing_note(mechanism).endswith("36.87 deg: further on, S runs away.")
    assert_allclose(sim3d.simulate(mechanism, at=85)["S.x"], -40 * np.tan(np.radians(85)))


def test_a_spatial_loop_stays_in_sight_too():
    mechanism = model(case("faults/runaway-slide"))
    motion = sim3d.simulate(mechanism)
    assert np.linalg.norm(motion.track("B").p - mechanism.points["B"], axis=1).max() < 90
    assert np.ptp(motion.shown("drive")) > 90
    machines.assert_joints_hold(motion)


def test_only_a_crank_that_was_meant_to_turn_and_cannot_gets_a_note(rocker):
    assert swing_note(rocker) == (
        "crank cannot turn fully, so it swings from -90 to 90 deg: coupler and rocker line up."
    )
    for mechanism in (model(PISTON), *map(sim3d.load, ["four-bar", "peaucellier", "scotch-yoke"])):
        assert swing_note(mechanism) is None
