from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import sim3d
from sim3d.model.parts import Sizes
from sim3d.solids.assembly import parts_of
from sim3d.solids.interference import find_clashes
from sim3d.solids.meshing import meshed_part, posed
from sim3d.solids.planar.arranging import is_layered
from sim3d.solids.spatial.machine import spatial_assembly
from tests.machines import assert_clear, assert_watertight

MODELS = Path(__file__).parent / "spatial_models"
CASES = Path(__file__).parents[1] / "cases"
SHARED_BALL = MODELS / "shared-ball.toml"
FILES = [
    *sorted({*MODELS.glob("*.toml")} - {SHARED_BALL}),
    CASES / "bennett.toml",
    CASES / "spherical-four-bar.toml",
]


@pytest.fixture(scope="module", params=FILES, ids=lambda file: file.stem)
def machine(request):
    return sim3d.load(request.param)


def test_parts_are_whole_and_clear_each_other(machine):
    assert_watertight(machine)
    assert_clear(machine, steps=17)


def test_every_joint_holds_its_two_parts_together(machine):
    """Pushed a little in any direction in which the joint cannot slide, the parts collide."""
    # One that keeps to a plane is usually built in layers, where three bodies share one pin.
    parts = spatial_assembly(machine, None).parts if is_layered(machine) else parts_of(machine)
    motion = sim3d.simulate(machine, 3)
    push = 0.004 * np.linalg.norm(
        np.ptp(np.reshape(meshed_part(parts["ground"]).bounding_box(), (2, 3)), 0)
    )
    for joint in machine.joints.values():
        first, second = joint.bodies
        held = posed(
            meshed_part(parts[second]), np.linalg.solve(*(motion.poses[b][1] for b in joint.bodies))
        )
        for way in np.vstack([np.eye(3), -np.eye(3)]):
            if joint.slide:
                way = np.cross(way, joint.slide)
            if np.linalg.norm(way) > 0.7:
                pushed = held.translate(tuple(push * way))
                assert (meshed_part(parts[first]) ^ pushed).volume() > 0, (joint.name, way)


def test_two_rods_share_one_ball():
    mechanism = sim3d.load(SHARED_BALL)
    assert_watertight(mechanism)
    assert_clear(mechanism, steps=17)


@pytest.mark.parametrize(("scale", "offset"), [(1e-4, 0), (1e3, 1e8)])
def test_parts_grow_with_the_machine_and_move_with_it(scale, offset):
    usual = sim3d.load(MODELS / "universal.toml")
    points = {name: tuple(scale * np.array(at) + offset) for name, at in usual.points.items()}
    other = replace(usual, points=points)
    parts = spatial_assembly(other, None).parts
    assert find_clashes(parts, sim3d.simulate(other, 7)) == []
    for body, part in parts_of(usual).items():
        assert meshed_part(parts[body]).volume() == pytest.approx(
            scale**3 * meshed_part(part).volume(), 1e-3
        )


def test_a_model_always_gets_the_same_parts():
    mechanism = sim3d.load(CASES / "bennett.toml")
    first, second = (spatial_assembly(mechanism, None).parts for _ in range(2))
    for body in mechanism.bodies:
        assert meshed_part(first[body]).bounding_box() == meshed_part(second[body]).bounding_box()


@pytest.mark.parametrize("clearance", [0.1, 0.4])
def test_neighbours_run_with_the_clearance_asked_for(clearance):
    parts = spatial_assembly(sim3d.load("hooke-joint"), clearance).parts
    for a, b in [("ground", "input"), ("input", "cross"), ("cross", "output")]:
        assert meshed_part(parts[a]).min_gap(meshed_part(parts[b]), 1) == pytest.approx(
            clearance, rel=0.05
        )


def test_links_too_stout_to_pass_are_still_made():
    mechanism = replace(sim3d.load(MODELS / "universal.toml"), sizes=Sizes(width=60))
    parts = spatial_assembly(mechanism, None).parts
    assert all(meshed_part(parts[body]).volume() > 0 for body in mechanism.bodies)
