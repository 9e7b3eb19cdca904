"""What is written is decoded again, by ffmpeg or by Pillow, and compared with what was drawn."""

import subprocess
from pathlib import Path

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image, ImageSequence

from sim3d.errors import InputError, Sim3dWarning
from sim3d.rendering.video.writing import frame_size, is_still, write_frames

VIDEOS = [".mp4", ".avi", ".webm", ".gif"]
WIDTH, HEIGHT = 100, 54  # Neither is a multiple of an encoder's blocks.
RED = (230, 20, 30)


def sliding_block(count, channels=3, size=(WIDTH, HEIGHT)):
    """A red block that moves two pixels a frame, drawn into one buffer with its rows reversed."""
    frame = np.empty((size[1], size[0], channels), np.uint8)[::-1]
    for index in range(count):
        frame[:] = (255, 255, 255, 0)[:channels]
        left = 2 * index % 80
        frame[4:24, left : left + 20] = (*RED, 255)[:channels]
        yield frame


def write(path, count=6, fps=30, quality="standard", **drawing):
    frames = sliding_block(count, **drawing)
    return write_frames(frames, path, fps=fps, count=count, quality=quality)


def decode(path, layout="rgba", decoder=()):
    """The raw samples of every frame, and ffmpeg's description of the file."""
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-nostdin", *decoder, "-i", f"file:{path}"]
    command += ["-fps_mode", "passthrough", "-pix_fmt", layout, "-f", "rawvideo", "-"]
    done = subprocess.run(command, capture_output=True, check=True)
    description = done.stderr.decode(errors="replace").partition("Output #0")[0]
    return np.frombuffer(done.stdout, np.uint8), description


def gif_delays(path):
    with Image.open(path) as gif:
        assert gif.info["loop"] == 0
        return np.array([frame.info["duration"] for frame in ImageSequence.Iterator(gif)])


@pytest.mark.parametrize("quality", ["draft", "standard", "high"])
@pytest.mark.parametrize("suffix", VIDEOS)
def test_size_count_motion_and_colour_survive(tmp_path, suffix, quality):
    path = tmp_path / f"a{suffix}"
    assert write(path, quality=quality) == [path] == list(tmp_path.iterdir())
    samples, description = decode(path)
    assert f" {WIDTH}x{HEIGHT}" in description
    assert "Duration: 00:00:00.20" in description
    frames = samples.reshape(6, HEIGHT, WIDTH, 4)
    for index, frame in enumerate(frames):
        rows, columns = np.nonzero(frame[..., 1] < 128)
        assert (rows.mean(), columns.mean()) == pytest.approx((13.5, 9.5 + 2 * index), abs=0.5)
        inside = frame[10:18, 2 * index + 6 : 2 * index + 14, :3]
        assert inside.mean(axis=(0, 1)) == pytest.approx(RED, abs=6)


@pytest.mark.parametrize("suffix", [".mp4", ".webm"])
def test_colours_are_tagged_and_stored_as_bt709(tmp_path, suffix):
    (path,) = write(tmp_path / f"a{suffix}", count=1)
    samples, description = decode(path, "yuv420p")
    assert "yuv420p(tv, bt709" in description
    assert "unknown" not in description
    luma = 16 + 219 * np.dot(RED, [0.2126, 0.7152, 0.0722]) / 255  # BT.601 would give 88, not 72.
    assert samples[14 * WIDTH + 10] == pytest.approx(luma, abs=2)


@pytest.mark.parametrize(
    ("quality", "profile"), [("standard", "Constrained Baseline"), ("high", "High")]
)
def test_mp4_is_ordinary_h264_with_its_index_first(tmp_path, quality, profile):
    (path,) = write(tmp_path / "a.mp4", quality=quality)
    assert f"h264 ({profile}) (avc1" in decode(path)[1]
    assert path.read_bytes().index(b"moov") < path.read_bytes().index(b"mdat")


@pytest.mark.parametrize(
    ("fps", "shown"), [(30000 / 1001, "29.97"), (np.pi, "3.14"), (0.5, "0.50")]
)
def test_avi_is_simple_mpeg4_at_any_rate(tmp_path, fps, shown):
    description = decode(write(tmp_path / "a.avi", fps=fps)[0])[1]
    assert "mpeg4 (Simple Profile) (XVID" in description
    assert f"{shown} fps" in description


@pytest.mark.parametrize("suffix", VIDEOS)
def test_same_frames_give_the_same_bytes_under_any_name(tmp_path, monkeypatch, suffix):
    monkeypatch.chdir(tmp_path)
    (plain,) = write(Path(f"a{suffix}"))
    (odd,) = write(Path("-é: [1]'s %d", f"-ü:50% 'x'{suffix.upper()}"))
    assert plain.read_bytes() == odd.read_bytes()


