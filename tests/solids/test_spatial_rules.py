"""Robots, suspensions and pumps are built by rule: whole, clear, and as a designer would."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import sim3d
from sim3d.model.transforms import moved, unit
from sim3d.solids.assembly import assembly_of, parts_of
from sim3d.solids.interference import find_clashes
from sim3d.solids.kit import kit
from sim3d.solids.meshes import outline
from sim3d.solids.meshing import meshed, meshed_part
from sim3d.solids.primitives import ball
from sim3d.solids.spatial.machine import spatial_arrangement, spatial_assembly
from tests.solids import machines_in_space as written
from tests.solids.test_kit import trapped
from tests.solids.test_spatial import MODELS


def styled(model, shapes=(), **looks):
    tables = sim3d.load(model).to_dict()
    return tables | {"looks": looks, "shapes": [*tables.get("shapes", ()), *shapes]}


CARGO = [
    {"body": "top", "type": "box", "at": [0, 0, 420], "size": [150, 120, 70]},
    {"body": "ground", "type": "ball", "at": [0, 0, 60], "radius": 50},
]
MACHINES = {
    "delta": lambda: written.case("delta"),
    "wishbone": lambda: written.case("double-wishbone"),
    "swash-plate": lambda: written.case("swash-plate"),
    "stewart, universal": lambda: written.stewart(universal=True),
    "stewart, three balls": lambda: written.stewart(gap=0),
    "stewart, loaded": lambda: styled(written.stewart(), CARGO, top={"style": "plate"}),
    "rotary stewart": written.rotary_stewart,
    "linear delta": written.linear_delta,
    "macpherson": written.macpherson,
    "five-link": written.five_link,
    "pump, five keys": lambda: written.pump(5, keyed=True),
    "pump, no frame": lambda: styled(written.pump(4, turning="block"), frame="none"),
    "wishbone, y up": lambda: written.moved(load("wishbone"), (1, 0, 0), -90, 1e-3, up="y"),
    "wishbone, far": lambda: written.moved(load("wishbone"), (0, 0, 1), 125, 3, 1e4),
    "wishbone, stands": lambda: styled(written.case("double-wishbone"), frame="stands"),
    "delta, inverted": lambda: written.moved(load("delta"), (1, 0, 0), 180),
    "delta, stands": lambda: styled(written.case("delta"), frame="stands"),
    "pump, upright": lambda: written.moved(load("swash-plate"), (0, 1, 0), -90),
}


@cache
def load(name):
    return sim3d.load(MACHINES[name]())


def assert_sound(mechanism, parts, steps=7):
    assert [body for body, part in parts.items() if len(meshed_part(part).decompose()) != 1] == []
    assert find_clashes(parts, sim3d.simulate(mechanism, steps)) == []


def holds(part, place):
    probe = meshed(ball(1e-3, place, 8))
    return (meshed_part(part) ^ probe).volume() > probe.volume() / 2


def points(mechanism, *names):
    return np.array([mechanism.points[name] for name in names])


def box(part):
    return np.reshape(meshed_part(part).bounding_box(), (2, 3))


@pytest.mark.parametrize("name", MACHINES)
def test_bodies_are_whole_and_clear(name):
    assert_sound(load(name), parts_of(load(name)))


@pytest.mark.parametrize(
    ("name", "clearance"), [("wishbone", 1.5), ("swash-plate", 0.5), ("rotary stewart", 0.4)]
)
def test_they_are_so_with_a_printers_clearance(name, clearance):
    assert_sound(load(name), parts_of(load(name), clearance), steps=4)


@pytest.mark.parametrize("name", ["wishbone", "swash-plate", "delta"])
def test_the_kit_can_be_put_together(name):
    assert trapped(load(name), kit(load(name), parts_of(load(name)))) == []


@pytest.mark.parametrize(
    ("name", "body", "ends"),
    [
        ("delta", "rod1b", ("E1b", "W1b")),
        ("rotary stewart", "rod3", ("E3", "P3")),
        ("wishbone", "tierod", ("TI", "TO")),
        ("wishbone", "upper", ("UF", "UBJ")),
        ("wishbone", "upper", ("UR", "UBJ")),
    ],
)
def test_rods_and_the_legs_of_wishbones_are_straight(name, body, ends):
    a, b = points(load(name), *ends)
    assert all(holds(parts_of(load(name))[body], at) for at in np.linspace(a, b, 11)[1:-1])


def test_a_wishbone_is_open_between_its_legs_and_a_platform_is_not():
    corners = points(load("wishbone"), "UF", "UR", "UBJ")
    assert not holds(parts_of(load("wishbone"))["upper"], corners.mean(axis=0))
    assert holds(parts_of(load("delta"))["platform"], (15, 10, -700))


def test_a_cylinders_rod_stays_in_its_barrel():
    mechanism = load("wishbone")
    parts, poses = parts_of(mechanism), sim3d.simulate(mechanism, 12).poses
    foot, head = points(mechanism, "D0", "D1")
    rod = moved(
        np.linalg.solve(poses["tube"], poses["shaft"]), outline(meshed_part(parts["shaft"]))
    )
    mouth = (outline(meshed_part(parts["tube"])) @ unit(head - foot)).max()
    assert (rod @ unit(head - foot)).min(axis=1).max() < mouth - 20


def test_a_hub_with_a_contact_patch_gets_a_wheel_that_touches_the_road():
    low, high = box(parts_of(load("wishbone"))["upright"])
    assert (low[2], high[2]) == pytest.approx((0, 620), abs=1)


def test_pistons_show_through_their_block():
    parts = parts_of(load("swash-plate"))
    (block,) = (piece for piece in parts["ground"].pieces if piece.name == "block")
    assert block.look.opacity < 0.5
    assert (meshed(block.solid).hull() ^ meshed_part(parts["piston1"])).volume() > 0


@pytest.mark.parametrize(
    ("name", "axis", "side"), [("delta", 2, 1), ("delta, inverted", 2, 0), ("wishbone", 1, 0)]
)
def test_the_frame_lies_beyond_the_fixed_joints(name, axis, side):
    """A delta robot hangs, or stands if it is written so, and a chassis is inboard."""
    mechanism = load(name)
    fixed = points(mechanism, *mechanism.bodies["ground"])[:, axis]
    near, far = box(parts_of(mechanism)["ground"])[[1 - side, side], axis] * (2 * side - 1)
    assert far > (fixed * (2 * side - 1)).max() + 50
    assert near > (fixed * (2 * side - 1)).min() - 70


@pytest.mark.parametrize(("frame", "way"), [("wall", (0, 1, 0)), ("overhead", (0, 0, 1))])
def test_a_frame_is_where_it_is_asked_to_be(frame, way):
    looks = {"frame": frame, "crank": {"style": "disc"}, "rocker": {"style": "beam"}}
    mechanism = sim3d.load(styled("rssr", **looks))
    parts = parts_of(mechanism)
    assert_sound(mechanism, parts)
    reaches = {body: box(part)[1] @ way for body, part in parts.items()}
    assert max(reaches, key=reaches.get) == "ground"
    assert np.ptp(box(parts["crank"]), axis=0)[0] > 2 * mechanism.parameters["crank"]


def test_a_slide_styled_as_a_piston_has_the_bore_asked_for():
    mechanism = sim3d.load(styled(MODELS / "rsup.toml", S={"style": "piston", "bore": 24}))
    parts = parts_of(mechanism)
    assert_sound(mechanism, parts)
    (liner,) = (piece for piece in parts["ground"].pieces if piece.name == "bore S")
    assert meshed(liner.solid).min_gap(meshed_part(parts["slider"]), 1) < 0.2
    inside = meshed(liner.solid).hull() ^ meshed_part(parts["slider"])
    assert np.ptp(np.reshape(inside.bounding_box(), (2, 3))[:, 2]) == pytest.approx(24, 0.01)


@pytest.mark.parametrize("name", ["delta", "five-link", "stewart, universal", "swash-plate"])
def test_rounding_noise_does_not_change_the_parts(name):
    usual, dice = load(name), np.random.default_rng(1)
    noisy = {point: tuple(at + dice.normal(0, 1e-12, 3)) for point, at in usual.points.items()}
    made = spatial_assembly(replace(usual, points=noisy), None)
    for body, part in parts_of(usual).items():
        np.testing.assert_allclose(box(made.parts[body]), box(part), atol=1e-3)
    assert made.viewpoint == assembly_of(usual).viewpoint


def test_a_small_change_keeps_the_arrangement_whatever_was_built_before():
    """Bennett's bars are found by a random walk, which any change would send elsewhere."""
    changed = sim3d.load("bennett", alpha=41)
    first = spatial_arrangement(changed, None).plan()
    assert first == spatial_arrangement(sim3d.load("bennett"), None).plan()
    assert_sound(changed, spatial_assembly(changed, None).parts)


def test_a_small_change_to_a_file_keeps_the_arrangement():
    tables = written.case("double-wishbone")
    tables["points"]["UBJ"] = [-18, 674, 453]
    plans = (
        spatial_arrangement(each, None).plan() for each in (sim3d.load(tables), load("wishbone"))
    )
    assert next(plans) == next(plans)
