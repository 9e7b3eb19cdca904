import re
from pathlib import Path

import numpy as np
import pytest

import sim3d
from sim3d.design.synthesis import design, synthesize
from sim3d.rendering.plots import candidates

PLACES = np.array([[0, 0], [40, 25], [80, 30]])


@pytest.fixture
def one_round(monkeypatch):
    """The search has tests of its own."""
    schedule = synthesize._schedule
    monkeypatch.setattr(synthesize, "_schedule", lambda *given: schedule(*given)[:1])


def table(header, *columns):
    np.savetxt("wanted.csv", np.column_stack(columns), "%g", ",", header=header, comments="")
    return "wanted.csv"


def rows_of(printed):
    header, *rows = (re.split(r"\s{2,}", line) for line in printed.splitlines())
    return {row[0]: dict(zip(header[1:], row[1:], strict=True)) for row in rows}


def test_each_file_has_the_error_and_the_parts_that_are_reported(cli, one_round):
    places = np.array([[0, 0], [25, 0], [50, 0], [75, 0], [100, 0], [80, 20], [20, 25]])
    drives = np.array([0, 45, 90, 135, 180, 240, 300])
    wanted = table("x,y,drive", places, drives + 10)
    result = cli("synthesize", wanted, "-o", "new/found.toml", "--top", 2, "--longest", "20 cm")
    assert result.code == 0, result.err
    rows = rows_of(result.out)
    assert sorted(file.name for file in Path("new").iterdir()) == sorted([*rows, "found.png"])
    assert list(rows) == ["found.toml", "found-2.toml"]
    for name, row in rows.items():
        found = sim3d.load(f"new/{name}")
        tracks = [sim3d.simulate(found, at=way * drives).track("P").p[:, :2] for way in (1, -1)]
        error = min(((track - places) ** 2).sum() for track in tracks)
        assert float(row["sum of squares"]) == pytest.approx(error, rel=1e-3)
        assert max(found.parameters[link] for link in ("crank", "coupler", "rocker")) <= 200
    assert row["parts"] == ("clear" if sim3d.check(found)["ok"] else "collide")


def test_parts_that_collide_are_pointed_out(cli, one_round, monkeypatch):
    monkeypatch.setattr(design, "check", lambda _: {"ok": False})
    result = cli("synthesize", table("drive,angle", [0, 30, 60], [0, 10, 25]), "-o", "f.toml")
    assert rows_of(result.out)["f.toml"]["parts"] == "collide"
    assert "The parts of f.toml collide" in result.err


def test_an_interruption_while_writing_leaves_the_folder_as_it_was(cli, one_round, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(design, "check", lambda _: {"ok": True})
    monkeypatch.setattr(candidates, "write_candidates", interrupt)
    Path("found.toml").write_text("mine")
    result = cli("synthesize", table("x,y,angle", PLACES, [0, 15, 40]), "-o", "found.toml")
    assert result.code == 130
    assert sorted(file.name for file in Path().iterdir()) == ["found.toml", "wanted.csv"]
    assert Path("found.toml").read_text() == "mine"


@pytest.mark.parametrize(
    ("places", "arguments", "cause"),
    [
        (PLACES[:2], "", "too few points: 2"),
        (PLACES[[1, 1, 1]], "", "no size"),
        (PLACES, "--longest 2", "can reach across this path"),
        (PLACES, "--transmission 90", "less than 90"),
        (PLACES, "--kind fourbar", "Did you mean 'four-bar'"),
        (PLACES, "--top 0", "--top must"),
        (PLACES, "-o found.png", "end in .toml"),
        (PLACES, "-o wanted.csv/found.toml", "is a file, not a folder"),
    ],
)
def test_what_cannot_be_done_is_explained_before_any_search(
    places, arguments, cause, cli, monkeypatch
):
    monkeypatch.delattr(synthesize, "search")
    result = cli("synthesize", table("x,y", places), *arguments.split())
    assert result.code
    assert cause in result.err
