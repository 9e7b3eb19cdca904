"""Live graphs, with a cursor that follows the machine and can lead it."""

from collections.abc import Callable
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import (
    QGraphicsEllipseItem,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QMenu,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from sim3d.errors import InputError
from sim3d.figures.graphs import panels_of
from sim3d.model.figures import Panel
from sim3d.rendering.themes import THEMES, Theme
from sim3d.viewer import picking
from sim3d.viewer.axis_titles import entitle
from sim3d.viewer.dialogs import ask_text
from sim3d.viewer.session import Session
from sim3d.viewer.style import plain_label, pretty, tip

_DOT, _NAME_WIDTH = 4.5, 150
_PROMPT = "Columns with + - * / and functions, such as distance(P, Q), rate(x) or slope(y, x):"


class _Field(pg.ViewBox):  # type: ignore[misc]
    """A plot's area. Clicking or dragging in it moves the machine."""

    def __init__(self, seek: Callable[[int], None]) -> None:
        super().__init__(enableMouse=False, enableMenu=False)
        self.seek, self.panel = seek, Panel((), ())

    def _point_at(self, event: Any) -> None:
        event.accept()
        at, pixel = self.mapSceneToView(event.scenePos()), np.array(self.viewPixelSize())
        curves = [curve.points / pixel for curve in self.panel.curves]
        self.seek(picking.nearest(curves, (at.x(), at.y()) / pixel))

    def mouseClickEvent(self, ev: Any) -> None:
        self._point_at(ev)

    def mouseDragEvent(self, ev: Any, axis: int | None = None) -> None:
        self._point_at(ev)


class _Plot:
    def __init__(self, item: Any, colours: list[str], theme: Theme, ruled: bool) -> None:
        self.item, self.field = item, item.getViewBox()
        item.hideButtons()
        item.showGrid(x=True, y=True, alpha=0.12)
        for side in ("left", "bottom"):
            axis = item.getAxis(side)
            axis.setPen(theme.faint)
            axis.setTextPen(theme.faint)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0, maxTextLevel=0)
            axis.setTickDensity(1.6)
        item.getAxis("left").setWidth(58)
        self.lines = [
            item.plot(pen=pg.mkPen(colour, width=2), antialias=True) for colour in colours
        ]
        self.rule = pg.InfiniteLine(pen=pg.mkPen(theme.faint))
        self.rule.setVisible(ruled)
        item.addItem(self.rule, ignoreBounds=True)
        self.dots = [QGraphicsEllipseItem(-_DOT, -_DOT, 2 * _DOT, 2 * _DOT) for _ in colours]
        for dot, colour in zip(self.dots, colours, strict=True):
            dot.setFlag(dot.GraphicsItemFlag.ItemIgnoresTransformations)
            dot.setBrush(pg.mkBrush(colour))
            dot.setPen(pg.mkPen(theme.background))
            self.field.addItem(dot, ignoreBounds=True)

    def show(self, panel: Panel) -> None:
        self.field.panel = panel
        for line, curve in zip(self.lines, panel.curves, strict=True):
            line.setData(curve.points)
        points = np.concatenate([curve.points for curve in panel.curves])
        low, high = np.nan_to_num([np.fmin.reduce(points), np.fmax.reduce(points)])
        flat = high - low < 1e-9 * np.maximum(1, np.abs(high))
        self.field.setAspectLocked(panel.to_scale)
        self.field.setRange(*(None, *zip(low - flat, high + flat, strict=True)), padding=0.05)
        whole_turns = panel.labels[0].endswith("[deg]") and high[0] - low[0] >= 359
        spacing = [(90 * round((high[0] - low[0]) / 360), 0)] if whole_turns else None
        self.item.getAxis("bottom").setTickSpacing(levels=spacing)

    def mark(self, sample: int) -> None:
        for dot, curve in zip(self.dots, self.field.panel.curves, strict=True):
            dot.setVisible(bool(np.isfinite(curve.points[sample]).all()))
            dot.setPos(QPointF(*np.nan_to_num(curve.points[sample])))
        self.rule.setValue(self.dots[0].pos().x())


