"""Jobs on worker processes of this machine."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue

from sim3d.formats.inputs import protected
from sim3d.jobs.job_file import Job
from sim3d.jobs.tasks import Outcome, Task
from sim3d.jobs.worker import ARGUMENTS

_PATIENCE = 10
"""Seconds that a worker gets to clear up."""
_WAKE_SECONDS = 0.2
"""On Windows, Ctrl-C does not end a wait for a lock, so no such wait is longer than this."""
_USUAL_MOST_WORKERS = 8


def usable_cores() -> int:
    """Those that this process may run on, which in a container may be few of the machine's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def usual_workers(cores: int) -> int:
    return min(cores, _USUAL_MOST_WORKERS)


class Worker:
    """A worker process, started when first needed and again after a crash."""

    def __init__(self, cores: int) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._dismissed = False
        # Mesa's software renderer would otherwise start a thread for every core in every worker.
        self._environment = {"LP_NUM_THREADS": str(cores)}
        self._log = tempfile.TemporaryFile()  # noqa: SIM115

    def carry_out(self, task: Task) -> Outcome:
        if self._process is None or self._process.poll() is not None:
            self._log.seek(0)
            self._log.truncate()
            self._process = subprocess.Popen(
                [sys.executable, *ARGUMENTS],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env=self._environment | dict(os.environ),
            )
        process = self._process
        assert process.stdin and process.stdout
        with suppress(OSError, ValueError):  # It has died, or has been dismissed.
            if not self._dismissed:
                process.stdin.write(task.line())
                process.stdin.flush()
                for line in process.stdout:
                    if outcome := json.loads(line).get("outcome"):
                        return Outcome(**outcome)
        self._end(process)
        self._log.seek(0)
        last = self._log.read().decode(errors="replace").strip().rpartition("\n")[2][:300]
        code = process.returncode  # Windows has no signals: a crash is a code such as 0xc0000005.
        how = f"signal {-code}" if code < 0 else last or f"exit code {code:#x}"
        return Outcome(error=f"The worker crashed ({how}). Run the batch again to retry this job.")

    @staticmethod
    def _end(process: subprocess.Popen[bytes]) -> None:
        assert process.stdin
        with suppress(OSError):
            process.stdin.close()
        try:
            process.wait(_PATIENCE)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()

    def dismiss(self) -> None:
        """Cancel the task in hand, and wait until the process has gone."""
        self._dismissed = True
        if self._process:
            self._end(self._process)


class Pool:
    """Workers that share some cores. A task waits until one of them is free."""

    def __init__(self, size: int, cores: int) -> None:
        self._workers = [Worker(max(1, cores // size)) for _ in range(size)]
        self._idle: SimpleQueue[Worker] = SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def carry_out(self, task: Task) -> Outcome:
        worker = self._idle.get()
        try:
            return worker.carry_out(task)
        finally:
            self._idle.put(worker)

    def dismiss(self) -> None:
        for worker in self._workers:
            worker.dismiss()


def run_locally(jobs: Sequence[Job], workers: int) -> Generator[tuple[Job, Outcome], None, None]:
    pool, inputs = Pool(workers, usable_cores()), [str(path) for path in protected()]
    finished: SimpleQueue[Future[Outcome]] = SimpleQueue()
    with ThreadPoolExecutor(workers) as threads:
        try:
            waiting = {}
            for job in jobs:
                future = threads.submit(pool.carry_out, replace(job.task, protected=inputs))
                future.add_done_callback(finished.put)
                waiting[future] = job
            while waiting:
                try:
                    future = finished.get(timeout=_WAKE_SECONDS)
                except Empty:
                    continue
                yield waiting.pop(future), future.result()
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
            pool.dismiss()
