"""`python -m benchmarks.linkages`: `synthesize` on published targets and on unknown linkages."""

import time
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
CASES, WITHIN = 20, 0.5
NEEDED, SECONDS = {"four-bar": 19, "six-bar": 16}, {"four-bar": 10, "six-bar": 60}
TURN = np.linspace(0, 2 * np.pi, 7201)
SOUND = np.cos(np.radians(20))
"""Unknown linkages keep their transmission angles this far from a straight line."""


def _knee(first, second, a, b, side):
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
        return _knee(first, second, *random.uniform(1, 5, 2), random.choice([-1, 1]))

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


def our_curve(points, kind):
    (design,) = sim3d.synthesize(points, kind=kind)
    return sim3d.simulate(design.mechanism, len(TURN) - 1).track("P").p[:, :2]


def _pylinkage_curves(points):
    """Its path generation is for up to five points, so it gets five, spread along the path."""
    from pylinkage.synthesis import path_generation, solution_to_linkage

    five = points[np.linspace(0, len(points) - 1, 6).round().astype(int)[:5]]
    start = time.process_time()
    result = path_generation([tuple(point) for point in five])
    seconds = time.process_time() - start
    linkages = (solution_to_linkage(each, iterations=len(TURN)) for each in result.raw_solutions)
    curves = (each.step_fast(iterations=len(TURN))[:, -1] for each in linkages)
    return [curve for curve in curves if np.isfinite(curve).all()], seconds


def _records():
    runs = [(name, "four-bar", aim) for name, (*_, aim) in RECORDS.items()]
    for name, kind, aim in [*runs, ("loop", "six-bar", SIX_BAR_LOOP)]:
        path, (longest, record, _) = TARGETS / f"{name}.csv", RECORDS[name]
        start = time.process_time()
        (design,) = sim3d.synthesize(path, kind=kind, longest=longest, transmission=0)
        seconds = time.process_time() - start
        points = np.loadtxt(path, delimiter=",", skiprows=1)[:, :2]
        curves = _pylinkage_curves(points)[0] if kind == "four-bar" else []
        theirs = [(KDTree(curve).query(points)[0] ** 2).sum() for curve in curves]
        cells = {
            "Target": f"{name}, {kind}",
            "Four-bar record": f"{record:.4g}",
            "sim3d": f"{design.error:.4g}",
            "Time": f"{seconds:.1f} s",
            "pylinkage": f"{min(theirs):.4g}" if theirs else "none",
        }
        missed = design.error > aim or seconds > SECONDS[kind]
        yield Line(cells, f"should reach {aim:g} within {SECONDS[kind]} s" if missed else "")


def _ours(curve, points, kind):
    start = time.process_time()
    return distance(curve, our_curve(points, kind)), time.process_time() - start


def _theirs(curve, points, _):
    curves, seconds = _pylinkage_curves(points)
    return min((distance(curve, each) for each in curves), default=np.inf), seconds


def _recoveries():
    for kind, who, seek in (
        ("four-bar", "sim3d", _ours),
        ("four-bar", "pylinkage", _theirs),
        ("six-bar", "sim3d", _ours),
    ):
        curves = [unknown_curve(kind, seed) for seed in range(CASES)]
        results = [seek(curve, points_on(curve, seed), kind) for seed, curve in enumerate(curves)]
        errors, times = np.array(results).T
        good = np.count_nonzero((errors <= WITHIN) & (times <= SECONDS[kind]))
        cells = {
            "Curves": f"{kind}s, by {who}",
            "Found": f"{good} of {CASES}",
            "Median distance": f"{np.median(errors):.2f}%",
            "Worst": f"{errors.max():.2f}%" if np.isfinite(errors).all() else "no answer",
            "Median time": f"{np.median(times):.1f} s",
            "Slowest": f"{times.max():.1f} s",
        }
        is_short = seek is _ours and good < NEEDED[kind]
        yield Line(cells, f"should find at least {NEEDED[kind]}" if is_short else "")


def measure():
    yield from _records()
    yield from _recoveries()


if __name__ == "__main__":
    print_tables(measure())
