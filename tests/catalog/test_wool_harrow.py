import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import sim3d
from sim3d.model.papers import paper_named
from tests import machines
from tests.models import place

DEFAULT = dict(sim3d.load("wool-harrow").parameters)
ENDS = ["O1 O2", "O1 A", "A B", "O2 B", "A C", "B C", "B E", "C D", "E D", "O3 E", "O2 O3"]
BROKEN = {"l6": 270, "l7": 410, "l8": 390, "l9": 280, "l10": 265}
# The crank is longer than the frame, so A passes straight over O2 and the rocker turns fully.
DRAG_LINK = {"l1": 100, "l2": 200, "l3": 250, "l4": 220, "l10": 220}


@st.composite
def harrows(draw):
    lengths = {f"l{i}": DEFAULT[f"l{i}"] * draw(st.floats(0.93, 1.07)) for i in range(1, 12)}
    lengths["l5"] = (lengths["l3"] + lengths["l6"]) * draw(st.floats(0.98, 1))
    try:
        return sim3d.load("wool-harrow", sigma=draw(st.sampled_from([1, -1])), **lengths)
    except sim3d.Sim3dError:
        assume(False)


@given(harrows())
def test_every_link_keeps_its_length(harrow):
    motion = sim3d.simulate(harrow, 72)
    machines.assert_joints_hold(motion)
    for number, ends in enumerate(ENDS, start=1):
        a, b = (place(motion, point) for point in ends.split())
        assert_allclose(abs(a - b), harrow.parameters[f"l{number}"], rtol=1e-9)


@given(harrows(), st.floats(1, 720), st.floats(0, 3))
def test_rates_are_derivatives_while_the_crank_accelerates(harrow, theta2, accel):
    pairs = [
        (f"{a}{k}", f"{b}{k}") for k in "34" for a, b in (("theta", "omega"), ("omega", "alpha"))
    ]
    machines.assert_rates_match_differences(harrow, theta2, pairs, accel=accel)


@pytest.mark.parametrize("sigma", [1, -1])
@pytest.mark.parametrize("changes", [{}, BROKEN, DRAG_LINK])
def test_circles_and_half_angles_agree_without_jumps(changes, sigma):
    motion = sim3d.simulate(sim3d.load("wool-harrow", sigma=sigma, **changes), 720, stop=720)
    A, B, O2 = (place(motion, point) for point in ("A", "B", "O2"))
    for angle, link in (("theta3", B - A), ("theta4", B - O2)):
        assert_allclose(np.exp(1j * motion[angle]), link / abs(link), atol=1e-12)
        assert abs(np.diff(motion[angle])).max() < 0.2
    assert (np.sign(((B - A) / (O2 - A)).imag) == sigma).all()


def test_they_agree_where_the_printed_forms_divide_by_zero():
    # Eq. 7: A is straight above O2. Eq. 34: B = (-120, 0), so theta_4 is 180 degrees.
    flat = np.degrees(np.arccos((250**2 - 200**2 - 120**2) / (2 * 200 * 120)))
    motion = sim3d.simulate(sim3d.load("wool-harrow", **DRAG_LINK), at=[60, -flat, flat])
    assert motion["A.x"][0] == pytest.approx(100)
    assert np.cos(motion["theta4"]).min() == pytest.approx(-1, abs=1e-14)
    assert_allclose(place(motion, "B"), 100 + 220 * np.exp(1j * motion["theta4"]), atol=1e-10)
    assert all(np.isfinite(motion[name]).all() for name in motion)


def test_the_tines_copy_c_and_push_straight_and_steadily():
    motion = sim3d.simulate(sim3d.load("wool-harrow"))
    assert_allclose(motion["harrow.angle"], 0, atol=1e-14)
    assert_allclose(np.diff(place(motion, "T") - place(motion, "C")), 0, atol=1e-10)
    push = slice(90, 271)
    assert_allclose(motion["C.y"][push], 400.5, atol=0.51)
    assert_allclose(motion["C.x"][[90, 180, 270]], [400, 200, 0], atol=1e-9)
    assert motion["C.y"].max() == pytest.approx(200 * np.sqrt(6))
    assert_allclose(motion["C.vx"][120:241], motion["C.vx"][180], rtol=0.05)


def test_wool_moves_only_while_the_tines_are_down_and_a_turn_looks_like_none():
    tufts = [
        prop for prop in paper_named("wool-harrow").scenery(sim3d.load("wool-harrow")) if prop.poses
    ]
    x = np.array([tuft.poses(np.radians([0, 15, 150, 160, 359.999]))[:, 0, 3] for tuft in tufts])
    assert_allclose(x[:, 1], x[:, 0])
    tines = np.diff(sim3d.simulate(sim3d.load("wool-harrow"), at=[150, 160])["T.x"])
    assert np.median(x[:, 3] - x[:, 2]) == pytest.approx(tines[0], rel=0.15)
    assert_allclose(np.sort(x[:, 4]), np.sort(x[:, 0]), atol=0.01)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        # |A O2| = l3 + l4 = 290 mm where cos theta2 = -0.8525, at 148.48 degrees.
        (
            {"l3": 150, "l4": 140, "l5": 400},
            r"theta2 = 148\.5 deg: the coupler \(l3\) and the rocker",
        ),
        ({"l10": 150}, r"theta2 = [\d.]+ deg: the long rod \(l7\) and the second rocker \(l10\)"),
        ({"l9": 100}, r"theta2 = [\d.]+ deg: the harrow \(l8\) and the short rod \(l9\)"),
        ({"l5": 600}, "make no triangle"),
        ({"sigma": 0}, "sigma must be 1 or -1"),
        ({"l2": -1}, "l2 must be more than 0"),
    ],
)
def test_lengths_that_cannot_assemble_name_the_links_and_the_angle(changes, message):
    with pytest.raises(sim3d.Sim3dError, match=message):
        sim3d.load("wool-harrow", **changes)


@pytest.mark.parametrize("changes", [{}, {"sigma": -1}, BROKEN, {"l2": 70}, {"l2": 130}])
def test_parts_fit(changes):
    harrow = sim3d.load("wool-harrow", **changes)
    machines.assert_watertight(harrow)
    machines.assert_clear(harrow)
    machines.assert_pins_stay_in_bores(harrow, 2)


@settings(max_examples=6)
@given(harrows())
def test_parts_clear_each_other_for_lengths_within_seven_percent(harrow):
    machines.assert_clear(harrow, 12)
