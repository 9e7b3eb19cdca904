"""The editor as the window shows it: the verdict, the canvas, a hint, and the tools."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QResizeEvent
from PySide6.QtWidgets import (
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from sim3d.rendering.themes import THEMES
from sim3d.viewer.dialogs import confirm
from sim3d.viewer.editor.board import Board
from sim3d.viewer.editor.canvas import Canvas
from sim3d.viewer.editor.icons import tool_icon
from sim3d.viewer.editor.tools import TOOLS
from sim3d.viewer.session import Session
from sim3d.viewer.style import STATES, plain_label, swatch, tip

PICTURES = (".png", ".jpg", ".jpeg", ".bmp", ".gif", ".webp")
_LINES_OF_ADVICE, _BESIDE_ADVICE = 2, 100


class Editor(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.board = session, Board(session, self._ask)
        self.canvas = Canvas(self.board)
        self.light, self.headline = plain_label(""), plain_label("", "name")
        self.advice, self.hint = plain_label("", "faint"), plain_label("", "hint")
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.advice.setWordWrap(True)
        # Fixed heights, so that the canvas does not shift under a drag when the words change.
        self.advice.setFixedHeight(_LINES_OF_ADVICE * self.fontMetrics().lineSpacing() + 4)
        for label in (self.advice, self.hint):
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        line = QHBoxLayout(verdict := QFrame())
        verdict.setObjectName("verdict")
        line.setContentsMargins(14, 0, 14, 2)
        for stretch, label in ((0, self.light), (0, self.headline), (1, self.advice)):
            line.addWidget(label, stretch)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for share, widget in ((0, verdict), (1, self.canvas), (0, self.hint)):
            column.addWidget(widget, share)

        self.tools: dict[str, QAction] = {}
        group, self._theme = QActionGroup(self), ""
        for name, tool in TOOLS.items():
            action = self.tools[name] = group.addAction(name.capitalize())
            action.setCheckable(True)
            action.setShortcut(tool.key)
            action.setToolTip(f"{tool.hints[0]} ({tool.key})")
            action.triggered.connect(partial(self.use, name))
        self.board.changed.connect(self._refresh)
        session.restyled.connect(self._refresh)
        session.opened.connect(self._start)
        self.board.replaced.connect(self.canvas.hand.cancel)
        self._refresh()

    def use(self, tool: str) -> None:
        self.canvas.hand.cancel()
        self.canvas.setFocus()
        self.board.use(tool)
        if tool == "picture" and self.board.drawing and not self.canvas.corners():
            kinds = f"Pictures ({' '.join(f'*{suffix}' for suffix in PICTURES)})"
            file, _ = QFileDialog.getOpenFileName(self, "A picture to draw over", "", kinds)
            self.board.use("move")
            if file:
                self.lay_picture(file)

    def lay_picture(self, file: str) -> None:
        self.canvas.lay_picture(file)
        if not self.board.refusal:
            self.board.use("picture")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh()

    def _start(self) -> None:
        self.canvas.hand.cancel()
        self.canvas.keeps_fitted, self.board.tool = True, "move"

    def _ask(self, question: str) -> bool:
        return confirm(self, "An expression is in the way", f"{question} Move it?")

    def _refresh(self) -> None:
        board, tag = self.board, self.canvas.tags.open
        self.light.setPixmap(swatch(STATES[board.verdict.state]).pixmap(14, 14))
        self.headline.setText(board.verdict.headline)
        self.headline.adjustSize()
        room = _LINES_OF_ADVICE * (self.width() - self.headline.width() - _BESIDE_ADVICE)
        advice = self.fontMetrics().elidedText(
            board.verdict.advice, Qt.TextElideMode.ElideRight, room
        )
        self.advice.setText(advice)
        self.advice.setToolTip(tip(board.verdict.advice))
        hint = tag.hint if tag else self.canvas.hand.hint
        if board.backdrop and board.tool == "move" and not tag and not self.canvas.corners():
            hint = f"The picture {board.backdrop.file} is missing. Choose Picture to find it."
        self.hint.setText(board.refusal or hint)
        self.hint.setToolTip(tip(board.refusal))
        if bool(self.hint.property("refused")) != bool(board.refusal):
            self.hint.setProperty("refused", bool(board.refusal))
            self.hint.style().polish(self.hint)
        self.tools[board.tool].setChecked(True)
        if self._theme != (theme := self.session.options.theme):
            self._theme = theme
            for name, action in self.tools.items():
                action.setIcon(tool_icon(name, THEMES[theme]))
