"""Drawing in a model's plane on a widget."""

from dataclasses import dataclass

import numpy as np
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from sim3d.model.arrays import Array


@dataclass(frozen=True, eq=False)
class View:
    """Pixels are `origin + scale * place`. The y scale is negative, so that y points up."""

    origin: Array
    scale: Array

    @staticmethod
    def fitting(places: Array, room: QRectF, *, to_scale: bool = True) -> "View":
        low, high = places.min(axis=0), places.max(axis=0)
        scale = [room.width(), room.height()] / np.maximum(high - low, 1e-9 * (high - low).max())
        scale = (scale.min() if to_scale else scale) * np.array([1, -1])
        return View([room.center().x(), room.center().y()] - scale * (low + high) / 2, scale)

    def place(self, pixel: QPointF) -> Array:
        place: Array = ([pixel.x(), pixel.y()] - self.origin) / self.scale
        return place

    def pixels(self, places: Array) -> QPolygonF:
        polygon: QPolygonF = create_qpolygonf(len(places))
        ndarray_from_qpolygonf(polygon)[:] = self.origin + self.scale * places
        return polygon


def pen(colour: str, width: float, opacity: float = 1) -> QPen:
    round_ends = Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
    return QPen(tint(colour, opacity), width, Qt.PenStyle.SolidLine, *round_ends)


def tint(colour: str, opacity: float) -> QColor:
    tinted = QColor(colour)
    tinted.setAlphaF(opacity)
    return tinted


def draw_line(painter: QPainter, line: QPolygonF, colour: str, width: float) -> None:
    painter.setPen(pen(colour, width))
    painter.drawPolyline(line)


def draw_dots(painter: QPainter, places: QPolygonF, colour: str, diameter: float) -> None:
    painter.setPen(pen(colour, diameter))
    painter.drawPoints(places)
