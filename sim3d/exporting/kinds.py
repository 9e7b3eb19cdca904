"""The formats of `export` as a table. A new one takes one more line."""

import os
from pathlib import Path
from pkgutil import resolve_name
from typing import NamedTuple

from sim3d.errors import InputError, listed


class Kind(NamedTuple):
    name: str
    writer: str
    """As `module:function`. It takes the mechanism, the output, and `options` as keywords."""
    options: tuple[str, ...]
    extra: str = ""
    """A `module:function` that says what to install, if the writer needs an extra."""

    def require_extra(self) -> None:
        if self.extra:
            resolve_name(self.extra)()

    def refusal(self, option: str) -> InputError:
        takers = [suffix or "STL" for suffix, kind in KINDS.items() if option in kind.options]
        return InputError(f"{option} does not apply to {self.name}, only to {listed(takers)}.")


_PRINTING = ("clearance", "whole")
SHOWING = ("title", "theme", "view", "hide", "trace", "graph", "against")
"""The options that a web page shares with `render`."""
_CUTTING = ("clearance", "sheet", "thickness", "kerf")
_ON_A_BED = (*_PRINTING, "bed")
_CAD = "sim3d.formats.export.step.extra"
FOLDER = ""
KINDS = {
    FOLDER: Kind("STL files", "sim3d.formats.export.printing:write_stl_files", _ON_A_BED),
    ".3mf": Kind("a 3MF", "sim3d.formats.export.printing:write_three_mf", _ON_A_BED),
    ".glb": Kind("a GLB", "sim3d.formats.export.gltf:write_glb", _PRINTING),
    ".html": Kind("a web page", "sim3d.rendering.page.writing:write_page", (*SHOWING, "sweep")),
    ".dxf": Kind("a DXF", "sim3d.formats.export.laser.writing:write_sheets", _CUTTING),
    ".svg": Kind("an SVG", "sim3d.formats.export.laser.writing:write_sheets", _CUTTING),
    ".xml": Kind("an MJCF file", "sim3d.formats.export.mjcf.writing:write_mjcf", ()),
    ".step": Kind("a STEP file", f"{_CAD}:write_step", _PRINTING, f"{_CAD}:require_cad"),
    ".stp": Kind("a STEP file", f"{_CAD}:write_step", _PRINTING, f"{_CAD}:require_cad"),
}
_NEVER_FOLDERS = (".3mf", ".glb")
"""A folder that exists is written into whatever its name, unless that ends in one of these."""
_CHOICES = f"Give a {', '.join(filter(None, KINDS))}, or a folder for STL files"


def kind_named(output: str) -> Kind | None:
    suffix = Path(output).suffix.lower()
    # Not Path.is_dir, which raises for a name that is too long.
    is_folder = suffix not in _NEVER_FOLDERS and os.path.isdir(output)  # noqa: PTH112
    return KINDS.get(FOLDER if is_folder or output.endswith(("/", os.sep)) else suffix)


def kind_of(output: str) -> Kind:
    if not output:
        raise InputError(f"The output has no name. {_CHOICES}.")
    if kind := kind_named(output):
        return kind
    raise InputError(f"Cannot export to {output}. {_CHOICES}, ending in / if its name has a dot.")
