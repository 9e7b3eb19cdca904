"""Progress on standard error: a bar on a terminal, and plain lines anywhere else."""

import os
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from threading import Event, Lock, Thread

from sim3d import progress
from sim3d.progress import Stage, foremost, watched_by

_TICK_SECONDS = 0.1
_GAP_SHARE, _LONGEST_GAP_SECONDS = 0.25, 60
"""Lines grow rarer, to this share of the time taken so far, so that a long job's log is short."""


class _Lines:
    def __init__(self, began: float) -> None:
        self._began = self._next = began

    def show(self, stage: Stage) -> None:
        if (now := time.monotonic()) >= self._next:
            sys.stderr.write(f"{stage} ({now - self._began:.0f} s)\n")
            gap = min(_GAP_SHARE * (now - self._began), _LONGEST_GAP_SECONDS)
            self._next = now + max(gap, progress.PATIENCE_SECONDS)

    def clear(self) -> None:
        """A line once written stays."""


class _Bar:
    def __init__(self) -> None:
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        self._shown: Stage | None = None
        self._bar = Progress(
            *Progress.get_default_columns(),
            MofNCompleteColumn(),
            console=Console(stderr=True),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
        )

    def show(self, stage: Stage) -> None:
        from rich.markup import escape

        if stage is not self._shown:
            for task in self._bar.task_ids:
                self._bar.remove_task(task)
            self._bar.add_task(escape(stage.label), total=None)
            self._bar.start()
            self._shown = stage
        self._bar.update(self._bar.task_ids[0], completed=stage.done, total=stage.total)
        self._bar.refresh()

    def clear(self) -> None:
        if self._shown:
            self._bar.stop()
            self._shown = None


def _is_terminal() -> bool:
    return sys.stderr.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")


class _Reporter:
    """It has a thread of its own, so work that counts no steps shows all the same."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._stages: Sequence[Stage] = ()
        self._display: _Bar | _Lines | None = None
        self._lock, self._over = Lock(), Event()
        self._thread: Thread | None = None

    def watch(self, stages: Sequence[Stage]) -> None:
        if not self._thread:
            self._thread = Thread(target=self._report, name="sim3d progress", daemon=True)
            self._thread.start()
        with self._lock, suppress(OSError):
            self._stages = stages
            if self._display and not stages:
                self._display.clear()  # at once, since the command's results may come next

    def _report(self) -> None:
        while not self._over.wait(_TICK_SECONDS):
            with self._lock, suppress(OSError):
                if self._stages and time.monotonic() - self._began >= progress.PATIENCE_SECONDS:
                    if not self._display:
                        self._display = _Bar() if _is_terminal() else _Lines(self._began)
                    self._display.show(foremost(self._stages))

    def close(self) -> None:
        self._over.set()
        if self._thread:
            self.watch(())


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show the stages of a command that keeps its user waiting."""
    if sys.stderr is None or os.environ.get("SIM3D_PROGRESS", "").lower() == "off":
        yield
        return
    reporter = _Reporter()
    try:
        with watched_by(reporter.watch):
            yield
    finally:
        reporter.close()
