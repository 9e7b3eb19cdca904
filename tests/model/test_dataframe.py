import subprocess
import sys

import pandas as pd
import pytest

import sim3d


def test_a_dataframe_is_the_table_that_the_command_writes(cli):
    assert cli("simulate", "slider-crank", "--steps", 8, "-o", "table.csv").code == 0
    table = pd.read_csv("table.csv")
    motion = sim3d.simulate(sim3d.load("slider-crank"), 8)
    frame = motion.to_dataframe()
    assert tuple(frame.columns) == motion.columns
    assert [f"{name} [{unit}]" for name, unit in frame.attrs["units"].items()] == list(table)
    assert frame.to_numpy() == pytest.approx(table.to_numpy())
    assert frame["drive"].tolist() == pytest.approx(range(0, 361, 45))


def test_changing_a_dataframe_leaves_its_motion_alone():
    motion = sim3d.simulate(sim3d.load("scotch-yoke"), 4)
    frame = motion.to_dataframe()
    frame.loc[0, "t"] = 99
    assert motion["t"][0] == 0


def test_without_pandas_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(sim3d.Sim3dError, match="pip install pandas"):
        sim3d.simulate(sim3d.load("scotch-yoke"), 4).to_dataframe()


def test_a_motion_loads_nothing_for_notebooks_until_it_is_asked():
    code = (
        "import sys, sim3d; repr(sim3d.simulate(sim3d.load('scotch-yoke'), 4));"
        "print(*{'pandas', 'IPython', 'matplotlib', 'sim3d.rendering'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
