import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from tests.machines import assert_clear, assert_joints_hold, assert_watertight

NAMES = ["hooke-joint", "bennett", "sarrus", "rssr"]
NAMES += ["double-wishbone", "delta-robot", "stewart-platform", "swash-plate-pump"]


def ranges(name):
    declared = sim3d.load(name).declared
    return {key: each.range for key, each in declared.items() if each.range}


@pytest.mark.parametrize("angle", [5, 30, 50])
def test_hooke_joint_output_speed_follows_the_cardan_formula(angle):
    motion = sim3d.simulate(sim3d.load("hooke-joint", angle=angle), 72)
    beta, turned = np.radians(angle), motion["IN.q"]
    ratio = np.cos(beta) / (1 - (np.sin(beta) * np.cos(turned)) ** 2)
    assert_allclose(motion["OUT.qd"] / motion["IN.qd"], ratio, rtol=1e-9)


@pytest.mark.parametrize(("alpha", "beta"), [(40, 90), (25, 110), (50, 70)])
def test_bennett_half_angle_tangents_have_a_constant_product(alpha, beta):
    motion = sim3d.simulate(sim3d.load("bennett", alpha=alpha, beta=beta), 72)
    assert_joints_hold(motion)
    product = np.sin(np.radians(beta + alpha) / 2) / np.sin(np.radians(beta - alpha) / 2)
    a, b = (np.pi / 2 + motion["A.q"]) / 2, np.arctan(product) + motion["B.q"] / 2
    assert_allclose(np.sin(a) * np.sin(b), product * np.cos(a) * np.cos(b), atol=1e-8)
    assert np.ptp(motion["A.q"]) == pytest.approx(2 * np.pi)


@pytest.mark.parametrize("spread", [90, 135])
def test_sarrus_platform_rises_on_a_straight_line_without_turning(spread):
    motion = sim3d.simulate(sim3d.load("sarrus", spread=spread, leg=50), 36)
    assert_allclose(np.ptp(motion.track("P").p[:, :2], axis=0), 0, atol=1e-8)
    assert_allclose(motion.poses["platform"][:, :3, :3] - np.eye(3), 0, atol=1e-10)
    assert_allclose(motion["P.z"], 100 * np.sin(np.pi / 4 + motion["drive"]), rtol=1e-9)
    assert np.ptp(motion["P.z"]) > 50


@pytest.mark.parametrize("skew", [0, 40])
def test_rssr_rocker_is_where_its_circle_meets_the_rods_sphere(skew):
    crank, rocker, distance = 22, 50, 100
    mechanism = sim3d.load("rssr", crank=crank, rocker=rocker, distance=distance, skew=skew)
    motion = sim3d.simulate(mechanism, 72)
    q, rod = motion["A.q"], np.hypot(distance, rocker / 2 - crank)
    x, y, z = crank * np.sin(q) - distance, 0, crank * np.cos(q) + rocker / 2
    across = x * np.cos(np.radians(skew)) + y * np.sin(np.radians(skew))
    reach = (x**2 + z**2 + rocker**2 - rod**2) / (2 * rocker)
    swing = np.arctan2(across, z) + np.arccos(reach / np.hypot(across, z))
    assert_allclose(motion["D.q"], swing, atol=1e-9)


def test_a_double_wishbone_gains_negative_camber_as_its_wheel_rises():
    motion = sim3d.simulate(sim3d.load("double-wishbone"), 48)
    rise, camber = motion.shown("bump"), motion.shown("camber")
    assert rise.max() > 60
    assert camber[np.argmax(rise)] < -1
    # From ahead it is a four-bar, whose upright turns about where the wishbones' lines meet.
    (a, b), (c, d) = (
        [complex(*motion.mechanism.points[p][1:]) for p in arm]
        for arm in (("LF", "LBJ"), ("UF", "UBJ"))
    )
    centre = a + (b - a) * ((c - a) / (d - c)).imag / ((b - a) / (d - c)).imag
    level = sim3d.simulate(motion.mechanism, at=[-0.01, 0.01])
    gain = np.radians(np.diff(level.shown("camber"))) / np.diff(level.shown("bump"))
    assert gain == pytest.approx(-1 / (780 - centre.real), 0.05)


def test_a_delta_robots_platform_never_turns_and_its_motors_follow_the_closed_form():
    motion = sim3d.simulate(sim3d.load("delta-robot", base=170, arm=260, drop=560), 24)
    assert_allclose(motion.poses["platform"][:, :3, :3] - np.eye(3), 0, atol=1e-9)
    x, y, z = (motion.track("tool").p + np.array([0, 0, 70])).T
    for k in range(3):
        plan = (x + 1j * y) * np.exp(-2j * np.pi * k / 3) + 75 - 170
        rod = np.hypot(170 + 260 - 75, 560)
        reach = (abs(plan) ** 2 + z**2 + 260**2 - rod**2) / (2 * 260)
        lowered = np.arctan2(-z, plan.real) - np.arccos(reach / np.hypot(plan.real, z))
        assert_allclose(motion[f"M{k + 1}.q"], lowered, atol=1e-8)


def test_a_stewart_platform_with_equal_legs_only_heaves():
    motion = sim3d.simulate(sim3d.load("stewart-platform", lag=0, base=300, top=210), 24)
    plan = abs(300 * np.exp(1j * np.radians(12)) - 210 * np.exp(1j * np.radians(48)))
    assert_allclose(motion["P1.z"], np.sqrt(motion["leg1.length"] ** 2 - plan**2), rtol=1e-9)
    assert_allclose(motion.poses["platform"][:, :3, :3] - np.eye(3), 0, atol=1e-9)
    assert np.ptp(motion["C.z"]) > 70


@pytest.mark.parametrize("tilt", [5, 25])
def test_a_swash_plates_pistons_are_harmonic_with_a_stroke_set_by_its_tilt(tilt):
    motion = sim3d.simulate(sim3d.load("swash-plate-pump", radius=40, tilt=tilt), 28)
    for k in range(7):
        harmonic = 40 * np.tan(np.radians(tilt)) * np.cos(motion["O.q"] - 2 * np.pi * k / 7)
        assert_allclose(motion[f"P{k + 1}.x"], harmonic, atol=1e-8)


@pytest.mark.parametrize("end", [0, 1], ids=["least", "most"])
@pytest.mark.parametrize("name", NAMES)
def test_parts_clear_each_other_across_the_parameter_ranges(name, end):
    values = {key: span[end] for key, span in ranges(name).items()}
    mechanism = sim3d.load(name, **values)
    assert_watertight(mechanism)
    assert_clear(mechanism, steps=13)
