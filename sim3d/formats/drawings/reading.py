"""From a drawing's text to its path."""

from pathlib import Path

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.trajectories import lengths_along
from sim3d.model.units import Units

_LEAST_STEPS = 360


def is_drawing(path: Path, text: str) -> bool:
    return _is_svg(path, text) or path.suffix.lower() == ".dxf"


def _is_svg(path: Path, text: str) -> bool:
    return path.suffix.lower() == ".svg" or text.lstrip().startswith(("<svg", "<?xml"))


def drawn_path(path: Path, text: str, units: str) -> Array:
    """(n, 2) places close together, the corners among them. A loop ends where it starts."""
    # Imported here, so that a table does not wait for these libraries.
    from sim3d.formats.drawings.joining import one_path

    millimetres: float | None = 1.0
    if _is_svg(path, text):
        from sim3d.formats.drawings.svg import svg_pieces

        pieces = svg_pieces(path, text)
    else:
        from sim3d.formats.drawings.dxf import dxf_pieces

        pieces, millimetres = dxf_pieces(path, text)
    scale = millimetres / Units(units).usual("length").size if millimetres else 1.0
    line = one_path(path, [piece * scale for piece in pieces])
    lengths = lengths_along(line)
    steps = np.ceil(np.diff(lengths) / lengths[-1] * _LEAST_STEPS).astype(int)
    shares = [k + np.arange(count) / count for k, count in enumerate(steps)]
    stations = np.concatenate([*shares, [len(steps)]])
    return np.stack([np.interp(stations, np.arange(len(line)), x) for x in line.T], axis=-1)
