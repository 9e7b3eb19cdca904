"""The measures of `sim3d info`, worked out on a thread of their own while they are in view."""

from functools import partial
from html import escape

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QTabWidget, QTextBrowser, QWidget

from sim3d.design.info_rows import motion_rows
from sim3d.design.summary import info
from sim3d.model.mechanism import Mechanism
from sim3d.rendering.themes import THEMES
from sim3d.viewer.lane import Lane
from sim3d.viewer.session import Session
from sim3d.viewer.style import ACCENT, pretty

_REST_MS = 100
"""Measures wait until changes have stopped for so long, so as not to slow the curves."""
_TABS = f"""
QTabWidget::pane {{ border: 0; }}
QTabBar::tab {{ border: 0; border-bottom: 2px solid transparent; margin: 6px 0 0 10px; }}
QTabBar::tab {{ padding: 5px 3px; font-size: 11px; font-weight: 700; }}
QTabBar::tab:selected {{ border-color: {ACCENT}; }}
"""


def _rows(mechanism: Mechanism) -> list[tuple[str, str]]:
    return list(motion_rows(mechanism, info(mechanism)))


def tabbed(**panels: QWidget) -> QTabWidget:
    tabs = QTabWidget()
    tabs.setStyleSheet(_TABS)
    tabs.tabBar().setFocusPolicy(Qt.FocusPolicy.NoFocus)
    for title, panel in panels.items():
        tabs.addTab(panel, title.upper())
    return tabs


class Measures(QTextBrowser):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.rows: list[tuple[str, str]] = []
        self._measured: Mechanism | None = None
        """What the rows are of, unless it has been overtaken."""
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.document().setDocumentMargin(13)
        self._lane, self._rest = Lane(self), QTimer(self, interval=_REST_MS, singleShot=True)
        self._rest.timeout.connect(self._measure)
        session.opened.connect(self._clear)
        session.solved.connect(self._expect)
        session.restyled.connect(self._write)
        session.closing.connect(self._lane.close)

    def showEvent(self, event: QShowEvent) -> None:
        self._measure()

    def _clear(self) -> None:
        self.rows = []
        self._expect()

    def _expect(self) -> None:
        self._lane.abandon()
        self._measured = None
        if self.isVisible():
            self._rest.start()
            self._write()

    def _measure(self) -> None:
        if (motion := self.session.motion) and motion.mechanism is not self._measured:
            take = partial(self._take, motion.mechanism)
            self._lane.run(
                partial(_rows, motion.mechanism), take, lambda why: take([("not measured", why)])
            )
        self._write()

    def _take(self, mechanism: Mechanism, rows: list[tuple[str, str]]) -> None:
        self._measured, self.rows = mechanism, rows
        self._write()

    def _write(self) -> None:
        """Figures that have been overtaken are faint until the new ones come."""
        theme, lines = THEMES[self.session.options.theme], list[str]()
        ink = theme.ink if self._measured else theme.faint
        for title, words in self.rows:
            if title:
                style = f"margin: {12 if lines else 0}px 0 0; font-size: 11px; color: {theme.faint}"
                lines.append(f'<p style="{style}"><b>{escape(title.upper())}</b></p>')
            unbroken = pretty(words, html=True).replace("/", "/\u2060")  # as in rad/s
            name, colon, rest = unbroken.partition(": ")
            line = f"<b>{name}</b>: {rest}" if colon else name
            lines.append(f'<p style="margin: 3px 0 0; color: {ink}">{line}</p>')
        place = self.verticalScrollBar().value()
        waiting = "Measuring..." if self.session.motion else "Measures appear once the model moves."
        self.setHtml("".join(lines) or f'<p style="color: {theme.faint}">{waiting}</p>')
        self.verticalScrollBar().setValue(place)
