"""No command writes over a file that it read."""

from pathlib import Path

import pytest
import trimesh

import sim3d
from sim3d.catalog.loading import model_path
from sim3d.errors import OutputError
from sim3d.formats.inputs import protecting
from sim3d.formats.output import whole_file, whole_files
from sim3d.formats.text import read_text

FOUR_BAR = model_path("four-bar").read_text()
OPTIMIZE = ("optimize", "--vary", "crank", "--starts", "1")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def model(cli):
    """A model whose own mesh has the name that its export would give to that part."""
    Path("parts").mkdir()
    trimesh.creation.box([2, 2, 2]).apply_translation([0, 0, 90]).export("parts/rocker.stl")
    Path("m.toml").write_text(FOUR_BAR + '[looks]\nrocker.mesh = "parts/rocker.stl"\n')
    return "m.toml"


@pytest.mark.parametrize(
    "name", ["in/a.csv", "in/../in/a.csv", "new/../in/a.csv", "soft/a.csv", "soft.csv", "hard.csv"]
)
def test_an_input_is_known_under_any_name(cli, name):
    Path("in").mkdir()
    Path("in/a.csv").write_text("precious")
    Path("soft").symlink_to("in")
    Path("soft.csv").symlink_to("in/a.csv")
    Path("hard.csv").hardlink_to("in/a.csv")
    before, output = contents(), Path(name)
    with protecting():
        read_text(Path("in/a.csv"))
        with pytest.raises(OutputError, match="input files"), whole_file(output) as draft:
            draft.write_text("new")
        with pytest.raises(OutputError, match="input files"), whole_files(output.parent) as draft:
            (draft / "0-first.csv").write_text("new")
            (draft / output.name).write_text("new")
    assert contents() == before
    with whole_file(output) as draft:  # The next command may.
        draft.write_text("new")


@pytest.mark.filterwarnings("ignore::sim3d.Sim3dWarning")
def test_an_export_keeps_the_models_own_mesh(cli, model):
    before = contents()
    refused = cli("export", model, "-o", "parts")
    assert (refused.code, "rocker.stl: it is one of the input files" in refused.err) == (1, True)
    with pytest.raises(OutputError, match=r"rocker\.stl"):
        sim3d.export(sim3d.load(model), "parts")
    assert contents() == before
    assert cli("export", model, "-o", "elsewhere").code == 0


@pytest.mark.parametrize("source", ["m.toml", "parts/rocker.stl"])
@pytest.mark.parametrize(
    "line",
    [
        "simulate m.toml -o out.csv",
        "plot m.toml -o out.svg",
        "render m.toml -o out.mp4",
        "export m.toml -o out.glb",
        "tolerance m.toml --plus-minus crank=1 --samples 2 -o out.json",
        "new --like m.toml --force out.toml",
    ],
)
def test_no_command_writes_through_a_link_to_its_input(cli, model, line, source):
    Path(line.split()[-1]).symlink_to(source)
    before, refused = contents(), cli(*line.split())
    assert (refused.code, "input files" in refused.err) == (1, True)
    assert contents() == before


def test_optimize_updates_its_model_on_request_and_no_other_input(cli):
    Path("m.nearest.toml").write_text(FOUR_BAR)
    Path("path.png").write_text("x,y\n0,0\n1,0\n1,1\n0,1\n")
    before = contents()
    refused = cli(*OPTIMIZE, "m.nearest.toml", "--path", "path.png", "-o", "path.toml")
    assert "path.png: it is one of the input files" in refused.err
    refused = cli(*OPTIMIZE, "m.nearest.toml", "--reach", "range(A.x) = 9000", "-o", "m.toml")
    assert "m.nearest.toml: it is one of the input files" in refused.err
    assert contents() == before
    goal = ("--reach", "range(A.x) = 50")
    assert cli(*OPTIMIZE, "m.nearest.toml", *goal, "-o", "./m.nearest.toml").code == 0
    assert sim3d.load("m.nearest.toml").parameters["crank"] == pytest.approx(25, abs=0.01)


def test_no_job_writes_over_the_job_file_or_another_jobs_input(model):
    Path("link.glb").symlink_to("jobs.toml")
    Path("jobs.toml").write_text("""format = 1
        defaults = { command = "export", model = "four-bar" }
        jobs = [{ output = "parts" }, { output = "link.glb" }, { model = "m.toml", output = "m" }]
    """)
    before = contents()
    first, second, third = sim3d.batch("jobs.toml", workers=1)
    assert "rocker.stl: it is one of the input files" in first.error
    assert "jobs.toml, one of the input files" in second.error
    assert third.error is None
    assert before.items() <= contents().items()
