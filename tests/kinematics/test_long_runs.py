"""A long run takes short cuts. It must agree with the same samples solved few at a time."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from sim3d.kinematics.constraints import Constraints
from sim3d.kinematics.continuation import Continuation, Trace
from sim3d.kinematics.drive_schedule import drive_schedule
from sim3d.kinematics.newton import States, drive_table, satisfied
from sim3d.kinematics.newton_branch import node_at
from sim3d.kinematics.traced_curve import TracedCurve
from sim3d.model.arrays import Coordinate
from tests.models import case, model, whitworth


def assert_same_as_a_few(mechanism, angles, tolerance):
    some = slice(None, None, len(angles) // 40)
    many, few = (sim3d.simulate(mechanism, at=at, accel=0.3) for at in (angles, angles[some]))
    for name in few:
        scale = max(np.abs(few[name]).max(), 1)
        assert_allclose(many[name][some], few[name], 0, tolerance * scale, err_msg=name)


def shuffled(low, high, count):
    return np.random.default_rng(0).uniform(low, high, count)


@pytest.mark.parametrize("name", ["jansen", "slider-crank", "whitworth"])
def test_dyads_in_batches_agree_with_a_few_samples(name):
    mechanism = model(whitworth()) if name == "whitworth" else sim3d.load(name)
    assert_same_as_a_few(mechanism, shuffled(0, 720, 24_001), 1e-13)


@pytest.mark.parametrize("name", ["triad", "spherical-four-bar"])
def test_dense_samples_agree_with_newtons_method(name):
    assert_same_as_a_few(model(case(name)), shuffled(0, 720, 3000), 1e-10)


def test_dense_samples_keep_a_parallelogram_open():
    motion = sim3d.simulate(model(case("parallelogram")), 4000)
    assert_allclose(motion["coupler.angle"], 0, atol=1e-10)
    assert_allclose(motion["coupler.alpha"], 0, atol=1e-6)


def test_links_of_a_long_run_survive_pickling():
    motion = sim3d.simulate(sim3d.load("four-bar"), 24_000)
    rocker = pickle.loads(pickle.dumps(motion.bodies["rocker"]))
    assert_allclose(rocker.spin, motion["rocker.omega"])


@pytest.fixture(scope="module")
def curve():
    mechanism = model(case("triad"))
    system = Constraints(mechanism)
    continuation = Continuation(system, drive_schedule(mechanism).in_units)
    trace = Trace([node_at(continuation, system.written(), 0)])
    continuation.follow(trace, 1, 0.5)
    return TracedCurve(continuation, trace.nodes)


@pytest.mark.parametrize("part", ["poses", "rates", "accelerations"])
def test_a_sample_that_is_slightly_off_fails_the_check(curve, part):
    samples = Coordinate.steady(np.linspace(0.1, 0.4, 3), 2)
    states = curve.newton(samples)
    off = States(curve.system, states.numbers.copy())
    (off.poses.p if part == "poses" else getattr(off, part))[1, -1] += 1e-10
    assert satisfied(off, drive_table(curve.system, [samples])).tolist() == [True, False, True]


def test_a_kink_within_a_step_is_not_smoothed_over(curve):
    def kinked(value):
        past = np.maximum(value.q - 0.2345, 0)
        return [value.through(value.q + past**2 / 100, 1 + past / 50, (past > 0) / 50)]

    curve = replace(curve, continuation=replace(curve.continuation, drives=kinked))
    samples = Coordinate.steady(np.linspace(0, 0.4, 500))
    alpha = curve.solve(samples).bodies["crank"].alpha[:, 2]
    assert_allclose(alpha, kinked(samples)[0].qdd, atol=1e-11)
