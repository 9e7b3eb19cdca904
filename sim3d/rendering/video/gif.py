"""GIFs with one palette for all frames, so that no colour flickers.

The palette is known only after the last frame. Until then the frames wait, compressed, in an
unnamed file, which keeps them out of memory and vanishes however the process ends.
"""

import math
import struct
import tempfile
import warnings
import zlib
from base64 import b64encode
from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import IO

import numpy as np

from sim3d.errors import Sim3dWarning
from sim3d.rendering.options import Quality
from sim3d.rendering.video.encoder import Frame, encode

_TICKS_PER_SECOND = 100
# Browsers show a frame of fewer than two ticks for ten.
_FEWEST_TICKS = 2
_MOST_TICKS = 0xFFFF
# Height, width, channels and compressed length of a waiting frame.
_HEADER = struct.Struct("4Q")


def write_gif(
    frames: Iterable[Frame],
    file: Path,
    *,
    rate: Fraction,
    count: int,
    quality: Quality,
    loops: bool,
) -> None:
    """Write `count` frames so that the loop lasts `count / rate` seconds, to the nearest tick."""
    ticks = max(_FEWEST_TICKS, _nearest(count / rate * _TICKS_PER_SECOND))
    shown = min(count, ticks // _FEWEST_TICKS)
    if shown < count:
        warnings.warn(
            f"A GIF plays at most {_TICKS_PER_SECOND // _FEWEST_TICKS} frames a second, so it "
            f"keeps its speed with {shown} of the {count} frames. Use .mp4 to keep them all.",
            Sim3dWarning,
            stacklevel=2,
        )
        kept = {_nearest(Fraction(index * count, shown)) for index in range(shown)}
        frames = (frame for index, frame in enumerate(frames) if index in kept)
    # Each frame starts on the tick nearest its time, so rounding errors do not add up.
    rate = Fraction(shown * _TICKS_PER_SECOND, ticks)
    last_delay = min(_MOST_TICKS, ticks - _nearest(Fraction((shown - 1) * ticks, shown)))
    # An ordered dither stays put between frames; error diffusion would crawl and compress badly.
    dither = "bayer:bayer_scale=4" if quality == "high" else "none"

    with tempfile.TemporaryFile(dir=file.parent) as spool:
        # The palette borrows the output's file, so that no second one can be left behind.
        palette_options = ["-vf", "palettegen", "-c:v", "rawvideo", "-f", "rawvideo"]
        encode(_spooled(frames, spool), rate, palette_options, file)
        palette = file.read_bytes()
        options = [
            *("-f", "rawvideo", "-video_size", "16x16", "-pixel_format", "bgra"),
            *("-i", f"data:application/octet-stream;base64,{b64encode(palette).decode()}"),
            *("-lavfi", f"[0][1]paletteuse=dither={dither}:diff_mode=rectangle"),
            *("-loop", "0" if loops else "-1", "-final_delay", str(last_delay), "-f", "gif"),
        ]
        encode(_replayed(spool), rate, options, file)


def _spooled(frames: Iterable[Frame], spool: IO[bytes]) -> Iterator[Frame]:
    """Pass the frames on, saving each in `spool`."""
    for frame in frames:
        packed = zlib.compress(frame.tobytes(), level=1)
        spool.write(_HEADER.pack(*frame.shape, len(packed)) + packed)
        yield frame


def _replayed(spool: IO[bytes]) -> Iterator[Frame]:
    spool.seek(0)
    while header := spool.read(_HEADER.size):
        *shape, length = _HEADER.unpack(header)
        yield np.frombuffer(zlib.decompress(spool.read(length)), np.uint8).reshape(shape)


def _nearest(value: Fraction) -> int:
    """Round halves up, as ffmpeg does."""
    return math.floor(value + Fraction(1, 2))
