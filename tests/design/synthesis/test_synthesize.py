"""The arguments of `synthesize`, what it returns, and what it refuses."""

from threading import Event

import numpy as np
import pytest

import sim3d
from sim3d.cancellation import CancelledError, cancelled_by
from sim3d.errors import InputError, MechanismError
from sim3d.model.target import Target

ARCH = [[0, 0], [30, 20], [60, 25], [90, 10]]
STROKES = Target(ARCH, drives=[0, 40, 80, 130])


def test_a_seed_repeats_its_result_and_another_does_not():
    first, again, other = (
        sim3d.synthesize(STROKES, kind="four-bar", seed=seed)[0].mechanism.to_dict()
        for seed in (3, 3, 4)
    )
    assert first == again != other


def test_the_simplest_kind_that_meets_the_target_is_chosen():
    assert sim3d.synthesize(ARCH)[0].kind == "four-bar"


def test_several_designs_differ_come_best_first_and_are_announced():
    seen = []
    designs = sim3d.synthesize(STROKES, kind="Four bar", top=3, units="in", found=seen.append)
    errors = [design.error for design in designs]
    assert len(designs) == 3 <= len(seen) and errors == sorted(errors)
    assert len({round(design.longest, 1) for design in designs}) == 3
    assert {design.mechanism.units for design in designs} == {"in"}


def test_a_designs_parameters_are_its_dimensions():
    (design,) = sim3d.synthesize(STROKES, kind="four-bar")
    at = design.mechanism.points
    longer = 1.02 * np.linalg.norm(np.subtract(at["B"], at["A"]))
    at = design.mechanism.with_parameters(coupler=longer).points
    assert np.linalg.norm(np.subtract(at["B"], at["A"])) == pytest.approx(longer)


def test_a_search_stops_when_it_is_cancelled():
    wish, zigzag = Event(), [[x, x % 2] for x in range(12)]
    with cancelled_by(wish), pytest.raises(CancelledError):
        sim3d.synthesize(zigzag, kind="slider-crank", found=lambda _: wish.set())


def test_limits_that_leave_only_a_poor_answer_get_a_note():
    with pytest.warns(sim3d.Sim3dWarning, match="Nothing comes near .* links up to 24 mm"):
        sim3d.synthesize(STROKES, kind="slider-crank", longest=24)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"longest": 1}, MechanismError, "can reach across this path"),
        ({"kind": "slider-crank", "transmission": 89.9}, MechanismError, "No linkage was found"),
        ({"longest": 0}, InputError, "longest must be more than 0"),
        ({"longest": float("nan")}, InputError, "longest"),
        ({"transmission": 90}, InputError, "less than 90"),
        ({"transmission": -1}, InputError, "at least 0"),
        ({"kind": "four-bar,sixbar"}, InputError, "six-bar"),
        ({"kind": []}, InputError, "kind of linkage"),
        ({"top": 0}, InputError, "top"),
        ({"seed": -1}, InputError, "seed"),
        ({"units": "yd"}, InputError, "unit"),
    ],
)
def test_bad_arguments_name_the_cause(arguments, error, words):
    with pytest.raises(error, match=words):
        sim3d.synthesize(STROKES, **arguments)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"points": ARCH[:2]}, "too few points: 2"),
        ({"points": np.zeros((100_001, 2))}, "too many points"),
        ({"points": [[1, 2]] * 4}, "no size"),
        ({"points": [[0, 0, 0]] * 4}, "rows of x and y"),
        ({"points": [*ARCH, [np.inf, 0]]}, "finite"),
        ({"points": ARCH, "drives": [0, 1, 2]}, "4 points, 3 drives"),
        ({"points": ARCH, "drives": [5] * 4}, "nothing would move"),
        ({"drives": [0, 1, 2], "angles": [7] * 3}, "output would not move"),
        ({"drives": [0, 1, 2]}, "needs points"),
    ],
)
def test_bad_targets_name_the_cause(columns, words):
    with pytest.raises(InputError, match=words):
        Target(**columns)
