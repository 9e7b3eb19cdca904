import json

import numpy as np
import pytest

import sim3d
from tests.models import four_bar, model


def measures(mechanism):
    return sim3d.info(sim3d.load(mechanism) if isinstance(mechanism, str) else mechanism)[
        "measures"
    ]


def opposite(side, a, b):
    return np.degrees(np.arccos((a**2 + b**2 - side**2) / (2 * a * b)))


@pytest.mark.parametrize(
    ("lengths", "kind"),
    [
        ((100, 30, 90, 70), "crank-rocker"),
        ((30, 70, 80, 75), "double-crank"),
        ((100, 80, 30, 90), "double-rocker"),
        ((100, 70, 90, 30), "rocker-crank"),
        ((40, 30, 25, 25), "triple-rocker"),
        ((90, 30, 90, 30), "change-point"),
    ],
)
def test_grashof_class(lengths, kind):
    assert measures(model(four_bar(*lengths)))["grashof"] == kind


def test_a_crank_rocker_has_its_extremes_where_links_line_up():
    found = measures("four-bar")
    assert found["transmission_angles"]["B"] == pytest.approx(
        [opposite(70, 100, 75), opposite(130, 100, 75)]
    )
    assert found["outputs"]["O2"]["swing"] == pytest.approx(
        opposite(130, 100, 75) - opposite(70, 100, 75)
    )
    lead = abs(opposite(75, 100, 70) - opposite(75, 100, 130))
    assert found["outputs"]["O2"]["time_ratio"] == pytest.approx(
        (180 + lead) / (180 - lead), rel=1e-5
    )
    assert found["points"]["A"] == pytest.approx(
        {"peak_speed": 30 * np.pi, "peak_acceleration": 30 * np.pi**2}
    )


def test_a_slider_crank_and_a_shaper():
    engine = measures("slider-crank")
    assert engine["grashof"] is None
    lean = np.degrees(np.arcsin(0.3))
    assert engine["transmission_angles"]["S"] == pytest.approx([90 - lean, 90 + lean])
    assert engine["outputs"]["guide"]["stroke"] == pytest.approx(60)
    assert engine["outputs"]["guide"]["peak_acceleration"] == pytest.approx(30 * np.pi**2 * 1.3)
    assert measures("quick-return")["outputs"]["ways"]["time_ratio"] == pytest.approx(2, rel=1e-5)


def test_info_gives_bartons_peaks(cli):
    stirrup = json.loads(cli("info", "swinging-pin", "--json").out)["measures"]["outputs"]["output"]
    expected = {
        "swing": 48.1896851,
        "time_ratio": 1,
        "peak_speed": 2.80992589,
        "peak_acceleration": 14.71273757,
    }
    assert stirrup == pytest.approx(expected)
    assert "swing 48.1897 deg, time ratio 1," in cli("info", "swinging-pin").out
    assert "turns fully" in cli("info", "hooke-joint").out
