"""The mistakes that people make in a first model file, and the way out that each is shown."""

import warnings

import pytest

import sim3d
from sim3d.errors import Sim3dWarning
from tests.models import four_bar, model, slide, whitworth

BAR = four_bar(100, 30, 90, 70, angle=0)
HELD_SWING = {"joint": "A", "rpm": 0, "from": 0, "to": 9}


@pytest.mark.parametrize(
    ("tables", "advice"),
    [
        ({"drives": {"joint": "O1", "rpm": 30}}, r"double brackets: \[\[drives\]\]"),
        ({"drives": [{"joint": "crank", "rpm": 30}]}, "is a body.*O1 and A"),
        ({"drives": [*BAR["drives"], HELD_SWING]}, "held still"),
        ({"joints": {"B": {"type": "slider"}}}, "slider joint needs `axis`"),
        ({"parameters": {"a": "1 200"}}, "thousands separator"),
        ({"parameters": {"a": "2pi"}}, r"product with \*"),
        ({"lengths": {"O1-A": 35}}, "written 30 apart"),
        (
            {"points": BAR["points"] | {"B": [60, 0]}, "lengths": {"A-B": 90, "O2-B": 70}},
            "B in line.*no side",
        ),
    ],
)
def test_a_slip_is_shown_its_way_out(tables, advice):
    with pytest.raises(sim3d.Sim3dError, match=advice):
        model(BAR, **tables)


@pytest.mark.parametrize(("guide", "point"), [("lever", "A"), ("ground", "S")])
def test_a_slider_that_is_also_hinged_to_its_guide_is_locked(guide, point):
    """The lever and the crank are in line, so they give a little before they lock."""
    data = whitworth()
    data["bodies"][guide].append(point)
    with pytest.raises(sim3d.Sim3dError, match=f"locked.*take {point} off the guide"):
        sim3d.simulate(model(data))


def test_a_small_true_travel_is_not_taken_for_a_lock():
    toggle = model(
        points={"O": [0, 0], "A": [0, 100], "S": [0.3, 100.4]},
        bodies={"ground": ["O"], "crank": ["O", "A"], "rod": ["A", "S"], "ram": ["S"]},
        joints={"way": slide("ground", "ram", "S", 0, 1)},
        drives=[{"joint": "O", "rpm": 30}],
    )
    assert sim3d.info(toggle)["limits"] == pytest.approx([-0.45837, 0.11459], abs=1e-5)


@pytest.mark.parametrize("text", ["sin(2 * pi * 0.1)", "cos(pi / 3)", "tan(1 - 30 * pi / 180)"])
def test_an_angle_in_radians_gets_a_note(text):
    with pytest.warns(Sim3dWarning, match="degrees"):
        model(BAR, parameters={"a": text})


@pytest.mark.parametrize("text", ["sin(2 * 180 / pi)", "cos(pi / 3 * 180 / pi)", "pi * sin(30)"])
def test_other_uses_of_pi_get_none(text):
    with warnings.catch_warnings(record=True, action="always") as notes:
        model(BAR, parameters={"a": text})
    assert notes == []
