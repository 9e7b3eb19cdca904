"""What each of the catalogue's gears, screws, belts and cams is known for."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from tests.models import knee, place


def cycle(name, steps=72, **parameters):
    return sim3d.simulate(sim3d.load(name, **parameters), steps)


def test_two_gears_turn_in_the_inverse_ratio_of_their_teeth():
    motion = cycle("gear-pair", pinion_teeth=21, wheel_teeth=49)
    assert_allclose(motion["wheel.angle"], -3 / 7 * motion["drive"], atol=1e-10)
    assert motion.shown("drive")[-1] == pytest.approx(7 * 360)


def test_the_ratios_of_a_compound_train_multiply():
    motion = cycle("compound-train")
    assert_allclose(motion["output.angle"], motion["drive"] / (2 * 3), atol=1e-10)


@pytest.mark.parametrize("thirds", [6, 9])
def test_a_planetary_set_obeys_willis(thirds):
    motion, sun = cycle("planetary", sun_thirds=thirds), 3 * thirds
    carrier = motion["carrier.angle"]
    assert_allclose(sun * (motion["drive"] - carrier), (sun + 36) * carrier, atol=1e-9)


@pytest.mark.parametrize("bend", [0, 0.5, -1])
def test_the_cage_of_a_differential_turns_at_the_mean_of_its_half_shafts(bend):
    motion = cycle("differential", 12, bend=bend)
    cage = motion["C.qd"]
    assert_allclose(np.abs(cage), motion["I.qd"] / 3, atol=1e-10)
    assert_allclose(motion["L.qd"], (1 + bend) * cage, atol=1e-10)
    assert_allclose(motion["R.qd"], (1 - bend) * cage, atol=1e-10)


@pytest.mark.parametrize("starts", [1, 3])
def test_a_worm_moves_its_wheel_a_tooth_for_each_start(starts):
    motion = cycle("worm-drive", starts=starts)
    assert_allclose(np.abs(motion["O2.q"]), starts / 24 * motion["drive"], atol=1e-10)


def test_a_rack_moves_as_far_as_the_pitch_circle_rolls():
    motion = cycle("rack-and-pinion")
    assert_allclose(motion["R.x"], 24 * motion["pinion.angle"], atol=1e-10)
    assert np.ptp(motion["R.x"]) == pytest.approx(24 * np.radians(200))


def test_a_jack_rises_by_its_lead_in_each_turn():
    motion = cycle("screw-jack")
    assert_allclose(motion["N.z"], 8 * motion.shown("drive") / 360, atol=1e-10)
    assert np.ptp(motion["N.z"]) == pytest.approx(7 * 8)


def test_the_rims_of_two_pulleys_move_together():
    motion = cycle("belt-drive", small=20, large=70)
    assert_allclose(70 * motion["driven.angle"], 20 * motion["driver.angle"], atol=1e-9)


def test_a_cam_lifts_its_valve_harmonically_and_then_leaves_it_shut():
    motion = cycle("cam-and-valve")
    angle = motion.shown("drive")
    lift = np.where(angle < 160, 5.5 * (1 - np.cos(np.pi * angle / 80)), 0)
    assert_allclose(motion["V.y"], -100 - lift, atol=1e-10)


@pytest.mark.parametrize("slots", [4, 6])
def test_a_geneva_wheel_rests_for_more_than_half_of_each_turn(slots):
    motion = cycle("geneva", 720 * slots, slots=slots)
    assert motion.shown("wheel.angle")[720] == pytest.approx(-360 / slots)
    resting = np.abs(motion["wheel.omega"]) < 1e-9
    assert resting.mean() == pytest.approx(1 / 2 + 1 / slots, abs=0.003)


def test_a_geared_five_bar_closes_its_path_in_two_turns():
    motion = cycle("geared-five-bar")
    A = 12j * np.exp(1j * motion["drive"])
    B = 60 + 25 * np.exp(1j * (np.pi / 3 - motion["drive"] / 2))
    assert_allclose(place(motion, "P"), knee(A, B, 78, 78, 1), atol=1e-9)
    assert motion.shown("drive")[-1] == pytest.approx(720)


def test_a_four_stroke_engine_opens_each_valve_once_in_two_turns():
    motion = cycle("four-stroke-engine")
    for cam in ("cam1", "cam2"):
        assert_allclose(np.abs(motion[f"{cam}.angle"]), motion["drive"] / 2, atol=1e-10)
    for valve, stroke, sense in (("inlet.q", 0, -1), ("exhaust.q", 3, 1)):
        widest = np.argmax(motion[valve])
        assert motion[valve][widest] == pytest.approx(7)
        assert motion.shown("drive")[widest] // 180 == stroke
        assert sense * motion["S.vy"][widest] > 0
    firing = np.abs(motion.shown("drive") - 360) <= 90
    assert_allclose((motion["inlet.q"] + motion["exhaust.q"])[firing], 0, atol=1e-10)
