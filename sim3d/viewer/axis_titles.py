"""Titles of a graph's axes, shortened to the room that each axis has."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics

from sim3d.viewer.style import pretty, tip

_BETWEEN_PLOTS = 22
"""Pixels that a title may take of the row of numbers between two plots."""


def shortened(title: str, metrics: QFontMetrics, room: int) -> str:
    """The names give way before the unit, since the readings below the graphs repeat them."""
    name, bracket, unit = pretty(title).rpartition(" [")
    if not bracket:
        return metrics.elidedText(unit, Qt.TextElideMode.ElideRight, room)
    left = room - metrics.horizontalAdvance(bracket + unit)
    if (name := metrics.elidedText(name, Qt.TextElideMode.ElideRight, left)).strip("\u2026"):
        return name + bracket + unit
    return metrics.elidedText(unit.removesuffix("]"), Qt.TextElideMode.ElideRight, room)


def entitle(axis: Any, title: str, colour: str) -> None:
    """For an axis of pyqtgraph, whatever size it takes later. Its tooltip is the whole title."""

    def fit() -> None:
        size = axis.size()
        room = size.height() + _BETWEEN_PLOTS if axis.orientation == "left" else size.width()
        short = shortened(title, QFontMetrics(axis.label.font()), int(room))
        if (text := pretty(short, html=True) or " ") != axis.labelText:
            axis.setLabel(text, color=colour)

    axis.setToolTip(tip(pretty(title)))
    axis.geometryChanged.connect(fit)
    fit()
