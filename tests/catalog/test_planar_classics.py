import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from sim3d.catalog.loading import catalogue
from sim3d.model.papers import PAPERS
from tests import machines
from tests.models import knee, place

CLASSICS = [name for name in catalogue() if name not in PAPERS]
AT_BOTH_ENDS = ("stewart-platform", "delta-robot", "double-wishbone", "swash-plate-pump")
"""Slow to solve, and built at both ends of their ranges in test_spatial_classics.py."""


def cycle(name, steps=360, **parameters):
    return sim3d.simulate(sim3d.load(name, **parameters), steps)


@pytest.mark.parametrize("name", CLASSICS)
def test_every_classic_passes_check_with_parts_that_fit(name):
    mechanism = sim3d.load(name)
    assert sim3d.check(mechanism)["ok"]
    machines.assert_watertight(mechanism)
    if mechanism.planar:
        machines.assert_pins_stay_in_bores(mechanism, 2)


@pytest.mark.parametrize("name", [name for name in CLASSICS if name not in AT_BOTH_ENDS])
def test_every_classic_moves_at_the_ends_of_each_range(name):
    mechanism = sim3d.load(name)
    ranges = {key: each.range for key, each in mechanism.declared.items() if each.range}
    assert ranges
    for parameter, ends in ranges.items():
        for value in ends:
            machines.assert_joints_hold(
                sim3d.simulate(
                    machines.briefly(mechanism.with_parameters(**{parameter: value})), 24
                )
            )


@pytest.mark.parametrize("offset", [35, 0, -70])
def test_four_bar_follows_the_law_of_cosines(offset):
    motion = cycle("four-bar", offset=offset)
    A = 30 * np.exp(1j * (motion["drive"] + np.pi / 3))
    B = knee(A, 100, 100, 75, 1)
    assert_allclose(place(motion, "B"), B, atol=1e-10)
    P = A + 0.7 * (B - A) * np.exp(1j * np.radians(offset))
    assert_allclose(place(motion, "P"), P, atol=1e-10 if offset else 1e-4)


def test_slider_crank_follows_the_piston_equation():
    motion = cycle("slider-crank", offset=10)
    angle = motion["drive"] + np.pi / 3
    piston = 30 * np.cos(angle) + np.sqrt(100**2 - (30 * np.sin(angle) - 10) ** 2)
    assert_allclose(place(motion, "S"), piston + 10j, atol=1e-10)


def test_quick_return_cuts_twice_as_long_as_it_returns():
    assert (cycle("quick-return", 3600)["R.vx"] < 0).mean() == pytest.approx(2 / 3, abs=1e-3)


def test_hoecken_draws_a_line_four_cranks_long_to_a_quarter_percent():
    P = place(sim3d.simulate(sim3d.load("hoecken"), start=-90, stop=90), "P")
    assert np.ptp(P.real) == pytest.approx(100)
    assert np.ptp(P.imag) < 0.25


def test_peaucellier_draws_an_exact_line():
    motion = cycle("peaucellier")
    assert_allclose(motion["P.x"], (110**2 - 45**2) / 80, atol=1e-10)
    assert np.ptp(motion["P.y"]) > 100


def test_jansens_foot_strides_flat_and_lifts_to_return():
    F = place(cycle("jansen"), "F")
    down = F.imag < F.imag.min() + 1
    assert np.ptp(F.real[down]) > 0.6 * np.ptp(F.real)
    assert np.ptp(F.imag) > 20


def test_klanns_foot_takes_one_stride_in_half_a_turn_and_steps_high():
    F = place(cycle("klann"), "F")
    assert abs(F[180] - 100) < 0.2
    assert np.abs(F.imag[180:]).max() < 6
    assert F.imag.max() > 45


def test_stephensons_output_dwells_for_110_degrees():
    dwell = sim3d.simulate(sim3d.load("stephenson"), start=-55, stop=55)
    assert np.ptp(dwell["output.angle"]) < 0.01 * np.ptp(cycle("stephenson")["output.angle"])
