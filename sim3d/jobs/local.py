"""Jobs on worker processes of this machine."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import replace
from queue import SimpleQueue

from sim3d.formats.inputs import protected
from sim3d.jobs.job_file import Job
from sim3d.jobs.tasks import Outcome, Task
from sim3d.jobs.worker import ARGUMENTS

_PATIENCE = 10
"""Seconds that a worker gets to clear up."""


class Worker:
    """A worker process, started when first needed and again after a crash."""

    def __init__(self, cores: int | None = None) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._dismissed = False
        # Mesa's software renderer would otherwise start a thread for every core in every worker.
        self._environment = {"LP_NUM_THREADS": str(cores)} if cores else {}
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
        how = f"signal {-process.returncode}" if process.returncode < 0 else last or "no message"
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


def run_locally(jobs: Sequence[Job], workers: int) -> Generator[tuple[Job, Outcome], None, None]:
    crew = [Worker(max(1, (os.cpu_count() or 1) // workers)) for _ in range(workers)]
    idle: SimpleQueue[Worker] = SimpleQueue()
    for worker in crew:
        idle.put(worker)
    inputs = [str(path) for path in protected()]

    def run(job: Job) -> tuple[Job, Outcome]:
        worker = idle.get()
        try:
            return job, worker.carry_out(replace(job.task, protected=inputs))
        finally:
            idle.put(worker)

    with ThreadPoolExecutor(workers) as threads:
        try:
            for future in as_completed([threads.submit(run, job) for job in jobs]):
                yield future.result()
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
            for worker in crew:
                worker.dismiss()
