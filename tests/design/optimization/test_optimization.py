import numpy as np
import pytest

import sim3d
from sim3d.design.optimization.curves import Target
from sim3d.errors import MechanismError


def arc(radius, degrees, count=200):
    angles = np.radians(np.linspace(0, degrees, count))
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


def test_a_crank_that_would_not_turn_never_wins():
    four_bar = sim3d.load("four-bar")
    design = sim3d.optimize(four_bar, {"crank": (15, 120)}, maximize="crank", starts=1)
    # Grashof: crank + 100 may not exceed 100 + 75.
    assert 74 < design.values["crank"] <= 75 + 1e-6
    assert np.ptp(sim3d.simulate(design.mechanism)["drive"]) >= 2 * np.pi - 1e-9


def test_ranges_in_which_nothing_turns_are_reported():
    with pytest.raises(MechanismError, match="assembles and turns fully"):
        sim3d.optimize(sim3d.load("four-bar"), {"crank": (80, 90)}, maximize="crank", starts=1)


def test_the_nearest_design_keeps_the_constraint_and_misses_the_goal():
    design = sim3d.optimize(
        sim3d.load("scotch-yoke"),
        "r",
        reach="range(b1) = 200",
        subject_to="max(b1_ddot) <= 3000",
        starts=1,
    )
    assert design.unmet == ("range(b1) = 200",)
    assert design.after["range(b1)"] == pytest.approx(2 * 3000 / (2 * np.pi) ** 2)


def test_an_impossible_constraint_is_reported():
    yoke = sim3d.load("scotch-yoke")
    design = sim3d.optimize(yoke, "r", maximize="r", subject_to="range(b1) <= 1", starts=1)
    assert design.unmet == ("range(b1) <= 1",)
    assert design.values["r"] == pytest.approx(10)


def test_the_same_seed_gives_the_same_design_and_progress_ends_full():
    calls = []
    yoke, goal = sim3d.load("scotch-yoke"), {"reach": "argmax(b1) = 20", "seed": 3, "starts": 2}
    first = sim3d.optimize(yoke, ["r", "beta"], **goal, progress=lambda *call: calls.append(call))
    assert first.values == sim3d.optimize(yoke, ["r", "beta"], **goal).values
    assert calls == sorted(calls)
    assert calls[-1][0] == calls[-1][1]


def test_a_goal_may_name_a_force():
    wanted = sim3d.with_forces(sim3d.simulate(sim3d.load("scotch-yoke", r=42), 20_000))["torque"]
    goal = f"max(torque) = {wanted.max()}"
    design = sim3d.optimize(sim3d.load("scotch-yoke"), {"r": (39, 44)}, reach=goal, starts=1)
    assert design.values["r"] == pytest.approx(42, abs=1e-3)


def test_concentric_circles_are_their_gap_apart_in_either_sense():
    misses = Target.through(arc(50, 360)).misses(arc(51, -360), both_ways=True)
    assert np.linalg.norm(misses) == pytest.approx(1 / 100, rel=0.01)


def test_covering_half_of_a_closed_path_does_not_count():
    assert np.linalg.norm(Target.through(arc(50, 360)).misses(arc(50, 180), both_ways=True)) > 0.1


def test_an_open_path_leaves_the_return_free():
    four_bar = sim3d.load("four-bar")
    design = sim3d.optimize(four_bar, "crank", path=arc(37, 100), point="A", starts=1)
    assert design.reached
    assert design.values["crank"] == pytest.approx(37, abs=0.01)
