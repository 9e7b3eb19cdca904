"""Changes written into a model file's text, which otherwise stays as its author left it."""

import os
from collections.abc import Mapping, MutableMapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from sim3d.errors import InputError, unknown
from sim3d.model.parameters import finite_number


def with_changes(text: str, parameters: Mapping[str, float], rpm: float | None = None) -> str:
    """A valid model file's text with other values. Comments and parameters' ranges are kept.

    `rpm` is the first drive's speed; the other drives keep their proportion to it.
    """
    document = _document(text)
    is_variant = "base" in document  # which need not list all of its base's parameters
    declared = (
        document.setdefault("parameters", {}) if is_variant else document.get("parameters", {})
    )
    for name, value in parameters.items():
        if name not in declared and not is_variant:
            raise unknown("parameter", name, declared)
        number = plain(finite_number(name, value))
        if isinstance(declared.get(name), Mapping):
            declared[name]["value"] = number
        else:
            declared[name] = number
    if rpm is not None and is_variant:
        document["rpm"] = plain(rpm)
    elif rpm is not None:
        _set_rpm(document.get("drives", []), finite_number("rpm", rpm))
    return tomlkit.dumps(document)


def moved(text: str, source: Path, target: Path) -> str:
    """The text of the model file `source`, with mesh paths that hold for a copy at `target`."""
    document = _document(text)
    old, new = source.parent.resolve(), target.parent.resolve()
    for look in document.get("looks", {}).values():
        mesh = look.get("mesh") if isinstance(look, Mapping) else None
        if old != new and isinstance(mesh, str) and not Path(mesh).is_absolute():
            path = old / mesh.replace("\\", "/")
            # Windows has no relative path from one drive to another.
            same_drive = path.drive == new.drive
            look["mesh"] = (Path(os.path.relpath(path, new)) if same_drive else path).as_posix()
    return tomlkit.dumps(document)


def plain(number: float) -> float:
    """The number as people write it: 25 rather than 25.0."""
    return int(number) if float(number).is_integer() and abs(number) < 1e15 else float(number)


def _document(text: str) -> tomlkit.TOMLDocument:
    try:
        return tomlkit.parse(text)
    except TOMLKitError as error:
        raise InputError(f"The model is not valid TOML: {error}. Correct that line.") from None


def _set_rpm(drives: list[MutableMapping[str, Any]], rpm: float) -> None:
    if rpm == 0:
        raise InputError("rpm must not be 0. Use a negative value to run backwards.")
    if not drives or "speed" in drives[0] or any("position" in drive for drive in drives):
        raise InputError(
            "rpm does not apply to a drive that slides or follows a position law. "
            "Change the drive in the model file."
        )
    first, *others = drives
    old = first.get("rpm")
    for drive in others:
        key = "speed" if "speed" in drive else "rpm"
        if not old or key not in drive:
            raise InputError("Give every drive an rpm or a speed, so that they can keep in step.")
        if isinstance(old, str) or isinstance(drive[key], str):
            drive[key] = f"({drive[key]}) * {plain(rpm)} / ({old})"
        else:
            drive[key] = plain(float(drive[key]) * rpm / float(old))
    first["rpm"] = plain(rpm)
