"""Digests of all that a result depends on: its inputs, and the code that works it out."""

import hashlib
import pickle
import platform
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from functools import cache
from pathlib import Path
from weakref import WeakKeyDictionary

import manifold3d
import numpy as np

import sim3d
from sim3d.errors import Sim3dError
from sim3d.model.description import Description
from sim3d.model.mechanism import Mechanism

_SOURCE = Path(sim3d.__file__).parent
_NO_BEARING = frozenset(
    ("name", "description", "source", "declared", "changes", "looks", "outputs", "meshes")
)
"""Fields of a mechanism that are not keyed as they stand. Every other one is, so a new field is
safe. Own meshes count by what was read from them, and the source by the machine it describes."""


_written: WeakKeyDictionary[Description, bytes] = WeakKeyDictionary()


def _as_written(mechanism: Mechanism) -> bytes:
    """A digest of the model with its own values, whose arrangement a changed one tries to keep."""
    if mechanism.source not in _written:
        try:
            written = replace(mechanism, changes={}, rpm=None).with_parameters()
        except Sim3dError:
            written = None
        _written[mechanism.source] = hashlib.sha256(b"".join(_spelled(written))).digest()
    return _written[mechanism.source]


def _spelled(value: object) -> Iterator[bytes]:
    """Bytes that differ wherever two values do, and are the same in every process."""
    if isinstance(value, np.generic):
        value = value.item()  # as it is once it has been through the cache
    if value is None or isinstance(value, float | int | str | complex):
        yield f"{value!r},".encode()
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield f"{value.dtype}{value.shape}".encode() + value.tobytes()
    elif isinstance(value, set | frozenset):
        yield b"{" + b"".join(sorted(b"".join(_spelled(each)) for each in value)) + b"}"
    elif isinstance(value, Mechanism):
        names = [each.name for each in fields(value) if each.name not in _NO_BEARING]
        yield from _spelled({name: getattr(value, name) for name in names})
        if value.changes:
            yield _as_written(value)
    elif is_dataclass(value):
        yield type(value).__name__.encode()
        yield from _spelled([getattr(value, each.name) for each in fields(value) if each.compare])
    elif isinstance(value, tuple | list | Mapping):
        yield f"{type(value).__name__}(".encode()
        for each in value.items() if isinstance(value, Mapping) else value:
            yield from _spelled(each)
        yield b")"
    else:
        yield pickle.dumps(value)  # It is only digested, and never loaded.


def _sources() -> list[Path]:
    return sorted(_SOURCE.rglob("*.py"))


def code_is_as_imported() -> bool:
    """Whether the source files are the code that is running, and so may stand for it."""
    try:
        return max(file.stat().st_mtime for file in _sources()) <= sim3d._imported_at
    except (OSError, ValueError):
        return False


@cache
def _code() -> bytes:
    import scipy

    libraries = np.__version__, scipy.__version__, manifold3d.version()
    digest = hashlib.sha256(repr((libraries, platform.python_version())).encode())
    for file in _sources():
        digest.update(file.relative_to(_SOURCE).as_posix().encode() + file.read_bytes())
    return digest.digest()


def key_of(inputs: object) -> str | None:
    """None for inputs that cannot be told from others, such as a closure."""
    try:
        digest = hashlib.sha256(_code())
        for each in _spelled(inputs):
            digest.update(each)
    except (OSError, pickle.PicklingError, AttributeError, TypeError, RecursionError):
        return None
    return digest.hexdigest()
