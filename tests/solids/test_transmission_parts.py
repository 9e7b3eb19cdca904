"""Whole machines with gears, belts, screws and cams: their parts touch, and never overlap."""

import json
import struct
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from sim3d.design import checking
from sim3d.model.arrays import TURN, Z
from sim3d.model.joints.teeth import Wheel
from sim3d.model.parts import Part, Piece
from sim3d.model.transforms import pose, rotation
from sim3d.solids import assembly
from sim3d.solids.assembly import assembly_of, parts_of
from sim3d.solids.elements.belt import band, belt_frames, stripe_frames
from sim3d.solids.interference import find_clashes
from sim3d.solids.kit import kit
from sim3d.solids.meshing import meshed, meshed_part, posed
from sim3d.solids.primitives import ball
from sim3d.solids.spatial.machine import spatial_assembly
from tests.solids.geared_machines import PLANAR, SPATIAL
from tests.solids.test_kit import trapped

CASES = Path(__file__).parents[1] / "cases" / "transmissions"


@cache
def load(name):
    case = CASES / name
    return sim3d.load(PLANAR.get(name) or (case if case.is_file() else name))


def assert_sound(mechanism, parts, steps=11):
    assert {
        body: len(meshed_part(part).decompose()) for body, part in parts.items()
    } == dict.fromkeys(mechanism.bodies, 1)
    assert find_clashes(parts, sim3d.simulate(mechanism, steps)) == []


def shared(mechanism, bodies, X_WA, X_WB):
    a, b = (meshed_part(parts_of(mechanism)[body]) for body in bodies)
    return (posed(a, X_WA) ^ posed(b, X_WB)).volume()


@pytest.mark.parametrize("name", [*PLANAR, *sorted(path.name for path in CASES.glob("*.toml"))])
def test_bodies_are_single_solids_that_clear_each_other(name):
    assert_sound(load(name), parts_of(load(name)))


@pytest.mark.parametrize("name", SPATIAL)
def test_every_kind_can_be_made_in_space(name):
    mechanism = sim3d.load(SPATIAL[name])
    assert_sound(mechanism, spatial_assembly(mechanism, None).parts, 7)


@pytest.mark.parametrize("name", ["belt", "cam", "Geneva"])
def test_a_transmission_in_another_plane_is_laid_out_flat(name):
    mechanism = sim3d.load(SPATIAL[name])
    assert assembly.is_layered(mechanism)
    assert_sound(mechanism, parts_of(mechanism), 7)


@pytest.mark.parametrize(
    "name", ["compound-train", "planetary", "rack.toml", "bevel.toml", "worm-drive", "differential"]
)
def test_a_gear_turned_by_a_fifth_of_its_pitch_overlaps_its_mate(name):
    mechanism = load(name)
    poses = sim3d.simulate(mechanism, 7).poses
    for joint in (each for each in mechanism.joints.values() if each.transmits):
        gear = joint.mesh(mechanism).first
        assert isinstance(gear, Wheel)
        X_WA, X_WB = (poses[body][2] for body in joint.bodies)
        for way in (1, -1):
            R = rotation(tuple(gear.axis), way * TURN / gear.teeth / 5)
            turned = X_WA @ pose(R, gear.centre - R @ gear.centre)
            assert shared(mechanism, joint.bodies, turned, X_WB) > 0.1 * gear.module**3, joint.name


@pytest.mark.parametrize(
    "name", ["cam.toml", "cam-and-valve", "knife edge", "roller rocker", "flat rocker"]
)
def test_a_follower_stays_within_the_clearance_of_its_cam(name):
    mechanism = load(name)
    motion, joint, clearance = sim3d.simulate(mechanism, 13), mechanism.joints["lobe"], 0.2
    parts = parts_of(mechanism, clearance)
    cam, follower = (meshed_part(parts[body]) for body in joint.bodies)
    normals = joint.touch(mechanism, motion.laws["lobe"]).normal
    for X_WA, X_WB, normal in zip(*(motion.poses[b] for b in joint.bodies), normals, strict=True):
        for nearer, meets in ((0.5 * clearance, False), (1.4 * clearance, True)):
            pressed = pose(np.eye(3), (-nearer * normal.real, -nearer * normal.imag, 0)) @ X_WB
            assert ((posed(cam, X_WA) ^ posed(follower, pressed)).volume() > 0) == meets
    (spring,) = assembly_of(mechanism).struts
    assert spring.bodies == ("ground", joint.bodies[1])


