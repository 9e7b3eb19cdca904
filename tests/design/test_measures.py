import json
from pathlib import Path

import numpy as np
import pytest
import tomlkit

import sim3d
from tests.models import four_bar, knee, model, slide, xy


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


def test_each_four_bar_of_a_machine_has_its_own_class():
    tables = four_bar(100, 30, 90, 70)
    B = complex(*tables["points"]["B"])
    tables["points"] |= {"O3": [190, 0], "C": xy(knee(B, 190, 120, 60, 1))}
    tables["bodies"] = {"arm": ["O3", "C"], "link": ["B", "C"], **tables["bodies"]}
    tables["bodies"]["ground"].append("O3")
    found = measures(model(tables))
    assert found["grashof"] == "crank-rocker"
    assert [list(loop.values()) for loop in found["grashof_loops"]] == [
        ["crank-rocker", ["ground", "crank", "coupler", "rocker"], ["O1", "A", "B", "O2"]],
        # 60 + 120 > 70 + 90
        ["triple-rocker", ["ground", "arm", "link", "rocker"], ["O3", "C", "B", "O2"]],
    ]


def test_info_names_both_loops_of_jansens_leg(cli):
    printed = cli("info", "jansen").out
    assert "crank-rocker: ground, crank, upper_rod, thigh, pinned at O, A, B, H" in printed
    assert "crank-rocker: ground, crank, lower_rod, inner_link, pinned at O, A, C, H" in printed


def test_what_stands_still_has_no_travel_and_no_time_ratio(cli):
    """The stay shares the crank's pivot, so the crank cannot move it."""
    tables = four_bar(90, 30, 90, 30)
    tables["points"] |= {"E": [-31, 17], "F": [-45, -22], "S": [-77, 39]}
    tables["bodies"] |= {"stay": ["O1", "E"], "arm": ["E", "F"], "tie": ["E", "S"], "ram": ["S"]}
    tables["bodies"]["ground"].append("F")
    tables["joints"] = {"way": slide("ground", "ram", "S", 3, 1)}
    tables["drives"] = [{"joint": "O2", "rpm": 30}]
    Path("m.toml").write_text(tomlkit.dumps({"format": 1, **tables}))
    found, still = measures("m.toml"), {"peak_speed": 0, "peak_acceleration": 0}
    assert found["outputs"]["F"] == {"swing": 0, "time_ratio": None, **still}
    assert found["outputs"]["way"] == {"stroke": 0, "time_ratio": None, **still}
    assert found["points"]["E"] == still
    assert found["points"]["A"]["peak_speed"] == pytest.approx(30 * np.pi)
    assert all(f"{name}: stands still" in cli("info", "m.toml").out for name in ("F", "way", "E"))


@pytest.mark.parametrize("ratio", [5, 720, 2880, 1_000_000])
def test_a_fast_linkage_beside_a_slow_crank_has_the_measures_that_it_has_alone(ratio):
    tables = four_bar(100, 30, 90, 70)
    alone = measures(model(tables, drives=[{"joint": "O1", "rpm": ratio}]))
    tables["points"] |= {"Q": [-80, 0], "H": [-80, 20]}
    tables["bodies"] |= {"ground": ["O1", "O2", "Q"], "hand": ["Q", "H"]}
    drives = [{"joint": "Q", "rpm": 1}, {"joint": "O1", "rpm": ratio}]
    found = measures(model(tables, drives=drives))
    assert found["outputs"]["O2"].pop("time_ratio") is None
    del alone["outputs"]["O2"]["time_ratio"]
    assert found["outputs"]["O2"] == pytest.approx(alone["outputs"]["O2"], rel=1e-3)
