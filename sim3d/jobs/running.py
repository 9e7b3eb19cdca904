"""Runs a job file."""

import os
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from sim3d.errors import InputError
from sim3d.exporting.kinds import kind_of
from sim3d.formats.inputs import protecting
from sim3d.formats.output import sweep_drafts
from sim3d.jobs.cluster import run_on_cluster
from sim3d.jobs.index import read_manifest, write_index
from sim3d.jobs.job_file import read_jobs
from sim3d.jobs.local import run_locally, usable_cores, usual_workers
from sim3d.jobs.manifest import Manifest, fingerprint
from sim3d.model.parameters import whole_number

MOST_WORKERS = 256
_SHARE_ON_THE_INDEX = 0.05
"""The page is rewritten after each job, unless that would take more than this share of the time."""


@dataclass(frozen=True)
class JobResult:
    output: Path
    files: tuple[Path, ...]
    skipped: bool
    """Whether it was already up to date."""
    error: str | None
    notes: tuple[str, ...]


@protecting()
def batch(
    jobs: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> list[JobResult]:
    """Run a job file, and return each job's result. A job that fails does not stop the others.

    `scheduler` is the address of a dask.distributed cluster to use in place of local `workers`.
    Outputs whose inputs have not changed are skipped, unless `force` is given.
    """
    if workers is not None:
        whole_number("workers", workers, MOST_WORKERS)
        if scheduler:
            raise InputError("A scheduler has its own workers. Leave out one or the other.")
    plan = read_jobs(Path(jobs))
    manifest = Manifest(plan.index.parent, read_manifest(plan.index))
    inputs = [fingerprint(job) for job in plan.jobs]
    outcomes = [
        None if force else manifest.recall(*each) for each in zip(plan.jobs, inputs, strict=True)
    ]
    skipped = [outcome is not None for outcome in outcomes]
    places = {id(job): k for k, job in enumerate(plan.jobs) if not skipped[k]}
    todo = [plan.jobs[k] for k in places.values()]
    for job in () if scheduler else todo:  # A cluster's workers have packages of their own.
        if job.task.command == "export":
            kind_of(job.task.output).require_extra()
    workers = min(workers or usual_workers(usable_cores()), max(len(todo), 1))

    write_index(plan, outcomes, manifest.entries)
    next_page = 0.0
    try:
        run = run_on_cluster(todo, scheduler) if scheduler and todo else run_locally(todo, workers)
        with closing(run):
            for done, (job, outcome) in enumerate(run, start=skipped.count(True) + 1):
                outcomes[place := places[id(job)]] = outcome
                if not outcome.error:
                    manifest.record(job, inputs[place], outcome)
                if (now := time.monotonic()) >= next_page:
                    write_index(plan, outcomes, manifest.entries)
                    next_page = now + (time.monotonic() - now) / _SHARE_ON_THE_INDEX
                if progress:
                    progress(done, len(outcomes))
    finally:
        outputs = [Path(job.task.output) for job in plan.jobs]
        for folder in {*outputs, *(output.parent for output in outputs)}:
            sweep_drafts(folder)
        write_index(plan, outcomes, manifest.entries)
    return [
        JobResult(output, tuple(map(Path, outcome.files)), was, outcome.error, tuple(outcome.notes))
        for output, outcome, was in zip(outputs, outcomes, skipped, strict=True)
        if outcome
    ]
