"""The files that a command has read, which it must not write over.

`text.read_bytes` records each file that it opens, and `output` refuses to replace one that is on
record. A reader that opens a file in another way calls `protect` itself.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING

from sim3d.errors import OutputError

if TYPE_CHECKING:
    from sim3d.model.mechanism import Mechanism

_record: ContextVar[set[Path] | None] = ContextVar("inputs", default=None)


@contextmanager
def protecting(*paths: str | Path | None) -> Iterator[None]:
    """One command's work. No output replaces these files, nor any that is read meanwhile."""
    token = _record.set({Path(path).absolute() for path in paths if path})
    try:
        yield
    finally:
        _record.reset(token)


@contextmanager
def protecting_files_of(mechanism: "Mechanism") -> Iterator[None]:
    """For a function that programs call with a mechanism that they loaded earlier."""
    source, meshes = mechanism.source, (mesh.path for mesh in mechanism.meshes.values())
    with protecting(*protected(), source.path, *source.named_files(), *meshes):
        yield


def beside(folder: Path, name: str) -> Path:
    """The file that one in that folder means by a name."""
    return folder / name.replace("\\", "/")


def protect(path: Path) -> None:
    """Record an input of the command in hand, if there is one."""
    if (record := _record.get()) is not None:
        record.add(path.absolute())


def allow_update(path: Path) -> None:
    """Take a file off the record, because the user asked for that very file to be updated."""
    if (record := _record.get()) and (identity := _identity(path)):
        record -= {each for each in record if _identity(each) == identity}


def protected() -> list[Path]:
    return sorted(_record.get() or ())


def check_not_inputs(outputs: Iterable[Path]) -> None:
    """Refuse an output that is an input, under whatever name."""
    inputs = {identity: path for path in protected() if (identity := _identity(path))}
    for output in outputs:
        if source := inputs.get(_identity(output) or ""):
            alias = "" if source == output.absolute() else f"{source}, "
            raise OutputError(
                f"Cannot write {output}: it is {alias}one of the input files, and would be lost. "
                "Choose another name or folder for the output."
            )


def _identity(path: Path) -> tuple[int, int] | str | None:
    """The same for all names of one file: links, `..`, and letter case where that is ignored."""
    try:
        # Resolved first, as an output is, for which `new/../a` is `a` though `new` is not there.
        real = os.path.realpath(path)
        status = Path(real).stat()
    except (OSError, ValueError):
        return None
    # Some of Windows' network and cloud drives do not number their files.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(real)
