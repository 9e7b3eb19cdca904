"""The lines and curves of a DXF file's model space."""

import logging
import re
from collections.abc import Iterable, Iterator
from io import StringIO
from pathlib import Path

import numpy as np
from ezdxf.document import Drawing
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.entities.insert import Insert
from ezdxf.entities.lwpolyline import LWPolyline
from ezdxf.entities.polyline import Polyline
from ezdxf.entities.spline import Spline
from ezdxf.filemanagement import read
from ezdxf.lldxf.const import DXFError
from ezdxf.math import Matrix44
from ezdxf.path import make_path
from ezdxf.units import METER_FACTOR

from sim3d.errors import InputError
from sim3d.formats.drawings.joining import DEEPEST, MOST_SEGMENTS, too_deep, too_many
from sim3d.model.arrays import Array

MOST_CHARACTERS = 5_000_000
_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "POLYLINE", "SPLINE")
_STEPS_A_CURVE, _CURVES_AN_ARC = 24, 8
_MOST_FIT_POINTS, _HIGHEST_DEGREE = 500, 11
_FLAT = 1e-6
# Where a file states no unit, ezdxf answers with metres.
_STATES_UNIT = re.compile(r"(?m)^\$INSUNITS *$")
_DAMAGED = (DXFError, ValueError, TypeError, LookupError, AttributeError, ArithmeticError)

logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def dxf_pieces(path: Path, text: str) -> tuple[list[Array], float | None]:
    """Polylines, and the millimetres in their unit if the file states one."""
    if len(text) > MOST_CHARACTERS:
        raise InputError(
            f"{path} is larger than the limit of {MOST_CHARACTERS / 1e6:g} MB. Save the path alone."
        )
    try:
        drawing = read(StringIO("\n".join(map(str.strip, text.strip().split("\n"))) + "\n"))
        curves = list(_Walk(path, drawing).curves(drawing.modelspace(), Matrix44(), 0))
        pieces = [piece for entity, X_WB in curves if len(piece := _polyline(entity, X_WB)) > 1]
        in_a_metre = METER_FACTOR[drawing.units] if _STATES_UNIT.search(text) else None
    except (*_DAMAGED, StopIteration, AssertionError):
        raise InputError(f"{path} is not DXF, or is damaged. Save it again as ASCII DXF.") from None
    if pieces and (spans := np.ptp(np.vstack(pieces), axis=0))[2] > _FLAT * spans.max():
        raise InputError(f"{path} is not flat in x and y. Export the sketch or the face alone.")
    return [piece[:, :2] for piece in pieces], 1000 / in_a_metre if in_a_metre else None


class _Walk:
    """Through blocks to the curves that are shown, counting before any is worked out."""

    def __init__(self, path: Path, drawing: Drawing) -> None:
        self.path, self.left = path, MOST_SEGMENTS
        self.hidden = {
            layer.dxf.name.lower()
            for layer in drawing.layers
            if layer.is_off() or layer.is_frozen()
        }

    def _spend(self, segments: int) -> None:
        self.left -= segments
        if self.left < 0:
            raise too_many(self.path)

    def curves(
        self, entities: Iterable[DXFGraphic], X_WB: Matrix44, depth: int
    ) -> Iterator[tuple[DXFGraphic, Matrix44]]:
        if depth > DEEPEST:
            raise too_deep(self.path)
        for entity in entities:
            self._spend(1)
            if not isinstance(entity, Insert) and entity.dxftype() not in _CURVES:
                continue
            layer = entity.dxf.layer.lower()
            # In a block, layer 0 stands for the layer of each copy.
            if entity.dxf.invisible or (layer in self.hidden and not (depth and layer == "0")):
                continue
            if isinstance(entity, Insert):
                self._spend(abs(entity.dxf.row_count * entity.dxf.column_count) - 1)
                for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    yield from self.curves(entity.block() or (), copy.matrix44() @ X_WB, depth + 1)
                continue
            if isinstance(entity, Spline):
                self._check_spline(entity)
            elif isinstance(entity, LWPolyline | Polyline):
                self._spend(len(entity))
            yield entity, X_WB

    def _check_spline(self, spline: Spline) -> None:
        controls = spline.control_point_count()
        self._spend(controls or spline.fit_point_count())
        too_long = not controls and spline.fit_point_count() > _MOST_FIT_POINTS
        if too_long or spline.dxf.degree > _HIGHEST_DEGREE:
            raise InputError(
                f"{self.path} has a spline of more than {_MOST_FIT_POINTS} fit points, or of a "
                f"degree above {_HIGHEST_DEGREE}. Simplify it, or save it as a polyline."
            )


def _polyline(entity: DXFGraphic, X_WB: Matrix44) -> Array:
    if isinstance(entity, Spline):
        spline = entity.construction_tool()
        places = spline.approximate(min(_STEPS_A_CURVE * spline.count, 2 * spline.count + 1000))
    else:
        places = make_path(entity, segments=_CURVES_AN_ARC).approximate(_STEPS_A_CURVE)
    return np.array([place.xyz for place in X_WB.transform_vertices(places)])
