"""A worker thread that only cares for the newest job."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import takewhile
from threading import Event
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from sim3d import progress
from sim3d.cancellation import CancelledError, cancelled_by
from sim3d.errors import OUT_OF_MEMORY, Sim3dError

Result = TypeVar("Result")
_BRIEF_SECONDS = 0.3


class Lane(QObject):
    """A new job cancels the last. One that finishes all the same is still delivered, in order.

    A `patient` lane lets a job end if jobs have been brief, so that a stream of them bears fruit.
    """

    _finished = Signal(object)

    def __init__(self, parent: QObject, *, patient: bool = False) -> None:
        super().__init__(parent)
        self._patient, self._was_brief = patient, False
        self._thread = ThreadPoolExecutor(1, "sim3d")
        self._wish = Event()
        self._began = 0.0
        self._stages: Sequence[progress.Stage] = ()
        self._waiting: dict[Future[Any], tuple[Callable[[Any], None], Callable[[str], None]]] = {}
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return bool(self._waiting)

    @property
    def doing(self) -> str:
        """How far the job is, once it has kept the user waiting."""
        stages, taken = self._stages, time.monotonic() - self._began
        is_slow = stages and taken >= progress.PATIENCE_SECONDS
        return str(progress.foremost(stages)) if is_slow else ""

    def _watch(self, stages: Sequence[progress.Stage]) -> None:
        self._stages = stages

    def run(
        self,
        work: Callable[[], Result],
        done: Callable[[Result], None],
        failed: Callable[[str], None],
    ) -> None:
        if self._was_brief and time.monotonic() - self._began < _BRIEF_SECONDS:
            self._drop_queued()
        else:
            self.cancel()
        wish = self._wish

        def job() -> Result:
            self._began = time.monotonic()
            with cancelled_by(wish), progress.watched_by(self._watch):
                result = work()
            self._was_brief = self._patient and time.monotonic() - self._began < _BRIEF_SECONDS
            return result

        future = self._thread.submit(job)
        self._waiting[future] = done, failed
        future.add_done_callback(self._finished.emit)

    def wait(self, seconds: float) -> None:
        """Hold the window's thread for at most so long, and deliver what has finished by then."""
        wait(futures := [*self._waiting], seconds)
        for future in takewhile(Future.done, futures):
            self._deliver(future)

    def cancel(self) -> None:
        self._wish.set()
        self._wish = Event()
        self._drop_queued()

    def _drop_queued(self) -> None:
        for future in self._waiting:
            future.cancel()

    def abandon(self) -> None:
        """Deliver nothing that was asked for until now."""
        self.cancel()
        self._waiting.clear()

    def close(self) -> None:
        self.abandon()
        self._thread.shutdown()

    def _deliver(self, future: Future[Any]) -> None:
        if not (callbacks := self._waiting.pop(future, None)) or future.cancelled():
            return
        done, failed = callbacks
        if isinstance(error := future.exception(), Sim3dError):
            failed(str(error))
        elif isinstance(error, MemoryError):
            failed(OUT_OF_MEMORY)
        elif not isinstance(error, CancelledError):
            done(future.result())
