"""The models and paths that a description names. They are read with it, and travel with it."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from sim3d.errors import InputError
from sim3d.formats.documents import Document
from sim3d.formats.inputs import beside, protect
from sim3d.formats.model_file.schema import MOST_DRIVES
from sim3d.model.description import Description

DEEPEST_COPY = 8


@dataclass
class Shelf:
    """Finds the models that others copy, and reads each once."""

    from_catalogue: Callable[[str, Path], Description | None]
    """Given a name and a folder. None if the name is a file's."""
    from_file: Callable[[Path], Description]
    text_at: Callable[[Path], str]
    """Of a path's file."""
    read: dict[str, Description] = field(default_factory=dict)
    depths: dict[str, int] = field(default_factory=dict)
    """How deep the copies nest within each of those."""

    def with_files(self, source: Description, within: tuple[Path, ...] = ()) -> Description:
        """`within` are the files that copy it. What is amiss in a table is left to its reader."""
        copies, copied = source.tables.get("copies"), {}
        within = (*within, source.path) if source.path else within
        for name, table in copies.items() if isinstance(copies, dict) else ():
            if isinstance(table, dict) and isinstance(model := table.get("model"), str):
                with Document(source.path, source.text).at("copies", name, "model"):
                    copied[model] = self._find(model, source.folder, within)
        paths = dict(self._paths(source))
        return replace(source, copied=copied, paths=paths) if copied or paths else source

    def _paths(self, source: Description) -> Iterator[tuple[Path, str]]:
        drives = source.tables.get("drives")
        for number, table in enumerate(drives[:MOST_DRIVES] if isinstance(drives, list) else ()):
            if isinstance(table, dict) and isinstance(name := table.get("path"), str):
                with Document(source.path, source.text).at("drives", number, "path"):
                    if not name.strip() or "\0" in name:
                        raise InputError("name a file of points, such as outline.csv.")
                    protect(path := beside(source.folder, name))
                    text = self.text_at(path)
                yield path, text

    def _find(self, model: str, folder: Path, within: tuple[Path, ...]) -> Description:
        path = beside(folder, model)
        if not model.strip() or "\0" in model:
            raise InputError("name a model of the catalogue, or a model file.")
        if source := self.from_catalogue(model, folder):
            return replace(source, is_copied=True, is_built_in=True)
        real, outer = os.path.realpath(path), [os.path.realpath(each) for each in within]
        if real in outer:
            circle = " copies ".join(each.name for each in [*within[outer.index(real) :], path])
            raise InputError(f"a model cannot hold a copy of itself: {circle}. Remove one copy.")
        if len(within) + self.depths.get(str(path), 0) > DEEPEST_COPY:
            raise InputError(f"copies of copies nest more than {DEEPEST_COPY} deep.")
        if str(path) not in self.read:
            protect(path)
            source = self.from_file(path)
            self.read[str(path)] = replace(self.with_files(source, within), is_copied=True)
            inner = (self.depths.get(str(c.path), 0) for c in self.read[str(path)].copied.values())
            self.depths[str(path)] = 1 + max(inner, default=-1)
        return self.read[str(path)]
