import tomllib
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from sim3d.catalog.loading import model_path
from sim3d.dynamics.masses import lumps_of, shape_of
from sim3d.model.transforms import pose, rotation
from sim3d.solids.meshes import watertight_mesh
from sim3d.solids.meshing import meshed
from sim3d.solids.primitives import block
from tests.models import case, four_bar, model


def forces(mechanism, *steps, **run):
    return sim3d.with_forces(sim3d.simulate(mechanism, *steps, **run))


def classic(name):
    return tomllib.loads(model_path(name).read_text("utf-8"))


def point_mass(mass, centre):
    return {"mass": mass, "centre": centre, "inertia": 0}


def periodic_rate(values, t):
    """The derivative of a smooth cycle, by its Fourier series."""
    frequencies = 2j * np.pi * np.fft.fftfreq(len(t) - 1, t[1])
    return np.fft.ifft(frequencies * np.fft.fft(values[:-1])).real


def test_a_tilted_box_has_the_textbook_inertia():
    R = rotation((0.6, 0.0, 0.8), 0.7)
    volume, centre, gyration = shape_of(
        *watertight_mesh(meshed(block((0, 2), (0, 4), (0, 6)).placed(pose(R, (9, 8, 7)))))
    )
    assert volume == pytest.approx(48)
    assert_allclose(centre, R @ [1, 2, 3] + [9, 8, 7])
    assert_allclose(gyration, R @ np.diag([16 + 36, 4 + 36, 4 + 16]) @ R.T / 12, atol=1e-12)


def test_mass_is_the_solids_volume_times_its_density_in_any_unit():
    masses = {"rocker": {"material": "Aluminum"}, "coupler": {"mass": 3}}
    mechanism = model(four_bar(10, 3, 9, 7), units="cm", masses=masses)
    litres = {body: mesh.volume / 1000 for body, mesh in sim3d.build_parts(mechanism).items()}
    assert [lump.mass for lump in lumps_of(mechanism)] == pytest.approx(
        [7.85 * litres["crank"], 3, 2.7 * litres["rocker"]]
    )


@pytest.mark.parametrize(
    "name",
    [
        "swinging-pin",
        "swinging-fork",
        "wool-harrow",
        "scotch-yoke",
        "jansen",
        "quick-return",
        "rssr",
        "bennett",
        "sarrus",
    ],
)
def test_the_drives_power_is_the_rate_of_change_of_energy(name):
    mechanism = sim3d.load(name)
    motion = forces(mechanism, 720)
    power = (motion["torque"] * motion[f"{mechanism.drives[0].joint}.qd"])[:-1]
    rate = periodic_rate(motion["kinetic_energy"] + motion["potential_energy"], motion["t"])
    assert_allclose(power, rate, rtol=0, atol=1e-8 * np.abs(rate).max())
    assert_allclose(motion["power"][:-1], rate, rtol=0, atol=1e-8 * np.abs(rate).max())


def test_power_balances_with_every_kind_of_load():
    loads = [
        {"type": "force", "at": "P", "force": ["3 * sin(drive)", -2]},
        {"type": "torque", "body": "rocker", "torque": 0.4},
        {"type": "spring", "points": ["P", "O2"], "stiffness": 200, "rest": 60, "damping": 5},
        {"type": "spring", "joint": "B", "stiffness": 0.5, "rest": 20},
        {"type": "damper", "joint": "O2", "damping": 0.1},
        {"type": "mass", "at": "P", "mass": 0.3, "inertia": 1e-4},
    ]
    m = forces(model(classic("four-bar"), loads=loads, gravity=[3, -5]), 720)
    stretching = periodic_rate(np.hypot(m["P.x"] - 100, m["P.y"]) / 1000, m["t"])
    applied = (3 * np.sin(m["drive"]) * m["P.vx"] - 2 * m["P.vy"]) / 1000 + 0.4 * m["rocker.omega"]
    put_in = (np.pi * m["torque"] + applied - 0.1 * m["O2.qd"] ** 2)[:-1] - 5 * stretching**2
    assert_allclose(
        put_in,
        periodic_rate(m["kinetic_energy"] + m["potential_energy"], m["t"]),
        atol=1e-9,
        rtol=0,
    )


