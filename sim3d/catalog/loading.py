"""Finding a mechanism: by its name in the catalogue, or in a file."""

import os
import tomllib
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

from sim3d.errors import unknown
from sim3d.formats.text import read_text
from sim3d.model.mechanism import Mechanism

DEFAULT_MODEL = "swinging-pin"
PAPERS = ("swinging-pin", "swinging-fork", "wool-harrow", "scotch-yoke")
_CLASSICS = Path(__file__).parent / "classics"


def _classics() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_CLASSICS.glob("*.toml"))}


def _paper(name: str, changes: Mapping[str, float]) -> Mechanism:
    if name not in PAPERS:
        raise unknown("paper mechanism", name, PAPERS)
    module = import_module(f"sim3d.catalog.{name.replace('-', '_')}.mechanism")
    mechanism: Mechanism = module.build(changes)
    return mechanism


def built_in() -> list[str]:
    return [*PAPERS, *_classics()]


def catalogue() -> dict[str, str]:
    """The names of the mechanisms that come with sim3d, each with a line about it."""
    return {name: _paper(name, {}).description for name in PAPERS} | {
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
            raise unknown("mechanism", name, built_in())
    return Path(name)


def name_of(path: Path) -> str:
    """What `model_path` takes to give that file."""
    return path.stem if path.parent == _CLASSICS else str(path.absolute())


def find(model: str | os.PathLike[str], changes: Mapping[str, float]) -> Mechanism:
    """The mechanism with that name or in that file, with some parameters changed."""
    if (path := model_path(model)) is None:
        return _paper(os.fspath(model), changes)
    return from_text(read_text(path), path, changes)


def from_text(text: str, path: Path, changes: Mapping[str, float]) -> Mechanism:
    """The mechanism that a model file with this text describes."""
    from sim3d.formats.documents import Document
    from sim3d.formats.model_file.reading import parse_model
    from sim3d.formats.model_file.variant import read_variant

    document = Document(path, text)
    if "base" in text and "base" in document.data():
        return read_variant(document, changes, _paper)
    return parse_model(text, path, changes)


def load(
    model: str | os.PathLike[str], /, *, rpm: float | None = None, **parameters: float
) -> Mechanism:
    """A mechanism from the catalogue or from a model file.

    Keywords set its parameters, with angles in degrees; `rpm` sets the speed of its drive.
    """
    return find(model, parameters).with_rpm(rpm)
