"""Jobs on a dask.distributed cluster. Inputs and results travel with them, so no disk is shared."""

import os
import tempfile
import threading
from collections.abc import Generator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from sim3d.errors import InputError, OutputError, how_to_install
from sim3d.formats.output import whole_file, whole_files
from sim3d.jobs.job_file import Job
from sim3d.jobs.local import Pool, usual_workers
from sim3d.jobs.tasks import Outcome, Task

_CONNECT_SECONDS = 15
_starting = threading.Lock()

Parcel = dict[str, bytes]


@cache
def _pool(threads: int) -> Pool:
    """A dask worker's own. However many threads it has, no more render than it has cores."""
    from dask.system import CPU_COUNT  # which heeds a container's quota

    return Pool(min(threads, usual_workers(CPU_COUNT)), CPU_COUNT)


def carry_out_remotely(
    task: Task, meshes: Mapping[str, tuple[str, bytes]]
) -> tuple[Outcome, Parcel]:
    """Runs on the cluster. It uses a process of its own, whose crash is only the job's."""
    from distributed import get_worker

    worker = get_worker()
    with _starting:
        pool = _pool(worker.state.nthreads)
    with tempfile.TemporaryDirectory(
        dir=worker.local_directory, ignore_cleanup_errors=True
    ) as scratch:
        places = {
            body: f"{scratch}/{k}{suffix}" for k, (body, (suffix, _)) in enumerate(meshes.items())
        }
        for body, (_, content) in meshes.items():
            Path(places[body]).write_bytes(content)
        here = replace(task, output=f"{scratch}/out/{task.output}", meshes=places)
        outcome = pool.carry_out(here)
        return outcome, {Path(file).name: Path(file).read_bytes() for file in outcome.files}


def _is_folder(output: str) -> bool:
    return output.endswith(os.sep) or not Path(output).suffix or Path(output).is_dir()


def _packed(job: Job) -> tuple[Task, dict[str, tuple[str, bytes]]]:
    meshes = {}
    for body, path in job.meshes.items():
        try:
            meshes[body] = path.suffix, path.read_bytes()
        except OSError as error:
            raise InputError(f"Cannot send {path} for {body}: {error.strerror}.") from None
    name = "folder/" if _is_folder(job.task.output) else Path(job.task.output).name
    return replace(job.task, output=name), meshes


def _unpacked(job: Job, outcome: Outcome, parcel: Parcel) -> Outcome:
    """Write what came back where the job wants it. A name from afar never picks the folder."""
    output = Path(job.task.output)
    folder = output if _is_folder(job.task.output) else output.parent
    files = {Path(name).name: content for name, content in parcel.items()}
    try:
        if list(files) == [output.name] and folder != output:
            with whole_file(output) as draft:
                draft.write_bytes(files[output.name])
        elif files:
            with whole_files(folder) as draft:
                for name, content in files.items():
                    (draft / name).write_bytes(content)
    except OutputError as error:
        return Outcome(error=str(error))
    return replace(outcome, files=[str(folder / name) for name in files])


def run_on_cluster(jobs: Sequence[Job], address: str) -> Generator[tuple[Job, Outcome], None, None]:
    """The scheduler itself gives the jobs of a worker that dies to the others."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise OutputError(
            f"A scheduler needs dask.distributed. {how_to_install('cluster')}"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OutputError(
            f"Cannot reach a scheduler at {address} ({error}). Start one with `dask scheduler`, "
            "and give the address that it prints."
        ) from None
    try:
        waiting = {}
        for job in jobs:
            try:
                waiting[client.submit(carry_out_remotely, *_packed(job), pure=False)] = job
            except InputError as error:
                yield job, Outcome(error=str(error))
        for future in as_completed(list(waiting), loop=client.loop):
            job = waiting.pop(future)
            try:
                outcome, parcel = future.result()
            except Exception as error:  # noqa: BLE001  (whatever went wrong on another machine)
                cause = f"{type(error).__name__}: {error}"
                outcome, parcel = (
                    Outcome(error=f"The cluster could not run this job ({cause})."),
                    {},
                )
            future.release()
            yield job, _unpacked(job, outcome, parcel)
    finally:
        with suppress(OSError):
            client.close()
