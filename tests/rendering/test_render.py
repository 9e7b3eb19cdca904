import gc
import os
import signal
import subprocess
import sys
import time

import imageio_ffmpeg
import numpy as np
import pytest
import pyvista as pv
from PIL import Image

import sim3d
from sim3d.rendering.themes import THEMES

PIN = sim3d.load("swinging-pin")
SMALL = (320, 180)


def decoded(path):
    reader = imageio_ffmpeg.read_frames(str(path))
    meta = next(reader)
    width, height = meta["size"]
    frames = [np.frombuffer(raw, np.uint8).reshape(height, width, 3) for raw in reader]
    return meta, np.array(frames, float)


def still(folder, mechanism=PIN, **options):
    (path,) = sim3d.render(mechanism, folder / "still.png", **{"size": SMALL, **options})
    return np.asarray(Image.open(path), float)


def unlike(a, b):
    return np.abs(a - b).mean()


@pytest.mark.parametrize("suffix", ["avi", "mp4", "webm", "gif"])
def test_a_video_shows_one_turn_and_loops_without_a_repeat(tmp_path, suffix):
    (path,) = sim3d.render(PIN, tmp_path / f"pin.{suffix}", size=SMALL, frames=8, fps=25)
    meta, frames = decoded(path)
    assert meta["size"] == SMALL
    assert len(frames) == 8
    stills = [still(tmp_path, at=45 * number) for number in range(8)]
    nearest = [np.argmin([unlike(frame, each) for each in stills]) for frame in frames]
    assert nearest == list(range(8))


@pytest.mark.parametrize(
    ("rpm", "options", "count"),
    [
        (60, {}, 120),
        (30, {"speed": 1}, 60),
        (60, {"speed": 2, "fps": 20}, 10),
        (60, {"frames": 5, "cycles": 3}, 15),
    ],
)
def test_length_follows_frames_speed_and_cycles(tmp_path, rpm, options, count):
    (path,) = sim3d.render(
        PIN.with_rpm(rpm), tmp_path / "a.mp4", size="32x32", quality="draft", **options
    )
    assert len(decoded(path)[1]) == count


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"quality": "high", "orthographic": True},
        {"transparent": True, "zoom": 3},
        {"caption": "theta", "velocity": "P", "trace": "N"},
    ],
)
def test_redrawing_only_what_moves_equals_drawing_everything(tmp_path, options):
    paths = sim3d.render(PIN, tmp_path / "%d.png", size=SMALL, frames=5, **options)
    for number, path in enumerate(paths):
        whole = still(tmp_path, at=72 * number, **options)
        assert (np.abs(np.asarray(Image.open(path)) - whole).max(axis=2) > 2).sum() <= 2


@pytest.mark.parametrize(
    "options", [{}, {"view": "top"}, {"view": "side", "orthographic": True}, {"orbit": True}]
)
def test_camera_frames_the_whole_motion_closely(tmp_path, options):
    paths = sim3d.render(
        PIN, tmp_path / "%d.png", size=SMALL, frames=12, transparent=True, **options
    )
    # The shadow is fainter than this, and may run off the edge.
    least = 255 * THEMES["light"].shadow.opacity + 1
    covered = np.max([np.asarray(Image.open(path))[..., 3] for path in paths], axis=0) > least
    assert not covered[[0, -1]].any()
    assert not covered[:, [0, -1]].any()
    assert max(covered.any(axis=0).mean(), covered.any(axis=1).mean()) > 0.85


def test_default_view_always_shows_every_part_in_its_colour(tmp_path):
    for path in sim3d.render(PIN, tmp_path / "%d.png", size=SMALL, frames=12):
        pixels = np.asarray(Image.open(path), int).reshape(-1, 3)
        coloured = pixels[np.ptp(pixels, axis=1) > 60]
        assert np.bincount(coloured.argmax(axis=1), minlength=3).min() > 250


def test_transparent_picture_over_white_is_the_ordinary_one(tmp_path):
    clear = still(tmp_path, transparent=True)
    alpha = clear[..., 3:] / 255
    assert np.abs(clear[..., :3] * alpha + 255 * (1 - alpha) - still(tmp_path)).max() <= 3


