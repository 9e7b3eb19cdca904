"""The tables of a file's schema. Their keys and keywords are read in any letter case."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict

from sim3d.errors import InputError

Key = str | int
Placing = Callable[..., AbstractContextManager[None]]
"""Given keys, it says where an error within belongs."""


class Table(BaseModel):
    """A table of a file, which takes no keys but its own.

    Its keys, and the values of its `Literal`s, are declared in lower case and read in any. The
    keys of a `dict` are users' names, and keep theirs.
    """

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, defer_build=True)


@cache
def _annotations(table: type[Table]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in table.model_fields.items()}


def _is_table(annotation: Any) -> bool:
    is_class = isinstance(annotation, type) and not get_origin(annotation)
    return is_class and issubclass(annotation, Table)


def known_keys(annotation: Any, keys: tuple[Key, ...]) -> list[str]:
    """The keys of the table that `keys` lead to."""
    if _is_table(annotation):
        own = _annotations(annotation)
        return known_keys(own.get(str(keys[0])), keys[1:]) if keys else list(own)
    inner = keys[1:] if get_origin(annotation) in (dict, list) else keys
    return [key for each in get_args(annotation) for key in known_keys(each, inner)]


def respelt(annotation: Any, data: Any, keys: tuple[Key, ...], at: Placing) -> Any:
    """A copy of `data` in the same order, spelt as declared. What does not fit is left alone."""
    if not isinstance(data, dict | list | str):
        return data
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin in (Annotated, Union, UnionType):
        for each in inner[:1] if origin is Annotated else inner:
            data = respelt(each, data, keys, at)
    elif origin is Literal and isinstance(data, str) and data.strip().lower() in inner:
        return data.strip().lower()
    elif origin is list and isinstance(data, list):
        return [respelt(inner[0], item, (*keys, n), at) for n, item in enumerate(data)]
    elif origin is dict and isinstance(data, dict):
        return {name: respelt(inner[1], item, (*keys, name), at) for name, item in data.items()}
    elif isinstance(data, dict) and _is_table(annotation):
        return _respelt_table(annotation, data, keys, at)
    return data


def _respelt_table(
    table: type[Table], data: dict[str, Any], keys: tuple[Key, ...], at: Placing
) -> dict[str, Any]:
    own, takes_any = _annotations(table), table.model_config.get("extra") == "allow"
    result = {}
    for typed, value in data.items():
        key = typed.lower() if typed not in own and (takes_any or typed.lower() in own) else typed
        if key in result:
            with at(*keys, typed):
                raise InputError(f"`{key}` is given twice, in different letter case. Remove one.")
        result[key] = respelt(own.get(key), value, (*keys, key), at)
    return result
