"""Programs and files from the release keep working. These tests never change."""

import json
from pathlib import Path

import pytest

from tests.release.observations import observe

EXPECTED = json.loads((Path(__file__).parent / "expected.json").read_text("utf-8"))


def assert_holds(now, then, where):
    """A table may gain keys. Everything else is as it was, and numbers to seven digits."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{where} has lost {key}"
            assert_holds(now[key], value, f"{where}/{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for a, b in zip(now, then, strict=True):
            assert_holds(a, b, where)
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=1e-7, abs=1e-6), where
    else:
        assert now == then, where


@pytest.mark.parametrize("name", EXPECTED)
def test_what_the_release_gave_still_holds(name, tmp_path):
    assert_holds(observe(name, tmp_path), EXPECTED[name], name)