class Graphs(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.plots: list[_Plot] = []
        self.values: dict[str, QLabel] = {}
        self._shown: object = None
        self.sheet = pg.GraphicsLayoutWidget()
        self.sheet.ci.setContentsMargins(0, 4, 8, 0)
        self.sheet.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.sheet.setToolTip("Click or drag in a graph to move the machine")
        self.columns, self.against = self._chooser("graph"), self._chooser("against")
        self.columns.setText("Columns")
        top = QHBoxLayout()
        top.addStretch()
        top.addWidget(self.columns)
        top.addWidget(self.against)
        self._readout = QGridLayout()
        self._readout.setVerticalSpacing(1)
        self._readout.setColumnStretch(1, 1)
        self._readout.setContentsMargins(4, 0, 4, 0)
        column = QVBoxLayout(self)
        column.addLayout(top)
        column.addWidget(self.sheet, 1)
        column.addLayout(self._readout)
        for signal in (session.opened, session.solved, session.restyled):
            signal.connect(self._redraw)
        session.sampled.connect(self._mark)

    def _chooser(self, option: str) -> QToolButton:
        button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        menu = QMenu(button)
        menu.aboutToShow.connect(partial(self._fill, menu, option))
        button.setMenu(menu)
        return button

    def _fill(self, menu: QMenu, option: str) -> None:
        """Every column, with those of one point, joint or body in a menu of their own."""
        menu.clear()
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        session, groups = self.session, {"": menu}
        if not (motion := session.motion):
            return
        menu.addAction("Expression\u2026").triggered.connect(lambda: self._ask(option))
        menu.addSeparator()
        shown = (*session.options.graph, session.options.against or "drive")
        for name in dict.fromkeys([*(text for text in shown if text not in motion), *motion]):
            owner = name.rpartition(".")[0] if name in motion else ""
            if owner not in groups:
                groups[owner] = menu.addMenu(owner.replace("&", "&&"))
            action = groups[owner].addAction(name.replace("&", "&&"))
            action.setCheckable(True)
            if option == "graph":
                action.setChecked(name in session.options.graph)
                action.toggled.connect(partial(session.toggle, "graph", name))
            else:
                action.setChecked(name == (session.options.against or "drive"))
                action.triggered.connect(lambda _=False, name=name: session.restyle(against=name))

    def _ask(self, option: str) -> None:
        """Until what is typed can be read, or the user gives up."""
        session, text, prompt = self.session, "", _PROMPT
        while text := ask_text(self, "Graph an expression", prompt, text):
            try:
                if session.motion:
                    session.motion.unit(text)
            except InputError as error:
                prompt = str(error)
                continue
            if option == "graph":
                session.toggle("graph", text, True)
            else:
                session.restyle(against=text)
            return

    def _redraw(self) -> None:
        motion, options = self.session.motion, self.session.options
        against = options.against or "drive"
        panels = panels_of(motion, options.graph, against) if motion else ()
        shown = options.theme, [(panel.labels, [c.label for c in panel.curves]) for panel in panels]
        if shown != self._shown:
            self._shown = shown
            self._lay_out(panels, against, THEMES[options.theme])
        for plot, panel in zip(self.plots, panels, strict=True):
            plot.show(panel)
        self._mark()

    def _lay_out(self, panels: tuple[Panel, ...], against: str, theme: Theme) -> None:
        for plot in self.plots:
            self.sheet.removeItem(plot.item)
            plot.field.close()
            plot.item.deleteLater()
        while cell := self._readout.takeAt(0):
            if widget := cell.widget():
                widget.hide()
                widget.deleteLater()
        self.plots, self.values, palette = [], {}, cycle(theme.curves)
        self.sheet.setBackground(theme.background)
        short = self.fontMetrics().elidedText(against, Qt.TextElideMode.ElideRight, _NAME_WIDTH)
        self.against.setText(f"against {short}".replace("&", "&&"))
        for row, panel in enumerate(panels):
            colours = [next(palette) for _ in panel.curves]
            item = self.sheet.addPlot(row, 0, viewBox=_Field(self.session.seek), enableMenu=False)
            self.plots.append(_Plot(item, colours, theme, against in ("drive", "t")))
            entitle(item.getAxis("left"), panel.labels[1], theme.ink)
            if panel is panels[-1]:
                entitle(item.getAxis("bottom"), panel.labels[0], theme.ink)
            for curve, colour in zip(panel.curves, colours, strict=True):
                self._add_reading(curve.label, colour)
        if panels and against not in self.values:
            self._add_reading(against, theme.ink)

    def _add_reading(self, name: str, colour: str) -> None:
        assert self.session.motion
        short = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, _NAME_WIDTH)
        row, label, value = len(self.values), plain_label(short), plain_label("")
        label.setToolTip(tip(name))
        label.setStyleSheet(f"color: {colour}; font-weight: 600")
        value.setAlignment(Qt.AlignmentFlag.AlignRight)
        unit = plain_label(pretty(self.session.motion.unit(name)), "faint")
        for column, widget in enumerate((label, value, unit)):
            self._readout.addWidget(widget, row, column)
        self.values[name] = value

    def _mark(self) -> None:
        motion, sample = self.session.motion, self.session.sample
        for plot in self.plots:
            plot.mark(sample)
        for name, label in self.values.items() if motion else ():
            assert motion
            column = motion.shown(name)
            # Five figures of the column's largest value, so that the digits keep their places.
            largest = np.fmax.reduce(np.abs(column), initial=1e-4)
            decimals = int(np.clip(4 - np.floor(np.log10(largest)), 0, 8))
            label.setText(f"{round(column[sample], decimals) + 0.0:.{decimals}f}")
