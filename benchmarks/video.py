"""Frames a second, and the error of a frame, against a plain PyVista script.

Each video is timed in a new process, from finished and checked meshes to the closed file.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import imageio_ffmpeg
import numpy as np
from PIL import Image

import sim3d
from benchmarks.plain_pyvista import PlainScript
from benchmarks.report import Line
from sim3d.model.papers import PAPERS
from sim3d.rendering.render import render
from sim3d.solids.assembly import suspected_clashes

FRAMES, SIZE, ROUNDS = 120, (1280, 720), 3
TARGETS = {"standard": 6, "draft": 10}
MACHINES = (*PAPERS, "walker", "planetary", "inline-four")
COMPARED_FRAME, SUPERSAMPLING = 50, 4


def time_one(name, how, path):
    mechanism = sim3d.load(name)
    plain = PlainScript(mechanism, FRAMES, SIZE)  # which also leaves the meshes built for sim3d
    suspected_clashes(mechanism)  # which belongs to making the parts, and is cached with them
    start = time.perf_counter()
    if how == "plain":
        plain.movie(path)
    else:
        render(mechanism, path, frames=FRAMES, size=SIZE, quality=how)
    return time.perf_counter() - start


def timed(name, how, path):
    command = [sys.executable, "-m", "benchmarks.video", name, how, path]
    return float(subprocess.run(command, capture_output=True, check=True).stdout)


def decoded(path):
    reader = imageio_ffmpeg.read_frames(str(path))
    next(reader)
    raw = next(frame for number, frame in enumerate(reader) if number == COMPARED_FRAME)
    reader.close()
    return Image.frombytes("RGB", SIZE, raw)


def error(picture, large):
    """The RMS difference from a supersampled picture, in levels of 255."""
    difference = np.asarray(picture, float) - np.asarray(large.reduce(SUPERSAMPLING), float)
    return np.sqrt(np.mean(difference**2))


def quality_lines(name, folder):
    mechanism = sim3d.load(name)
    plain = PlainScript(mechanism, FRAMES, SIZE)
    at = plain.drive[COMPARED_FRAME]
    theirs = [Image.fromarray(plain.still(COMPARED_FRAME, k)) for k in (1, SUPERSAMPLING)]
    ours = [
        Image.open(*render(mechanism, folder / f"{k}.png", at=at, size=[k * side for side in SIZE]))
        for k in (1, SUPERSAMPLING)
    ]
    shares = {
        "Drawn": error(*ours) / error(*theirs),
        "Decoded": error(decoded(folder / "standard.mp4"), ours[1])
        / error(decoded(folder / "plain.mp4"), theirs[1]),
    }
    cells = {how: f"{share:.2f}" for how, share in shares.items()}
    miss = "its error should be no greater than the peer's" if max(shares.values()) > 1 else ""
    yield Line({"Error, as a share of the peer's": f"`{name}`"} | cells, miss)


def speed_line(name, rates):
    ratios = {how: rates[how] / rates["plain"] for how in TARGETS}
    slow = [
        f"{how} should be at least {target} times as fast"
        for how, target in TARGETS.items()
        if ratios[how] < target
    ]
    cells = {f"{how.title()}, times as fast": f"{ratio:.1f}" for how, ratio in ratios.items()}
    return Line({"Mechanism": f"`{name}`"} | cells, "; ".join(slow))


def measure():
    rates, errors = {}, []
    for name in MACHINES:
        with tempfile.TemporaryDirectory() as scratch:
            folder, times = Path(scratch), {how: [] for how in ("plain", *TARGETS)}
            for _ in range(ROUNDS):
                for how, taken in times.items():
                    taken.append(timed(name, how, folder / f"{how}.mp4"))
            rates[name] = {how: FRAMES / np.median(taken) for how, taken in times.items()}
            yield speed_line(name, rates[name])
            errors += quality_lines(name, folder)
    for how in ("plain", *TARGETS):
        usual = np.median([rate[how] for rate in rates.values()])
        yield Line({"Video": how, "Frames a second, about": f"{usual:.0f}"})
    yield from errors


if __name__ == "__main__":
    print(time_one(*sys.argv[1:]))
