"""The sheet on which a curve is sketched, and where the chosen linkage's curve lies over it."""

import math

import numpy as np
from PySide6.QtCore import QMarginsF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget
from scipy.ndimage import gaussian_filter1d

from sim3d.design.proposals import Proposal, wanted
from sim3d.formats.targets import curve_target
from sim3d.model.arrays import Array
from sim3d.model.target import Target
from sim3d.model.trajectories import lengths_along
from sim3d.rendering.themes import Theme
from sim3d.viewer.synthesis.painting import View, draw_dots, draw_line, pen

_INVITATION = "Draw the path here, in one stroke.\nEnd near its start to make a loop."
_BLANK_SHEET = np.array([[0.0, 0.0], [100.0, 100.0]])
_SHORTEST_PIXELS, _GRID_PIXELS, _ARROW_PIXELS, _MARGIN_PIXELS = 20, 45, 36, 60
_CLOSING = 0.12
"""A stroke is a loop if its ends are nearer than this share of its size."""
_STATIONS, _TREMOR = 400, 3
"""A stroke is smoothed over a few of so many stations, to steady the hand."""
_MOST_DOTS, _MOST_ARROWS = 200, 12


def stroke_target(stroke: Array) -> Target:
    closed = bool(
        np.hypot(*(stroke[-1] - stroke[0])) < _CLOSING * np.hypot(*np.ptp(stroke, axis=0))
    )
    if closed:
        stroke = np.vstack([_without_overshoot(stroke), stroke[:1]])
    lengths = lengths_along(stroke)
    stations = np.linspace(0, lengths[-1], _STATIONS, endpoint=not closed)
    line = np.column_stack([np.interp(stations, lengths, x) for x in stroke.T])
    steady = gaussian_filter1d(line, _TREMOR, axis=0, mode="wrap" if closed else "nearest")
    return curve_target(steady, closed=closed)


def _without_overshoot(loop: Array) -> Array:
    """A hand often runs on past the start, which would make the path double back."""
    lengths = lengths_along(loop)
    gaps = np.where(lengths > (1 - _CLOSING) * lengths[-1], np.hypot(*(loop - loop[0]).T), np.inf)
    return loop[: gaps.argmin() + 1]


class Pad(QWidget):
    sketched = Signal(object)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.theme = theme
        self.target: Target | None = None
        self.candidate: Proposal | None = None
        self._stroke: list[Array] = []
        self._framed, self._is_graph = _BLANK_SHEET, False
        self.setMinimumSize(300, 300)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setCursor(Qt.CursorShape.CrossCursor)

    def load(self, target: Target) -> None:
        self.target, self.candidate = target, None
        self._framed, self._is_graph = wanted(target), target.points is None
        self.update()

    def compare(self, candidate: Proposal | None) -> None:
        self.candidate = candidate
        self.update()

    @property
    def view(self) -> View:
        room = QRectF(self.rect()) - QMarginsF(*[_MARGIN_PIXELS] * 4)
        if self._is_graph and self._stroke:
            return View.fitting(_BLANK_SHEET, room)
        return View.fitting(self._framed, room, to_scale=not self._is_graph)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._stroke = [np.zeros(2)]  # first, since the view depends on there being a stroke
            self._stroke[0] = self.view.place(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._stroke:
            self._stroke.append(self.view.place(event.position()))
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or not self._stroke:
            return
        stroke, view = np.array([*self._stroke, self.view.place(event.position())]), self.view
        self._stroke = []
        # A slip of the mouse must not cost the user a curve and its linkages.
        if np.ptp(stroke * view.scale, axis=0).max() >= _SHORTEST_PIXELS:
            if self._is_graph:
                self._framed, self._is_graph = _BLANK_SHEET, False
            self.target, self.candidate = stroke_target(stroke), None
            self.sketched.emit(self.target)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        view, theme = self.view, self.theme
        with QPainter(self) as painter:
            self._draw_grid(painter, view)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if len(self._stroke) > 1:
                draw_line(painter, view.pixels(np.array(self._stroke)), theme.acceleration, 2.5)
            elif self.target:
                self._draw_target(painter, view, self.target)
            else:
                font = painter.font()
                font.setPixelSize(17)
                painter.setFont(font)
                painter.setPen(theme.faint)
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, _INVITATION)

    def _draw_grid(self, painter: QPainter, view: View) -> None:
        width, height = self.width(), self.height()
        corners = np.array([view.place(QPointF(0, height)), view.place(QPointF(width, 0))])
        for axis, (low, high) in enumerate(corners.T):
            least = _GRID_PIXELS / abs(view.scale[axis])
            decade = 10.0 ** math.floor(math.log10(least))
            step = next(k * decade for k in (1, 2, 5, 10) if k * decade >= least)
            for value in step * np.arange(math.ceil(low / step), math.floor(high / step) + 1):
                at = round(view.origin[axis] + view.scale[axis] * value)
                painter.setPen(self.theme.grid)
                painter.drawLine(*((0, at, width, at) if axis else (at, 0, at, height)))
                if 30 < at < (height if axis else width) - 30:
                    painter.setPen(self.theme.faint)
                    x, y = (4, at - 3) if axis else (at + 3, height - 5)
                    painter.drawText(x, y, f"{value:.6g}")
        is_graph = self._is_graph and not self._stroke
        painter.setPen(self.theme.faint)
        painter.drawText(4, 14, "output against drive, deg" if is_graph else "mm")

    def _draw_target(self, painter: QPainter, view: View, target: Target) -> None:
        places, colour = wanted(target), self.theme.acceleration
        if self.candidate:
            draw_line(painter, view.pixels(self.candidate.curve), self.theme.trace, 2)
        dots = places[:: math.ceil(len(places) / _MOST_DOTS)]
        draw_dots(painter, view.pixels(dots), colour, 5 if len(dots) > 20 else 8)
        if target.points is not None and target.angles is not None:
            every = math.ceil(len(places) / _MOST_ARROWS)
            painter.setPen(pen(colour, 2))
            for place, turn in zip(
                places[::every], np.radians(target.angles[::every]), strict=True
            ):
                arm = np.array([np.cos(turn), np.sin(turn)]) * _ARROW_PIXELS / view.scale[0]
                painter.drawPolyline(view.pixels(np.array([place, place + arm])))
