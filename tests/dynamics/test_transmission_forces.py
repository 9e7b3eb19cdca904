"""Teeth, belts and pins push along their lines of action, and bearings carry the rest."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from tests.models import model, place
from tests.trains import compound, example, loaded, planetary, sun_and_planet, worm_drive

TAN_20 = np.tan(np.radians(20))


def forces(tables, *loads, at=(10, 130, 400), **masses):
    return sim3d.with_forces(sim3d.simulate(model(loaded(tables, *loads, **masses)), at=at))


def torque(body, value):
    return {"type": "torque", "body": body, "torque": value}


def vector(motion, joint, kind="F"):
    return np.column_stack([motion[f"{joint}.{kind}{axis}"] for axis in "xyz"])


def assert_steady(motion, joint, right, kind="F"):
    assert_allclose(vector(motion, joint, kind) - right, 0, atol=1e-8)


@pytest.mark.parametrize("load", [2, -2])
def test_spur_teeth_push_their_shafts_apart_whichever_way_they_are_loaded(load):
    motion = forces(compound((20, 40)), torque("s1", load))
    on_wheel = np.array([2 / 0.04 * TAN_20, load / 0.04, 0])
    assert_steady(motion, "m1", on_wheel)
    assert_steady(motion, "O1", -on_wheel)
    assert_steady(motion, "O0", on_wheel)
    assert_allclose(motion["torque"], load / 2)


def test_a_pinion_pushes_its_rack_away():
    motion = forces(example("rack"), {"type": "force", "at": "R", "force": [-100, 0]}, at=[-90, 50])
    assert_steady(motion, "mesh", [100, -100 * TAN_20, 0])
    assert_allclose(motion["guide.Fy"], 100 * TAN_20)
    assert_allclose(motion["guide.Mz"], -100 * TAN_20 * motion["R.x"] / 1000)


def test_bevels_thrust_each_other_away_from_their_apex():
    motion = forces(example("bevel"), torque("wheel", [3.2, 0, 0]))
    cone = np.arctan(16 / 32)
    on_wheel = 100 * np.array([TAN_20 * np.cos(cone), 1, -TAN_20 * np.sin(cone)])
    assert_steady(motion, "mesh", on_wheel)
    assert_steady(motion, "O2", -on_wheel)
    assert_steady(motion, "O1", [0, -0.016 * on_wheel[2], 0], "M")


@pytest.mark.parametrize(("hand", "way"), [("right", 1), ("left", -1)])
def test_a_worms_thrust_is_its_wheels_tangential_force(hand, way):
    motion = forces(worm_drive(hand=hand), torque("wheel", -3 * way))
    tan_lead_angle = 2 * np.pi * 2 / (2 * np.pi * 10)
    on_wheel = 100 * np.array([-way, -TAN_20, -tan_lead_angle])
    assert_steady(motion, "mesh", on_wheel)
    assert_steady(motion, "W", on_wheel)
    assert_allclose(motion["torque"], 3 * 2 / 30)


@pytest.mark.filterwarnings("ignore:Redundant")
def test_planets_share_the_load_and_the_sun_floats():
    motion = forces(planetary(24, 18, 3), torque("carrier", -8.4))
    tangential = 2.4 / 0.024 / 3
    for pin in ("P1", "P2", "P3"):
        assert_allclose(motion[f"sun_{pin}.F"], tangential * np.hypot(1, TAN_20))
        assert_allclose(motion[f"ring_{pin}.F"], tangential * np.hypot(1, TAN_20))
        assert_allclose(motion[f"{pin}.F"], 2 * tangential)
    assert_allclose(motion["O.F"], 0, atol=1e-9)
    assert_allclose(motion["torque"], 2.4)


@pytest.mark.parametrize(("crossed", "sine"), [(False, 15 / 100), (True, 45 / 100)])
def test_a_belt_pulls_along_its_tight_span(crossed, sine):
    tables = example("screw-and-belt", belt={"crossed": crossed})
    motion = forces(tables, torque("screw", 3 if crossed else -3))
    assert_steady(motion, "belt", [-100 * np.sqrt(1 - sine**2), 100 * sine * (2 * crossed - 1), 0])
    assert_allclose(motion["O1.F"], 100)


def test_a_geneva_pin_pushes_square_to_its_slot():
    motion = forces(example("geneva"), torque("wheel", 2), at=[-40, 0, 25, 380])
    slot, push = place(motion, "P") - 80, motion["index.Fx"] + 1j * motion["index.Fy"]
    assert_allclose(push * slot.conj() / 1000, -2j, atol=1e-9)
    assert_allclose(motion["O2.F"], np.abs(push))


def test_a_cam_pushes_at_its_pressure_angle():
    motion = forces(example("cam"), {"type": "force", "at": "R", "force": [0, -50]}, at=[40, 230])
    assert_allclose(motion["lobe.Fy"], 50)
    assert_allclose(motion["lobe.Fx"], -50 * np.tan(motion["lobe.pressure_angle"]))


@pytest.mark.filterwarnings("ignore:Redundant")
@pytest.mark.parametrize(
    "tables",
    [sun_and_planet(), *map(example, ("geared-five-bar", "bevel", "cam", "screw-and-belt"))],
)
def test_the_drives_power_goes_into_the_bodies_and_each_body_is_in_balance(tables):
    moving = [body for body in tables["bodies"] if body != "ground"]
    mass = {"mass": 1.5, "centre": [20, 9, 0], "inertia": 0.002}
    motion = forces(tables, at=[19.999, 20, 20.001], **dict.fromkeys(moving, mass))
    gain = np.gradient(motion["kinetic_energy"], motion["t"])[1]
    assert motion["torque"][1] * motion.mechanism.lead.rate == pytest.approx(gain, 1e-6, 1e-9)
    for body in moving:
        joints = motion.mechanism.joints.values()
        total = sum(
            ((j.bodies[1] == body) - (j.bodies[0] == body)) * vector(motion, j.name) for j in joints
        )
        assert_allclose(total, 1.5 * motion.bodies[body].point((20, 9, 0)).a / 1000, atol=1e-9)


@pytest.mark.parametrize("keys", [{"teeth": [20, 40]}, {"type": "belt", "radii": [10, 20]}])
def test_wheels_level_with_the_second_centre_overhang_the_first_bearing(keys):
    along_x = {"axis": [1, 0, 0]}
    mesh = {"type": "gear", "bodies": ["a", "b"], "centres": ["A", "B"], **along_x, **keys}
    tables = {
        "points": {"A": [0, 0, 0], "B": [30, 60, 0]},
        "bodies": {"ground": ["A", "B"], "a": ["A"], "b": ["B"]},
        "joints": {"A": along_x, "B": along_x, "mesh": mesh},
        "drives": [{"joint": "A", "rpm": 30}],
    }
    motion = forces(tables, torque("b", [2, 0, 0]))
    assert_steady(motion, "B", 0, "M")
    assert_steady(motion, "A", np.cross([0.03, 0, 0], vector(motion, "mesh")), "M")
