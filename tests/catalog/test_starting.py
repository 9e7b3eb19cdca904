import tomllib
from pathlib import Path

import numpy as np
import pytest

import sim3d
from sim3d.catalog.loading import model_path


def comments(path):
    return [line.partition("#")[2] for line in path.read_text("utf-8").splitlines()]


def test_a_classic_is_copied_with_its_comments_and_the_changes(cli):
    assert cli("new", "mine.toml", "--set", "crank=21", "--rpm", "12").code == 0
    assert comments(Path("mine.toml")) == comments(model_path("four-bar"))
    ours, theirs = sim3d.load("mine.toml"), sim3d.load("four-bar", crank=21, rpm=12)
    assert ours.parameters["crank"] == 21
    assert (ours.points, ours.drives) == (theirs.points, theirs.drives)


def test_an_existing_file_is_replaced_only_by_force(cli):
    Path("mine.toml").write_text("precious")
    refused = cli("new", "mine.toml")
    assert refused.code == 2
    assert "--force" in refused.err
    assert cli("new", "mine.toml", "--force", "--set", "nothing=1").code == 2
    assert Path("mine.toml").read_text() == "precious"
    assert cli("new", "mine.toml", "--force").code == 0
    assert sim3d.load("mine.toml").name == sim3d.load("four-bar").name


def test_a_mistaken_name_is_explained(cli):
    assert "--like" in cli("new", "jansen").err
    assert "Did you mean 'four-bar'" in cli("new", "mine.toml", "--like", "fourbar").err
    assert list(Path().iterdir()) == []


def test_a_copy_in_another_folder_still_finds_its_mesh(cli, root):
    Path("old").mkdir()
    Path("old/crank.stl").write_bytes((root / "meshes/scotch-yoke/crank.stl").read_bytes())
    text = model_path("four-bar").read_text("utf-8") + '\n[looks.crank]\nmesh = "crank.stl"\n'
    Path("old/model.toml").write_text(text, "utf-16")
    result = cli("new", "new/copy.toml", "--like", "old/model.toml")
    assert result.code == 0, result.err
    copy = tomllib.loads(Path("new/copy.toml").read_text("utf-8"))
    assert copy["looks"]["crank"]["mesh"] == "../old/crank.stl"


@pytest.mark.parametrize(
    ("paper", "name", "value"),
    [
        ("swinging-pin", "phi", 25),
        ("swinging-fork", "alpha", 20),
        ("wool-harrow", "l2", 95),
        ("scotch-yoke", "beta", 70),
    ],
)
def test_a_snapshot_of_a_paper_moves_like_its_closed_form(cli, paper, name, value):
    result = cli(
        "new", "mine.toml", "--like", paper, "--general", "--set", f"{name}={value}", "--rpm", "40"
    )
    assert result.code == 0, result.err
    assert "snapshot" in Path("mine.toml").read_text("utf-8")
    mechanism = sim3d.load(paper, rpm=40, **{name: value})
    ours, exact = (sim3d.simulate(each, steps=24) for each in (sim3d.load("mine.toml"), mechanism))
    for point in mechanism.points:
        for column in (f"{point}.{axis}" for axis in ("x", "y", "z", "vx", "vy", "vz")):
            np.testing.assert_allclose(ours[column], exact[column], atol=1e-7, err_msg=column)


def test_a_file_based_on_a_paper_keeps_its_parameters_columns_and_parts(cli):
    assert (
        cli("new", "a.toml", "--like", "swinging-pin", "--set", "phi=30", "--rpm", "45").code == 0
    )
    assert cli("new", "b.toml", "--like", "a.toml", "--set", "phi=35").code == 0
    for name, phi in (("a.toml", 30), ("b.toml", 35)):
        motion = sim3d.simulate(sim3d.load(name))
        assert (motion.shown("theta")[0], motion["t"][-1]) == pytest.approx((phi, 60 / 45))
    assert cli("simulate", "b.toml", "--set", "phi=10").table["theta"][0] == pytest.approx(10)
    assert sim3d.load("b.toml").paper
