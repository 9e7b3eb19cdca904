"""What the search finds. The `verdict` fixture also checks each design's turn, branch and order."""

import numpy as np
import pytest

import sim3d
from benchmarks import linkages
from sim3d.design.synthesis import synthesize as module
from sim3d.design.synthesis.forms import forms_of
from sim3d.formats.targets import read_target
from sim3d.model.target import Target

PLACES = [[0, 0], [30, 20], [60, 25], [90, 10]]
TARGETS = {
    "path": Target([*PLACES, [70, -5]]),
    "timed path": Target(PLACES, drives=[10, 50, 90, 140]),
    "poses": Target(PLACES[:3], angles=[10, 25, 45]),
    "function": Target(drives=[20, 50, 80], angles=[5, 15, 30]),
}
TURN = np.linspace(0, 2 * np.pi, 24, endpoint=False)


@pytest.fixture(autouse=True)
def _few_rounds(monkeypatch):
    """They are the first of the whole search, which can only do better."""
    monkeypatch.setattr(module, "_ROUNDS", dict.fromkeys(module.KINDS, 2) | {"four-bar": 1})


@pytest.fixture
def only(monkeypatch):
    """Narrows the search to one form, which the choice of a kind does not."""

    def narrow(name, worker):
        def chosen(*arguments):
            return [f for f in forms_of(*arguments) if (f.name, f.worker) == (name, worker)]

        monkeypatch.setattr(module, "forms_of", chosen)

    return narrow


@pytest.mark.parametrize(
    ("name", "worker", "asked"),
    [
        *(("four-bar", "coupler", asked) for asked in ("path", "timed path", "poses")),
        ("four-bar", "rocker", "function"),
        *(("slider-crank", "rod", asked) for asked in TARGETS),
        ("1:1 geared five-bar", "coupler", "path"),
        ("1:1 geared five-bar", "coupler", "function"),
        ("2:1 geared five-bar", "coupler", "timed path"),
        ("2:1 geared five-bar", "link", "poses"),
        ("Watt I six-bar", "link", "path"),
        ("Watt I six-bar", "lever", "poses"),
        ("Watt II six-bar", "lever", "function"),
        ("Stephenson I six-bar", "link", "timed path"),
        ("Stephenson I six-bar", "lever", "path"),
        ("Stephenson III six-bar", "link", "poses"),
        ("Stephenson III six-bar", "lever", "function"),
    ],
)
def test_each_form_meets_a_few_rows_exactly_and_soundly(only, verdict, name, worker, asked):
    only(name, worker)
    kind = next(kind for kind in module.KINDS if name.replace(" ", "-").endswith(kind))
    (design,) = sim3d.synthesize(TARGETS[asked], kind=kind)
    found = verdict(design, TARGETS[asked])
    assert design.form.endswith(name)
    assert found.error < 1e-6 and found.angle_error < 1e-3
    assert found.transmission >= 30 and found.proportion <= 12.001


@pytest.mark.parametrize("name", linkages.RECORDS)
def test_four_bars_reach_the_published_records(verdict, name):
    target = read_target(linkages.TARGETS / f"{name}.csv", "mm")
    longest, _, aim = linkages.RECORDS[name]
    (design,) = sim3d.synthesize(target, kind="four-bar", longest=longest, transmission=0)
    found = verdict(design, target)
    assert found.error <= aim and found.longest <= longest


def test_a_six_bar_halves_the_record_of_four_bars(only, verdict):
    only("Stephenson I six-bar", "link")
    target = read_target(linkages.TARGETS / "loop.csv", "mm")
    (design,) = sim3d.synthesize(target, kind="six-bar", longest=50, transmission=0)
    assert verdict(design, target).error <= linkages.SIX_BAR_LOOP


def test_a_six_bar_is_found_from_its_curve_alone(only):
    only("Watt I six-bar", "link")
    curve = linkages.unknown_curve("six-bar", 1)
    found = linkages.our_curve(linkages.points_on(curve, 1, count=30), "six-bar")
    assert linkages.distance(curve, found) < 0.5


@pytest.mark.parametrize(
    ("frame", "coupler", "rocker", "cognates"),
    [(3.0, 2.8, 2.2, 2), (0.4, 1.1, 1.2, 3)],
    ids=["crank-rocker", "drag-link"],
)
def test_a_four_bars_curve_gives_each_cognate_that_a_crank_can_drive(
    verdict, frame, coupler, rocker, cognates
):
    """By Roberts' theorem, their pivots are the corners of a triangle like the coupler's."""
    corner, A = 0.4 + 0.7j, np.exp(1j * TURN)
    P = A + corner * (linkages.knee(A, frame, coupler, rocker, 1) - A)
    target = Target(np.column_stack([P.real, P.imag]), closed=True)
    designs = sim3d.synthesize(target, kind="four-bar", top=cognates)
    frames = set()
    for design in designs:
        assert verdict(design, target).error < 1e-8
        pivots = [complex(*design.mechanism.points[name][:2]) for name in ("O1", "O2")]
        misses = np.abs(np.subtract.outer(pivots, [0, frame, corner * frame]))
        assert misses.min(axis=1).max() < 0.05 * frame
        frames.add(frozenset(misses.argmin(axis=1)))
    assert len(frames) == cognates


@pytest.mark.parametrize(
    ("kind", "x", "y"),
    [
        ("four-bar", np.cos(TURN), np.sin(TURN)),
        ("slider-crank", np.cos(TURN) + np.sqrt(9 - np.sin(TURN) ** 2), 0 * TURN),
    ],
    ids=["a crank's circle", "a piston's stroke"],
)
def test_a_path_that_a_joint_draws_makes_that_joint_the_tracer(verdict, kind, x, y):
    target = Target(np.column_stack([x, y]), drives=np.degrees(TURN))
    (design,) = sim3d.synthesize(target, kind=kind)
    assert verdict(design, target).error < 1e-10


def test_limits_that_press_are_met_and_not_passed(verdict):
    target = read_target(linkages.TARGETS / "ellipse.csv", "mm")
    (design,) = sim3d.synthesize(target, kind="four-bar", longest=25, transmission=55)
    found = verdict(design, target)
    assert 24.9 < found.longest <= 25 and 55 <= found.transmission < 55.1


def test_a_limit_that_just_excludes_the_exact_answer_gives_its_neighbour(verdict):
    A = np.exp(1j * TURN)
    P = A + (0.4 + 0.7j) * (linkages.knee(A, 2.5, 1.5, 2.2, 1) - A)
    least = np.degrees(np.arccos(((2.5 + 1) ** 2 - 1.5**2 - 2.2**2) / (2 * 1.5 * 2.2)))
    target = Target(np.column_stack([P.real, P.imag]), closed=True)
    (design,) = sim3d.synthesize(target, kind="four-bar", transmission=least + 0.02)
    found = verdict(design, target)
    assert found.transmission >= least + 0.02 and found.error < 1e-5


def test_every_row_of_a_long_noisy_path_is_passed_in_order(verdict):
    turn, noise = np.linspace(0, 2 * np.pi, 600), np.random.default_rng(0).normal(0, 0.5, (600, 2))
    target = Target(np.column_stack([50 * np.cos(turn), 30 * np.sin(turn)]) + noise)
    (design,) = sim3d.synthesize(target, kind="slider-crank")
    assert verdict(design, target).error < (noise**2).sum()