def test_each_quality_is_nearer_to_a_picture_drawn_four_times_as_large(tmp_path):
    large = still(tmp_path, size=(2560, 1440)).reshape(360, 4, 640, 4, 3).mean(axis=(1, 3))
    draft, standard, high = (
        np.sqrt(np.mean((still(tmp_path, size=(640, 360), quality=quality) - large) ** 2))
        for quality in ("draft", "standard", "high")
    )
    assert draft > 1.5 * standard
    assert standard > 1.2 * high


def test_free_camera_on_the_front_axis_sees_the_front_view(tmp_path):
    free = still(tmp_path, camera=(0, -500, 0, 0, 0, 0), hide="ground,tenon,crossbeam", at=90)
    rows, columns = np.nonzero(free.min(axis=2) < 250)
    # The eye's bottom is 13 mm below the centre, and 57 mm nearer the camera.
    assert rows.max() == pytest.approx(90 + 90 * 13 / (443 * np.tan(np.radians(11))), abs=1.5)
    assert columns.min() < 160 < columns.max()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": "big"}, "WIDTHxHEIGHT"),
        ({"size": "99999x10"}, "from 16 to 8192"),
        ({"frames": 0}, "frames must be a whole number"),
        ({"frames": 10, "speed": 1}, "Give one of them"),
        ({"speed": 1e-9}, "the limit is 1,000,000"),
        ({"fps": float("nan")}, "fps must be a finite number"),
        ({"view": "botom"}, "Did you mean 'bottom'"),
        ({"axes": "crosbeam"}, "Did you mean 'crossbeam'"),
        ({"hide": list(PIN.bodies)}, "nothing to draw"),
        ({"camera": "1,2,3"}, "six or nine numbers"),
        ({"camera": "0,0,9,0,0,0"}, "along its own up"),
        ({"zom": 2}, "Did you mean 'zoom'"),
    ],
)
def test_bad_options_are_named_and_an_old_file_is_kept(tmp_path, options, message):
    path = tmp_path / "a.mp4"
    path.write_text("old")
    with pytest.raises(sim3d.Sim3dError, match=message):
        sim3d.render(PIN, path, **options)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


COMMAND = [sys.executable, "-m", "sim3d", "render", "--size", "64x64", "-o"]
NO_DISPLAY = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}


def test_rendering_without_a_display_says_only_what_it_wrote(tmp_path):
    done = subprocess.run(
        [*COMMAND, "a.png"], cwd=tmp_path, env=NO_DISPLAY, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "Wrote a.png\n")


def test_without_opengl_it_says_what_to_install(tmp_path):
    broken = {
        "VTK_DEFAULT_OPENGL_WINDOW": "vtkEGLRenderWindow",
        "__EGL_VENDOR_LIBRARY_FILENAMES": "none",
    }
    done = subprocess.run(
        [*COMMAND, "a.png"], cwd=tmp_path, env=NO_DISPLAY | broken, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert done.stderr.startswith("Error: Drawing needs OpenGL")
    assert "apt-get install" in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_render_leaves_nothing(tmp_path, stop):
    arguments = [*COMMAND, "a.avi", "--cycles", "1000"]
    with subprocess.Popen(
        arguments,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        start_new_session=True,
        # A shell's background jobs, and so their children, would ignore SIGINT.
        preexec_fn=lambda: signal.signal(stop, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not any(tmp_path.iterdir()):
            time.sleep(0.05)
        time.sleep(1)  # by now the encoder runs; it must hold at any moment
        process.send_signal(stop)
        assert process.communicate()[1] == b"Interrupted.\n"
    assert process.returncode == 130
    assert not list(tmp_path.iterdir())
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


def test_pictures_are_the_same_after_a_pyvista_plotter_has_come_and_gone(tmp_path):
    before = still(tmp_path)
    plotter = pv.Plotter(off_screen=True, window_size=[16, 16])
    plotter.add_mesh(sim3d.build_parts(PIN)["tenon"])
    plotter.show()
    del plotter
    gc.collect()
    assert np.array_equal(still(tmp_path), before)
