"""Streams frames to an ffmpeg process, which encodes one while the next is drawn."""

import errno
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from pathlib import Path
from queue import Queue
from threading import Event, Thread
from typing import IO

import imageio_ffmpeg
import numpy as np
from numpy.typing import NDArray

from sim3d.errors import OutputError

Frame = NDArray[np.uint8]

_FRAMES_QUEUED = 3
_PIPE_BYTES = 1 << 20
_LOG_BYTES_READ = 1 << 16
_DISK_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EACCES, errno.EROFS)


def encode(frames: Iterable[Frame], rate: Fraction, options: Sequence[str], file: Path) -> None:
    """Run ffmpeg with `options` on one or more frames of equal shape, writing `file`.

    The process has ended when this returns or raises. It reads its frames from a pipe, so it also
    ends if this process is killed. Trouble with the disk is raised as an OSError.
    """
    frames = iter(frames)
    first = next(frames)
    height, width, channels = first.shape
    arguments = [
        *("-hide_banner", "-loglevel", "error", "-nostdin", "-xerror", "-y"),
        *("-filter_threads", "1", "-f", "rawvideo", "-video_size", f"{width}x{height}"),
        *("-pixel_format", "rgba" if channels == 4 else "rgb24", "-framerate", str(rate)),
        *("-i", "pipe:0", *options, "-fflags", "+bitexact"),
        f"file:{file}",  # Without the protocol, a colon or a leading dash would be syntax.
    ]
    with tempfile.TemporaryFile() as log:
        process = _start(arguments, log)
        took_all = _feed(process, chain([first], frames))
        if process.returncode != 0 or not took_all:
            log.seek(0)
            raise _failure(process.returncode, log.read(_LOG_BYTES_READ).decode(errors="replace"))


def _start(arguments: list[str], log: IO[bytes]) -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen(
            [imageio_ffmpeg.get_ffmpeg_exe(), *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=log,
            restore_signals=False,  # A limit on file size is then an error with a message.
        )
    except (OSError, RuntimeError) as error:
        raise OutputError(
            f"Cannot start the video encoder, ffmpeg ({error}). Reinstall imageio-ffmpeg, or set "
            "IMAGEIO_FFMPEG_EXE to an ffmpeg that works."
        ) from error


def _feed(process: subprocess.Popen[bytes], frames: Iterable[Frame]) -> bool:
    """Send the frames from a second thread and wait for the process. Did it take them all?"""
    assert process.stdin is not None
    queue: Queue[Frame | None] = Queue(_FRAMES_QUEUED)
    broken = Event()
    writer = Thread(target=_drain, args=(queue, process.stdin, broken), daemon=True)
    try:
        writer.start()
        for frame in frames:
            if broken.is_set():
                break
            queue.put(frame.copy())  # The caller may draw the next frame into the same buffer.
        queue.put(None)
        writer.join()
        process.wait()
    except BaseException:
        process.kill()
        process.wait()
        if writer.is_alive():
            queue.put(None)
            writer.join()
        raise
    return not broken.is_set()


def _drain(queue: Queue[Frame | None], pipe: IO[bytes], broken: Event) -> None:
    """Write frames until None comes. After a broken pipe, discard them so that nobody blocks."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):  # The default of 64 kB costs forty context switches a frame.
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    while (frame := queue.get()) is not None:
        try:
            pipe.write(frame.data)
        except OSError:
            broken.set()
    try:
        pipe.close()
    except OSError:
        broken.set()


def _failure(status: int, log: str) -> Exception:
    for code in _DISK_ERRORS:
        if os.strerror(code) in log:
            return OSError(code, os.strerror(code))
    if status < 0:
        cause = f"killed by signal {-status}"
    elif log.strip():
        cause = log.strip().splitlines()[0].rpartition("] ")[2].rstrip(".")
    else:
        cause = f"exit status {status}"
    return OutputError(
        f"The video encoder, ffmpeg, stopped early ({cause}), so nothing was written. "
        "Try again, or try a smaller size or another format."
    )
