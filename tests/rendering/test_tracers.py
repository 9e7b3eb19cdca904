"""Which paths are drawn when none is asked for."""

import numpy as np
import pytest
from PIL import Image

import sim3d
from sim3d.catalog.recipes import Recipe
from sim3d.cli.main import run
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene.tracers import traced, tracers
from sim3d.viewer import choices
from sim3d.viewer.command import render_arguments

FOUR_BAR = sim3d.load("four-bar")


@pytest.mark.parametrize(
    ("name", "points"),
    {
        "jansen": "F",
        "wool-harrow": "C T",
        "peaucellier": "P",
        "excavator": "tooth",
        "delta-robot": "tool",
        "walker": "left3_F",
        "swinging-pin": "",
        "valve-gear": "",
        "scissor-lift": "",
        "double-wishbone": "",
        "governor": "",
    }.items(),
)
def test_a_machine_shows_the_path_that_it_is_for(name, points):
    assert tracers(sim3d.load(name)) == tuple(points.split())


def test_a_point_that_places_a_load_or_goes_round_a_pivot_is_no_tracer():
    model = FOUR_BAR.to_dict()
    model["points"]["rim"] = [5, 9]
    model["bodies"]["crank"].append("rim")
    assert tracers(sim3d.load(model)) == ("P",)
    model["loads"] = [{"type": "force", "at": "P", "force": [0, -1, 0]}]
    assert tracers(sim3d.load(model)) == ()


@pytest.mark.parametrize(
    ("options", "points"),
    [
        ({"trace": "B"}, ("B",)),
        ({"trace": "B", "traces": False}, ("B",)),
        ({"traces": False}, ()),
        ({"hide": "coupler"}, ()),
    ],
)
def test_options_override_the_tracers(options, points):
    assert traced(FOUR_BAR, RenderOptions(**options)) == points


@pytest.mark.parametrize(
    ("names", "flags"), [(("P",), []), ((), ["--no-traces"]), (("P", "B"), ["--trace", "P,B"])]
)
def test_the_windows_choice_becomes_the_shortest_command(names, flags):
    options = RenderOptions(**choices.choosing(FOUR_BAR, RenderOptions(), "trace", names))
    assert render_arguments(Recipe("four-bar"), options, "a.png")[3:-2] == flags


def test_the_path_is_drawn_unless_turned_off(tmp_path):
    def picture(*flags):
        path = tmp_path / "a.png"
        assert run(["render", "four-bar", "--size", "160x120", "-o", str(path), *flags]) == 0
        return np.asarray(Image.open(path))

    usual = picture()
    assert np.array_equal(usual, picture("--trace", "P"))
    assert not np.array_equal(usual, picture("--no-traces"))
