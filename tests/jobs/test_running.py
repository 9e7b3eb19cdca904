import json
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote

import imageio_ffmpeg
import psutil
import pytest
import pyvista as pv

import sim3d
from sim3d.catalog.loading import model_path

HEAD = 'format = 1\n[defaults]\nsize = "64x64"\nquality = "draft"\n'
VIDEOS = HEAD + '[[jobs]]\nframes = 300\nsweep = { phi = [10, 20, 30] }\noutput = "{phi}.mp4"\n'


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def drafts(folder):
    return list(folder.rglob(".sim3d-part-*.mp4"))


def assert_whole_and_tidy(folder):
    assert {path.name for path in folder.iterdir()} == {
        "10.mp4",
        "20.mp4",
        "30.mp4",
        "index.html",
        "jobs.toml",
    }
    assert [imageio_ffmpeg.count_frames_and_secs(video)[0] for video in folder.glob("*.mp4")] == [
        300
    ] * 3


def start(folder, *flags):
    (folder / "jobs.toml").write_text(VIDEOS)
    command = [sys.executable, "-m", "sim3d", "batch", folder / "jobs.toml", *flags]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True
    )


def test_a_rerun_redoes_only_what_changed_and_a_failure_stops_nothing(tmp_path):
    jobs, model = tmp_path / "jobs.toml", tmp_path / "models/bar.toml"
    model.parent.mkdir()
    model.write_text(model_path("four-bar").read_text())
    pins = '[[jobs]]\nsweep = { phi = [80, 20, 30] }\noutput = "{phi}.png"\n'
    jobs.write_text(
        HEAD + pins + '[[jobs]]\nmodel = "models/bar.toml"\nframes = 2\noutput = "bar/%d.png"\n'
    )
    first = sim3d.batch(jobs, workers=1)
    assert "phi from 1 to 50" in first[0].error
    assert [len(result.files) for result in first] == [0, 1, 1, 2]
    (alone,) = sim3d.render(
        sim3d.load("swinging-pin", phi=30), tmp_path / "alone.png", size="64x64", quality="draft"
    )
    assert alone.read_bytes() == (tmp_path / "30.png").read_bytes()

    def redone():
        return [result.output.name for result in sim3d.batch(jobs, workers=1) if not result.skipped]

    jobs.write_text(jobs.read_text().replace("80, ", ""))
    assert redone() == []
    model.write_text(model.read_text().replace("value = 30,", "value = 25,"))
    (tmp_path / "20.png").write_text("spoilt")
    assert redone() == ["20.png", "%d.png"]


def test_names_stay_text_in_the_index(cli):
    name = '<b onclick="x()">a&b #1?\'.png'
    Path("jobs.toml").write_text(HEAD + f"[[jobs]]\noutput = {json.dumps(name)}\n")
    assert cli("batch", "jobs.toml").out.startswith("1 made")
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(Path("index.html").read_text())
    assert "b" not in dict(tags)
    assert unquote(dict(tags)["img"]["src"]) == name
    assert "1 skipped" in cli("batch", "jobs.toml").out


def test_a_crashed_worker_costs_only_its_own_job(tmp_path):
    with start(tmp_path, "--workers", "1") as process:
        until(lambda: drafts(tmp_path))
        psutil.Process(process.pid).children()[0].kill()
        out, err = process.communicate()
    assert (process.returncode, out) == (1, "2 made, 0 skipped as up to date, 1 failed\n")
    assert "10.mp4: The worker crashed (signal 9)" in err
    assert not drafts(tmp_path)


@pytest.mark.parametrize("kill", [os.killpg, os.kill], ids=["everything", "the parent"])
def test_killed_and_run_again_it_ends_whole_and_tidy(tmp_path, kill):
    with start(tmp_path, "--workers", "1") as process:
        until(
            lambda: (
                "1 of 3 made" in "".join(p.read_text() for p in tmp_path.glob("index.html"))
                and drafts(tmp_path)
            )
        )
        family = psutil.Process(process.pid).children(recursive=True)
        kill(process.pid, signal.SIGKILL)
    until(lambda: all(map(is_dead, family)))
    assert [result.skipped for result in sim3d.batch(tmp_path / "jobs.toml")] == [
        True,
        False,
        False,
    ]
    assert_whole_and_tidy(tmp_path)


def is_dead(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.fixture
def cluster(tmp_path_factory, request):
    """A real scheduler and its workers on loopback: its address, and each worker by its folder."""
    names, threads = getattr(request, "param", ("ab", 1))
    home = tmp_path_factory.mktemp("cluster")
    contact = (
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        home / "at.json",
    )
    with ExitStack() as stack:

        def dask(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *contact]
            process = stack.enter_context(
                subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        dask("scheduler", "--port", "0")
        folders = [home / name for name in names]
        workers = {
            f: dask("worker", "--nthreads", str(threads), "--no-nanny", "--local-directory", f)
            for f in folders
        }
        until(lambda: (home / "at.json").exists() and (home / "at.json").read_text().endswith("}"))
        yield json.loads((home / "at.json").read_text())["address"], workers


def test_a_cluster_finishes_the_job_of_a_worker_that_is_killed(tmp_path, cluster):
    address, workers = cluster
    with start(tmp_path, "--scheduler", address) as process:
        (busy, *_) = until(lambda: [folder for folder in workers if drafts(folder)])
        workers[busy].kill()
        out, _ = process.communicate()
    assert (process.returncode, out) == (0, "3 made, 0 skipped as up to date, 0 failed\n")
    assert_whole_and_tidy(tmp_path)


@pytest.fixture
def one_core():
    """For this process and those that it starts."""
    process = psutil.Process()
    cores = process.cpu_affinity()
    process.cpu_affinity(cores[-1:])
    yield
    process.cpu_affinity(cores)


@pytest.mark.parametrize("cluster", [("a", 3)], indirect=True)
def test_a_dask_worker_starts_no_more_renders_than_it_has_cores(tmp_path, one_core, cluster):
    address, workers = cluster
    (tmp_path / "jobs.toml").write_text(VIDEOS.replace("300", "2"))
    results = sim3d.batch(tmp_path / "jobs.toml", scheduler=address)
    assert [result.error for result in results] == [None] * 3
    (worker,) = workers.values()
    children = psutil.Process(worker.pid).children()
    assert sum("sim3d.jobs.worker" in child.cmdline() for child in children) == 1


def test_a_cluster_needs_none_of_the_clients_files(tmp_path, cluster):
    from distributed import Client

    from sim3d.jobs import cluster as remote
    from sim3d.jobs.job_file import read_jobs

    pv.Box((0, 30, 0, 20, 90, 100)).triangulate().save(tmp_path / "box.stl")
    (tmp_path / "m.toml").write_text(
        model_path("four-bar").read_text() + '[looks]\nrocker.mesh = "box.stl"\n'
    )
    (tmp_path / "jobs.toml").write_text(
        'format = 1\n[[jobs]]\ncommand = "export"\nmodel = "m.toml"\noutput = "kit"\n'
    )
    (job,) = read_jobs(tmp_path / "jobs.toml").jobs
    packed = remote._packed(job)
    for file in tmp_path.iterdir():
        file.unlink()
    with Client(cluster[0]) as client:
        outcome = remote._unpacked(job, *client.submit(remote.carry_out_remotely, *packed).result())
    assert outcome.error is None
    assert pv.read(tmp_path / "kit/rocker.stl").volume == pytest.approx(6000)
