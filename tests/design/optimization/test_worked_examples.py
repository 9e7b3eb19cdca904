"""The four examples of docs/optimize.md."""

import numpy as np
import pytest
from scipy.optimize import brentq

import sim3d
from benchmarks import optimizing


def test_bartons_criterion_gives_his_angle():
    pin = sim3d.load("swinging-pin", phi=40)
    design = sim3d.optimize(pin, "phi", reach="at(rate(rate(epsilon)), 180) = 0")
    assert design.reached
    assert design.values["phi"] == pytest.approx(np.degrees(np.arctan(5**-0.5)), abs=1e-5)


@pytest.mark.parametrize("limit", [10, 20, 30])
def test_pin_trades_swing_against_peak_acceleration(limit):
    def peak(phi):
        k, psi = np.tan(np.radians(phi)), np.linspace(0, np.pi / 2, 20_001)
        under = 1 + (k * np.cos(psi)) ** 2
        return np.max(
            4 * np.pi**2 * k * np.cos(psi) * (under + 2 * (k * np.sin(psi)) ** 2) / under**2
        )

    design = sim3d.optimize(
        sim3d.load("swinging-pin"),
        "phi",
        maximize="range(theta)",
        subject_to=f"max(abs(epsilon)) <= {limit}",
        starts=1,
    )
    steepest = brentq(lambda phi: peak(phi) - limit, 5, 45)
    assert design.after["range(theta)"] == pytest.approx(2 * steepest, abs=1e-4)


@pytest.mark.parametrize(("stroke", "phase"), [(120, 30), (77.7, 312.34), (90, 359.7), (90, 0)])
def test_yoke_gets_the_exact_crank_and_slot_for_a_stroke_and_phase(stroke, phase):
    goals = [f"range(b1) = {stroke}", f"argmax(b1) = {phase}"]
    design = sim3d.optimize(sim3d.load("scotch-yoke"), ["r", "beta"], reach=goals)
    beta = (phase + 90) % 360
    assert design.reached
    assert dict(design.values) == pytest.approx(
        {"r": stroke / 2 * np.sin(np.radians(beta)), "beta": beta}, abs=1e-5
    )


NEARBY = [pytest.param(each, marks=pytest.mark.thorough) for each in (0.899, 0.9001, 0.904)]
"""Each takes the search another way among the kinks, as another processor's rounding would."""


@pytest.mark.parametrize("limit", [0.9, *NEARBY])
def test_harrow_gets_a_straighter_and_steadier_stroke_and_stays_level(limit):
    harrow = sim3d.load("wool-harrow")
    design = sim3d.optimize(
        harrow,
        ["l1", "l2", "l3", "l4", "l6"],
        tie={"l10": "l4", "l9": "l6", "l5": "0.95 * (l3 + l6)"},
        start=90,
        stop=270,
        minimize="range(C.vx)",
        subject_to=[f"range(C.y) <= {limit}", "range(C.x) >= 400"],
        starts=1,
    )
    old, new = (sim3d.simulate(m, 5000, start=90, stop=270) for m in (harrow, design.mechanism))
    assert design.reached
    assert np.ptp(new["T.y"]) < 0.93 * np.ptp(old["T.y"])
    assert np.ptp(new["T.vx"]) < 0.98 * np.ptp(old["T.vx"])
    assert np.ptp(new["T.x"]) > 399.999
    assert np.ptp(sim3d.simulate(design.mechanism)["harrow.angle"]) < 1e-9


@pytest.mark.parametrize(("seed", "anywhere"), [(0, False), (1, True)])
def test_four_bar_is_recovered_from_its_coupler_curve(seed, anywhere):
    hidden, path = optimizing.unknown_case(seed, anywhere)
    place = optimizing.PLACE if anywhere else ()
    four_bar = sim3d.load("four-bar")
    design = sim3d.optimize(four_bar, optimizing.DIMENSIONS, path=path, place=place, starts=8)
    assert design.reached
    assert optimizing.distance(hidden, design.mechanism) < 0.5
