"""A bounded folder of entries, which may fail in any way and only ever costs time.

An entry is renamed into place when whole, and begins with a digest of its key and its data. So
processes need no locks, and whatever is damaged, cut short or misplaced reads as missing.
"""

import hashlib
import os
import re
import secrets
import time
from contextlib import suppress
from pathlib import Path

MOST_BYTES, MOST_ENTRIES = 200_000_000, 2000
_MOST_BYTES_AN_ENTRY = 50_000_000
_ABANDONED_AFTER_SECONDS = 3600
_OURS = re.compile(r"[0-9a-f]{64}\.sim3d(\.[0-9a-f]{16})?")
"""An entry or its draft. Nothing else is ever removed, in case the folder has other uses."""


def cache_folder() -> Path | None:
    """None if the cache is turned off, or there is nowhere for it."""
    from platformdirs import user_cache_path

    chosen = os.environ.get("SIM3D_CACHE", "")
    if chosen.lower() == "off":
        return None
    try:
        return Path(chosen).expanduser() if chosen else user_cache_path("sim3d", appauthor=False)
    except (RuntimeError, OSError, KeyError):  # The user has no home.
        return None


def _seal(key: str, data: bytes) -> bytes:
    return hashlib.sha256(key.encode() + data).hexdigest().encode()


def fetch(folder: Path, key: str) -> bytes | None:
    entry = folder / f"{key}.sim3d"
    try:
        if not entry.is_file() or entry.stat().st_size > _MOST_BYTES_AN_ENTRY:
            return None
        seal, _, data = entry.read_bytes().partition(b"\n")
    except OSError:
        return None
    with suppress(OSError):
        os.utime(entry)  # The entries used longest ago are the first to go.
    return data if seal == _seal(key, data) else None


def store(folder: Path, key: str, data: bytes) -> None:
    content = _seal(key, data) + b"\n" + data
    if len(content) > _MOST_BYTES_AN_ENTRY:
        return
    draft = folder / f"{key}.sim3d.{secrets.token_hex(8)}"
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            draft.replace(folder / f"{key}.sim3d")
        finally:
            draft.unlink(missing_ok=True)
        _trim(folder)


def _trim(folder: Path) -> None:
    files = []
    for file in folder.iterdir():
        with suppress(OSError):  # Another process may be trimming too.
            if _OURS.fullmatch(file.name):
                status = file.lstat()
                files.append((status.st_mtime, status.st_size, file))
    held = 0
    for count, (used, size, file) in enumerate(sorted(files, reverse=True), start=1):
        held += size
        abandoned = file.suffix != ".sim3d" and time.time() - used > _ABANDONED_AFTER_SECONDS
        if held > MOST_BYTES or count > MOST_ENTRIES or abandoned:
            with suppress(OSError):
                file.unlink()
