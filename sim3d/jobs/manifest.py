"""What was made from what, so that a second run can skip it."""

import hashlib
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import sim3d
from sim3d.formats.output import file_stamp
from sim3d.jobs.job_file import Job
from sim3d.jobs.tasks import Outcome


@cache
def _program() -> bytes:
    """Another sim3d may draw differently, whatever its version number says."""
    digest = hashlib.sha256()
    for file in sorted(Path(sim3d.__file__).parent.rglob("*.py")):
        digest.update(file.read_bytes())
    return digest.digest()


def fingerprint(job: Job) -> str:
    """Of all that goes into an output, but not of where it lies, so that a folder may move."""
    first, *others = (replace(each, model=Path(each.model).name) for each in job.task.recipes)
    task = replace(job.task, recipe=first, beside=others, output="")
    digest = hashlib.sha256(_program() + task.line())
    for path in job.meshes.values():
        with suppress(OSError), path.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


class Manifest:
    """For each output, its inputs' fingerprint and its files as they were left."""

    def __init__(self, folder: Path, entries: Mapping[str, Any]) -> None:
        self.folder, self.entries = folder, dict(entries)

    def _name(self, path: str) -> str:
        same_drive = Path(path).drive == self.folder.drive
        return Path(os.path.relpath(path, self.folder) if same_drive else path).as_posix()

    def recall(self, job: Job, inputs: str) -> Outcome | None:
        """The earlier outcome, if the inputs are the same and no file has been touched since."""
        match self.entries.get(self._name(job.task.output)):
            case {"inputs": known, "files": dict(files), "notes": list(notes)} if known == inputs:
                if files and all(file_stamp(self.folder / name) == files[name] for name in files):
                    paths = [os.path.normpath(self.folder / name) for name in files]
                    return Outcome(paths, [str(note) for note in notes])
        return None

    def record(self, job: Job, inputs: str, outcome: Outcome) -> None:
        files = {self._name(file): file_stamp(Path(file)) for file in outcome.files}
        entry = {"inputs": inputs, "files": files, "notes": outcome.notes}
        self.entries[self._name(job.task.output)] = entry
