"""Each tool's icon, made of the symbols that it draws."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap

from sim3d.rendering.themes import Theme
from sim3d.viewer.editor.symbols import Stencil, tinted
from sim3d.viewer.style import ACCENT

_SIDE = 60
_ENDS = [9 + 49j, 51 + 11j]
_SYMBOLS = {
    "link": [("bar", _ENDS)],
    "plate": [("plate", [8 + 50j, 52 + 44j, 26 + 9j])],
    "slider": [("rail", [2 + 30j, 58 + 30j]), ("block", [30 + 30j, 40 + 30j])],
    "slot": [("slot", [12 + 42j, 48 + 18j])],
    "cylinder": [("cylinder", [4 + 54j, 55 + 6j])],
    "gears": [("gear", [30 + 30j, 53 + 30j])],
}
_PINS = {"link": _ENDS, **dict.fromkeys(["slider", "slot", "gears", "drive"], (30 + 30j,))}


def tool_icon(tool: str, theme: Theme) -> QIcon:
    pixmap, blue = QPixmap(_SIDE, _SIDE), QColor(ACCENT).lighter(115)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        stencil = Stencil(painter, theme.ink, theme.background, boldness=2.2)
        for kind, pixels in _SYMBOLS.get(tool, ()):
            stencil.symbol(kind, pixels, blue, teeth=8)
        if tool == "move":
            arrow = [16 + 6j, 16 + 48j, 26 + 39j, 33 + 55j, 40 + 52j, 33 + 36j, 46 + 36j]
            stencil.area(arrow, stencil.ink, stencil.paper)
        elif tool == "ground":
            painter.scale(1.5, 1.5)
            stencil.ground(20 + 9j)
            stencil.pin(20 + 9j)
        elif tool == "drive":
            stencil.turning(30 + 34j, 1, blue)
        elif tool == "tracer":
            stencil.line([complex(x, 50 - 42 * (x / 50) ** 3) for x in range(4, 51, 2)], blue, 2.5)
            stencil.disc(50 + 10j, 6, stencil.ink, stencil.ink)
        elif tool == "spring":
            stencil.line(
                [2 + 30j, *(x + 30j + 12j * (-1) ** x for x in range(9, 52, 7)), 58 + 30j], blue, 2
            )
        elif tool == "picture":
            stencil.area([5 + 10j, 55 + 10j, 55 + 50j, 5 + 50j], stencil.ink, tinted(blue, 0))
            stencil.area([11 + 44j, 24 + 23j, 34 + 37j, 40 + 31j, 49 + 44j], blue, blue)
        for pixel in _PINS.get(tool, ()):
            stencil.pin(pixel)
    return QIcon(pixmap)
