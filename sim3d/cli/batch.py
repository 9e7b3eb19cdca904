"""The command that runs a job file."""

from pathlib import Path

from sim3d.cli.terminal import progress_bar, say


def batch(
    jobs: Path, /, *, workers: int | None = None, scheduler: str | None = None, force: bool = False
) -> int:
    """Render every job of a job file that is not up to date. Exits with 1 if any fails.

    Parameters
    ----------
    jobs
        The job file.
    workers
        How many processes to use. By default one for each core, up to eight.
    scheduler
        The address of a dask.distributed scheduler, whose workers then do the jobs.
    force
        Also redo the jobs that are up to date.
    """
    from sim3d.jobs import running

    with progress_bar(jobs.name) as progress:
        results = running.batch(
            jobs, workers=workers, scheduler=scheduler, force=force, progress=progress
        )
    for result in results:
        for note in () if result.skipped else result.notes:
            say(f"Note: {result.output.name}: {note}")
        if result.error:
            say(f"Error: {result.output.name}: {result.error}")
    failed, skipped = sum(bool(r.error) for r in results), sum(r.skipped for r in results)
    print(
        f"{len(results) - failed - skipped} made, {skipped} skipped as up to date, {failed} failed"
    )
    return 1 if failed else 0
