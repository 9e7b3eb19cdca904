"""A mechanism or a description as a model file."""

import os
from collections.abc import Sequence
from pathlib import Path

from sim3d.errors import InputError
from sim3d.formats.model_file.writing import edited_text, fresh_text
from sim3d.formats.output import whole_file
from sim3d.model.description import Description
from sim3d.model.drives import RPM
from sim3d.model.mechanism import Mechanism, require_mechanism

_KEEPS_ITS_BASE = (
    "It keeps that mechanism's equations and parts, and changes only the values below."
)
_BYTES_SNIFFED = 4096


def text_of(description: Description, folder: Path | None, remarks: Sequence[str] = ()) -> str:
    """The text of a file in that folder. `remarks` head one that has no text of its own yet."""
    tables = description.seen_from(folder).tables
    if description.text:
        return edited_text(description.text, tables)
    return fresh_text(tables, remarks or description.remarks)


def model_text(mechanism: Mechanism, folder: Path | None) -> str:
    """A model file with the mechanism's values written in."""
    if mechanism.source.text or not mechanism.paper:
        return text_of(mechanism.as_described(), folder)
    # Its reader cannot see the paper's parameters anywhere else, so all are listed.
    rpm = float(f"{mechanism.lead.rate / RPM:.15g}")
    beside = {
        f"parameters.{name}": ", ".join(filter(None, [about.meaning, about.unit]))
        for name, about in mechanism.declared.items()
    }
    tables = mechanism.source.with_values(mechanism.parameters, rpm).tables
    return fresh_text(tables, [f"{mechanism.description}.", _KEEPS_ITS_BASE], beside)


def write_model(text: str, path: Path) -> None:
    """As UTF-8, with the line ends of the file that it replaces."""
    with whole_file(path) as draft:
        windows = path.is_file() and b"\r\n" in path.read_bytes()[:_BYTES_SNIFFED]
        draft.write_text(text, "utf-8", newline="\r\n" if windows else "\n")


def save(mechanism: Mechanism, path: str | os.PathLike[str]) -> Path:
    """Write a model file with the mechanism's values, and the comments of the file it came from."""
    require_mechanism(mechanism)
    target = Path(path)
    if target.suffix.lower() != ".toml":
        raise InputError(f"A model file's name must end in .toml, and '{target}' does not.")
    write_model(model_text(mechanism, target.parent), target)
    return target
