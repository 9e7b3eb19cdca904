"""Every command that runs a machine says so when its crank only swings."""

from pathlib import Path

import pytest

import sim3d

LONG_CRANK = ("four-bar", "--set", "crank=60", "--set", "rocker=55")


@pytest.mark.parametrize(
    "line",
    ["simulate", "plot B.x -o a.svg", "render -o a.png --size 64x48", "export -o a.3mf --whole"],
)
def test_a_changed_parameter_that_stops_the_crank_is_noted_once(cli, line):
    command, *rest = line.split()
    result = cli(command, *LONG_CRANK, *rest)
    assert result.code == 0
    assert result.err.count("Note: crank cannot turn fully, so it swings from") == 1


def test_a_run_that_goes_as_asked_has_no_note(cli):
    for arguments in (["four-bar"], [*LONG_CRANK, "--at", 10], [*LONG_CRANK, "--to", 10]):
        assert cli("simulate", *arguments).err == ""


def test_a_sweep_names_the_values_that_stop_the_crank(cli):
    said = cli("plot", "four-bar", "B.x", "--sweep", "crank=30:80:50", "-o", "a.svg").err
    assert said.count("cannot turn fully") == 1
    assert "With crank = 80 mm, crank cannot turn fully" in said


def test_a_batch_keeps_the_note(cli):
    Path("jobs.toml").write_text(
        'format = 1\n[[jobs]]\nmodel = "four-bar"\nset = { crank = 60, rocker = 55 }\n'
        'size = "64x48"\noutput = "a.png"\n'
    )
    (result,) = sim3d.batch("jobs.toml", workers=1)
    assert any("crank cannot turn fully" in note for note in result.notes)
