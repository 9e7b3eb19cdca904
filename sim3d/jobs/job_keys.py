"""The keys of a job file, and how a job's own combine with the defaults."""

import os
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field

from sim3d.catalog.loading import DEFAULT_MODEL
from sim3d.errors import InputError, unknown
from sim3d.exporting import options as export_options
from sim3d.exporting.kinds import FOLDER, KINDS, Kind, kind_named
from sim3d.formats.documents import Document, Table
from sim3d.formats.model_file.schema import Amount
from sim3d.model.parameters import Parameter
from sim3d.model.typed import typed_number
from sim3d.rendering.options import RenderOptions

_RENDERING = [option.name for option in fields(RenderOptions)]
_KEYWORDS = ("quality", "theme", "view")
_LENGTHS = {"frames", "speed"}


class JobTable(Table):
    """The keys of a job, besides the options of its command."""

    model: str = DEFAULT_MODEL
    command: Literal["render", "export"] = "render"
    output: str = ""
    set: dict[str, Amount] = Field(default_factory=dict)
    sweep: dict[str, Annotated[list[Any], Field(min_length=1)]] = Field(default_factory=dict)
    compare: dict[str, Annotated[list[Amount], Field(min_length=1)]] = Field(default_factory=dict)
    rpm: Amount | None = None


class _AnyKeys(Table):
    model_config = ConfigDict(extra="allow")


OWN_KEYS = list(dict.fromkeys([*JobTable.model_fields, *_RENDERING, *export_options.NAMES]))


def options_of(table: JobTable, folder: Path) -> list[str]:
    """Only those of its own format, so that a new format's take no name from a parameter."""
    if table.command == "render":
        return _RENDERING
    return [name for name in export_options.NAMES if name in export_kind(table, folder).options]


def export_kind(table: JobTable, folder: Path) -> Kind:
    output = os.path.join(folder, table.output.replace("\\", "/"))  # noqa: PTH118 (keeps a last /)
    return kind_named(output) or KINDS[FOLDER]


class JobsTable(Table):
    format: int
    index: str = "index.html"
    defaults: dict[str, Any] = Field(default_factory=dict)
    jobs: Annotated[list[dict[str, Any]], Field(min_length=1)]


def option_value(name: str, value: Any) -> Any:
    """A keyword in lower case, or a speed as a number."""
    if isinstance(value, str) and name == "rpm":
        return typed_number(Parameter(name, 0, unit="rpm"), value)
    return value.lower() if isinstance(value, str) and name in _KEYWORDS else value


def in_lower_case(document: Document, given: dict[str, Any], *keys: str | int) -> dict[str, Any]:
    table = document.respelt(_AnyKeys, given, *keys)
    return {
        key: value if key == "rpm" else option_value(key, value) for key, value in table.items()
    }


def own_keys(document: Document, given: Mapping[str, Any], *keys: str | int) -> JobTable:
    """Check a table's own keys, where they are written."""
    for key in given:
        with document.at(*keys, key):
            if key not in OWN_KEYS:
                raise unknown("key", key, OWN_KEYS)
            if key in _RENDERING and key != "against":
                RenderOptions(**{key: given[key]})
    return document.checked(
        JobTable, {k: v for k, v in given.items() if k in JobTable.model_fields}, *keys
    )


def job_table(usual: JobTable, own: JobTable) -> JobTable:
    given = {key: getattr(own, key) for key in own.model_fields_set}
    return usual.model_copy(update={**given, "set": usual.set | own.set})


def job_options(
    defaults: dict[str, Any], given: dict[str, Any], table: JobTable, folder: Path
) -> dict[str, Any]:
    wanted = options_of(table, folder)
    for key in given:
        if key not in wanted and key not in JobTable.model_fields:
            if table.command == "export" and key in export_options.NAMES:
                raise export_kind(table, folder).refusal(key)
            raise InputError(f"{key} is no option of {table.command}. Remove it.")
    # A job's own length of cycle replaces the default one, whichever way each gives it.
    if not _LENGTHS.isdisjoint({*given, *table.sweep}):
        defaults = {key: value for key, value in defaults.items() if key not in _LENGTHS}
    return {key: value for key, value in (defaults | given).items() if key in wanted}
