"""Fixtures that several folders of tests share."""

import csv
import io
import os
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from sim3d.cli.main import run

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=25,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Set here so that every process that a test starts has them too. No test may touch the user's
# cache or another test's, and what a command prints must not depend on how long it took.
os.environ.update(SIM3D_CACHE="off", SIM3D_PROGRESS="off", SIM3D_UNSAVED="off")

pytest_plugins = ["tests.screenshots"]


class Result(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def table(self):
        """The CSV on standard output, by column name without its unit."""
        header, *rows = csv.reader(io.StringIO(self.out))
        names = [cell.rpartition(" [")[0] or cell for cell in header]
        return dict(zip(names, np.array(rows, float).T, strict=True))


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the `sim3d` command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        capsys.readouterr()
        code = run([str(each) for each in arguments])
        return Result(code, *capsys.readouterr())

    return command


@pytest.fixture
def root():
    return Path(__file__).parent.parent
