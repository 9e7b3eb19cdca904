"""Springs and dampers follow their ends, and a coil's wire stays round as it stretches."""

import json
import math
import subprocess
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

import sim3d
from sim3d.model.solid import Coil
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene.layout import Layout
from sim3d.rendering.scene.machine import Scene
from sim3d.solids.assembly import assembly_of
from sim3d.solids.elements.strut import strut_ends, strut_surfaces
from sim3d.solids.meshing import meshed
from tests.formats import test_gltf
from tests.solids.test_spatial import MODELS
from tests.solids.test_spatial_rules import assert_sound

CORNER = sim3d.load("double-wishbone")


def test_a_coil_holds_as_much_as_its_wire_unwound():
    length = math.hypot(2 * math.pi * 10 * 6, 40)
    volume = meshed(Coil(10, 1, (0, 40), 6)).volume()
    assert volume == pytest.approx(math.pi * length, 0.035)


@pytest.mark.parametrize("stretch", [0.8, 1, 1.3])
def test_the_wire_stays_round(stretch):
    (strut,) = assembly_of(CORNER).struts
    coil = strut_surfaces(strut, sim3d.simulate(CORNER, 12))[-1]
    x, y, z = (vertices := coil.vertices(stretch * coil.length)).T
    radii = np.hypot(x, y)
    middle, wire = (radii.max() + radii.min()) / 2, np.ptp(radii) / 2
    order = np.argsort(coil.shares)
    angles = np.unwrap(np.arctan2(y, x)[order])
    helix = np.linspace(angles[0], angles[-1], 20000)
    heights = np.polyval(np.polyfit(angles, z[order], 1), helix)
    centres = np.column_stack([middle * np.cos(helix), middle * np.sin(helix), heights])
    assert_allclose(KDTree(centres).query(vertices)[0], wire, rtol=0.04)


def test_a_coil_over_follows_its_dampers_eyes_in_a_scene():
    motion = sim3d.simulate(CORNER, 4)
    scene = Scene(Layout(assembly_of(CORNER).parts, motion), RenderOptions())
    (mark,) = scene.marks
    spans = []
    for sample in range(4):
        scene.show(motion, sample)
        for actor, point in zip(mark.actors, ("seat", "top"), strict=False):
            eye = np.array([motion[f"{point}.{axis}"][sample] for axis in "xyz"])
            low, high = actor.vertices().min(axis=0), actor.vertices().max(axis=0)
            assert ((low < eye) & (eye < high)).all()
        wire = mark.actors[-1]
        spans.append(np.ptp(wire.vertices() @ wire.X_WB[:3, 2]))
    assert_allclose(np.diff(spans), np.diff(motion["damper.length"][:4]), atol=0.5)


def test_a_glb_stretches_its_spring_and_is_valid(tmp_path):
    (path,) = sim3d.export(CORNER, tmp_path / "corner.glb")
    script = Path(test_gltf.__file__).with_name("validate_gltf.js")
    run = subprocess.run(["node", script, path], capture_output=True, text=True, check=True)
    issues = json.loads(run.stdout)
    assert (issues["numErrors"], issues["numWarnings"]) == (0, 0), issues["messages"]
    glb = test_gltf.Glb(CORNER, path)
    (animation,) = glb.tree["animations"]
    node = next(k for k, each in enumerate(glb.tree["nodes"]) if each["name"] == "strut 1")
    tracks = {
        channel["target"]["path"]: glb.array(animation["samplers"][channel["sampler"]]["output"])
        for channel in animation["channels"]
        if channel["target"]["node"] == node
    }
    far_end = glb.tree["meshes"][glb.tree["nodes"][node]["mesh"]]["primitives"][1]
    # Its far end is drawn one length along it, and the morph target moves it by another.
    reach = (1 + tracks["weights"].reshape(-1, 1)) * glb.array(far_end["targets"][0]["POSITION"])[0]
    tips = tracks["translation"] + Rotation.from_quat(tracks["rotation"]).apply(reach)
    assert np.ptp(tracks["weights"]) > 0.1
    assert_allclose(glb.in_model(tips) - CORNER.points["top"], 0, atol=0.01)


def test_springs_in_a_slide_and_between_points_are_struts():
    tables = sim3d.load(MODELS / "rsup.toml").to_dict()
    tables["points"]["H"] = [100, -70, 0]
    tables["bodies"]["ground"].append("H")
    tables["loads"] = [
        {"type": "spring", "joint": "S", "stiffness": 100},
        {"type": "damper", "points": ["H", "C"], "damping": 5},
    ]
    mechanism = sim3d.load(tables)
    made, motion = assembly_of(mechanism), sim3d.simulate(mechanism, 24)
    assert_sound(mechanism, made.parts)
    coil, damper = made.struts
    assert (coil.spring, coil.damper, damper.spring, damper.damper) == (True, False, False, True)
    lengths = np.linalg.norm(np.subtract(*strut_ends(coil, motion)), axis=1)
    assert np.ptp(lengths) == pytest.approx(np.ptp(motion["S.q"]))
    assert_allclose(sorted(damper.ends), sorted(mechanism.points[p] for p in "HC"), atol=1e-9)
