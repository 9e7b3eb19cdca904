"""Finding a mechanism: by its name in the catalogue, or in a file."""

import os
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from sim3d.errors import InputError, unknown
from sim3d.formats.inputs import beside
from sim3d.formats.text import read_text
from sim3d.model.description import Description
from sim3d.model.mechanism import Mechanism
from sim3d.model.papers import PAPERS, paper_description, paper_named

DEFAULT_MODEL = "swinging-pin"
_CLASSICS = Path(__file__).parent / "classics"


def _classics() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_CLASSICS.glob("*.toml"))}


def built_in() -> list[str]:
    return [*PAPERS, *_classics()]


def catalogue() -> dict[str, str]:
    """The names of the mechanisms that come with sim3d, each with a line about it."""
    return {name: paper_named(name).build({}).description for name in PAPERS} | {
        name: tomllib.loads(path.read_text("utf-8"))["description"]
        for name, path in _classics().items()
    }


def model_path(model: str | os.PathLike[str]) -> Path | None:
    """The file behind a name or a path, or None for a paper mechanism, which has none."""
    name = os.fspath(model)
    if isinstance(model, str):
        if name in PAPERS:
            return None
        if name in (classics := _classics()):
            return classics[name]
        if Path(name).name == name and not Path(name).suffix and not os.path.lexists(name):
            if name.lower() in built_in():
                return model_path(name.lower())
            raise unknown("mechanism", name, built_in())
    return Path(name)


def built_in_name(model: str, folder: Path) -> str | None:
    """The model of the catalogue that a file in that folder means, or None if it means a file."""
    path = beside(folder, model)
    if model not in built_in() and (path.suffix or os.path.lexists(path)):
        return None
    if model.lower() not in built_in():
        raise unknown("mechanism", model, built_in())
    return model.lower()


def name_of(path: Path) -> str:
    """What `model_path` takes to give that file."""
    return path.stem if path.parent == _CLASSICS else str(path.absolute())


def description_of(model: str | os.PathLike[str] | Mapping[str, Any]) -> Description:
    if isinstance(model, Mapping):
        from sim3d.formats.model_file.reading import describe_tables

        return _with_files(describe_tables(model), {})
    if not isinstance(model, str | os.PathLike):
        raise InputError(f"A model is a name, a file's path or a dict, not {model!r:.60}.")
    if (path := model_path(model)) is None:
        return paper_description(os.fspath(model).lower())
    return description_in(text_at(path), path)


def text_at(path: Path) -> str:
    """The text of a model file, or of a file of pylinkage or Pyslvs."""
    if path.suffix.lower() == ".toml":
        return read_text(path)
    # Imported late, so that model files do not wait for the readers of other tools' files.
    from sim3d.formats.imports.recognition import read_any

    return read_any(path)


def is_imported(text: str, path: Path) -> bool:
    if path.suffix.lower() == ".toml":
        return False
    from sim3d.formats.imports.recognition import is_foreign

    return is_foreign(text, path)


def description_in(
    text: str, path: Path | None, files: Mapping[Path, str] | None = None
) -> Description:
    """`files` has the text of files that it names, where they are not to be read afresh."""
    return _with_files(_described(text, path), files or {})


def _with_files(source: Description, texts: Mapping[Path, str]) -> Description:
    from sim3d.formats.model_file.named_files import Shelf
    from sim3d.formats.path_rows import MOST_BYTES

    def from_catalogue(model: str, folder: Path) -> Description | None:
        name = None if beside(folder, model) in texts else built_in_name(model, folder)
        return description_of(name) if name else None

    def from_file(path: Path) -> Description:
        return _described(texts[path] if path in texts else text_at(path), path)

    def path_text(path: Path) -> str:
        return texts[path] if path in texts else read_text(path, MOST_BYTES)

    return Shelf(from_catalogue, from_file, path_text).with_files(source)


def _described(text: str, path: Path | None) -> Description:
    """Whatever an import leaves out or guesses is named in a warning."""
    from sim3d.formats.model_file.reading import describe

    if not path or not is_imported(text, path):
        return describe(text, path)
    from sim3d.formats.imports.recognition import import_text

    draft = import_text(text, path)
    assert draft
    draft.warn()
    return replace(draft.description(), path=path, imported=text)


def numbers_for(source: Description, changes: Mapping[str, float | str]) -> dict[str, float]:
    """Changes as numbers, where some may be text such as "4 in" or "2 * crank"."""
    numbers = {name: x for name, x in changes.items() if not isinstance(x, str)}
    if len(numbers) == len(changes):
        return numbers
    from sim3d.formats.model_file.reading import as_numbers

    return as_numbers(source, changes)


def build(source: Description, typed: Mapping[str, float | str]) -> Mechanism:
    """The mechanism that a description gives, with some parameters changed."""
    changes = numbers_for(source, typed)
    name = source.tables.get("base")
    if name in PAPERS and not source.text and source.tables == paper_description(name).tables:
        return paper_named(name).build(changes)  # without waiting for pydantic
    from sim3d.formats.model_file.reading import build_model

    return build_model(source, changes)


def find(
    model: str | os.PathLike[str] | Mapping[str, Any], changes: Mapping[str, float | str]
) -> Mechanism:
    return build(description_of(model), changes)


def load(
    model: str | os.PathLike[str] | Mapping[str, Any],
    /,
    *,
    rpm: float | None = None,
    **parameters: float | str,
) -> Mechanism:
    """A mechanism from the catalogue, from a model file, or from a dict with such a file's keys.

    A file of pylinkage or Pyslvs is imported.

    Keywords set its parameters, to numbers with angles in degrees or to text such as "4 in".
    `rpm` sets the speed of its drive.
    """
    return find(model, parameters).with_rpm(rpm)
