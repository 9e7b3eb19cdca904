"""Works the editor with real mouse and key events, at places of the model."""

import time

from PySide6.QtCore import QCoreApplication, QPoint, Qt
from PySide6.QtTest import QTest

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Mouse:
    """Events enter at the top-level window, so Qt itself finds the widget under the pointer."""

    def __init__(self, window):
        self.window, self.board = window, window.editor.board
        self.canvas = window.editor.canvas
        self.after_each = lambda: None

    def where(self, target):
        if hasattr(target, "rect"):
            return target.mapTo(self.window, target.rect().center())
        place = self.board.drawing.places[target] if isinstance(target, str) else target
        pixel = self.canvas.view.pixel(complex(place))
        return self.canvas.mapTo(self.window, QPoint(round(pixel.real), round(pixel.imag)))

    def settle(self):
        QCoreApplication.processEvents()
        while self.board.busy:
            time.sleep(0.002)  # Qt's own wait would keep the interpreter from the solver's thread.
            QCoreApplication.processEvents()

    def point_at(self, target):
        QTest.mouseMove(self.window.windowHandle(), self.where(target))
        self.after_each()

    def press(self, target):
        self.point_at(target)
        QTest.mousePress(self.window.windowHandle(), LEFT, PLAIN, self.where(target))

    def release(self, target):
        QTest.mouseRelease(self.window.windowHandle(), LEFT, PLAIN, self.where(target))
        self.settle()
        self.after_each()

    def click(self, *targets):
        for target in targets:
            self.press(target)
            self.release(target)

    def drag(self, start, end):
        start, end = (self.board.drawing.places.get(each, each) for each in (start, end))
        self.press(start)
        for share in (0.5, 1):
            self.point_at(start + share * (end - start))
        self.release(end)

    def tool(self, name, *targets):
        self.click(self.window.switches.widgetForAction(self.window.editor.tools[name]), *targets)

    def key(self, key, modifier=PLAIN):
        QTest.keyClick(self.window.windowHandle(), key, modifier)
        self.settle()

    def type(self, tag, text):
        self.click(self.canvas.tags.buttons[tag])
        QTest.keyClicks(self.canvas.tags.field, text)
        self.key(Qt.Key.Key_Return)
