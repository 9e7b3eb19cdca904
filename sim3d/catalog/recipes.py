"""A mechanism as plain data, which can be saved, compared or sent to another process."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from sim3d.catalog.loading import find, from_text, model_path, name_of
from sim3d.formats.documents import Document
from sim3d.formats.model_file.saving import moved, with_changes
from sim3d.formats.model_file.variant import variant_text
from sim3d.formats.text import read_text
from sim3d.model.mechanism import Mechanism


@dataclass(frozen=True)
class Recipe:
    model: str
    """A name in the catalogue, or the path of a file."""
    text: str | None = None
    """That file's text. A paper mechanism has none."""
    changes: Mapping[str, float] = field(default_factory=dict)
    rpm: float | None = None

    @staticmethod
    def read(
        model: str, changes: Mapping[str, float] | None = None, rpm: float | None = None
    ) -> "Recipe":
        path = model_path(model)
        return Recipe(model, read_text(path) if path else None, changes or {}, rpm)

    @staticmethod
    def of(mechanism: Mechanism) -> "Recipe":
        path, text = mechanism.source or (None, None)
        model = mechanism.name if path is None else name_of(path)
        return Recipe(model, text, dict(mechanism.changes), mechanism.rpm)

    @property
    def file(self) -> Path | None:
        """The user's own file, if that is where it comes from."""
        return (
            Path(self.model)
            if self.text is not None and model_path(self.model) == Path(self.model)
            else None
        )

    def build(self) -> Mechanism:
        if self.text is None:
            return find(self.model, self.changes).with_rpm(self.rpm)
        return from_text(self.text, self._path, self.changes).with_rpm(self.rpm)

    def stale_changes(self) -> set[str]:
        """The changed parameters that the text does not have."""
        data = Document(self._path, self.text or "").data()
        declared = data.get("parameters", {})
        known = "base" in data or "format" not in data or not isinstance(declared, dict)
        return set() if known else set(self.changes) - set(declared)

    @property
    def _path(self) -> Path:
        return model_path(self.model) or Path(self.model)

    def text_for(self, target: Path) -> str:
        """A model file, to be saved at `target`, with the changes written in and comments kept."""
        if self.text is None:
            return variant_text(self.build())
        return moved(with_changes(self.text, self.changes, self.rpm), self._path, target)
