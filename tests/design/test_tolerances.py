import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

import sim3d


def test_the_band_of_a_yoke_lies_between_its_extreme_machines():
    spread = sim3d.tolerance(sim3d.load("scotch-yoke"), {"beta": 1, "r": 0.1}, "b1", samples=50)
    theta, band = spread.motion["theta"], spread.bands["b1"]
    corners = [
        r * (np.cos(theta) - np.sin(theta) / np.tan(np.radians(b)))
        for r in (39.9, 40.1)
        for b in (59, 61)
    ]
    assert_allclose([band.low, band.high], [np.min(corners, 0), np.max(corners, 0)], atol=1e-10)
    cot = 1 / np.tan(np.radians([59, 60]))
    assert list(band.sensitivities) == ["beta", "r"]
    assert list(band.sensitivities.values()) == pytest.approx(
        [40 * (cot[0] - cot[1]), 0.1 / np.sin(np.pi / 3)]
    )
    assert (spread.failed, spread.failure) == (0, None)


@pytest.mark.parametrize(("normal", "share"), [(False, 0.375), (True, norm.sf(0.75))])
def test_the_share_that_jams_is_the_share_past_grashofs_limit(normal, share):
    """The crank turns only while rocker > frame + crank - coupler = 30."""
    marginal = sim3d.load("four-bar", rocker=30.5)
    spread = sim3d.tolerance(marginal, {"rocker": 2}, "rocker.angle", samples=300, normal=normal)
    assert spread.failed == pytest.approx(share, abs=3 * np.sqrt(share * (1 - share) / 300))
    assert "jams" in spread.failure


def test_the_command_prints_ranks_and_writes_the_band(cli):
    arguments = (
        "tolerance",
        "slider-crank",
        "S.x",
        "--plus-minus",
        "crank=0.1",
        "--plus-minus",
        "rod=1%",
        "--samples",
        5,
    )
    band = json.loads(cli(*arguments, "--json", "-o", "band.csv").out)["columns"]["S.x"]
    assert list(band["sensitivities"]) == ["rod", "crank"]
    _, nominal, low, high = np.loadtxt("band.csv", delimiter=",", skiprows=1)[
        300
    ]  # top dead centre
    assert (low, nominal, high) == pytest.approx((128.9, 130, 131.1))
    assert "0% of 5 machines" in cli(*arguments).out


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([], "at least one"),
        (["l22=1"], "Did you mean 'l2'"),
        (["l2=-1"], "more than 0"),
        (["sigma=1"], "a switch"),
    ],
)
def test_bad_tolerances_are_named(cli, given, message):
    result = cli("tolerance", "wool-harrow", *(f"--plus-minus={each}" for each in given))
    assert result.code == 2
    assert message in result.err
