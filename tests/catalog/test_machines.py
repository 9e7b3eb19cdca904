"""The property that each planar machine of the catalogue is known for."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from sim3d.catalog.kinds import KINDS
from sim3d.catalog.loading import built_in
from tests.models import place


def cycle(name, steps=360, **parameters):
    return sim3d.simulate(sim3d.load(name, **parameters), steps)


def harmonics(values):
    """Over one turn, as the coefficients of exp(i k angle)."""
    return np.fft.fft(values[:-1]) / (len(values) - 1)


def test_every_model_is_of_one_kind(cli):
    listed = [name for names in KINDS.values() for name in names]
    assert sorted(listed) == sorted(built_in())
    rows = cli("list").out.splitlines()
    assert [row.split()[0] for row in rows] == listed
    assert rows[0].endswith("[Papers]")


def test_an_inline_four_shakes_only_at_twice_its_speed():
    motion, ratio = cycle("inline-four"), 43 / 143
    shaking = np.abs(2 * harmonics(sum(motion[f"P{k}.ay"] for k in range(1, 5))))
    primary = 43 * motion["O.qd"][0] ** 2
    assert shaking[1] < 1e-9 * primary
    assert shaking[2] == pytest.approx(
        4 * primary * (ratio + ratio**3 / 4 + 15 * ratio**5 / 128), 1e-4
    )


@pytest.mark.parametrize("vee", [90, 60])
def test_a_v_twins_primary_shaking_turns_with_the_crank_only_at_a_right_angle(vee):
    motion = cycle("v-twin", vee=vee)
    forward, backward = np.abs(harmonics(place(motion, "L") + place(motion, "R"))[[1, -1]])
    assert forward == pytest.approx(40)
    assert backward == pytest.approx(40 * np.cos(np.radians(vee)), abs=1e-9)


def test_only_a_radial_engines_master_piston_moves_as_on_a_plain_crank():
    motion = cycle("radial-engine", 3600)
    strokes = [np.ptp(motion[f"bore{k}.q"]) for k in range(1, 6)]
    assert strokes[0] == pytest.approx(120)
    assert_allclose(strokes[1:], strokes[:0:-1], atol=1e-3)
    assert all(0.01 < abs(stroke - 120) < 3 for stroke in strokes[1:])


def test_an_excavators_boom_follows_the_law_of_cosines():
    motion = cycle("excavator")
    foot, base, eye = (place(motion, point)[0] for point in ("foot", "lift_foot", "lift_eye"))
    a, b = abs(base - foot), abs(eye - foot)
    between = np.arccos((a**2 + b**2 - motion["lift.length"] ** 2) / (2 * a * b))
    assert_allclose(motion["boom.angle"], between - between[0], atol=1e-10)


def test_steering_nearly_meets_ackermanns_condition():
    """cot(outer) - cot(inner) is the track over the wheelbase, for a car of ordinary length."""
    motion = cycle("steering")
    left, right = motion["left.angle"], motion["right.angle"]
    turning = left > np.radians(15)
    assert turning.any()
    assert (left[turning] > right[turning]).all()
    wheelbase = 2 * 620 / (1 / np.tan(right[turning]) - 1 / np.tan(left[turning]))
    assert 2000 < wheelbase.min() < wheelbase.max() < 3500


def test_a_walker_always_has_a_foot_down_at_each_end():
    motion = cycle("walker")
    for end in ("left", "right"):
        feet = np.array([motion[f"{end}{k}_F.y"] for k in (1, 2, 3)])
        assert np.ptp(feet.min(axis=0)) < 0.03 * np.ptp(feet)


def test_a_valve_gears_lead_is_the_same_in_every_gear_and_its_travel_is_not():
    motions = [cycle("valve-gear", gear=gear) for gear in (8, 4, 0.5, -8)]
    assert np.ptp([motion["V.x"][0] for motion in motions]) < 1e-7
    assert np.ptp([motion["V.x"][180] for motion in motions]) < 0.02 * np.ptp(motions[0]["V.x"])
    full, half, mid, _ = (np.ptp(motion["V.x"]) for motion in motions)
    assert full > 1.2 * half > 1.2 * mid
    ahead, *_, astern = (motion["V.x"][90] - motion["V.x"][270] for motion in motions)
    assert ahead * astern < 0


def test_a_scissor_lifts_deck_stays_level_at_twice_one_stages_height():
    motion = cycle("scissor-lift")
    assert_allclose(motion["deck.angle"], 0, atol=1e-10)
    assert_allclose(motion["A2.y"], 2 * np.sqrt(1600**2 - motion["B0.x"] ** 2), atol=1e-7)
