"""Hand a mechanism to the writer that the output's name chooses."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from sim3d.exporting.kinds import kind_of
from sim3d.exporting.options import ExportOptions
from sim3d.formats.inputs import protecting_files_of
from sim3d.model.mechanism import Mechanism, require_mechanism


def export(
    mechanism: Mechanism,
    output: str | os.PathLike[str],
    *,
    clearance: float | None = None,
    whole: bool = False,
    sweep: Mapping[str, Iterable[float]] | None = None,
    **options: Any,
) -> list[Path]:
    """Write a folder of STL files, a .3mf or an animated .glb, and return the files' paths.

    `clearance` is the radial gap at the joints, in millimetres whatever the model's unit. STL and
    3MF hold pieces that can be put together, or with `whole` one solid for each body. The other
    options are those of `sim3d export`.
    """
    require_mechanism(mechanism)
    kind = kind_of(os.fspath(output))
    chosen = ExportOptions.from_keywords({"clearance": clearance, "whole": whole, **options})
    keywords = chosen.taken_by(kind)
    if sweep:
        if "sweep" not in kind.options:
            raise kind.refusal("sweep")
        keywords["sweep"] = sweep
    with protecting_files_of(mechanism):
        written: list[Path] = resolve_name(kind.writer)(mechanism, Path(output), **keywords)
    return written
