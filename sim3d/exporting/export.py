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
    """Write the format that the output's name chooses, and return the files' paths.

    That is a .html page, a .3mf or a folder of STL files to print, a .dxf or .svg to cut, a .step
    for CAD, a .xml for MuJoCo, or an animated .glb.

    `clearance` is the radial gap at the joints, in millimetres whatever the model's unit. STL, 3MF
    and STEP hold pieces that can be put together, or with `whole` one solid for each body. `sweep`
    gives a page a slider, as in `{"phi": [10, 20, 30]}`. The other options are those of
    `sim3d export`.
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
