"""Machines with two sides, and the decks that they carry."""

import numpy as np
import pytest

import sim3d
from tests.solids.test_planar_machines import assert_sound, box, piece_names


def scissor_table(apart, **more):
    """Two pairs of crossed arms under one table."""
    places = {"A": (0, 0), "B": (800, 0), "M": (400, 150), "C": (0, 300), "D": (800, 300)}
    points, bodies, joints = {}, {"ground": [], "table": []}, {}
    for k in (0, 1):
        points |= {f"{name}{k}": [*at, k * apart] for name, at in places.items()}
        bodies["ground"].append(f"A{k}")
        bodies["table"].append(f"C{k}")
        bodies[f"inner{k}"] = [f"{name}{k}" for name in "AMD"]
        bodies[f"outer{k}"] = [f"{name}{k}" for name in "BMC"]
        for guide, arm, at in (("ground", "outer", "B"), ("table", "inner", "D")):
            slot = {"type": "slot", "bodies": [guide, f"{arm}{k}"], "along": [1, 0, 0]}
            joints[f"{guide}_slot{k}"] = slot | {"at": f"{at}{k}"}
    drives = [{"joint": "A0", "rpm": 10, "from": 0, "to": 25}]
    return sim3d.load(
        {"points": points, "bodies": bodies, "joints": joints, "drives": drives, **more}
    )


def test_sides_stand_as_far_apart_as_written_with_one_table_across_them():
    table = scissor_table(500)
    assert_sound(table)
    near, far = (box(table, arm)[:, 2].mean() for arm in ("outer1", "outer0"))
    assert near - far == pytest.approx(500, abs=30)
    assert sum(name.startswith("cross bar") for name in piece_names(table, "table")) == 2


def test_arms_in_one_plane_share_the_pin_in_their_slot():
    assert_sound(scissor_table(5))


@pytest.mark.parametrize("apart", [5, 500])
def test_nothing_comes_through_the_top_of_a_thin_deck(apart):
    deck = {"body": "table", "type": "box", "at": [450, 380, apart / 2], "size": [1000, 10, 600]}
    table = scissor_table(apart, shapes=[deck])
    assert_sound(table)
    low, high = box(table, "table")
    assert high[1] == pytest.approx(385)
    assert np.subtract(high, low)[2] == pytest.approx(600)


def test_a_wide_tray_lies_over_its_ram_and_not_beside_it():
    tipper = sim3d.load(
        {
            "points": {"O": [0, 0], "foot": [900, -250], "lug": [1300, 100], "nose": [2400, 100]},
            "bodies": {"ground": ["O", "foot"], "bed": ["O", "lug", "nose"]},
            "cylinders": {"ram": {"ends": ["foot", "lug"], "bore": 90}},
            "drives": [{"joint": "ram", "speed": 100, "from": 0, "to": 600}],
            "shapes": [
                {"body": "bed", "type": "box", "at": [1400, 285], "size": [2000, 200, 1400]}
            ],
        }
    )
    assert_sound(tipper)
    off_centre = box(tipper, "bed")[:, 2].mean() - box(tipper, "ram_barrel")[:, 2].mean()
    assert abs(off_centre) < 1400 / 4