def test_a_slider_crank_has_the_textbook_torque_side_thrust_and_shaking_force():
    """A light crank and rod, a piston of 2 kg, and 500 N of gas on it."""
    masses = {"crank": {"mass": 0}, "rod": {"mass": 0}, "slider": point_mass(2, [100, 0])}
    gas = [{"type": "force", "at": "S", "force": [-500, 0]}]
    motion = forces(
        model(classic("slider-crank"), gravity=0, masses=masses, loads=gas).with_rpm(3000)
    )
    r, n, omega, theta = 0.03, 100 / 30, 100 * np.pi, motion["drive"] + np.pi / 3
    root = np.sqrt(n**2 - np.sin(theta) ** 2)
    inward = (
        r * omega**2 * (np.cos(theta) + (n**2 * np.cos(2 * theta) + np.sin(theta) ** 4) / root**3)
    )
    piston, lean = 500 - 2 * inward, np.arcsin(np.sin(theta) / n)
    assert_allclose(motion["torque"], -piston * r * np.sin(theta + lean) / np.cos(lean), atol=1e-8)
    assert_allclose(motion["S.F"], np.abs(piston) / np.cos(lean), atol=1e-7)
    assert_allclose(motion["guide.Fy"], piston * np.tan(lean), atol=1e-7)
    assert_allclose(motion["shaking_Fx"], 2 * inward, atol=1e-7)


def test_a_driven_slide_lifts_its_load_against_a_spring():
    lift = model(
        points={"S": [0, 0]},
        bodies={"ground": [], "car": ["S"]},
        joints={
            "rail": {"type": "prismatic", "bodies": ["ground", "car"], "at": "S", "axis": [0, 1]}
        },
        drives=[{"joint": "rail", "position": "100 * t^2"}],
        masses={"car": point_mass(5, [20, 0])},
        loads=[{"type": "spring", "joint": "rail", "stiffness": 30}],
    )
    motion = forces(lift)
    assert_allclose(motion["thrust"], 5 * (9.80665 + 0.2) + 3 * motion["t"] ** 2)
    assert_allclose(motion["rail.Mz"], 5 * (9.80665 + 0.2) * 0.02)


def test_redundant_cranks_share_a_load_and_it_says_so():
    masses = {body: {"mass": 0} for body in ("crank", "coupler", "second", "third")}
    weight = [{"type": "mass", "at": "C", "body": "coupler", "mass": 1}]
    motion = forces(
        model(case("three-crank-parallelogram"), masses=masses, loads=weight).with_rpm(1e-4), at=0
    )
    assert motion["torque"] == pytest.approx(0, abs=1e-9)
    with pytest.warns(sim3d.Sim3dWarning, match="least-norm"):
        shares = [motion[f"{joint}.Fy"][0] for joint in ("O1", "O2", "O3")]
    assert_allclose(shares, 9.80665 / 3)


def test_the_torque_stays_true_through_a_change_point():
    masses = {"crank": {"mass": 0}, "rocker": {"mass": 0}, "coupler": point_mass(1, [45, 30])}
    motion = forces(model(case("parallelogram"), masses=masses))
    with pytest.warns(sim3d.Sim3dWarning, match="in line at 90 and 270 deg"):
        torque = motion["torque"]
    assert_allclose(torque, -9.80665 * 0.03 * np.sin(motion["drive"]), atol=1e-7)


def test_the_command_adds_the_columns_and_notes_the_redundancy(cli):
    result = cli("simulate", "swinging-pin", "--forces", "--steps", 8)
    assert ",torque [N m],power [W],kinetic_energy [J]," in result.out
    assert result.err.count("least-norm") == 1
    assert cli("plot", "scotch-yoke", "torque", "P.F", "-o", "a.png").code == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            'material = "steal"',
            "line 3, material: There is no material 'steal'. Did you mean 'steel'?",
        ),
        ("[masses]\ncrnk = { mass = 1 }", "Did you mean 'crank'?"),
        ("[masses]\ncrank = { mass = -1 }", "masses.crank.mass: this must be more than 0"),
        ("[masses]\ncrank = { mass = 1, density = 2 }", "one of material, density and mass"),
        ("[masses]\ncrank = { inertia = [1, 2] }", "inertia is one number"),
        ('[[loads]]\ntype = "force"\nat = "P"', "loads[1]: a force needs `force`"),
        ('[[loads]]\ntype = "torque"\nbody = "crank"\ntorque = 1\nat = "P"', "takes no `at`"),
        ('[[loads]]\ntype = "spring"\nstiffness = 1', "two `points`, or in a `joint`"),
        ('[[loads]]\ntype = "force"\nat = "B"\nforce = ["b1_dt", 0]', "Did you mean 'b1_dot'?"),
        ('[[loads]]\ntype = "damper"\njoint = "guide"\ndampng = 1', "Did you mean 'damping'?"),
    ],
)
def test_bad_masses_and_loads_are_named(cli, text, message):
    Path("m.toml").write_text(f'format = 1\nbase = "scotch-yoke"\n{text}\n')
    result = cli("simulate", "m.toml", "--forces")
    assert result.code == 2
    assert message in result.err
