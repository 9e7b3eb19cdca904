"""The lines and curves of an SVG file."""

from collections.abc import Iterator
from io import StringIO
from pathlib import Path
from xml.etree.ElementTree import tostring

import numpy as np
import svgelements as svg

from sim3d.errors import InputError
from sim3d.formats.drawings.svg_outline import outline
from sim3d.model.arrays import Array

_ALONG_A_CURVE, _ALONG_AN_ARC = np.linspace(0, 1, 65), np.linspace(0, 1, 181)


def svg_pieces(path: Path, text: str) -> list[Array]:
    """Polylines in mm from the page's lower left corner, with y up. A pixel is 1/96 inch."""
    root = outline(path, text)
    try:
        source = StringIO(tostring(root, "unicode"))
        page = svg.SVG.parse(source, reify=False, on_error="raise")
        pieces = [
            piece
            for shape in page.elements()
            if isinstance(shape, svg.Shape)
            and shape.values.get("visibility") not in ("hidden", "collapse")
            for piece in _pieces(shape)
        ]
        bottom = float(page.height) if {"height", "viewBox"} & root.attrib.keys() else 0.0
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError):
        raise InputError(
            f"{path} has a shape, a size or a transform that cannot be read. Open it in a drawing "
            "program, and save it again as plain SVG."
        ) from None
    millimetre = svg.Length("1mm").value(ppi=svg.DEFAULT_PPI)
    return [(piece * [1, -1] + [0, bottom]) / millimetre for piece in pieces]


def _pieces(shape: svg.Shape) -> Iterator[Array]:
    """Sampled before it is transformed, since a skewed arc is awkward and skewed points are not."""
    runs: list[list[Array]] = [[]]
    with np.errstate(all="ignore"):
        for segment in shape.segments(transformed=False):
            if isinstance(segment, svg.Move):
                runs.append([])
            elif isinstance(segment, svg.Linear):
                runs[-1].append(np.array([tuple(segment.start), tuple(segment.end)], float))
            else:
                shares = _ALONG_AN_ARC if isinstance(segment, svg.Arc) else _ALONG_A_CURVE
                runs[-1].append(np.array(segment.npoint(shares), float))
        m = shape.transform
        placed = [np.vstack(run) @ [[m.a, m.b], [m.c, m.d]] + [m.e, m.f] for run in runs if run]
    return (piece.astype(float) for piece in placed)
