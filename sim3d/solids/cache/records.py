"""Records as JSON, and back. Reading makes only plain values and the record types listed here."""

import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from sim3d.model import outlines, parts, solid, styling
from sim3d.solids.interference import Clash


def _fields(kind: type) -> tuple[str, ...]:
    if is_dataclass(kind):
        return tuple(each.name for each in fields(kind) if each.init)
    return getattr(kind, "_fields", ())


_RECORDS: dict[str, type] = {
    f"{kind.__module__}.{kind.__name__}": kind
    for module in (outlines, parts, solid, styling)
    for kind in vars(module).values()
    if isinstance(kind, type) and kind.__module__ == module.__name__ and _fields(kind)
} | {"Clash": Clash}
"""Every dataclass and named tuple of the modules that describe parts."""
_NAMES = {kind: (name, _fields(kind)) for name, kind in _RECORDS.items()}
_ARRAYS = {name: np.dtype(name) for name in ("float64", "int64", "complex128", "bool")}


def _encoded(value: Any) -> Any:
    """A value that JSON lacks becomes a list, headed by the name of its type."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or type(value) in (float, int, bool, str):
        return value
    if type(value) in _NAMES:
        name, names = _NAMES[type(value)]
        return [name, *(_encoded(getattr(value, each)) for each in names)]
    if type(value) in (tuple, list, frozenset):
        return [type(value).__name__, *map(_encoded, value)]
    if isinstance(value, complex):
        return ["complex", value.real, value.imag]
    if isinstance(value, Mapping):
        return ["dict", *map(_encoded, value.items())]
    if isinstance(value, np.ndarray) and value.dtype.name in _ARRAYS:
        return ["array", value.dtype.name, _encoded(value.shape), _encoded(value.ravel().tolist())]
    raise TypeError(f"{type(value).__name__} is not a record")


def _decoded(value: Any) -> Any:
    if not isinstance(value, list):
        return value
    name, items = value[0], [_decoded(each) for each in value[1:]]
    match name:
        case "tuple":
            return tuple(items)
        case "list":
            return items
        case "frozenset":
            return frozenset(items)
        case "complex":
            return complex(*items)
        case "dict":
            return dict(items)
        case "array":
            dtype, shape, numbers = items
            return np.array(numbers, _ARRAYS[dtype]).reshape(shape)
    kind = _RECORDS[name]
    return kind(**dict(zip(_NAMES[kind][1], items, strict=True)))


def written(value: object) -> bytes:
    """Numbers keep every digit. Raises TypeError for anything that is not a record."""
    return json.dumps(_encoded(value), separators=(",", ":")).encode()


def read(data: bytes) -> Any:
    """Raises ValueError for anything that `written` could not have made."""
    try:
        return _decoded(json.loads(data))
    except (LookupError, TypeError, OverflowError, RecursionError) as error:
        raise ValueError("not a record") from error
