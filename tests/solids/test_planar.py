import json
import re
from pathlib import Path

import numpy as np
import pytest
import pyvista as pv
import tomlkit
from PIL import Image

import sim3d
from sim3d.solids.planar.arranging import arrange
from tests import machines
from tests.models import CASES, case, four_bar, model, oldham, whitworth

PLANAR = [
    p.stem for p in sorted(CASES.glob("*.toml")) if p.stem not in ("bennett", "spherical-four-bar")
]


@pytest.mark.parametrize("name", PLANAR)
def test_hard_cases_get_parts_that_fit(name):
    mechanism = model(case(name))
    machines.assert_watertight(mechanism)
    machines.assert_clear(mechanism)
    machines.assert_pins_stay_in_bores(mechanism, 2)


@pytest.mark.parametrize("seed", range(8))
def test_random_four_bars_clear_themselves_at_any_scale_and_place(seed):
    rng = np.random.default_rng(seed)
    points = {
        name: (10.0 ** (seed - 4) * (rng.uniform(-1, 1, 2) + 50)).tolist()
        for name in ("O1", "O2", "A", "B")
    }
    mechanism = model(four_bar(100, 30, 90, 70), points=points)
    machines.assert_watertight(mechanism)
    machines.assert_clear(mechanism)


def test_a_drag_link_has_one_crank_held_from_the_front():
    """Each crank sweeps over the other's pivot, so both pivots cannot stand behind."""
    drag_link = model(four_bar(30, 70, 80, 75))
    assert arrange(drag_link, None).front_stands == 1
    machines.assert_clear(drag_link)


@pytest.mark.parametrize("tables", [whitworth(25), whitworth(12), oldham()])
def test_links_that_sweep_over_pivots_still_get_parts_that_fit(tables):
    mechanism = model(tables)
    machines.assert_watertight(mechanism)
    machines.assert_clear(mechanism)
    machines.assert_pins_stay_in_bores(mechanism, 2)


def test_parts_that_cannot_clear_still_render_and_are_named(cli):
    fat = four_bar(100, 30, 90, 70) | {"looks": {"width": 250}}
    Path("fat.toml").write_text(tomlkit.dumps({"format": 1, **fat}))
    drawn = cli("render", "fat.toml", "--size", "64x64", "-o", "a.png")
    assert drawn.code == 0
    assert re.search(r"\w+ meets \w+ at", drawn.err)
    checked = cli("check", "fat.toml", "--json")
    clashes = json.loads(checked.out)["interference"]
    assert checked.code == 1
    assert " meets ".join(clashes[0]["bodies"]) in drawn.err
    assert all(clash["volume"] > 0 and clash["depth"] > 0 for clash in clashes)
    assert " mm deep" in cli("check", "fat.toml").out


def test_check_reports_a_model_that_does_not_assemble(cli):
    result = cli("check", "four-bar", "--set", "rocker=500", "--json")
    assert (result.code, json.loads(result.out)["assembles"]) == (1, False)
    assert "O2-B = 500" in result.err


def test_users_set_sizes_and_colours(tmp_path):
    looks = {"width": 8, "thickness": 2, "rocker": {"colour": "#ff00ff"}}
    mechanism = model(four_bar(100, 30, 90, 70, angle=0), looks=looks)
    assert np.ptp(sim3d.build_parts(mechanism)["crank"].points[:, 0]) == pytest.approx(
        30 + 4 + 6, abs=0.1
    )
    (path,) = sim3d.render(mechanism, tmp_path / "a.png", size="200x200")
    red, green, blue = np.asarray(Image.open(path), int).reshape(-1, 3).T
    assert ((red > 150) & (blue > 150) & (green < 60)).sum() > 100


@pytest.mark.parametrize("suffix", ["stl", "obj", "ply"])
def test_a_users_mesh_replaces_a_body(tmp_path, suffix):
    pv.Box((0, 3, 0, 2, 9, 10)).triangulate().save(tmp_path / f"my part.{suffix}")
    looks = {"rocker": {"mesh": f"my part.{suffix}", "scale": 10}}
    (tmp_path / "m.toml").write_text(
        tomlkit.dumps({"format": 1, **four_bar(100, 30, 90, 70), "looks": looks})
    )
    assert sim3d.build_parts(sim3d.load(tmp_path / "m.toml"))["rocker"].volume == pytest.approx(
        6000
    )


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("open.stl", "not a closed surface"),
        ("junk.stl", "no triangles"),
        ("none.stl", "no such file"),
        ("a.step", ".stl, .obj or .ply"),
    ],
)
def test_a_bad_mesh_is_named(tmp_path, name, message):
    pv.Plane().triangulate().save(tmp_path / "open.stl")
    (tmp_path / "junk.stl").write_text("not a mesh")
    mechanism = model(four_bar(100, 30, 90, 70), looks={"rocker": {"mesh": str(tmp_path / name)}})
    with pytest.raises(sim3d.Sim3dError, match=message):
        sim3d.build_parts(mechanism)
