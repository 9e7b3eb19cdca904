"""Gears, racks, belts, screws, cams and Geneva drives move as their formulas say."""

import csv

import pytest
from numpy.testing import assert_allclose

import sim3d
from tests.models import CASES

FILES = sorted((CASES / "transmissions").glob("*.toml"))


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_points_are_where_the_formulas_put_them(file):
    rows = list(csv.DictReader(file.with_suffix(".csv").read_text().splitlines()))
    motion = sim3d.simulate(sim3d.load(file), at=[float(row["drive"]) for row in rows])
    found = [motion.track(row["point"]).p[k] for k, row in enumerate(rows)]
    assert_allclose(found, [[float(row[axis]) for axis in "xyz"] for row in rows], atol=1e-9)
