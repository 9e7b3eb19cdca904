"""`python -m benchmarks.optimizing`: recovering four-bars from their coupler curves alone."""

import time

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

import sim3d
from benchmarks.report import Line, print_tables

DIMENSIONS = ("frame", "crank", "coupler", "rocker", "reach", "offset")
PLACE = ("x0", "y0", "tilt")
CASES, NEEDED, WITHIN, SECONDS = 10, 9, 0.5, 60


def coupler_curve(angles, frame, crank, coupler, rocker, reach, offset, x0=0, y0=0, tilt=0):
    """By the cosine rule, so that it owes nothing to sim3d's solver."""
    A = crank * np.exp(1j * angles)
    span = np.abs(frame - A)
    lift = np.arccos((coupler**2 + span**2 - rocker**2) / (2 * coupler * span))
    P = A + reach * (frame - A) / span * np.exp(1j * (lift + np.radians(offset)))
    P = complex(x0, y0) + P * np.exp(1j * np.radians(tilt))
    return np.column_stack([P.real, P.imag])


def unknown_case(seed, anywhere):
    """A random crank-rocker, and 100 points of its curve with a random start, sense and pace."""
    random, declared = np.random.default_rng(seed), sim3d.load("four-bar").declared
    while True:
        hidden = {name: random.uniform(*declared[name].range) for name in DIMENSIONS}
        shortest, second, third, longest = sorted(hidden[name] for name in DIMENSIONS[:4])
        if shortest + longest < second + third:
            break
    if anywhere:
        hidden |= dict(zip(PLACE, random.uniform(-1, 1, 3) * (1000, 1000, 180), strict=True))
    even = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    angles = random.uniform(0, 2 * np.pi) + random.choice([-1, 1]) * (even + 0.3 * np.sin(even))
    return hidden, coupler_curve(angles, **hidden)


def distance(hidden, mechanism):
    """The worse of the two RMS distances between the curves, in per cent of the true one's size."""
    true = coupler_curve(np.linspace(0, 2 * np.pi, 20_001), **hidden)
    found = sim3d.simulate(mechanism, 20_000).track("P").p[:, :2]
    ways = (KDTree(a).query(b[::20])[0] for a, b in ((true, found), (found, true)))
    return 100 * max(np.sqrt(np.mean(gaps**2)) for gaps in ways) / pdist(true[::50]).max()


def recover(seed, anywhere):
    hidden, path = unknown_case(seed, anywhere)
    place = PLACE if anywhere else ()
    design = sim3d.optimize(sim3d.load("four-bar"), DIMENSIONS, path=path, place=place)
    return distance(hidden, design.mechanism)


def measure():
    for anywhere, where in ((False, "Pivots on the x axis"), (True, "Anywhere in the plane")):
        errors, times = [], []
        for seed in range(CASES):
            start = time.perf_counter()
            errors.append(recover(seed, anywhere))
            times.append(time.perf_counter() - start)
        good = sum(e <= WITHIN and t <= SECONDS for e, t in zip(errors, times, strict=True))
        cells = {
            "Curve": where,
            "Found": f"{good} of {CASES}",
            "Worst distance": f"{max(errors):.2f}%",
            "Slowest": f"{max(times):.1f} s",
        }
        yield Line(cells, f"should find at least {NEEDED}" if good < NEEDED else "")


if __name__ == "__main__":
    print_tables(measure())
