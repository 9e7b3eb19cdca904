"""Frames to files: the output's name picks the format, and the format says what it can hold."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import get_args

import numpy as np

from sim3d.errors import InputError, Sim3dWarning, unknown
from sim3d.formats.output import whole_file
from sim3d.rendering.options import Quality
from sim3d.rendering.video.codecs import avi_options, fits_level_5_2, mp4_options, webm_options
from sim3d.rendering.video.encoder import Frame, encode
from sim3d.rendering.video.gif import write_gif
from sim3d.rendering.video.stills import check_series, is_series, write_series, write_still

_LOWEST_FPS, _HIGHEST_FPS = 0.01, 1000
# MPEG-4 Part 2 counts the ticks of a second in 16 bits.
_MOST_TICKS_PER_SECOND = 0xFFFF


@dataclass(frozen=True)
class _Format:
    holds_alpha: bool
    needs_even_size: bool
    longest_side: int


_FORMATS = {
    ".mp4": _Format(holds_alpha=False, needs_even_size=True, longest_side=16384),
    ".avi": _Format(holds_alpha=False, needs_even_size=True, longest_side=8190),
    ".gif": _Format(holds_alpha=True, needs_even_size=False, longest_side=65535),
    ".webm": _Format(holds_alpha=True, needs_even_size=False, longest_side=16384),
    ".png": _Format(holds_alpha=True, needs_even_size=False, longest_side=2**31 - 1),
}


def is_still(path: Path) -> bool:
    """Does `path` name a single picture?"""
    return path.suffix.lower() == ".png" and not is_series(path)


def frame_size(path: Path, size: tuple[int, int], *, transparent: bool) -> tuple[int, int]:
    """The (width, height) to draw for `path`. Refuses what its format cannot hold."""
    suffix = _suffix(path)
    limits = _FORMATS[suffix]
    width, height = size
    if transparent and not limits.holds_alpha:
        raise InputError(
            f"A transparent background does not fit in {suffix}. "
            "Use .png, numbered frames, .webm or .gif."
        )
    if min(size) < 1 or max(size) > limits.longest_side:
        raise InputError(
            f"A size of {width}x{height} does not fit in {suffix}. "
            f"Keep each side between 1 and {limits.longest_side} pixels."
        )
    if limits.needs_even_size and (width % 2 or height % 2):
        width, height = width + width % 2, height + height % 2
        warnings.warn(
            f"Players need an even width and height in {suffix}, so the video is "
            f"{width}x{height} instead of {size[0]}x{size[1]}.",
            Sim3dWarning,
            stacklevel=2,
        )
    return width, height


def write_frames(
    frames: Iterable[Frame],
    path: Path,
    *,
    fps: float,
    count: int,
    quality: Quality,
    loops: bool = True,
) -> list[Path]:
    """Write `count` frames to `path`, whole or not at all, and return the files made.

    Frames are (height, width, 3) RGB or (height, width, 4) RGBA, top row first, of a size that
    `frame_size` gave. Each is copied before the next is asked for, and only a few are held.
    """
    suffix = _suffix(path)
    if quality not in get_args(Quality):
        raise unknown("quality", quality, get_args(Quality))
    quality = "high" if quality == "photo" else quality
    if count < 1:
        raise InputError(f"Cannot write {count} frames. Ask for at least one.")
    frames = _checked(frames, count)
    if is_series(path):
        return write_series(frames, path, count=count, quality=quality)
    if suffix == ".png":
        if count > 1:
            raise InputError(
                f"{path} holds one picture, not {count}. For numbered frames, name it "
                f"{path.stem}-%04d.png."
            )
        write_still(frames, path)
        return [path]

    rate = _rate(fps)
    with whole_file(path) as draft:
        if suffix == ".gif":
            write_gif(frames, draft, rate=rate, count=count, quality=quality, loops=loops)
        else:
            first = next(frames)
            encode(chain([first], frames), rate, _options(suffix, first, fps, quality), draft)
    return [path]


def _options(suffix: str, frame: Frame, fps: float, quality: Quality) -> list[str]:
    height, width, channels = frame.shape
    if suffix == ".webm":
        return webm_options(quality, transparent=channels == 4)
    if suffix == ".avi":
        return avi_options(quality)
    if not fits_level_5_2(width, height, fps):
        warnings.warn(
            f"{width}x{height} at {fps:g} frames a second needs an H.264 level above 5.2, which "
            "many players cannot show. Up to 3840x2160 at 60 is within it; or use .webm.",
            Sim3dWarning,
            stacklevel=3,
        )
    return mp4_options(quality)


def _suffix(path: Path) -> str:
    """The key in `_FORMATS` of the file or files that `path` stands for."""
    if is_series(path):
        check_series(path)
        return ".png"
    if path.suffix.lower() not in _FORMATS:
        raise unknown("picture or video format", path.suffix, _FORMATS)
    return path.suffix.lower()


def _rate(fps: float) -> Fraction:
    if not _LOWEST_FPS <= fps <= _HIGHEST_FPS:
        raise InputError(
            f"A video cannot play at {fps:g} frames a second. "
            f"Choose from {_LOWEST_FPS} to {_HIGHEST_FPS}."
        )
    return 1 / (1 / Fraction(fps)).limit_denominator(_MOST_TICKS_PER_SECOND)


def _checked(frames: Iterable[Frame], count: int) -> Iterator[Frame]:
    """Guard the raw stream, in which a frame of another shape would garble all that follow."""
    shape = None
    seen = 0
    for frame in frames:
        shape = shape or frame.shape
        if frame.shape != shape or shape[2:] not in {(3,), (4,)} or frame.dtype != np.uint8:
            raise ValueError(f"Frame {seen} is {frame.dtype} {frame.shape}, unfit for the stream.")
        seen += 1
        yield frame
    if seen != count:
        raise ValueError(f"Expected {count} frames but got {seen}.")
