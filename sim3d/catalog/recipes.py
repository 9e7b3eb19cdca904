"""A model's text and the values tried in it, as the window and worker processes pass it about.

Unlike a description, it may be text that cannot be read yet.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from sim3d.catalog.loading import (
    build,
    description_in,
    description_of,
    is_imported,
    model_path,
    name_of,
    text_at,
)
from sim3d.errors import Sim3dError
from sim3d.formats.inputs import protected, protecting
from sim3d.formats.model_file.reading import notes_on
from sim3d.formats.model_file.saving import text_of
from sim3d.model.description import Description
from sim3d.model.mechanism import Mechanism
from sim3d.model.papers import paper_description


def _files(source: Description) -> dict[str, str]:
    folder = source.folder
    return {
        (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix(): text
        for path, text in source.named_files().items()
    }


@dataclass(frozen=True)
class Recipe:
    model: str
    """A name in the catalogue, the path of a file, or nothing for a model made in code."""
    text: str | None = None
    """That file's text. A paper mechanism has none."""
    changes: Mapping[str, float] = field(default_factory=dict)
    rpm: float | None = None
    files: Mapping[str, str] = field(default_factory=dict)
    """The text of the models and paths that it names, by name from its folder. Others are read."""

    @staticmethod
    def read(
        model: str, changes: Mapping[str, float] | None = None, rpm: float | None = None
    ) -> "Recipe":
        path = model_path(model)
        text = text_at(path) if path else None
        return Recipe(model if path else model.lower(), text, changes or {}, rpm).with_files()

    @staticmethod
    def of(mechanism: Mechanism) -> "Recipe":
        source, values = mechanism.source, (dict(mechanism.changes), mechanism.rpm)
        if source.path:
            text = source.text or source.imported
            return Recipe(name_of(source.path), text, *values, _files(source))
        if mechanism.paper and source.tables == paper_description(mechanism.paper).tables:
            return Recipe(mechanism.paper, None, *values)
        return Recipe("", text_of(source, None), *values)

    @property
    def file(self) -> Path | None:
        """The user's own model file, if that is where it comes from."""
        is_own = self.text is not None and self._path == Path(self.model) and not self.imported
        return self._path if is_own else None

    @property
    def imported(self) -> Path | None:
        """Another tool's file, if that is where it comes from."""
        path = None if self.text is None else self._path
        return path if path and is_imported(self.text or "", path) else None

    def description(self) -> Description:
        if self.text is None:
            return description_of(self.model)
        folder = self._path.absolute().parent if self._path else Path.cwd()
        files = {folder / name: text for name, text in self.files.items()}
        return description_in(self.text, self._path, files)

    def with_files(self) -> "Recipe":
        """With the files that it names as they are now. Any error shows when it is built."""
        bare = replace(self, files={})
        if re.search("(?i)copies|path", self.text or ""):
            with suppress(Sim3dError):
                source = bare.description()
                return replace(self, files=_files(source))
        return bare

    def named_files(self) -> list[Path]:
        """The files that it names, as far as they can be told. One may be missing or broken."""
        with protecting():
            with suppress(Sim3dError):
                self.description()
            return protected()

    def build(self) -> Mechanism:
        return build(self.description(), self.changes).with_rpm(self.rpm)

    def notes(self) -> list[str]:
        """What its reader should know. Text that cannot be read has an error instead."""
        try:
            return notes_on(self.description())
        except Sim3dError:
            return []

    @property
    def _path(self) -> Path | None:
        return (model_path(self.model) or Path(self.model)) if self.model else None
