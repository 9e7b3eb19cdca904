"""A new model file, started from the catalogue, from another model or from another tool's file."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from sim3d.catalog.loading import build, find, model_path, numbers_for
from sim3d.errors import InputError, Sim3dError, Sim3dWarning
from sim3d.formats.imports.draft import Draft, snapshot
from sim3d.formats.imports.pyslvs_expression import is_expression
from sim3d.formats.imports.recognition import import_expression, import_file
from sim3d.formats.model_file.saving import save, text_of, write_model
from sim3d.kinematics.simulation import simulate

USUAL_START = "four-bar"


def new_model(
    path: str | os.PathLike[str],
    like: str | os.PathLike[str] = USUAL_START,
    *,
    parameters: Mapping[str, float | str] | None = None,
    rpm: float | None = None,
    general: bool = False,
    force: bool = False,
) -> Path:
    """Write a commented model file to start from, and return its path.

    `like` is a catalogue name, a model file, a file of pylinkage or Pyslvs, or a Pyslvs
    expression. Whatever cannot be carried over is named in a warning and in the file. A paper
    mechanism keeps its own equations and parts, unless it is written as a `general` linkage.
    """
    target, source, changes = Path(path), os.fspath(like), parameters or {}
    if target.suffix.lower() != ".toml":
        raise InputError(
            f"The new file's name must end in .toml, and '{target}' does not. "
            "Write `sim3d new NAME.toml --like MODEL`."
        )
    if os.path.lexists(target) and not force:
        raise InputError(f"{target} already exists. Choose another name, or add --force.")
    origin = _origin(source, target)
    if origin is None and general:
        origin, changes, rpm = snapshot(find(source, changes).with_rpm(rpm)), {}, None
    if isinstance(origin, Draft):
        draft = _tried(origin)
        described = draft.description()
        described = described.with_values(numbers_for(described, changes), rpm)
        write_model(text_of(described, target.parent), target)
        draft.warn()
    else:
        save(find(origin or source, changes).with_rpm(rpm), target)
    return target


def _origin(source: str, target: Path) -> Draft | Path | None:
    """An imported model, the model file to copy, or None for a paper mechanism."""
    if is_expression(source) and not os.path.lexists(source):
        return import_expression(source, target.stem)
    path = model_path(source)
    return path and (import_file(path) or path)


def _tried(draft: Draft) -> Draft:
    """An import that does not run is still written, for its owner to mend, and says why."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Sim3dWarning)
            simulate(build(draft.description(), {}), steps=4)
    except Sim3dError as error:
        return replace(draft, cautions=[*draft.cautions, f"The model does not run yet. {error}"])
    return draft
