"""A process that carries out tasks, one after another, with one OpenGL window.

It is always started afresh, since a process forked after OpenGL is not safe. Each line of standard
input is a `Task`; standard output has a line of JSON for each step of progress and each `Outcome`.
The end of its input cancels the task in hand, so it never outlives whoever started it.
"""

import gc
import json
import os
import signal
from contextlib import suppress
from dataclasses import asdict
from queue import SimpleQueue
from threading import Event, Thread

from sim3d.cancellation import CancelledError, cancelled_by, checkpoint
from sim3d.jobs.tasks import Task

ARGUMENTS = ["-P", "-m", "sim3d.jobs.worker"]
"""For Python, to start one. With -P, no file in the user's folder is taken for a module."""


def _take_pipes() -> tuple[int, int]:
    """Move the parent's two pipes off the standard streams, where no library can touch them.

    SciPy's Fortran runtime inspects standard input as it loads. On Windows that would wait behind
    a thread that is reading the same pipe, for ever. And what a library prints is no answer.
    """
    tasks, answers = os.dup(0), os.dup(1)
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    os.dup2(2, 1)
    return tasks, answers


def _listen(pipe: int, lines: SimpleQueue[bytes | None], ended: Event) -> None:
    # Unbuffered, since a thread that waits in a buffer would hold its lock as Python exits.
    rest = b""
    while chunk := os.read(pipe, 1 << 16):
        *whole, rest = (rest + chunk).split(b"\n")
        for line in whole:
            lines.put(line)
    ended.set()
    lines.put(None)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then hangs up.
    tasks, answers = _take_pipes()
    lines: SimpleQueue[bytes | None] = SimpleQueue()
    ended = Event()
    Thread(target=_listen, args=(tasks, lines, ended), daemon=True).start()

    with (
        suppress(CancelledError, BrokenPipeError),
        os.fdopen(answers, "w") as stream,
        cancelled_by(ended),
    ):

        def tell(**news: object) -> None:
            try:
                print(json.dumps(news), file=stream, flush=True)
            except OSError:
                raise CancelledError from None

        def progress(done: int, total: int) -> None:
            checkpoint()
            tell(done=done, total=total)

        while line := lines.get():
            tell(outcome=asdict(Task.from_line(line).carry_out(progress)))
            gc.collect()  # A scene's objects hold much memory, and refer to each other.


if __name__ == "__main__":
    main()