@pytest.mark.parametrize(("fps", "count"), [(30, 30), (30, 31), (24, 25), (50, 9), (40, 7), (7, 1)])
def test_every_gif_frame_ends_within_a_tick_of_its_time(tmp_path, fps, count):
    ends = gif_delays(write(tmp_path / "a.gif", count, fps)[0]).cumsum()
    assert ends == pytest.approx(np.arange(1, count + 1) * 1000 / fps, abs=10)
    assert ends[-1] == pytest.approx(count * 1000 / fps, abs=5)


@pytest.mark.parametrize(("fps", "count"), [(60, 60), (144, 36)])
def test_fast_gif_keeps_its_speed_without_delays_that_browsers_stretch(tmp_path, fps, count):
    with pytest.warns(Sim3dWarning, match="at most 50 frames a second"):
        delays = gif_delays(write(tmp_path / "a.gif", count, fps)[0])
    assert delays.min() >= 20
    assert delays.sum() == count * 1000 / fps


def test_gif_background_holds_still_while_new_colours_arrive(tmp_path):
    frames = np.random.default_rng(0).integers(0, 256, (4, 64, 64, 3), np.uint8)
    frames[:, :32] = frames[0, :32]
    frames[-1, 48:] = (0, 255, 0)
    (path,) = write_frames(frames, tmp_path / "a.gif", fps=10, count=4, quality="high")
    decoded = decode(path)[0].reshape(4, 64, 64, 4)
    assert (decoded[:, :32] == decoded[0, :32]).all()
    assert decoded[-1, 48:, :, :3].mean(axis=(0, 1)) == pytest.approx((0, 255, 0), abs=6)


@pytest.mark.parametrize(("suffix", "decoder"), [(".gif", ()), (".webm", ("-c:v", "libvpx-vp9"))])
def test_transparent_video_of_odd_size_leaves_no_trail(tmp_path, suffix, decoder):
    size = frame_size(Path(f"a{suffix}"), (101, 55), transparent=True)
    (path,) = write(tmp_path / f"a{suffix}", channels=4, size=size)
    decoded = decode(path, decoder=decoder)[0].reshape(6, 55, 101, 4)
    for frame, drawn in zip(decoded, sliding_block(6, 4, size), strict=True):
        assert np.array_equal(frame[..., 3] > 127, drawn[..., 3] > 127)


@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize(
    ("name", "files"),
    [
        ("a.png", ["a.png"]),
        ("f%d.png", ["f0.png", "f1.png"]),
        ("5%/9%-%03d.png", ["5%/9%-000.png", "5%/9%-001.png"]),
        ("new", ["new/frame-0000.png", "new/frame-0001.png"]),
        ("folder.png", ["folder.png/frame-0000.png"]),
    ],
)
def test_pictures_are_exact_and_named_as_asked(tmp_path, name, files, channels):
    (tmp_path / "folder.png").mkdir()
    assert is_still(tmp_path / name) == (name == "a.png")
    written = write(tmp_path / name, len(files), channels=channels)
    assert written == [tmp_path / file for file in files]
    for file, drawn in zip(written, sliding_block(len(files), channels), strict=True):
        with Image.open(file) as picture:
            assert np.array_equal(picture, drawn)


def test_frames_left_from_a_longer_series_are_kept_and_reported(tmp_path):
    write(tmp_path, count=3)
    with pytest.warns(Sim3dWarning, match="frame-0002.png"):
        write(tmp_path, count=2)
    assert len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize("name", ["a.mp4", "a.avi"])
def test_only_an_odd_size_is_adjusted(name):
    assert frame_size(Path(name), (1920, 1080), transparent=False) == (1920, 1080)
    with pytest.warns(Sim3dWarning, match="642x480 instead of 641x480"):
        assert frame_size(Path(name), (641, 480), transparent=False) == (642, 480)


@pytest.mark.parametrize(
    ("name", "size", "transparent", "message"),
    [
        ("a.mp3", (64, 64), False, r"Did you mean '\.mp4'"),
        ("a.mp4", (64, 64), True, "transparent background"),
        ("a.avi", (64, 64), True, "transparent background"),
        ("a.avi", (9000, 64), False, "between 1 and 8190"),
        ("a.png", (0, 64), False, "between 1 and"),
        ("%d-%d.png", (64, 64), False, "one place for the number"),
        ("frame-%04d", (64, 64), False, r"Give a \.png name"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(name, size, transparent, message):
    with pytest.raises(InputError, match=message):
        frame_size(Path(name), size, transparent=transparent)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.png", {}, "a-%04d.png"),
        ("a.mp4", {"count": 0}, "at least one"),
        ("a.mp4", {"fps": float("nan")}, "frames a second"),
        ("a.mp4", {"quality": "hihg"}, "Did you mean 'high'"),
    ],
)
def test_impossible_request_writes_nothing(tmp_path, name, options, message):
    with pytest.raises(InputError, match=message):
        write(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
