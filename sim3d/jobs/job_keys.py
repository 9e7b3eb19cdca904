"""The keys of a job file, and how a job's own combine with the defaults."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field

from sim3d.catalog.loading import DEFAULT_MODEL
from sim3d.errors import InputError, unknown
from sim3d.formats.documents import Document, Table
from sim3d.formats.model_file.schema import Amount
from sim3d.model.parameters import Parameter
from sim3d.model.typed import typed_number
from sim3d.rendering.options import RenderOptions

OPTIONS = {
    "render": [option.name for option in fields(RenderOptions)],
    "export": ["clearance", "whole"],
}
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


OWN_KEYS = [*JobTable.model_fields, *OPTIONS["render"], *OPTIONS["export"]]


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
            if key in OPTIONS["render"] and key != "against":
                RenderOptions(**{key: given[key]})
    return document.checked(
        JobTable, {k: v for k, v in given.items() if k in JobTable.model_fields}, *keys
    )


def job_table(usual: JobTable, own: JobTable) -> JobTable:
    given = {key: getattr(own, key) for key in own.model_fields_set}
    return usual.model_copy(update={**given, "set": usual.set | own.set})


def job_options(defaults: dict[str, Any], given: dict[str, Any], table: JobTable) -> dict[str, Any]:
    wanted = OPTIONS[table.command]
    for key in given:
        if key not in wanted and key not in JobTable.model_fields:
            raise InputError(f"{key} is no option of {table.command}. Remove it.")
    # A job's own length of cycle replaces the default one, whichever way each gives it.
    if not _LENGTHS.isdisjoint({*given, *table.sweep}):
        defaults = {key: value for key, value in defaults.items() if key not in _LENGTHS}
    return {key: value for key, value in (defaults | given).items() if key in wanted}
