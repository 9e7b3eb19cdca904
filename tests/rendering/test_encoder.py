"""However a render ends, it leaves no half file and no process."""

import fcntl
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import pytest

from sim3d.errors import OutputError
from sim3d.rendering.video.writing import write_frames


def noise(count, then=lambda: None):
    random = np.random.default_rng(0)
    for index in range(count):
        if index == 10:
            then()
        yield random.integers(0, 256, (96, 128, 3), np.uint8)


def write(path, frames, count):
    write_frames(frames, path, fps=30, count=count, quality="draft")


@pytest.fixture
def encoders(monkeypatch):
    """The processes started during the test, all of which must have ended after it."""
    started, threads = [], threading.active_count()

    class Recorded(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            started.append(self)

    monkeypatch.setattr(subprocess, "Popen", Recorded)
    yield started
    assert all(process.returncode is not None for process in started)
    assert threading.active_count() == threads


@pytest.mark.parametrize("name", ["a.mp4", "a.gif", "a-%d.png"])
def test_ctrl_c_keeps_the_old_file(tmp_path, encoders, name):
    def interrupt():
        raise KeyboardInterrupt

    old = tmp_path / name.replace("%d", "0")
    old.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path / name, noise(20, interrupt), 20)
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_text() == "old"


def test_dead_encoder_is_reported_and_stops_the_drawing(tmp_path, encoders):
    def kill():
        encoders[-1].kill()
        encoders[-1].wait()

    frames = noise(1000, kill)
    with pytest.raises(OutputError, match="killed by signal 9"):
        write(tmp_path / "a.avi", frames, 1000)
    assert len(list(frames)) > 950
    assert not list(tmp_path.iterdir())


def test_missing_encoder_is_explained(tmp_path, monkeypatch):
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(tmp_path / "absent"))
    with pytest.raises(OutputError, match="Reinstall imageio-ffmpeg"):
        write(tmp_path / "a.mp4", noise(2), 2)
    assert not list(tmp_path.iterdir())


def test_frame_of_another_size_is_not_encoded(tmp_path, encoders):
    frames = [np.zeros((16, 16, 3), np.uint8), np.zeros((8, 32, 3), np.uint8)]
    with pytest.raises(ValueError, match="Frame 1"):
        write(tmp_path / "a.mp4", frames, 2)
    assert not list(tmp_path.iterdir())


def test_disk_that_fills_up_is_explained_in_every_format(tmp_path):
    script = """
import resource, sys, pathlib, numpy as np
from sim3d.errors import OutputError
from sim3d.rendering.video.writing import write_frames
resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))
frames = np.random.default_rng(0).integers(0, 256, (10, 96, 128, 3), np.uint8)
for name in sys.argv[1:]:
    try:
        write_frames(frames, pathlib.Path(name), fps=30, count=10, quality="draft")
    except OutputError as error:
        print(error)
"""
    names = ["a.mp4", "a.avi", "a.webm", "a.gif", "frames"]
    command = [sys.executable, "-B", "-c", script, *names]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    causes = [line.partition(". ")[0] for line in done.stdout.splitlines()]
    assert causes == [f"Cannot write {name}: file too large" for name in names]
    assert not list(tmp_path.iterdir())


def test_encoder_ends_when_its_parent_is_killed(tmp_path):
    # The encoder inherits a lock, which comes free only when it has ended.
    script = """
import fcntl, functools, os, pathlib, signal, subprocess, numpy as np
from sim3d.rendering.video.writing import write_frames
lock = open("lock", "w")
fcntl.flock(lock, fcntl.LOCK_EX)
subprocess.Popen.__init__ = functools.partialmethod(
    subprocess.Popen.__init__, pass_fds=[lock.fileno()]
)
def frames():
    yield from np.zeros((50, 96, 128, 3), np.uint8)
    os.kill(os.getpid(), signal.SIGKILL)
write_frames(frames(), pathlib.Path("a.mp4"), fps=30, count=99, quality="draft")
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path).returncode == -9
    with (tmp_path / "lock").open() as lock:
        waiter = threading.Thread(target=fcntl.flock, args=(lock, fcntl.LOCK_EX), daemon=True)
        waiter.start()
        waiter.join(60)
        assert not waiter.is_alive()
    assert not (tmp_path / "a.mp4").exists()
    write(tmp_path / "a.mp4", noise(2), 2)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.mp4", "lock"]


@pytest.mark.parametrize("name", ["a.mp4", "a.gif", "frames"])
def test_long_video_holds_only_a_few_frames_in_memory(tmp_path, name):
    frame = np.zeros((180, 320, 3), np.uint8)
    write(tmp_path / "warm-up" / name, [frame], 1)
    tracemalloc.start()
    try:
        write(tmp_path / name, (frame.copy() for _ in range(100)), 100)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 20 * frame.nbytes
