from dataclasses import replace

import numpy as np
import pytest
from pytest_pyvista.pytest_pyvista import RegressionError

import sim3d
from sim3d.catalog.loading import catalogue
from sim3d.model.arrays import X, Z
from sim3d.model.papers import PAPERS
from sim3d.model.parts import BLUE, GREEN, Look
from sim3d.model.transforms import pose, rotation

PIN = sim3d.load("swinging-pin")


@pytest.mark.screenshot
@pytest.mark.parametrize("psi", [0, 90, 180, 270])
def test_bartons_figure_13(screenshot, psi):
    screenshot(f"pin-from-below-{psi}", PIN, view="bottom", at=psi)


@pytest.mark.screenshot
@pytest.mark.parametrize("body", PIN.bodies)
def test_each_part_of_the_pin_alone(screenshot, body):
    screenshot(f"pin-{body}", PIN, hide=[other for other in PIN.bodies if other != body], at=60)


@pytest.mark.screenshot
def test_crossbeam_axes(screenshot):
    options = {"axes": "crossbeam", "hide": "ground", "ghost": "tenon,stirrup", "at": 60}
    screenshot("pin-axes", PIN.with_parameters(phi=24), **options)


@pytest.mark.screenshot
@pytest.mark.parametrize("at", [30, 200])
@pytest.mark.parametrize("name", ["swinging-fork", "wool-harrow", "scotch-yoke"])
def test_the_other_papers(screenshot, name, at):
    screenshot(f"{name}-{at}", sim3d.load(name), at=at)


@pytest.mark.screenshot
@pytest.mark.parametrize("name", [name for name in catalogue() if name not in PAPERS])
def test_the_classics(screenshot, name):
    mechanism = sim3d.load(name)
    screenshot(name, mechanism, at=0.3 if mechanism.dynamics and not mechanism.drives else 20)


EXPLAINED = {
    "arrows": ("scotch-yoke", {"trace": "P", "velocity": "P,B", "acceleration": "P", "at": 110}),
    "forces": ("slider-crank", {"forces": True, "at": 70}),
    "labels": ("wool-harrow", {"labels": True, "trace": "C,T", "theme": "dark", "at": 130}),
    "dimensions": (
        "wool-harrow",
        {"dimensions": True, "traces": False, "view": "front", "at": 120},
    ),
    "caption": (
        "swinging-pin",
        {"title": "The swinging pin", "caption": "psi,theta,omega", "dimensions": True, "at": 80},
    ),
    "graph": ("swinging-pin", {"graph": "omega", "against": "theta", "at": 60}),
    "exploded": ("swinging-fork", {"explode": True}),
    "exploded-layers": ("scotch-yoke", {"explode": True, "azimuth": 55, "at": 40}),
}


@pytest.mark.screenshot
@pytest.mark.parametrize("what", EXPLAINED)
def test_explaining_options(screenshot, what):
    name, options = EXPLAINED[what]
    screenshot(f"explained-{what}", sim3d.load(name), **options)


def turned(body, axis):
    frame = pose(rotation(axis, np.radians(3))) @ PIN.frames.get(body, np.eye(4))
    return replace(PIN, frames={**PIN.frames, body: frame}), {}


FAULTS = {
    "tenon turned 3 deg": turned("tenon", X),
    "crossbeam turned 3 deg": turned("crossbeam", Z),
    "stirrup turned 3 deg": turned("stirrup", Z),
    "part missing": (PIN, {"hide": "stirrup"}),
    "colours swapped": (replace(PIN, looks={"crossbeam": Look(BLUE), "stirrup": Look(GREEN)}), {}),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_threshold_catches_a_fault_and_leaves_its_difference(screenshot, fault, tmp_path):
    mechanism, options = FAULTS[fault]
    with pytest.raises(RegressionError):
        screenshot("pin-from-below-90", mechanism, tmp_path, view="bottom", at=90, **options)
    assert (tmp_path / "pin-from-below-90-difference.png").exists()
