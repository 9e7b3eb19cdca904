import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sim3d


def test_table_has_units_degrees_and_full_precision(cli):
    result = cli("simulate", "swinging-pin", "--set", "phi=30", "--rpm", 120, "--steps", 8)
    assert result.out.startswith("t [s],drive [deg],psi [deg],theta [deg],omega [rad/s],")
    assert_allclose(result.table["t"], np.arange(9) / 16)
    assert_allclose(result.table["theta"][[0, 4]], [30, -30])
    motion = sim3d.simulate(sim3d.load("swinging-pin", phi=30, rpm=120), 8)
    assert_array_equal(result.table["epsilon"], motion["epsilon"])


@pytest.mark.parametrize("speed", ["120rpm", "2 rev/s", "720 deg/s"])
def test_a_speed_may_carry_its_unit(cli, speed):
    assert cli("simulate", "swinging-pin", "--rpm", speed).table["t"][-1] == pytest.approx(0.5)


def test_at_from_and_to_are_drive_values(cli):
    assert_allclose(cli("simulate", "swinging-pin", "--at", "-90,725").table["shaft.q"], [-90, 725])
    table = cli("simulate", "swinging-pin", "--from", -30, "--to", 30, "--steps", 2).table
    assert_allclose(table["drive"], [-30, 0, 30])


def test_every_table_format_holds_the_same_numbers(cli):
    printed = cli("simulate", "swinging-pin", "--steps", 4)
    for name in ("a.csv", "a.json", "a.npz"):
        assert cli("simulate", "swinging-pin", "--steps", 4, "-o", name).code == 0
    assert Path("a.csv").read_text() == printed.out
    as_json = json.loads(Path("a.json").read_text())
    with np.load("a.npz") as arrays:
        for name, values in printed.table.items():
            assert_array_equal(as_json["columns"][name], values)
            assert_array_equal(arrays[name], values)
        assert dict(arrays["units"]) == as_json["units"]


def test_list_and_info_describe_the_pin(cli):
    assert "swinging-pin" in cli("list").out
    assert "phi = 24.09484255 deg" in cli("info", "swinging-pin").out
    facts = json.loads(cli("info", "swinging-pin", "--json", "--set", "phi=10").out)
    assert (facts["parameters"], facts["mobility"], facts["limits"]) == ({"phi": 10}, 1, None)


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["info", "swinging-pn"], 2, "Did you mean 'swinging-pin'?"),
        (["info", "swinging-pin", "--set", "fi=3"], 2, "Choose from: phi."),
        (["info", "swinging-pin", "--set", "phi"], 2, "NAME=VALUE"),
        (["info", "swinging-pin", "--set", "phi=2,5"], 2, "decimals with a point"),
        (["info", "swinging-pin", "--rpm", "0"], 2, "rpm must not be 0"),
        (["info", "swinging-pin", "--rpm", "2,5"], 2, "decimals with a point"),
        (["info", "swinging-pin", "--rpm", "2mm"], 2, "a length where a rate of turn belongs"),
        (["simulate", "swinging-pin", "--to", "2,5"], 2, "--to must be a number, not '2,5'. Write"),
        (["export", "four-bar", "-o", "kit", "--clearance", "0,3"], 2, "decimals with a point"),
        (["export", "four-bar", "-o", "kit", "--clearance", "1in"], 2, "25.4"),
        (["simulate", "swinging-pin", "--steps", "0"], 2, "from 1 to 5,000,000"),
        (["simulate", "swinging-pin", "--at", "nan"], 2, "finite number"),
        (["simulate", "swinging-pin", "-o", "a.xls"], 2, ".csv, .json, .npz"),
        (["simulate"], 2, "MODEL"),
        (["render", "-o", "a.mov"], 2, ".mp4"),
        (["render", "--set", "phi=70"], 1, "phi from 1 to 50"),
    ],
)
def test_an_error_is_one_line_with_its_exit_code(cli, arguments, code, message):
    result = cli(*arguments)
    assert (result.code, result.out) == (code, "")
    assert message in result.err
    assert result.err.count("\n") == 1
    assert not list(Path().iterdir())


def test_numbers_need_neither_vtk_nor_qt():
    script = """
import sys
from sim3d.cli.main import run
for line in ("--help", "render --help", "list", "info swinging-pin", "simulate swinging-pin"):
    assert run(line.split()) == 0
sys.exit(sorted({"vtkmodules", "pyvista", "PySide6"} & set(sys.modules)) or 0)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
