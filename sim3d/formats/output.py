"""Output files that appear whole or not at all, and never in place of an input.

Work goes to a hidden draft beside its target, named `.sim3d-part-TARGET-HOST-PID-RANDOM`, and is
renamed when complete. A process that is killed outright cannot remove its draft, so the next one
to write the same target does.
"""

import errno
import os
import platform
import secrets
import shutil
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sim3d.errors import OutputError
from sim3d.formats.inputs import check_not_inputs

DRAFT_PREFIX = ".sim3d-part-"

# For drafts whose owner cannot be asked: those of another machine, and all of them on Windows.
_ABANDONED_AFTER_SECONDS = 24 * 3600

# Windows cannot rename a file that is open, and virus scanners briefly open each new one.
_RETRY_SECONDS = (0.02, 0.05, 0.1, 0.3, 0.5, 1.0) if sys.platform == "win32" else ()

_WAY_OUT = {
    errno.ENOSPC: "Free some space or write to another disk.",
    errno.EDQUOT: "Free some space or write to another disk.",
    errno.EACCES: "Check its permissions, close any program that has it open, or write elsewhere.",
    errno.EISDIR: "Give the name of a file.",
    errno.ENAMETOOLONG: "Choose a shorter name.",
}


@contextmanager
def whole_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield an absolute path, with the suffix of `path`, that replaces `path` on success.

    After any exception the disk is as it was. An OSError becomes an OutputError.
    """
    with _explained(path):
        check_not_inputs([Path(path)])
        _check_replaceable(Path(path))
        target = Path(os.path.realpath(path))  # A link stays a link; its file is renewed.
        with _draft(target.parent, target.name, Path(path).suffix) as draft:
            draft.touch(exist_ok=False)
            yield draft
            if target.exists():
                with suppress(OSError):  # Some file systems have no permissions to keep.
                    shutil.copymode(target, draft)
            _rename(draft, target)


@contextmanager
def whole_files(folder: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield an empty folder whose files all move into `folder` on success, or none do.

    Files of the same names are replaced. Everything else in `folder` is left alone.
    """
    with _explained(folder):
        target = Path(os.path.realpath(folder))
        with _draft(target, "", "") as draft:
            new, old = draft / "new", draft / "old"
            new.mkdir(parents=True)
            old.mkdir()
            yield new
            names = sorted(file.name for file in new.iterdir())
            check_not_inputs(Path(folder, name) for name in names)
            for name in names:
                with _explained(Path(folder, name)):
                    _check_replaceable(target / name)
            _move_all(names, new, target, old)


def file_stamp(path: Path) -> list[int] | None:
    """What changes when a file is written: its size and time. None if it is not there."""
    try:
        status = path.stat()
    except OSError:
        return None
    return [status.st_size, status.st_mtime_ns]


def _rename(source: Path, target: Path) -> None:
    for pause in _RETRY_SECONDS:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def _move_all(names: list[str], new: Path, target: Path, old: Path) -> None:
    """Move files from `new` to `target`, keeping what they replace in `old` to undo a failure."""
    try:
        for name in names:
            with suppress(FileNotFoundError):
                _rename(target / name, old / name)
            _rename(new / name, target / name)
    except BaseException:
        for name in names:
            with suppress(OSError):
                if os.path.lexists(old / name):
                    _rename(old / name, target / name)
                elif not (new / name).exists():
                    (target / name).unlink()
        raise


@contextmanager
def _explained(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or str(error)
        way_out = _WAY_OUT.get(error.errno or 0, "Choose another place for it.")
        raise OutputError(
            f"Cannot write {os.fspath(path)}: {cause[:1].lower()}{cause[1:]}. {way_out}"
        ) from error


def _check_replaceable(target: Path) -> None:
    """Refuse what a rename would wrongly replace, or fail on only after all the work."""
    if not target.exists():
        return
    if target.is_dir():
        raise OSError(errno.EISDIR, "it is a folder")
    if not target.is_file():
        raise OSError(errno.EINVAL, "it is a device or a pipe, not a file")
    if not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only")


@contextmanager
def _draft(folder: Path, target_name: str, suffix: str) -> Iterator[Path]:
    """Yield an unused name in `folder`. Whatever has that name afterwards is removed."""
    prefix = f"{DRAFT_PREFIX}{_digest(target_name)}-"
    host = _digest(platform.node())
    draft = folder / f"{prefix}{host}-{os.getpid()}-{secrets.token_hex(4)}{suffix}"
    lineage = [folder, *folder.parents]
    missing = [each for each in lineage if not each.exists()]
    if missing != lineage and not (nearest := lineage[len(missing)]).is_dir():
        raise OSError(errno.ENOTDIR, f"{nearest} is a file, not a folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        sweep_drafts(folder, prefix)
        yield draft
    except BaseException:
        _remove(draft)
        for each in missing:
            with suppress(OSError):
                each.rmdir()
        raise
    _remove(draft)


def sweep_drafts(folder: Path, prefix: str = DRAFT_PREFIX) -> None:
    """Remove the drafts that processes now dead have left in a folder."""
    with suppress(OSError):
        for draft in list(folder.glob(f"{prefix}*")):
            if _is_abandoned(draft, _digest(platform.node())):
                _remove(draft)


def _is_zombie(pid: int) -> bool:
    """In a container, a killed process may never be reaped, and so still seem to exist."""
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()[0] == b"Z"
    return False


def _is_abandoned(draft: Path, this_host: str) -> bool:
    try:
        _, host, pid, _ = draft.name.removeprefix(DRAFT_PREFIX).split("-", maxsplit=3)
        if host == this_host and os.name == "posix":
            os.kill(int(pid), 0)  # Signal 0 only asks whether the process exists.
            if _is_zombie(int(pid)):
                return True
        return time.time() - draft.stat().st_mtime > _ABANDONED_AFTER_SECONDS
    except ProcessLookupError:
        return True
    except (OSError, ValueError, OverflowError):
        return False


def _remove(draft: Path) -> None:
    with suppress(OSError):
        if draft.is_dir():
            shutil.rmtree(draft)
        else:
            draft.unlink()


def _digest(name: str) -> str:
    """A stand-in of fixed length, so that the longest legal name still has a legal draft."""
    return f"{zlib.crc32(os.fsencode(name)):08x}"
