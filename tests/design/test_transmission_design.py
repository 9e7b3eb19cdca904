"""What `info`, `plot`, `optimize`, `tolerance` and videos make of transmissions."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from sim3d.errors import InputError, Sim3dWarning
from sim3d.figures.graphs import graph
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.plots import files
from sim3d.rendering.video.film import Film
from tests.models import model, slide
from tests.trains import compound, example, gear, loaded, planetary, rocker_cam, worm_drive

FLAT = {"roller": None, "face": [0, 1, 0]}


def figures(tables, joint):
    return sim3d.info(model(tables))["measures"]["transmissions"][joint]


@pytest.mark.parametrize(("teeth", "contact"), [((20, 40), 1.63519), ((20, 20), 1.55684)])
def test_a_pair_has_its_ratio_module_and_contact_ratio(teeth, contact):
    found = figures(compound(teeth, module=2.5), "m1")
    assert (found["ratio"], found["module"]) == pytest.approx((-teeth[1] / teeth[0], 2.5))
    assert found["contact_ratio"] == pytest.approx(contact, abs=5e-6)
    assert found["cautions"] == []


def test_a_rack_lies_between_a_great_wheel_and_a_great_ring():
    wheel = figures(compound((20, 1000)), "m1")["contact_ratio"]
    tables = compound((20, 1000))
    tables["joints"]["m1"]["internal"] = True
    ring = figures(tables, "m1")["contact_ratio"]
    assert wheel < ring
    assert figures(example("rack"), "mesh")["contact_ratio"] == pytest.approx(
        (wheel + ring) / 2, 1e-4
    )


def test_seventeen_teeth_are_undercut_and_eighteen_are_not():
    (caution,) = figures(compound((17, 18)), "m1")["cautions"]
    assert "17 teeth of s0 are undercut, as are any below 17.1 at 20 deg. 18 would not" in caution


def test_worms_bevels_belts_and_geneva_wheels_have_their_figures():
    assert figures(worm_drive(), "mesh")["lead_angle"] == pytest.approx(np.degrees(np.arctan(0.2)))
    bevel = figures(example("bevel"), "mesh")
    assert np.tan(np.radians(bevel["first_cone_angle"])) == pytest.approx(16 / 32)
    usual = 2 * 100 + np.pi * (15 + 30) + (30 - 15) ** 2 / 100
    assert figures(example("screw-and-belt"), "belt")["length"] == pytest.approx(usual, abs=0.01)
    geneva = sim3d.info(model(example("geneva")))["measures"]
    fastest = geneva["outputs"]["O2"]["peak_speed"] / np.pi
    assert geneva["transmissions"]["index"]["peak_speed_ratio"] == pytest.approx(fastest)


@pytest.mark.parametrize("law", ["cycloidal", "harmonic", "3-4-5", "4-5-6-7"])
def test_a_cams_diagram_is_its_followers_lift_and_three_derivatives(law):
    segments = [{"over": 200, "to": 20, "law": law}, {"over": 160, "to": 0}]
    cam = model(example("cam", lobe={"motion": segments}))
    motion = sim3d.simulate(cam, 4000, stop=199.999)
    names = [f"lobe.{word}" for word in ("lift", "velocity", "acceleration", "jerk")]
    assert [panel.curves[0].label for panel in graph(cam).panels] == names
    assert_allclose(motion["lobe.lift"], motion["guide.q"], atol=1e-10)
    assert motion["lobe.lift"][[0, 2000, -1]] == pytest.approx([0, 10, 20], abs=1e-3)
    for name, rate in pairwise(names):
        slope = np.gradient(motion[name], motion["drive"], edge_order=2)
        assert_allclose(motion[rate], slope, atol=1e-3)


def test_the_pressure_angle_of_an_offset_roller_is_the_textbooks():
    motion = sim3d.simulate(model(example("cam")), 7200)
    right = np.arctan((motion["guide.qd"] / np.pi - 8) / (motion["guide.q"] + 45))
    assert_allclose(motion["lobe.pressure_angle"], right, atol=1e-10)
    extremes = np.degrees([right.min(), right.max()])
    assert figures(example("cam"), "lobe")["pressure_angle"] == pytest.approx(extremes, abs=1e-4)


@pytest.mark.parametrize(
    "tables",
    [example("cam"), example("cam", lobe=FLAT), rocker_cam(), rocker_cam(face=[0, 1, 0])],
)
def test_a_cams_profile_touches_its_follower_and_has_the_stated_curvature(tables):
    mechanism = model(tables)
    cam, motion = mechanism.joints["lobe"], sim3d.simulate(mechanism, at=[25, 70, 100, 215, 270])
    s, follower = motion["drive"], motion.bodies[cam.bodies[1]]
    outline = np.outer(np.exp(1j * s), cam.profile(mechanism, np.linspace(0, 2 * np.pi, 20_000)))
    arms = outline - (motion["R.x"] + 1j * motion["R.y"])[:, None]
    normal = (follower.rotation @ [0, 1, 0]) @ [1, 1j, 0]
    gaps = np.abs(arms) - cam.roller if cam.roller else -(arms / normal[:, None]).real
    assert_allclose(gaps.min(axis=1), 0, atol=1e-5)
    a, b, c = (cam.profile(mechanism, s + step) for step in (-1e-3, 0, 1e-3))
    circumradius = np.abs((a - b) * (b - c) * (c - a)) / (2 * ((b - a) * (c - b).conj()).imag)
    assert_allclose(motion["lobe.curvature_radius"], circumradius, 1e-4)


def test_a_follower_has_a_time_ratio_only_if_it_does_not_dwell():
    brisk = [{"over": 120, "to": 20, "law": "harmonic"}, {"over": 240, "to": 0, "law": "harmonic"}]
    cams = example("cam"), example("cam", lobe={"motion": brisk})
    ratios = [sim3d.info(model(cam))["measures"]["outputs"]["guide"]["time_ratio"] for cam in cams]
    assert ratios == [None, pytest.approx(2, 0.01)]


def test_a_follower_leaves_its_cam_when_its_inertia_beats_the_spring():
    segments = [
        {"over": 180, "to": 20, "law": "harmonic"},
        {"over": 180, "to": 0, "law": "harmonic"},
    ]
    spring = {"type": "spring", "joint": "guide", "stiffness": 2000, "rest": -5}
    mass = {"mass": 0.4, "centre": [8, 45], "inertia": 0}
    tables = loaded(example("cam", lobe={"motion": segments}), spring, follower=mass)
    right = np.sqrt(2000 * 0.025 / (0.4 * 0.010)) * 30 / np.pi
    assert figures(tables, "lobe")["parting_speed"] == pytest.approx(right, 1e-5)
    tables["drives"][0]["rpm"] = 1200
    assert "follower would leave cam above 1068 rpm" in figures(tables, "lobe")["cautions"][0]


def gearbox():
    """Two stages of module m, whose teeth are parameters."""
    tables = compound((20, 40), (20, 40))
    teeth = {name: {"value": 20, "min": 12, "max": 60} for name in "abcd"}
    tables["points"] |= {"O1": ["m * (a + b) / 2", 0], "O2": ["m * (a + b + c + d) / 2", 0]}
    tables["points"] |= {"U": ["m * (a + b) / 2", 0, 10], "T": ["m * (a + b + c + d) / 2", "arm"]}
    tables["bodies"] |= {"s1": ["O1", "U"], "s2": ["O2", "T"]}
    tables["joints"] = {
        "m1": gear("s0", "s1", "O0 O1", "a", "b"),
        "m2": gear("s1", "s2", "U O2", "c", "d"),
    }
    return model(tables, parameters={"m": 2, "arm": {"value": 10, "min": 5, "max": 50}, **teeth})


def test_the_optimiser_finds_the_best_whole_numbers_of_teeth():
    vary = {"a": (12, 16), "b": (35, 55)}
    design = sim3d.optimize(gearbox(), vary, minimize="abs(mean(s0.omega / s1.omega) + pi)")
    assert design.values["b"] / design.values["a"] == 22 / 7


def test_the_optimiser_varies_teeth_and_lengths_together():
    goals = ["mean(s0.omega / s2.omega) = 3", "max(hypot(T.vx, T.vy)) = 30"]
    design = sim3d.optimize(gearbox(), ["b", "d", "arm"], reach=goals, starts=2)
    assert design.reached
    assert design.values["b"] * design.values["d"] == 3 * 20 * 20
    assert design.values["arm"] == pytest.approx(30 / (np.pi / 3))


def test_tolerances_apply_to_a_pulley_but_not_to_teeth():
    belt = {"type": "belt", "bodies": ["s0", "s1"], "centres": ["O0", "O1"], "radii": [10, "r"]}
    drive = model(compound((20, 40)), joints={"belt": belt}, parameters={"r": 20})
    spread = sim3d.tolerance(drive, {"r": 0.1}, "s1.angle", samples=5)
    assert spread.failed == 0
    assert spread.bands["s1.angle"].high[-1] == pytest.approx(720 * 10 / 19.9)
    assert sim3d.tolerance(gearbox(), {"m": 0.01}, "T.x", samples=5).failed == 0
    with pytest.raises(InputError, match="a counts teeth"):
        sim3d.tolerance(gearbox(), {"a": 1})


def pitches_a_frame(film, body, teeth):
    return np.abs(np.diff(film.motion[f"{body}.angle"][film.samples])).max() * teeth / (2 * np.pi)


def test_no_tooth_moves_near_half_a_pitch_between_the_frames_of_a_default_video():
    film = Film.plan(model(compound((30, 60))), RenderOptions(), still=False)
    assert pitches_a_frame(film, "s0", 30) < 0.3
    assert len(film.samples) == film.motion.samples - 1
    with pytest.warns(Sim3dWarning, match="shows the first 20 s"):
        film = Film.plan(model(planetary(24, 18, 3)), RenderOptions(), still=False)
    assert pitches_a_frame(film, "sun", 24) < 0.3
    assert len(film.samples) == 20 * 30


def test_a_steady_shaft_has_no_acceleration_where_newton_solves_the_machine():
    tables = example("geneva")
    driver, wheel = (tables["joints"]["index"]["bodies"][k] for k in (0, 1))
    tables["points"] |= {"M": [-120, 0], "K": [100, 0], "S": [240, 0]}
    tables["bodies"]["ground"].append("M")
    tables["bodies"][wheel].append("K")
    tables["bodies"] |= {"motor": ["M"], "rod": ["K", "S"], "ram": ["S"]}
    belt = {"type": "belt", "bodies": ["motor", driver], "centres": ["M", "O1"], "radii": [15, 45]}
    tables["joints"] |= {"belt": belt, "way": slide("ground", "ram", "S", 1, 0)}
    tables["drives"] = [{"joint": "M", "rpm": 180}]
    outputs = sim3d.info(model(tables))["measures"]["outputs"]
    assert outputs["O1"]["peak_speed"] == pytest.approx(2 * np.pi)
    assert outputs["O1"]["peak_acceleration"] == 0 < outputs["O2"]["peak_acceleration"]


def test_a_plot_of_many_turns_shows_a_cams_true_peak(monkeypatch, tmp_path):
    tables = rocker_cam()
    tables["points"]["G"] = [-310, 0]
    tables["bodies"] |= {"ground": ["O", "H", "G"], "slow": ["G"]}
    tables["joints"]["mesh"] = gear("cam", "slow", "O G", 10, 600)
    saved = []
    monkeypatch.setattr(files, "save_figure", lambda figure, *_: saved.append(figure))
    sim3d.plot(model(tables), tmp_path / "cam.png", "lobe.velocity")
    cycloidal_peak = 2 * 12 / 150
    assert saved[0].panels[0].curves[0].points[:, 1].max() == pytest.approx(cycloidal_peak, 1e-3)
