"""The catalogue's machines that forces move, and what the commands make of them."""

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose
from PIL import Image

import sim3d
from sim3d.design.running import running
from sim3d.model.loads import STANDARD_GRAVITY as G
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.video.film import Film
from tests.dynamics.free_models import imbalance, run
from tests.machines import briefly
from tests.models import model


def test_a_double_pendulum_keeps_its_energy_with_the_masses_of_the_parts_shown():
    motion = run(sim3d.load("double-pendulum"))
    assert imbalance(motion) < 1e-7
    assert not motion["work_in"].any()
    height = 0
    for body, mesh in list(sim3d.build_parts(motion.mechanism).items()):
        solid = trimesh.Trimesh(mesh.points, mesh.regular_faces)
        rise = (motion.poses[body] @ [*solid.center_mass, 1])[:, 1] - solid.center_mass[1]
        height += 7850e-12 * solid.volume * rise
    assert_allclose(motion["kinetic_energy"], -G * height, atol=1e-5 * np.ptp(G * height))


def test_a_governor_settles_where_its_weights_balance_the_spin():
    """By virtual work, for arms that make equal angles with the spindle."""
    motion = sim3d.simulate(sim3d.load("governor"), 2)
    radius = motion.track("W1").p[-1, :2] / 1000
    radius = np.linalg.norm(radius)
    slope = np.tan(np.arcsin((radius - 0.04) / 0.2))
    assert (85 * np.pi / 30) ** 2 * radius == pytest.approx(G * slope * (1 + 0.5 / 2), rel=2e-3)


def test_a_press_pays_for_each_blow_and_the_flywheel_advised_steadies_it():
    press = sim3d.load("press")
    facts = running(press, 0.1)
    # The motor's mean torque does the blow's 30 J in a turn, a little faster than it is on average.
    assert facts["mean_rpm"] == pytest.approx(200 * (1 - 30 / (2 * np.pi) / 20), rel=0.02)
    heavier = press.with_parameters(flywheel=0.5 + facts["flywheel"]).to_dict()
    again = model(heavier, dynamics={"duration": 2, "rpm": {"O": facts["mean_rpm"]}})
    assert running(again, 0.1)["fluctuation"] == pytest.approx(0.1, rel=0.04)
    assert imbalance(run(press)) < 1e-6


def test_a_top_keeps_its_energy_its_spin_and_its_momentum_about_the_upright():
    motion = run(sim3d.load("spinning-top"))
    axis, omega = motion.track("T").p / 170, motion.bodies["wheel"].omega
    spin = np.sum(omega * axis, axis=1)
    momentum = (0.005 + 2 * 0.09**2) * (omega - spin[:, None] * axis) + 0.01 * spin[:, None] * axis
    assert_allclose(spin, 600 * np.pi / 30, 1e-7)
    assert_allclose(momentum[:, 2], momentum[0, 2], 1e-7)
    assert imbalance(motion) < 1e-7
    assert axis[:, 2].min() > 0


def test_a_suspension_settles_where_its_spring_carries_the_load():
    suspension = sim3d.load("suspension")
    O, F, S, W = (np.array(sim3d.equilibrium(suspension)["points"][p]) / 1000 for p in "OFSW")  # noqa: E741
    length = np.linalg.norm(S - F)
    moment = 70000 * (np.hypot(0.08, 0.49) - length) * np.cross(F - O, F - S)[2] / length
    assert moment == pytest.approx(300 * G * (O - W)[0])
    motion = run(suspension)
    assert motion["O.y"][-1] / 1000 == pytest.approx(O[1], abs=1e-3)
    assert imbalance(motion) < 1e-7


def test_a_video_of_a_run_plays_once_from_end_to_end_at_the_speed_it_states(tmp_path):
    press = sim3d.load("press")
    film = Film.plan(press, RenderOptions(), still=False)
    t = film.motion["t"][film.samples]
    assert (t[0], t[-1], film.options.speed) == (0, 4, 0.5)
    assert_allclose(np.diff(t), 0.5 / 30)
    (file,) = sim3d.render(
        briefly(press), tmp_path / "run.gif", frames=2, size="64x48", quality="draft"
    )
    with Image.open(file) as gif:
        assert "loop" not in gif.info


def test_a_run_can_be_optimised_and_given_tolerances():
    tables = sim3d.load("press", punch=0).to_dict()
    press = model(tables, loads=tables["loads"][:1], gravity=0, dynamics={"duration": 0.1})
    design = sim3d.optimize(press, ["flywheel"], reach="max(O.qd) = 2")
    assert sim3d.simulate(design.mechanism)["O.qd"].max() == pytest.approx(2, rel=1e-5)
    band = sim3d.tolerance(press, {"flywheel": 0.05}, "O.qd", samples=2).bands["O.qd"]
    heavy = sim3d.simulate(press.with_parameters(flywheel=0.55))
    assert_allclose(band.low, heavy["O.qd"], atol=1e-9)