@pytest.mark.parametrize("name", ["belt-drive", "crossed belt", "reversed belt"])
def test_a_belt_lies_on_its_pulleys_and_runs_with_them(name):
    mechanism = load(name)
    (belt,), motion = assembly_of(mechanism).belts, sim3d.simulate(mechanism, 2000)
    joint, loop = mechanism.joints[belt.joint], meshed(band(belt))
    section = belt.width * belt.thickness
    assert loop.volume() == pytest.approx(joint.length(mechanism) * section, rel=0.05)
    loop = posed(loop, belt_frames(belt, motion)[0])
    stripes = stripe_frames(belt, 12, motion)[:2, :, :3, 3]
    for body, centre, radius in zip(belt.bodies, belt.centres, joint.radii, strict=True):
        assert (loop ^ meshed_part(parts_of(mechanism)[body])).volume() == 0
        on_it = (np.abs(np.linalg.norm(stripes - centre, axis=2) - radius) < 1e-9).all(axis=0)
        assert on_it.any()
        X_WB = motion.poses[body][1]
        assert_allclose(
            stripes[1, on_it], stripes[0, on_it] @ X_WB[:3, :3].T + X_WB[:3, 3], atol=1e-9
        )


def test_a_glb_has_the_belt_and_its_moving_stripes(tmp_path):
    sim3d.export(load("belt-drive"), tmp_path / "belt.glb")
    data = (tmp_path / "belt.glb").read_bytes()
    document = json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])
    channels = document["animations"][0]["channels"]
    moving = {document["nodes"][each["target"]["node"]]["name"] for each in channels}
    assert {"belt band", "belt stripe 1", "belt stripe 14"} <= moving


def test_check_finds_a_fault_that_lasts_a_moment_of_each_pitch(monkeypatch):
    """With 120 teeth, 120 steps a turn would see only the written phase of the mesh."""
    mechanism = sim3d.load("gear-pair", pinion_teeth=120, wheel_teeth=120, module=1)
    pitches = TURN * np.arange(120) / 120

    def beads(centre, angles):
        places = centre + 60 * np.exp(1j * angles)
        return Part(tuple(Piece("bead", ball(0.015, (p.real, p.imag, 0), 8)) for p in places))

    late = pitches[1] / 2
    parts = {"pinion": beads(0, pitches + late), "wheel": beads(120, pitches - late)}
    assert find_clashes(parts, sim3d.simulate(mechanism, checking.STEPS_A_TURN)) == []
    monkeypatch.setattr(assembly, "parts_of", lambda _: parts)
    assert [each["bodies"] for each in sim3d.check(mechanism)["interference"]] == [[*parts]]


@pytest.mark.parametrize("name", ["compound-train", "geneva", "cam-and-valve", "bevel.toml"])
def test_a_kit_can_be_put_together(name):
    mechanism = load(name)
    pieces = kit(mechanism, parts_of(mechanism))
    assert all(2 * each.solid.volume() / each.solid.surface_area() > 0.2 for each in pieces)
    assert trapped(mechanism, pieces) == []


def test_the_gears_of_one_shaft_are_keyed_in_phase():
    mechanism = load("compound-train")
    pieces = {each.label: each.solid for each in kit(mechanism, parts_of(mechanism))}
    turned = posed(pieces["layshaft-hub O2"], pose(rotation(Z, 0.2)))
    for gear in ("layshaft", "layshaft-gear stage2"):
        assert (turned ^ pieces[gear]).volume() > 1
