import numpy as np
import pytest

import sim3d
from sim3d.errors import InputError
from tests.models import case, model, place


def tipper(**more):
    return {
        "points": {"O": [0, 0], "foot": [300, -100], "lug": [400, 150]},
        "bodies": {"ground": ["O", "foot"], "bed": ["O", "lug"]},
        "cylinders": {"lift": {"ends": ["foot", "lug"], "bore": "4 cm"}},
        "drives": [{"joint": "lift", "speed": 50, "from": 0, "to": 200}],
    } | more


def test_a_cylinder_tips_its_bed_by_the_law_of_cosines():
    machine = model(tipper())
    motion = sim3d.simulate(machine, 24)
    a, b, length = np.hypot(300, 100), np.hypot(400, 150), motion["lift.length"]
    assert [length.min(), length.max()] == pytest.approx(np.hypot(100, 250) + np.array([0, 200]))
    opening = np.arccos((a**2 + b**2 - length**2) / (2 * a * b))
    assert motion["bed.angle"] == pytest.approx(opening - opening[0], abs=1e-9)
    assert machine.joints["lift"].bodies == ("lift_barrel", "lift_rod")
    assert machine.styling.bores == {"lift": 40}


def test_an_excavator_of_cylinders_moves_as_the_one_written_out():
    long = case("machines/excavator")
    ends = {"boom": ["bc0", "bc1"], "stick": ["sc0", "sc1"], "bucket": ["kc0", "H"]}
    short = model(
        long,
        bodies={b: p for b, p in long["bodies"].items() if not b.endswith(("_barrel", "_rod"))},
        joints={},
        cylinders={f"{name}_cyl": {"ends": pair} for name, pair in ends.items()},
    )
    assert short.planar
    now, then = (sim3d.simulate(each, 12) for each in (short, model(long)))
    assert place(now, "tooth") == pytest.approx(place(then, "tooth"), abs=1e-6)


def test_a_cylinder_follows_its_end_when_a_sketch_is_fitted():
    motion = sim3d.simulate(model(tipper(lengths={"O-lug": 500})), 8)
    assert abs(place(motion, "lug")) == pytest.approx(500)
    assert motion["lift.length"] == pytest.approx(abs(place(motion, "lug") - place(motion, "foot")))


@pytest.mark.parametrize("foot", [{}, {"type": "universal", "axis": [0, 0, 1], "axis2": [1, 0, 0]}])
def test_in_space_the_ends_are_balls_unless_the_file_says_otherwise(foot):
    points = tipper()["points"] | {"foot": [300, -100, 80]}
    machine = model(tipper(points=points, joints={"foot": foot} if foot else {}))
    assert [machine.joints[end].type for end in ("foot", "lug")] == [
        foot.get("type", "spherical"),
        "spherical",
    ]
    motion = sim3d.simulate(machine, 8)
    apart = np.linalg.norm(motion.track("lug").p - motion.track("foot").p, axis=1)
    assert motion["lift.length"] == pytest.approx(apart)
    assert np.ptp(apart) == pytest.approx(200)


@pytest.mark.parametrize(
    ("cylinders", "message"),
    [
        ({"lift": {"ends": ["foot", "lag"]}}, "Did you mean 'lug'"),
        ({"lift": {"ends": ["foot"]}}, "two different points"),
        ({"lift": {"ends": ["foot", "O"]}}, "both ends are on ground"),
        ({"lift": {"ends": ["foot", "lug"], "bore": 0}}, "more than 0"),
        ({"O": {"ends": ["foot", "lug"]}}, "makes a slide O, and there is a joint"),
    ],
)
def test_a_bad_cylinder_is_refused(cylinders, message):
    with pytest.raises(InputError, match=message):
        model(tipper(cylinders=cylinders))
