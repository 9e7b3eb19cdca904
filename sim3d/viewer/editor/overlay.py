"""The row of values that floats beside the selection. Clicking one opens it for typing."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLineEdit, QToolButton, QWidget

from sim3d.viewer.editor.drawing import PICTURE, Pick, new_name
from sim3d.viewer.editor.hand import Hand
from sim3d.viewer.editor.tags import Tag, tags_of, width_tag
from sim3d.viewer.style import button

_CLEAR = 26
"""Pixels between the row and what it describes."""


class TagRow(QFrame):
    def __init__(self, canvas: QWidget, hand: Hand) -> None:
        super().__init__(canvas)
        self.setObjectName("tags")
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.canvas, self.hand, self.board = canvas, hand, hand.board
        self.buttons: dict[str, QToolButton] = {}
        self.open: Tag | None = None
        self.field = QLineEdit(self)
        self.field.setFixedWidth(120)
        self.field.returnPressed.connect(self._enter)
        self.board.session.settling.connect(lambda: self.open and self._enter())
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(3, 3, 3, 3)
        self._row.setSpacing(1)
        self._row.setSizeConstraint(QHBoxLayout.SizeConstraint.SetFixedSize)
        self._shown: object = None
        self.hide()

    def refresh(self) -> None:
        drawing, pick = self.board.drawing, self.board.selection
        backdrop = self.board.backdrop
        if not (drawing and pick and self._places(pick)) or self.hand.is_dragging:
            self._shown, self.open = None, None
            self.hide()
            return
        if self._shown != (drawing, pick, backdrop):
            self._shown = drawing, pick, backdrop
            for old in self.buttons.values():
                self._row.removeWidget(old)
                old.hide()
                old.deleteLater()
            self.buttons = {}
            picture = backdrop if pick == PICTURE else None
            for tag in [width_tag(drawing, picture)] if picture else tags_of(drawing, pick):
                self._add(tag.name, tag.shown, tag.hint, partial(self._type, tag))
                if tag.name == "length" and "=" not in tag.shown and tag.text[0].isdigit():
                    name = new_name("length", drawing.values.parameters)
                    make = partial(self.board.apply, partial(tag.enter, name))
                    self._add("slider", "+ slider", "Make this length a parameter", make)
            self._add("delete", "Delete", "Delete it (Del)", self.hand.delete)
            self._close()
        self._stand_clear_of(self._places(pick))
        self.show()

    def _add(self, name: str, text: str, about: str, do: Callable[[], object]) -> None:
        made = self.buttons[name] = button(text.replace("&", "&&"), about, do)
        made.setObjectName(name if name in ("name", "slider", "delete") else "value")
        self._row.addWidget(made)

    def _places(self, pick: Pick) -> list[complex]:
        if not (drawing := self.board.drawing) or pick == PICTURE:
            return self.hand.corners()
        if names := pick.edge or ([pick.name] if pick.kind == "point" else []):
            return [drawing.places[name] for name in names]
        places: list[complex] = []
        for symbol in (each for each in self.board.symbols if each.pick == pick):
            places += symbol.extent()
        return places

    def _stand_clear_of(self, places: list[complex]) -> None:
        pixels = [self.hand.view.pixel(place) for place in places]
        self._row.activate()
        x = sum(pixel.real for pixel in pixels) / len(pixels) - self.width() / 2
        y = min(pixel.imag for pixel in pixels) - self.height() - _CLEAR
        y = y if y > 0 else max(pixel.imag for pixel in pixels) + _CLEAR
        room = self.canvas.size() - self.size()
        self.move(round(max(min(x, room.width()), 0)), round(max(min(y, room.height()), 0)))

    def start(self, name: str, text: str | None = None) -> None:
        """Open a value from the keyboard."""
        if self.isVisible() and name in self.buttons:
            self.buttons[name].click()
            if text:
                self.field.setText(text)

    def _type(self, tag: Tag) -> None:
        self._close()
        self.open = tag
        self._row.insertWidget(self._row.indexOf(self.buttons[tag.name]), self.field)
        self.buttons[tag.name].hide()
        self.field.setText(tag.text)
        self.field.selectAll()
        self.field.show()
        self.field.setFocus()
        self.board.changed.emit()

    def _close(self) -> None:
        if self.field.hasFocus():
            self.canvas.setFocus()
        self.open = None
        self.field.hide()
        self._row.removeWidget(self.field)
        for each in self.buttons.values():
            each.show()

    def _enter(self) -> None:
        tag, text, pick = self.open, self.field.text().strip(), self.board.selection
        if not tag or not pick or text in ("", tag.text):
            self._close()
        elif self.board.apply(partial(tag.enter, text)) and tag.name == "name":
            self.board.select(pick._replace(name="_".join(text.split())))
        self.board.changed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._close()
            self.board.refuse("")
