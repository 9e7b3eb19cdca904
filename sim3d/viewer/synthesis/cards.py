"""The candidates, each moving on a card of its own."""

import time

import numpy as np
from PySide6.QtCore import QMarginsF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QHideEvent, QMouseEvent, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from sim3d.design.proposals import Proposal
from sim3d.figures.schematics import STROKES
from sim3d.rendering.themes import Theme
from sim3d.viewer.style import ACCENT, WARNING
from sim3d.viewer.synthesis.painting import View, draw_dots, draw_line, pen, tint

ACROSS, DOWN = 3, 2
_FRAME_MS, _SECONDS_A_CYCLE = 40, 4.0
_GAP, _PADDING = 4, 10
_MOST_DOTS = 60
_LEAST_LIGHTNESS, _VIVID = 0.5, 0.7


def _on(theme: Theme, colour: str) -> str:
    """A part's colour, made light enough to show as a thin line on a dark background."""
    if QColor(theme.background).lightnessF() > _LEAST_LIGHTNESS:
        return colour
    own = QColor(colour)
    lightness = max(own.lightnessF(), _LEAST_LIGHTNESS)
    return QColor.fromHslF(own.hslHueF(), min(own.hslSaturationF(), _VIVID), lightness).name()


class Cards(QWidget):
    picked = Signal(object)
    opened = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.theme = theme
        self.candidates: list[Proposal] = []
        self.chosen: Proposal | None = None
        self.collides: dict[Proposal, bool] = {}
        self._frames = QTimer(self, interval=_FRAME_MS)
        self._frames.timeout.connect(self._advance)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setMinimumSize(ACROSS * 200, DOWN * 190)

    def card(self, place: int) -> QRectF:
        width, height = self.width() / ACROSS, self.height() / DOWN
        cell = QRectF(place % ACROSS * width, place // ACROSS * height, width, height)
        return cell - QMarginsF(*[_GAP] * 4)

    def _advance(self) -> None:
        if self.candidates:
            self.update()

    def showEvent(self, event: QShowEvent) -> None:
        self._frames.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._frames.stop()

    def _under(self, event: QMouseEvent) -> Proposal | None:
        places = enumerate(self.candidates)
        return next((each for k, each in places if self.card(k).contains(event.position())), None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if candidate := self._under(event):
            self.picked.emit(candidate)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if candidate := self._under(event):
            self.picked.emit(candidate)
            self.opened.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for place in range(ACROSS * DOWN):
                candidate = self.candidates[place] if place < len(self.candidates) else None
                is_chosen = candidate is not None and candidate is self.chosen
                painter.setPen(pen(ACCENT, 2) if is_chosen else pen(self.theme.grid, 1))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRoundedRect(self.card(place), 7, 7)
                if candidate:
                    room = self.card(place) - QMarginsF(*[_PADDING] * 4)
                    self._draw_linkage(painter, candidate, self._caption(painter, candidate, room))

    def _caption(self, painter: QPainter, candidate: Proposal, room: QRectF) -> QRectF:
        """Write under the picture, and return the room that is left for that."""
        theme, font = self.theme, self.font()
        parts = {True: ("Parts collide", WARNING), False: ("Parts run clear", theme.faint)}
        lines = [
            (candidate.title, theme.ink),
            *((line, theme.faint) for line in candidate.summary),
            parts[self.collides[candidate]] if candidate in self.collides else ("", theme.faint),
        ]
        left = room - QMarginsF(0, 0, 0, 16 * len(lines))
        for k, (line, colour) in enumerate(lines):
            font.setBold(not k)
            font.setPixelSize(11 if k else 12)
            painter.setFont(font)
            painter.setPen(colour)
            line = painter.fontMetrics().elidedText(
                line, Qt.TextElideMode.ElideRight, round(room.width())
            )
            painter.drawText(round(room.left()), round(left.bottom()) + 16 * (k + 1), line)
        return left

    def _draw_linkage(self, painter: QPainter, candidate: Proposal, room: QRectF) -> None:
        schematic, points = candidate.schematic, candidate.target.points
        view = View.fitting(schematic.extent, room)
        sample = int(time.monotonic() / _SECONDS_A_CYCLE % 1 * (schematic.motion.samples - 1))
        if points is not None:
            draw_line(painter, view.pixels(candidate.curve), self.theme.trace, 1)
            dots = points[:: len(points) // _MOST_DOTS or 1]
            draw_dots(
                painter, view.pixels(dots), self.theme.acceleration, 2 if dots[20:].size else 4
            )
        for outline, colour, style in schematic.shapes(sample):
            width, opacity = STROKES[style]
            colour = _on(self.theme, colour)
            painter.setPen(pen(colour, 0.8 * width))
            painter.setBrush(tint(colour, opacity))
            painter.drawPolygon(view.pixels(outline))
        hinges = view.pixels(schematic.hinges(sample))
        draw_dots(painter, hinges, self.theme.ink, 7)
        draw_dots(painter, hinges, self.theme.background, 4.5)
        if points is not None:
            draw_dots(
                painter, view.pixels(np.array([candidate.curve[sample]])), self.theme.trace, 7
            )
