"""The sheet that is drawn on: it paints the board, and passes the mouse to the hand."""

from pathlib import Path, PureWindowsPath

from PySide6.QtCore import QEvent, QFileInfo, QRectF, Qt
from PySide6.QtGui import (
    QImageReader,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from sim3d.viewer.editor.backdrop import Backdrop
from sim3d.viewer.editor.board import Board
from sim3d.viewer.editor.hand import Hand
from sim3d.viewer.editor.overlay import TagRow
from sim3d.viewer.editor.painting import Painting
from sim3d.viewer.editor.symbols import at
from sim3d.viewer.editor.tools import TOOLS
from sim3d.viewer.editor.viewport import Viewport

_ZOOM_A_NOTCH, _PICTURE_OPACITY, _PICTURE_PIXELS = 1.2, 0.55, 2400


def _pixel(event: QMouseEvent | QWheelEvent) -> complex:
    return complex(event.position().x(), event.position().y())


def _picture(path: Path) -> QPixmap:
    reader = QImageReader(str(path) if QFileInfo(str(path)).isFile() else "")
    reader.setAutoTransform(True)
    if max((size := reader.size()).width(), size.height()) > _PICTURE_PIXELS:
        way = Qt.AspectRatioMode.KeepAspectRatio
        reader.setScaledSize(size.scaled(_PICTURE_PIXELS, _PICTURE_PIXELS, way))
    return QPixmap.fromImage(reader.read())


class Canvas(QWidget):
    def __init__(self, board: Board) -> None:
        super().__init__()
        self.board, self.view = board, Viewport()
        self.hand = Hand(board, self.view)
        self.hand.corners = self.corners
        self.tags = TagRow(self, self.hand)
        self.keeps_fitted = True
        """Until the user has touched it, the view follows the model and the window's size."""
        self._panned: complex | None = None
        self._file, self._pixmap = "", QPixmap()
        self.setMouseTracking(True)
        self.setMinimumSize(200, 150)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        board.changed.connect(self._refresh)
        board.session.sampled.connect(lambda: board.poses and self.update())
        board.session.restyled.connect(self.update)

    def _refresh(self) -> None:
        if self.keeps_fitted:
            self._fit()
        adds = TOOLS[self.board.tool].add
        self.setCursor(Qt.CursorShape.CrossCursor if adds else Qt.CursorShape.ArrowCursor)
        self.tags.refresh()
        self.update()

    def fit(self) -> None:
        self.keeps_fitted = True
        self._refresh()

    def _fit(self) -> None:
        self.view.size = complex(self.width(), self.height())
        self.view.fit(self.board.extent() + self.corners())

    def picture(self) -> QPixmap:
        """It is null if there is none, or it cannot be read."""
        file, drawing = self.board.backdrop.file if self.board.backdrop else "", self.board.drawing
        if file != self._file and drawing:
            folder = drawing.source.folder
            self._file, self._pixmap = file, _picture(folder / file)
            if self._pixmap.isNull():  # It may have travelled with the model.
                self._pixmap = _picture(folder / PureWindowsPath(file).name)
        return self._pixmap

    def lay_picture(self, file: str) -> None:
        if (pixmap := _picture(Path(file))).isNull():
            self.board.refuse(f"{Path(file).name} cannot be read as a picture. Use PNG or JPEG.")
            return
        lost = None if self.corners() else self.board.backdrop
        self._file, self._pixmap, self.keeps_fitted = file, pixmap, False
        pixels = min(self.width(), self.height() * pixmap.width() / pixmap.height())
        new = Backdrop(file, self.view.centre, float(f"{0.75 * pixels / self.view.scale:.2g}"))
        self.board.place_backdrop(lost._replace(file=file) if lost else new)

    def corners(self) -> list[complex]:
        """Of the picture, from its top left."""
        if not (backdrop := self.board.backdrop) or (pixmap := self.picture()).isNull():
            return []
        x, y = backdrop.width / 2, backdrop.width / 2 * pixmap.height() / pixmap.width()
        return [backdrop.centre + complex(*each) for each in ((-x, y), (x, y), (x, -y), (-x, -y))]

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painting = Painting(painter, self.hand)
            painter.fillRect(self.rect(), painting.stencil.paper)
            if corners := [self.view.pixel(corner) for corner in self.corners()]:
                painter.setOpacity(_PICTURE_OPACITY)
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                box = QRectF(at(corners[0]), at(corners[2]))
                painter.drawPixmap(box, self._pixmap, QRectF(self._pixmap.rect()))
                painter.setOpacity(1)
            painting.grid()
            if self.board.drawing and self.board.drawing.is_flat:
                painting.drawing(self.board.drawing)
            for corner in corners if self.board.tool == "picture" else ():
                painting.stencil.disc(corner, 6, painting.accent, painting.stencil.paper, 2)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.view.size = complex(self.width(), self.height())
        self._refresh()

    def _place(self, event: QMouseEvent) -> complex:
        self.hand.snaps = not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        return self.view.place(_pixel(event))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.keeps_fitted = False
        if event.button() != Qt.MouseButton.LeftButton:
            self._panned = self._place(event)
            if event.button() == Qt.MouseButton.RightButton:
                self.hand.finish()
        elif self.board.drawing:
            self.hand.press(self._place(event))
        self.board.refuse("")

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._panned is not None:
            self.view.centre += self._panned - self._place(event)
        elif self.board.drawing:
            self.hand.move(self._place(event))
        self.tags.refresh()
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._panned = None
        if event.button() == Qt.MouseButton.LeftButton:
            self.hand.release(self._place(event))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.board.tool in ("link", "plate"):
            self.hand.finish()
            self.board.changed.emit()
        elif self.board.selection and self.board.tool == "move":
            self.tags.start("length" if self.board.selection.edge else "name")
        elif self.board.tool == "move":
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.keeps_fitted = False
        self.view.zoom(_ZOOM_A_NOTCH ** (event.angleDelta().y() / 120), _pixel(event))
        self._refresh()

    def leaveEvent(self, event: QEvent) -> None:
        if not self.hand.is_dragging:
            self.hand.spot = self.hand.hover = None
            self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key
        if self.hand.type("\b" if event.key() == key.Key_Backspace else event.text()):
            pass
        elif event.key() in (key.Key_Delete, key.Key_Backspace):
            self.hand.delete()
        elif event.key() in (key.Key_Return, key.Key_Enter):
            self.hand.enter()
        elif event.key() == key.Key_Escape:
            self.board.use(self.board.tool if self.hand.spots else "move")
            self.hand.cancel()
        elif event.key() == key.Key_F2:
            self.tags.start("name")
        elif event.text().isdigit():
            self.tags.start("length", event.text())
        else:
            event.ignore()
        self.board.changed.emit()
