"""Solving, against pylinkage and the `mechanism` package. The answers are compared too."""

import io
import subprocess
import sys
import warnings
from functools import partial
from pathlib import Path

import mechanism
import numpy as np
from numpy.testing import assert_allclose

import sim3d
from benchmarks import pylinkage_models
from benchmarks.report import Line, best_times

TRIAD = Path(__file__).parent.parent / "tests/cases/triad.toml"
TRAIN = Path(__file__).parent / "train.toml"
RATES = ("", "v", "a")


def points_of(model, samples):
    """From the file to every point's position, velocity and acceleration."""
    motion = sim3d.simulate(sim3d.load(model), samples - 1)
    names = (
        f"{p}.{rate}{axis}" for p in motion.mechanism.points for rate in RATES for axis in "xy"
    )
    return {name: motion[name] for name in names}


def against_pylinkage(name, build, samples=100_000):
    linkage = build(samples)
    theirs, ours = linkage.step_fast_with_kinematics(samples), points_of(name, samples)
    for index, component in enumerate(linkage.components):
        for rate, values in zip(RATES, theirs, strict=True):
            assert_allclose(values[:, index, 1], ours[f"{component.name}.{rate}y"], atol=1e-4)
    works = partial(points_of, name, samples), partial(linkage.step_fast_with_kinematics, samples)
    times = best_times(*works, rounds=30)
    return Line.faster(f"Dyads, {samples:,} samples, {name}", *times, "pylinkage", 5)


def triad_by_mechanism(samples):
    places = {name: complex(*at[:2]) for name, at in sim3d.load(TRIAD).points.items()}
    joints = {name: mechanism.Joint(name) for name in places}

    def vector(start, end, *, fixed=False):
        arm = places[end] - places[start]
        angle = {"theta": np.angle(arm)} if fixed else {}
        return mechanism.Vector((joints[start], joints[end]), r=abs(arm), **angle), np.angle(arm)

    pairs = ("O1", "A"), ("A", "B"), ("B", "C"), ("O2", "C"), ("O3", "D"), ("B", "D"), ("C", "D")
    (crank, rod, BC, lower, upper, BD, CD), angles = zip(*(vector(*p) for p in pairs), strict=True)
    (to_O2, _), (to_O3, _) = vector("O1", "O2", fixed=True), vector("O1", "O3", fixed=True)

    def loops(x, drive):
        to_B = crank(drive) + rod(x[0])
        first = to_B + BC(x[1]) - to_O2() - lower(x[2])
        second = to_B + BD(x[4]) - to_O3() - upper(x[3])
        return np.concatenate([first, second, BC(x[1]) + CD(x[5]) - BD(x[4])])

    solver = mechanism.Mechanism(
        vectors=(crank, rod, BC, lower, upper, BD, CD, to_O2, to_O3),
        origin=joints["O1"],
        loops=loops,
        pos=np.linspace(0, 2 * np.pi, samples),
        vel=np.full(samples, np.pi),
        acc=np.zeros(samples),
        guess=(np.array(angles[1:]), np.ones(6), np.ones(6)),
    )
    with warnings.catch_warnings(action="ignore"):
        solver.iterate()
    return joints["D"]


def against_mechanism(samples=10_000):
    answers = []
    (theirs,) = best_times(lambda: answers.append(triad_by_mechanism(samples)), rounds=2)
    (ours,) = best_times(partial(points_of, TRIAD, samples), rounds=5)
    assert_allclose(answers[0].y_accelerations, points_of(TRIAD, samples)["D.ay"], atol=1e-3)
    return Line.faster(f"Newton, {samples:,} samples, triad", ours, theirs, "mechanism", 200)


def train_against_four_bar(samples=100_000):
    """Each has three moving bodies."""
    turned = points_of(TRAIN, samples)
    assert_allclose(turned["B.x"] - 120, turned["B.vy"] / (np.pi / 4), atol=1e-9)
    works = (partial(points_of, model, samples) for model in (TRAIN, "four-bar"))
    times = best_times(*works, rounds=30)
    return Line.faster(f"A compound train, {samples:,} samples", *times, "its own four-bar", 1)


def whole_process():
    def table(*arguments):
        printed = subprocess.run(
            [sys.executable, *arguments], capture_output=True, check=True, text=True
        )
        return printed.stdout

    ours = partial(table, "-m", "sim3d", "simulate", "four-bar")
    theirs = partial(table, pylinkage_models.__file__)
    assert_allclose(
        *(np.loadtxt(io.StringIO(w()), delimiter=",", skiprows=1) for w in (ours, theirs)),
        atol=1e-7,
    )
    return Line.faster(
        "`sim3d simulate four-bar`, whole process",
        *best_times(ours, theirs, rounds=7),
        "pylinkage",
        1,
    )


def measure():
    yield against_pylinkage("four-bar", pylinkage_models.four_bar)
    yield against_pylinkage("jansen", pylinkage_models.jansen)
    yield train_against_four_bar()
    yield against_mechanism()
    yield whole_process()
