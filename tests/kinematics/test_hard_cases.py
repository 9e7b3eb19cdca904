"""Mechanisms that simulators are known to get wrong, against values from a separate solver."""

import csv
import random
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from tests import machines
from tests.models import CASES, case, four_bar, knee, model, place

NAMES = sorted(path.stem for path in CASES.glob("*.toml"))
VARIATIONS = {
    "as written": (1, (0, 0, 0), "mm"),
    "watch": (2e-5, (0, 0, 0), "m"),
    "crane": (400, (0, 0, 0), "mm"),
    "far away": (1, (3e5, -7e5, 2e5), "mm"),
}


def expected(name):
    with (CASES / f"{name}.csv").open() as file:
        rows = list(csv.DictReader(file))
    return [
        (float(row["drive"]), row["point"], np.array([float(row[k]) for k in "xyz"]))
        for row in rows
    ]


@pytest.mark.parametrize("variation", VARIATIONS)
@pytest.mark.parametrize("name", NAMES)
def test_right_at_any_scale_place_and_order(name, variation):
    scale, shift, units = VARIATIONS[variation]
    data, shuffler = case(name), random.Random(variation)
    points = [
        (p, (scale * np.array([*at, 0][:3]) + shift).tolist()) for p, at in data["points"].items()
    ]
    bodies = [(body, shuffler.sample(on, len(on))) for body, on in data["bodies"].items()]
    points, bodies = (dict(shuffler.sample(each, len(each))) for each in (points, bodies))
    mechanism = model(data, points=points, bodies=bodies, units=units)
    for drive, point, right in expected(name):
        found = sim3d.simulate(mechanism, at=drive).track(point).p[0]
        assert_allclose((found - shift) / scale, right, atol=2e-7)
    machines.assert_joints_hold(sim3d.simulate(mechanism))
    assert sim3d.info(mechanism)["mobility"] == 1


@pytest.mark.parametrize("name", NAMES)
def test_one_sample_equals_that_sample_among_many(name):
    mechanism, target = model(case(name)), 85 if name == "triple-rocker" else 170
    alone, many = (
        sim3d.simulate(mechanism, at=target),
        sim3d.simulate(mechanism, target, stop=target),
    )
    for column in alone:
        assert_allclose(alone[column][0], many[column][-1], 1e-11, 1e-9, err_msg=column)


@pytest.mark.parametrize("at", [-40, 20, 60, 88])
@pytest.mark.parametrize("name", NAMES)
def test_rates_are_derivatives(name, at):
    machines.assert_rates_match_differences(model(case(name)), at)


@pytest.mark.parametrize("lengths", [(100, 50, 120, 80), (100, 50, 125, 75.001), (40, 30, 25, 25)])
@pytest.mark.parametrize("side", [1, -1])
def test_a_four_bar_keeps_either_branch_however_near_the_other(lengths, side):
    frame, _, coupler, rocker = lengths
    motion = sim3d.simulate(model(four_bar(*lengths, angle=30, side=side)), 97, start=-100, stop=55)
    assert_allclose(
        place(motion, "B"), knee(place(motion, "A"), frame, coupler, rocker, side), atol=1e-8
    )


@pytest.mark.parametrize("miss", [1e-3, 1e-5, 1e-7])
def test_a_near_miss_of_a_change_point_is_not_taken_for_one(miss):
    motion = sim3d.simulate(model(four_bar(90, 30, 90, 30 + miss)), 719)
    assert_allclose(place(motion, "B"), knee(place(motion, "A"), 90, 90, 30 + miss, 1), atol=1e-6)


@pytest.mark.parametrize("angle", [90, 0, 180, 33])
def test_parallelogram_stays_open_through_its_flat_pose(angle):
    A = 30 * np.cos(np.radians(angle)), 30 * np.sin(np.radians(angle))
    data = case("parallelogram")
    data["points"] |= {"A": [*A], "B": [A[0] + 90, A[1]]}
    motion = sim3d.simulate(model(data), 2880, start=-360, stop=360)
    assert_allclose(place(motion, "B") - place(motion, "A"), 90, atol=1e-9)
    assert_allclose(motion["rocker.omega"], np.pi, atol=1e-8)
    assert_allclose(motion["rocker.alpha"], 0, atol=1e-6)


def test_a_crossed_parallelogram_stays_crossed_with_the_rates_of_rolling_ellipses():
    crossed = model(four_bar(90, 30, 90, 30, angle=90, side=-1))
    flat = sim3d.simulate(crossed, at=[90, 270])
    assert_allclose(flat["rocker.omega"] / np.pi, [-60 / 120, -120 / 60], atol=1e-9)
    for at in (90, 270):
        machines.assert_rates_match_differences(crossed, at)


def test_an_isosceles_slider_runs_through_the_pivot_without_bouncing():
    motion = sim3d.simulate(model(case("isosceles-slider-crank")), 720)
    angle = motion["drive"] + np.radians(30)
    assert_allclose(motion["S.x"], 80 * np.cos(angle), atol=1e-9)
    assert_allclose(motion["S.vx"], -80 * np.pi * np.sin(angle), atol=1e-7)
    assert_allclose(motion["S.ax"], -80 * np.pi**2 * np.cos(angle), atol=1e-5)


def test_a_kite_takes_two_turns_to_come_round():
    kite = model(four_bar(30, 30, 70, 70))
    assert sim3d.info(kite)["turns_per_cycle"] == 2
    motion = sim3d.simulate(kite)
    assert motion.shown("drive")[-1] == pytest.approx(720)
    assert motion.shown("rocker.angle")[-1] == pytest.approx(360)
    assert abs(place(motion, "B")[180] - place(motion, "B")[0]) > 100
    machines.assert_rates_match_differences(kite, 300)


@pytest.mark.parametrize("name", ["swinging-pin", "swinging-fork", "wool-harrow", "scotch-yoke"])
def test_the_general_solver_agrees_with_each_papers_closed_form(name):
    paper = sim3d.load(name)
    exact, general = (
        sim3d.simulate(m, 50, start=-100, stop=500, accel=0.3)
        for m in (paper, replace(paper, paper=None))
    )
    for column in general:
        scale = max(1, np.abs(exact[column]).max())
        assert_allclose(general[column], exact[column], atol=1e-9 * scale, rtol=0, err_msg=column)
    for body in paper.bodies:
        assert_allclose(general.poses[body], exact.poses[body], atol=1e-9, rtol=0)
