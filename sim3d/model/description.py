"""A model as plain data, with the keys of a model file and its expressions kept."""

import os
import unicodedata
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from sim3d.errors import InputError, unknown
from sim3d.model.parameters import finite_number

FORMAT = 1
DEEPEST, MOST_VALUES = 32, 500_000
"""Tables or lists inside one another, and values in all."""

Tables: TypeAlias = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Description:
    """Everything that makes or edits a model makes one of these. None is changed in place."""

    tables: Tables
    path: Path | None = None
    text: str = ""
    """The file that it came from, and that file's text, for its comments and line numbers."""
    folder: Path = field(default_factory=Path.cwd)
    """Where the files that it names are counted from."""
    imported: str = ""
    """That file's text, if another tool wrote it. Such a file is never saved over."""
    remarks: tuple[str, ...] = ()
    """Comments to head a file of it, while it has no text of its own."""
    notes: tuple[str, ...] = ()
    """What an import left out or guessed."""
    copied: Mapping[str, "Description"] = field(default_factory=dict)
    """The models that its [copies] name, as they were when it was read."""
    paths: Mapping[Path, str] = field(default_factory=dict)
    """Likewise the text of each file of a path that its drives name."""
    is_copied: bool = False
    """Whether it is one of those, and so needs no drive."""
    is_built_in: bool = False

    @staticmethod
    def of(data: Mapping[str, Any]) -> "Description":
        """A copy of a program's own tables, in which `format` may be left out."""
        tables = _copied(data, 0, [MOST_VALUES])
        has_format = "format" in map(str.lower, tables)
        return Description(tables if has_format else {"format": FORMAT, **tables})

    def with_values(self, parameters: Mapping[str, float], rpm: float | None) -> "Description":
        """With other values of parameters, and the first drive at `rpm` with the rest in step."""
        tables = deepcopy(self.tables)
        has_base = "base" in tables  # and so need not list all of its base's parameters
        for name, value in parameters.items():
            declared = tables.setdefault("parameters", {})
            if name not in declared and not has_base:
                raise unknown("parameter", name, declared)
            number = plain(finite_number(name, value))
            is_table = isinstance(declared.get(name), dict)
            declared[name] = {**declared[name], "value": number} if is_table else number
        if rpm is not None and has_base:
            tables["rpm"] = plain(rpm)
        elif rpm is not None:
            _set_rpm(tables.get("drives", []), finite_number("rpm", rpm))
        return replace(self, tables=tables)

    def seen_from(self, folder: Path | None) -> "Description":
        """Naming the same files from another folder, or with None from anywhere."""
        old, new = self.folder.resolve(), folder and folder.resolve()
        if old == new:
            return self
        tables = deepcopy(self.tables)
        copies = [
            table
            for table in tables.get("copies", {}).values()
            if not self.copied[table["model"]].is_built_in
        ]
        sources = [self.copied[table["model"]] for table in copies]
        for table, key in [*_file_keys(tables), *((table, "model") for table in copies)]:
            if not Path(table[key]).is_absolute():
                path = old / table[key].replace("\\", "/")
                # Windows has no relative path from one drive to another.
                near = new and path.drive == new.drive
                table[key] = (Path(os.path.relpath(path, new)) if near else path).as_posix()
        renamed = {table["model"]: source for table, source in zip(copies, sources, strict=True)}
        return replace(self, tables=tables, folder=new or old, copied={**self.copied, **renamed})

    def named_files(self) -> dict[Path, str]:
        """The text of each of the user's models and paths that it names, or that those name."""
        files, waiting = dict(self.paths), list(self.copied.values())
        while waiting:
            source = waiting.pop()
            if source.path and not source.is_built_in and source.path not in files:
                files[source.path] = source.text or source.imported
                files |= source.paths
                waiting += source.copied.values()
        return files


def _file_keys(tables: Tables) -> list[tuple[Tables, str]]:
    """Each table and key whose value names a file."""
    looks = tables.get("looks", {}).values()
    tabled = (look for look in looks if isinstance(look, dict))
    meshes = [(look, key) for look in tabled for key in look if key.lower() == "mesh"]
    return meshes + [(drive, "path") for drive in tables.get("drives", []) if "path" in drive]


def plain(number: float) -> float:
    """The number as people write it: 25 rather than 25.0."""
    return int(number) if float(number).is_integer() and abs(number) < 1e15 else float(number)


def _copied(value: Any, depth: int, budget: list[int]) -> Any:
    """A value in JSON's types. Whatever has no such form is left for the schema to refuse."""
    budget[0] -= 1
    if depth > DEEPEST:
        raise InputError(f"The model's tables or lists nest more than {DEEPEST} deep.")
    if budget[0] < 0 or (isinstance(value, np.ndarray) and value.size > budget[0]):
        raise InputError(f"A model may hold {MOST_VALUES:,} values, and this has more.")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str | os.PathLike):
        return unicodedata.normalize("NFC", os.fsdecode(value))
    if isinstance(value, Mapping):
        if strange := [key for key in value if not isinstance(key, str)]:
            raise InputError(f"The model has the key {strange[0]!r}. Keys and names must be text.")
        return {
            _copied(key, depth, budget): _copied(item, depth + 1, budget)
            for key, item in value.items()
            if item is not None
        }
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return [_copied(item, depth + 1, budget) for item in value]
    return value


def _set_rpm(drives: list[Tables], rpm: float) -> None:
    if rpm == 0:
        raise InputError("rpm must not be 0. Use a negative value to run backwards.")
    if not drives or "rpm" not in drives[0] or not all({"rpm", "speed"} & {*d} for d in drives):
        raise InputError(
            "rpm does not apply to a drive that slides or follows a position law. "
            "Change the drive in the model file."
        )
    first, *others = drives
    old = first["rpm"]
    for drive in others:
        key = "speed" if "speed" in drive else "rpm"
        if not old:
            raise InputError("Give the first drive an rpm, so that the others can keep in step.")
        if isinstance(old, str) or isinstance(drive[key], str):
            drive[key] = f"({drive[key]}) * {plain(rpm)} / ({old})"
        else:
            drive[key] = plain(drive[key] * rpm / old)
    first["rpm"] = plain(rpm)
