"""Which tool wrote a file, told by its content, and that file as a model."""

import json
import re
import unicodedata
from collections.abc import Callable
from pathlib import Path

from sim3d.errors import InputError
from sim3d.formats.imports.change_points import note_change_points
from sim3d.formats.imports.draft import Draft
from sim3d.formats.imports.linkage import Linkage
from sim3d.formats.imports.pylinkage_joints import read_joints
from sim3d.formats.imports.pylinkage_links import read_links
from sim3d.formats.imports.pyslvs_expression import is_expression, read_expression
from sim3d.formats.imports.pyslvs_project import read_project
from sim3d.formats.imports.translation import USUAL_RPM, draft_of
from sim3d.formats.model_file.writing import printable
from sim3d.formats.text import decode, read_bytes, read_text

MOST_BYTES = 10_000_000
"""Generous, because a Pyslvs project also holds its recorded paths."""

_BINARY_PROJECTS = {
    b"\x89HDF\r\n\x1a\n": "HDF5",
    b"SQLite format 3": "SQLite",
    **{bytes([0x80, protocol]): "pickle" for protocol in range(2, 6)},
}
_PROJECT_KEY = re.compile(r"^mechanism *:", re.MULTILINE)
_MODEL_TABLE = re.compile(
    r"^[ \t]*+(\[ *points *\]|points *[=.]|(format|base) *=)", re.MULTILINE | re.IGNORECASE
)

_Read = Callable[[str, Linkage], None]


def read_any(path: Path) -> str:
    """The text of a model file, or of another tool's file."""
    if path.suffix.lower() == ".toml":
        return read_text(path)
    data = read_bytes(path, MOST_BYTES)
    for signature, form in _BINARY_PROJECTS.items():
        if data.startswith(signature):
            raise InputError(
                f"{path} is in the binary {form} format, which sim3d does not open. In Pyslvs, "
                "save the project as YAML, or copy its M[...] expression and give that to --like."
            )
    text = decode(data, path)
    return text if is_foreign(text, path) else read_text(path)


def _reader(text: str, path: Path) -> _Read | None:
    suffix = path.suffix.lower()
    if suffix == ".toml" or _MODEL_TABLE.search(text):
        return None
    if is_expression(text):
        return read_expression
    if suffix in (".pyslvs", ".yml", ".yaml") or _PROJECT_KEY.search(text):
        return read_project
    return _read_json if suffix == ".json" or text.lstrip().startswith("{") else None


def is_foreign(text: str, path: Path) -> bool:
    return _reader(text, path) is not None


def import_text(text: str, path: Path) -> Draft | None:
    """The model in the text of another tool's file, or None if it is no such text."""
    if not (read := _reader(text, path)):
        return None
    if not text.strip():
        raise InputError(f"{path} is empty. Save the mechanism to it again.")
    return _import(read, text, path.stem, str(path), path.name)


def import_file(path: Path) -> Draft | None:
    """The model in another tool's file, or None if it is a model file already."""
    if path.suffix.lower() == ".toml" or _MODEL_TABLE.search(text := read_any(path)):
        return None
    if draft := import_text(text, path):
        return draft
    if not text.strip():
        raise InputError(f"{path} is empty. Save the mechanism to it again.")
    raise InputError(
        f"{path} is of no kind that sim3d reads. Give a model file, pylinkage's JSON, a "
        "Pyslvs project, or a text that holds only an expression M[J[...], ...]."
    )


def import_expression(text: str, name: str) -> Draft:
    return _import(read_expression, text, name, "the expression", "an expression")


def _import(read: _Read, text: str, name: str, source: str, origin: str) -> Draft:
    tool = "pylinkage" if read is _read_json else "Pyslvs"
    linkage = Linkage(name)
    linkage.remarks.append(
        f"Imported from {origin} ({tool}), which has no units of length or time. Lengths are "
        f"taken as mm, and a first crank as turning at {USUAL_RPM} rpm unless set otherwise."
    )
    try:
        read(unicodedata.normalize("NFC", text), linkage)
        note_change_points(linkage, tool)
        return draft_of(linkage)
    except InputError as error:
        # What was left out may be the cause.
        before = "".join(f" {printable(caution)}" for caution in linkage.cautions[:1])
        raise InputError(f"Cannot import {source}: {error}{before}") from None


def _read_json(text: str, linkage: Linkage) -> None:
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno} is not valid JSON ({error.msg}). "
            "Correct it, or save it again."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            "it is nested too deeply, or has an endless number. Save it again."
        ) from None
    keys = set(data) if isinstance(data, dict) else set()
    if keys & {"nodes", "instances", "node_positions"}:
        raise InputError(
            "pylinkage saves a graph and its dimensions apart, and either alone is no mechanism. "
            "Join them with pylinkage.hypergraph.to_mechanism(graph, dimensions), and save that "
            "with pylinkage.mechanism.mechanism_to_json."
        )
    if "joints" not in keys:
        raise InputError("it has no 'joints'. Save it with pylinkage's mechanism_to_json.")
    # A linkage that was given no name has its address in memory for one.
    if isinstance(data.get("name"), str) and not re.fullmatch(r"\s*|\d{9,}", data["name"]):
        linkage.name = data["name"]
    (read_links if "links" in keys else read_joints)(data, linkage)
    for key in sorted(keys - {"name", "joints", "links", "ground", "solve_order"}):
        linkage.cautions.append(f"'{key[:40]}' is left out: its meaning is unknown.")
