"""`sim3d check` on real machines, from an empty cache and a warm one.

`python -m benchmarks.machines FILE..` times only those files.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import tomlkit

from benchmarks.report import Line, print_tables

CASES = Path(__file__).parent.parent / "tests/cases"
MACHINES = [*sorted((CASES / "machines").glob("*.toml")), CASES / "faults/runaway-slide.toml"]
MOST_SECONDS, MOST_GROWTH, ROUNDS = 10, 12, 3


class Timing(NamedTuple):
    empty: float
    warm: float
    fault: str
    """Why the check does not pass. A quick failure is no result."""


def check(model, cache):
    command = [sys.executable, "-m", "sim3d", "check", str(model), "--json"]
    environment = os.environ | {"SIM3D_CACHE": cache, "SIM3D_PROGRESS": "off"}
    start = time.perf_counter()
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if not done.stdout:
        return seconds, done.stderr.strip().rpartition("\n")[2] or "it printed nothing"
    report = json.loads(done.stdout)
    return seconds, "" if report["ok"] else report["error"] or "its parts meet"


def timed(model):
    """The best of some rounds, each with a new cache."""
    runs = []
    for _ in range(ROUNDS):
        with tempfile.TemporaryDirectory() as cache:
            runs += [check(model, cache), check(model, cache)]
    seconds, faults = zip(*runs, strict=True)
    return Timing(min(seconds[::2]), min(seconds[1::2]), max(faults))


def walker(legs):
    """Mirrored pairs of Jansen's legs on one crankshaft."""
    tables = tomlkit.loads((CASES / "machines/walker-of-copies.toml").read_text())
    for side in tables["copies"].values():
        side["count"] = legs // 2
    return tables


def engine(cylinders):
    """An inline four's throws, over and over on one crankshaft."""
    crank, rod, pitch = 43, 143, 90
    points = {"front": [0, 0, -pitch / 2], "back": [0, 0, (cylinders - 0.5) * pitch]}
    bodies, joints = {"ground": [*points], "crank": [*points]}, {}
    for k in range(1, cylinders + 1):
        y, z = math.copysign(crank, 1.5 - k % 4), (k - 1) * pitch
        points |= {f"C{k}": [0, y, z], f"P{k}": [0, y + rod, z]}
        bodies |= {f"rod{k}": [f"C{k}", f"P{k}"], f"piston{k}": [f"P{k}"]}
        bodies["crank"].append(f"C{k}")
        slide = {"bodies": ["ground", f"piston{k}"], "at": f"P{k}", "axis": [0, 1, 0]}
        joints[f"bore{k}"] = {"type": "prismatic", **slide}
    rest = {"drives": [{"joint": "front", "rpm": 3000}], "looks": {"up": "y"}}
    return {"format": 1, "points": points, "bodies": bodies, "joints": joints, **rest}


def each_machine(files):
    four_bar = timed("four-bar")
    for model in ("four-bar", *files):
        empty, warm, fault = four_bar if model == "four-bar" else timed(model)
        cells = {
            "`sim3d check`": Path(model).stem,
            "Passes": "no" if fault else "yes",
            "Empty cache": f"{empty:.1f} s",
            "Warm cache": f"{warm:.1f} s",
            "Times the four-bar, empty": f"{empty / four_bar.empty:.1f}",
        }
        slow = f"should take at most {MOST_SECONDS} s" if empty > MOST_SECONDS else ""
        yield Line(cells, fault or slow)


def ten_times(make, count, stations):
    timings = []
    with tempfile.TemporaryDirectory() as scratch:
        for each in (count, 10 * count):
            (model := Path(scratch, f"{each}.toml")).write_text(tomlkit.dumps(make(each)))
            timings.append(timed(model))
    small, large = timings
    work, against = f"`sim3d check`, {10 * count} {stations}", f"{count} {stations}"
    line = Line.within(work, large.empty, small.empty, "s", against, MOST_GROWTH)
    return Line(line.cells, small.fault or large.fault or line.shortfall)


def measure():
    yield from each_machine(MACHINES)
    yield ten_times(walker, 6, "legs")
    yield ten_times(engine, 4, "cylinders")


if __name__ == "__main__":
    print_tables(each_machine(sys.argv[1:] or MACHINES))
