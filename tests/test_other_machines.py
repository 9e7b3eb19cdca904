"""Machines with an old OpenGL or little memory, and what Windows does differently."""

import os
import re
import resource
import subprocess
import sys
import tomllib
import warnings
from pathlib import Path

import imageio.v3 as iio
import numpy as np
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from sim3d.catalog.recipes import Recipe
from sim3d.errors import InputError, OutputError
from sim3d.formats import output
from sim3d.formats.export.tables import Quantity, write_table
from sim3d.jobs import tasks
from sim3d.rendering.video.writing import write_frames
from tests.screens import virtual_screen


def sim3d(*arguments, env=None, **how):
    command = [sys.executable, "-m", "sim3d", *arguments]
    env = os.environ | (env or {})
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=120, **how)


@pytest.mark.parametrize(
    ("command", "version"),
    [("render -o a.png", "2.1"), ("render -o a.png", "3.0"), ("view", "2.1"), ("view", "3.1")],
)
def test_an_old_opengl_is_refused(tmp_path, command, version):
    old = {"MESA_GL_VERSION_OVERRIDE": version, "XDG_RUNTIME_DIR": str(tmp_path)}
    with virtual_screen() as screen:
        done = sim3d(*command.split(), env=screen | old, cwd=tmp_path)
    assert done.returncode == 1
    assert done.stderr.startswith(
        f"Error: Drawing needs OpenGL 3.2, and this machine offers only {version}."
    )
    assert done.stderr.count("\n") == 1


def test_running_out_of_memory_is_one_line(tmp_path):
    done = sim3d(
        *("simulate", "swinging-pin", "--forces", "--steps", "5000000", "-o", "a.npz"),
        env={"OPENBLAS_NUM_THREADS": "1"},
        cwd=tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)),
    )
    assert done.returncode == 1
    assert re.fullmatch("Error: There is not enough memory.*\n", done.stderr)
    assert not list(tmp_path.iterdir())


def test_a_job_that_runs_out_of_memory_fails_alone(tmp_path):
    task = tasks.Task(Recipe("swinging-pin"), "render", {"size": "64x64"}, f"{tmp_path}/a.png")
    outcome = task.carry_out(lambda *_: np.empty(1 << 60, np.uint8))
    assert "not enough memory" in outcome.error


def test_a_worker_keeps_its_pipe_off_standard_input():
    """On Windows a library that so much as looks at a pipe which is being read would hang."""
    script = """
import os
from sim3d.jobs import tasks, worker
notes = lambda: [str(os.path.samestat(os.fstat(0), os.stat(os.devnull)))]
tasks.Task.carry_out = lambda *_: tasks.Outcome(notes=notes())
worker.main()
"""
    line = tasks.Task(Recipe("swinging-pin"), "export", {}, "parts").line()
    done = subprocess.run([sys.executable, "-c", script], input=line, capture_output=True)
    assert b'"notes": ["True"]' in done.stdout


@pytest.mark.parametrize(("refusals", "kept"), [(2, "new"), (3, "old")])
def test_a_file_that_a_scanner_holds_is_tried_again(tmp_path, monkeypatch, refusals, kept):
    errors, replace = [PermissionError(13, "Access is denied")] * refusals, Path.replace

    def held(source, target):
        if errors:
            raise errors.pop()
        return replace(source, target)

    monkeypatch.setattr(output, "_RETRY_SECONDS", (0, 0))
    monkeypatch.setattr(Path, "replace", held)
    (tmp_path / "a").write_text("old")
    try:
        with output.whole_file(tmp_path / "a") as draft:
            draft.write_text("new")
    except OutputError as error:
        assert (kept, "close any program" in str(error)) == ("old", True)
    assert [path.read_text() for path in tmp_path.iterdir()] == [kept]


@pytest.mark.parametrize(
    ("width", "height", "fps", "too_much"),
    [
        (4096, 2304, 30, False),
        (4096, 2306, 30, True),
        (3840, 2160, 64, False),
        (3840, 2160, 65, True),
        (8690, 16, 30, True),
    ],
)
def test_a_note_comes_when_x264_goes_above_level_5_2(tmp_path, width, height, fps, too_much):
    frame, path = np.zeros((height, width, 3), np.uint8), tmp_path / "a.mp4"
    with warnings.catch_warnings(record=True, action="always") as notes:
        write_frames([frame], path, fps=fps, count=1, quality="draft")
    level = path.read_bytes().partition(b"avcC")[2][3]
    assert (level > 52) == any("above 5.2" in str(note.message) for note in notes) == too_much


def test_a_picture_is_exact_even_in_a_folder_named_like_an_archive(tmp_path):
    frame = np.random.default_rng(0).integers(256, size=(9, 7, 4), dtype=np.uint8)
    (path,) = write_frames([frame], tmp_path / "a.zip/b.png", fps=1, count=1, quality="high")
    assert np.array_equal(iio.imread(path.read_bytes()), frame)


def test_an_npz_holds_its_columns_and_their_units_and_no_more(tmp_path):
    table = {name: Quantity("mm", np.arange(3.0)) for name in ("A.x", "file")}
    write_table(table, tmp_path / "a.npz")
    with np.load(tmp_path / "a.npz") as arrays:
        assert arrays.files == ["units", "A.x", "file"]
    with pytest.raises(InputError, match="Rename"):
        write_table({"units": table["file"]}, tmp_path / "a.npz")


def test_each_dependency_has_a_lower_bound_that_make_lowest_pins(root):
    script = [sys.executable, "scripts/lowest_versions.py"]
    lines = subprocess.check_output(script, cwd=root, text=True).split()
    pins = {canonicalize_name(line.partition("==")[0]): line.partition("==")[2] for line in lines}
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    for needed in map(Requirement, project["dependencies"]):
        assert f">={pins[canonicalize_name(needed.name)]}" in str(needed.specifier)


@pytest.mark.parametrize("pins_fit", [True, False])
def test_make_demo_needs_no_test_tools_and_gets_by_without_the_pins(tmp_path, root, pins_fit):
    """With stand-ins for the environment's commands, which only record their arguments."""
    (tmp_path / "bin").mkdir()
    for name in ("python", "pip", "sim3d"):
        (tmp_path / "bin" / name).write_text(
            f'#!/bin/sh\necho "$*" >> "{tmp_path}/log"\n'
            f'case "$*" in *constraints.txt*) exit {int(not pins_fit)};; esac\n'
        )
        (tmp_path / "bin" / name).chmod(0o755)
    command = ["make", "demo", f"VENV={tmp_path}", "LIBRARIES="]
    subprocess.run(command, cwd=root, check=True, capture_output=True)
    *installs, render = (tmp_path / "log").read_text().splitlines()
    assert ["constraints" in line for line in installs] == ([True] if pins_fit else [True, False])
    assert all(line.endswith("-e .") for line in installs)
    assert render.startswith("render")
