import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import sim3d
from sim3d.catalog.swinging_pin.kinematics import M_XYZ, epsilon_curvature, optimum
from tests import machines

PSI = np.linspace(0, 2 * np.pi, 361)
inclinations = st.floats(0.5, 80)


def test_optimum_is_bartons_angle():
    assert optimum() == pytest.approx(math.atan(1 / math.sqrt(5)), abs=1e-10)
    assert sim3d.load("swinging-pin").parameters["phi"] == pytest.approx(
        24.0948425521107, abs=1e-10
    )


def test_optimum_gives_bartons_velocity_and_acceleration():
    motion = sim3d.simulate(sim3d.load("swinging-pin"))
    cos, sin, root5 = np.cos(PSI), np.sin(PSI), math.sqrt(5)
    assert_allclose(motion["omega"], -2 * np.pi * root5 * sin / (5 + cos**2), atol=1e-12)  # Eq. 19
    eq_18 = 4 * np.pi**2 * root5 * cos * (cos**2 - 7) / (25 + 10 * cos**2 + cos**4)
    assert_allclose(motion["epsilon"], eq_18, atol=1e-12)
    assert motion["omega"][90] == pytest.approx(-2.80992589241629, abs=1e-12)
    assert motion["epsilon"][180] == pytest.approx(14.7127375679113, abs=1e-12)


@given(st.floats(5, 60), st.floats(0, 1))
def test_equation_13_is_the_second_difference_of_epsilon(phi, tau):
    step = 1e-4
    at = 360 * (tau + step * np.arange(-1, 2))
    epsilon = sim3d.simulate(sim3d.load("swinging-pin", phi=phi), at=at)["epsilon"]
    difference = np.diff(epsilon, 2)[0] / step**2
    assert epsilon_curvature(math.radians(phi), tau) == pytest.approx(difference, 1e-4, 0.05)


@given(inclinations)
def test_crossbeam_rides_on_the_nose_with_its_pins_level(phi):
    M = M_XYZ(math.radians(phi), PSI)
    nose = Rotation.from_euler("zx", np.column_stack([0 * PSI - math.radians(phi), -PSI]))
    assert_allclose(M[:, 0], nose.apply([1, 0, 0]), atol=1e-14)
    assert_allclose(M[:, 1, 2], 0)
    assert_allclose(np.cross(M[:, 0], M[:, 1]), M[:, 2], atol=1e-14)
    assert_allclose(np.linalg.det(M), 1)


def test_bodies_are_posed_in_the_papers_sense():
    motion = sim3d.simulate(sim3d.load("swinging-pin", phi=30))
    R = {body: poses[:, :3, :3] for body, poses in motion.poses.items()}
    turn = Rotation.from_euler
    assert_allclose(R["tenon"], turn("x", -PSI[:, None]).as_matrix(), atol=1e-14)
    assert_allclose(R["stirrup"], turn("z", -motion["theta"][:, None]).as_matrix(), atol=1e-14)
    assert_allclose(R["crossbeam"], M_XYZ(math.radians(30), PSI).transpose(0, 2, 1), atol=1e-14)
    machines.assert_joints_hold(motion, 1e-13)


@given(inclinations, st.floats(0, 720), st.floats(1, 3000), st.sampled_from([1, -1]))
def test_rates_are_derivatives_at_any_speed(phi, psi, rpm, sense):
    pin = sim3d.load("swinging-pin", phi=phi, rpm=sense * rpm)
    machines.assert_rates_match_differences(pin, psi, [("theta", "omega"), ("omega", "epsilon")])


@pytest.mark.parametrize("phi", [1, 5, 15, 24, 35, 45, 50])
def test_parts_are_watertight_and_clear_each_other(phi):
    pin = sim3d.load("swinging-pin", phi=phi)
    machines.assert_watertight(pin)
    machines.assert_clear(pin)


@pytest.mark.parametrize("phi", [5, 45])
def test_every_pin_stays_in_its_bore_with_room_to_run(phi):
    pin = sim3d.load("swinging-pin", phi=phi)
    machines.assert_pins_stay_in_bores(pin)
    machines.assert_no_vertex_inside(pin, at=37)


def test_a_steep_nose_has_numbers_but_no_parts():
    steep = sim3d.load("swinging-pin", phi=80)
    assert sim3d.simulate(steep)["theta"].max() == pytest.approx(math.radians(80))
    with pytest.raises(sim3d.Sim3dError, match="built for phi from 1 to 50 deg, not 80"):
        sim3d.build_parts(steep)


@pytest.mark.parametrize("phi", [0, 90, -5, math.nan, "thirty"])
def test_phi_outside_a_right_angle_is_refused(phi):
    with pytest.raises(sim3d.Sim3dError, match="phi must"):
        sim3d.load("swinging-pin", phi=phi)
