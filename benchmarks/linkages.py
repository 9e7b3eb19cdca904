"""`python -m benchmarks.linkages`: `synthesize` on published targets and on unknown linkages."""

import multiprocessing
import os
import time
from functools import partial
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

import sim3d
from benchmarks.report import Line, print_tables

TARGETS = Path(__file__).parents[1] / "tests" / "cases" / "synthesis"
RECORDS = {  # the longest link, the published error, and the error to reach
    "line": (60, 4e-12, 1e-9),
    "arc": (50, 7.416e-7, 7.5e-7),
    "ellipse": (80, 4.02e-4, 4.1e-4),
    "loop": (50, 0.009029, 0.00904),
}
SIX_BAR_LOOP = 0.0045
SEEDS, WITHIN = range(2000, 2020), 0.5
"""Of the unknown linkages, and the distance that counts as found, in per cent of a curve's size."""
PROCESSES = 2
NEEDED, SECONDS = {"four-bar": 19, "six-bar": 16}, {"four-bar": 10, "six-bar": 60}
TURN = np.linspace(0, 2 * np.pi, 7201)
SOUND = np.cos(np.radians(20))
"""Unknown linkages keep their transmission angles this far from a straight line."""


def knee(first, second, a, b, side):
    """By the cosine rule, so that it owes nothing to sim3d. NaN where the angle is unsound."""
    span = np.abs(second - first)
    span = np.where(np.abs(a**2 + b**2 - span**2) < 2 * a * b * SOUND, span, np.nan)
    lift = np.arccos((a**2 + span**2 - b**2) / (2 * a * span))
    return first + a * np.exp(1j * (np.angle(second - first) + side * lift))


def unknown_curve(kind, seed):
    """The curve of a random linkage, anywhere in the plane. Six-bars take turns by their chain."""
    random = np.random.default_rng(seed)

    def on(base, tip):
        return base + (tip - base) * complex(random.uniform(-0.5, 1.5), random.uniform(-1, 1))

    def dyad(first, second):
        return knee(first, second, *random.uniform(1, 5, 2), random.choice([-1, 1]))

    while True:
        A, O2 = np.exp(1j * TURN), random.uniform(0.3, 5)
        B = dyad(A, O2)
        ends = (A, B)
        if kind == "six-bar":
            O3 = complex(*random.uniform(-5, 5, 2))
            stephenson_3, watt_1 = (on(A, B), O3), (on(A, B), on(O2, B))
            C, E = (stephenson_3, watt_1, (on(0, A), on(O2, B)))[seed % 3]
            ends = (C, dyad(C, E))
        if np.isfinite(P := on(*ends)).all():
            scale = random.uniform(5, 50) * np.exp(1j * random.uniform(0, 2 * np.pi))
            P = complex(*random.uniform(-500, 500, 2)) + scale * P
            return np.column_stack([P.real, P.imag])


def points_on(curve, seed, count=60):
    """With a random start and sense, and at a pace that hides the crank's."""
    random, even = np.random.default_rng(seed), np.arange(count) / count
    shares = random.random() + random.choice([-1, 1]) * (even + 0.05 * np.sin(2 * np.pi * even))
    return curve[(shares % 1 * (len(curve) - 1)).astype(int)]


def distance(true, found):
    """The worse of the two RMS distances between two curves, in per cent of the true one's size."""
    ways = (KDTree(a).query(b[::10])[0] for a, b in ((true, found), (found, true)))
    return 100 * max(np.sqrt(np.mean(gaps**2)) for gaps in ways) / pdist(true[::20]).max()


def _curve_of(design):
    return sim3d.simulate(design.mechanism, len(TURN) - 1).track("P").p[:, :2]


def our_curve(points, kind):
    return _curve_of(sim3d.synthesize(points, kind=kind)[0])


def _timed(work, *arguments, **options):
    start = time.process_time()
    return work(*arguments, **options), time.process_time() - start


def _records():
    runs = [(name, "four-bar", aim) for name, (*_, aim) in RECORDS.items()]
    for name, kind, aim in [*runs, ("loop", "six-bar", SIX_BAR_LOOP)]:
        path, (longest, record, _) = TARGETS / f"{name}.csv", RECORDS[name]
        (design,), seconds = _timed(
            sim3d.synthesize, path, kind=kind, longest=longest, transmission=0
        )
        cells = {
            "Target": f"{name}, {kind}",
            "Four-bar record": f"{record:.4g}",
            "sim3d": f"{design.error:.4g}",
            "Ratio": f"{design.error / record:.3f}",
            "Time": f"{seconds:.1f} s",
        }
        missed = design.error > aim or seconds > SECONDS[kind]
        yield Line(cells, f"should reach {aim:g} within {SECONDS[kind]} s" if missed else "")


def _recovery(kind, seed):
    curve = unknown_curve(kind, seed)
    found, seconds = _timed(our_curve, points_on(curve, seed), kind)
    return distance(curve, found), seconds


def _recoveries(pool):
    for kind, needed in NEEDED.items():
        errors, times = np.array(pool.map(partial(_recovery, kind), SEEDS, chunksize=1)).T
        good = np.count_nonzero((errors <= WITHIN) & (times <= SECONDS[kind]))
        cells = {
            "Curves of": f"{kind}s",
            "Found": f"{good} of {len(SEEDS)}",
            "Median distance": f"{np.median(errors):.2f}%",
            "Worst": f"{errors.max():.2f}%",
            "Median time": f"{np.median(times):.1f} s",
            "Slowest": f"{times.max():.1f} s",
        }
        yield Line(cells, f"should find at least {needed}" if good < needed else "")


def _contest(count, answers, seed):
    """Ours and then pylinkage's: whether it passes so many points of a curve, and the seconds."""
    from pylinkage.synthesis import path_generation, solution_to_linkage

    curve = unknown_curve("four-bar", seed)
    points, near = points_on(curve, seed, count), WITHIN / 100 * pdist(curve[::20]).max()

    def passes(found):
        return np.isfinite(found).all() and KDTree(found).query(points)[0].max() <= near

    (design,), ours = _timed(sim3d.synthesize, points, kind="four-bar")
    result, theirs = _timed(
        path_generation, [*map(tuple, points)], max_solutions=answers, require_crank_rocker=True
    )
    steps = len(TURN) - 1
    linkages = (solution_to_linkage(each, iterations=steps) for each in result.raw_solutions)
    they_pass = any(passes(each.step_fast(iterations=steps)[:, -1]) for each in linkages)
    return passes(_curve_of(design)), ours, they_pass, theirs


def _contests(pool):
    """Three or four points are what pylinkage calls its practical range. Its best answer counts."""
    for count, answers in ((3, 1), (3, 10), (4, 1), (4, 10)):
        results = np.array(pool.map(partial(_contest, count, answers), SEEDS, chunksize=1), float)
        (we_pass, _, they_pass, _), (_, ours, _, theirs) = results.sum(0), np.median(results, 0)
        cells = {
            "Points": str(count),
            "Answers asked of pylinkage": str(answers),
            "sim3d": f"{we_pass:.0f} of {len(SEEDS)}, {ours:.2f} s",
            "pylinkage": f"{they_pass:.0f} of {len(SEEDS)}, {theirs:.2f} s",
            "Times as fast": f"{theirs / ours:.2f}",
        }
        yield Line(cells, "should pass as many as pylinkage" if we_pass < they_pass else "")


def measure():
    yield from _records()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Each process has one core.
    with multiprocessing.get_context("spawn").Pool(PROCESSES) as pool:
        yield from _recoveries(pool)
        yield from _contests(pool)


if __name__ == "__main__":
    print_tables(measure())
