"""How each thing in a drawing looks. Places here are pixels."""

import cmath
import math
from collections.abc import Iterable, Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from sim3d.model.arrays import TURN
from sim3d.viewer.editor.figure import ROUND

BAR = 13.0
_PIN, _COILS = 4.5, 7
_TOOTH = ((-0.34, -1.1), (-0.13, 0.9), (0.13, 0.9), (0.34, -1.1))
"""Along the pitch line in pitches, and above it in modules."""


def at(pixel: complex) -> QPointF:
    return QPointF(pixel.real, pixel.imag)


def polygon(pixels: Iterable[complex]) -> QPolygonF:
    return QPolygonF([QPointF(pixel.real, pixel.imag) for pixel in pixels])


def tinted(colour: QColor | str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def pen(colour: QColor | str, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def _toothed(centre: complex, arm: complex, teeth: int) -> list[complex]:
    """A tooth points along the arm."""
    return [
        centre + arm * cmath.rect(1 + 2 * height / teeth, TURN * (number + share) / teeth)
        for number in range(teeth)
        for share, height in _TOOTH
    ]


def _rack(a: complex, b: complex, teeth: int) -> list[complex]:
    """Its gaps take the teeth of a pinion that stands over its middle."""
    pitch, half = (b - a) / teeth, teeth // 2
    edge = [
        (a + b) / 2 + pitch * complex(number + share, 2 * height / TURN)
        for number in range(-half, half + 1)
        for share, height in _TOOTH
    ]
    return [edge[0] + 1.2j * pitch, *edge, edge[-1] + 1.2j * pitch]


def _slotted(centre: complex, arm: complex, slots: int) -> list[complex]:
    """A Geneva wheel, with a slot along the arm."""
    half = TURN / slots / 2
    root, width = (1 - math.sin(half)) / math.cos(half), 0.06 * math.tan(half)
    slot = [complex(x, side * width) for x, side in ((1, -1), (root, -1), (root, 1), (1, 1))]
    lock = cmath.rect(1 / math.cos(half), half)
    start = 1 + 3j * width - lock
    sweep = 2 * cmath.phase(-lock / start)
    arc = [lock + start * cmath.rect(1, sweep * step / 8) for step in range(9)]
    turns = (cmath.rect(1, 2 * half * number) for number in range(slots))
    return [centre + arm * turn * corner for turn in turns for corner in slot + arc]


class Stencil:
    """Draws symbols in `ink` on `paper`."""

    def __init__(self, painter: QPainter, ink: str, paper: str, boldness: float = 1) -> None:
        self._boldness = boldness
        self.painter, self.ink, self.paper = painter, QColor(ink), QColor(paper)

    def _pen(self, colour: QColor | str, width: float) -> None:
        self.painter.setPen(pen(colour, width * self._boldness if width < 3 else width))

    def line(self, pixels: Iterable[complex], colour: QColor | str, width: float) -> None:
        self._pen(colour, width)
        self.painter.drawPolyline(polygon(pixels))

    def dashes(self, pixels: Iterable[complex], colour: QColor | str) -> None:
        self.painter.setPen(pen(colour, 1, Qt.PenStyle.DashLine))
        self.painter.drawPolyline(polygon(pixels))

    def area(
        self, pixels: Iterable[complex], edge: QColor, fill: QColor, width: float = 1.5
    ) -> None:
        self._pen(edge, width)
        self.painter.setBrush(fill)
        self.painter.drawPolygon(polygon(pixels))

    def disc(
        self, centre: complex, radius: float, edge: QColor, fill: QColor, width: float = 1.5
    ) -> None:
        self._pen(edge, width)
        self.painter.setBrush(fill)
        self.painter.drawEllipse(at(centre), radius, radius)

    def halo(self, kind: str, pixels: Sequence[complex], colour: QColor) -> None:
        """A glow behind a symbol."""
        if kind in ROUND:
            self.disc(pixels[0], abs(pixels[1] - pixels[0]), colour, tinted(colour, 0), BAR + 5)
        elif kind != "block":
            self.line([*pixels, pixels[0]] if kind == "plate" else pixels, colour, BAR + 11)

    def symbol(self, kind: str, pixels: Sequence[complex], colour: QColor, teeth: int = 0) -> None:
        a, b = pixels[:2]
        way, dark = (b - a) / (abs(b - a) or 1), colour.darker(135)
        if kind in ("bar", "plate"):
            if kind == "plate":
                self.area(pixels, tinted(colour, 0), tinted(colour, 0.28))
            around = [*pixels, a] if kind == "plate" else pixels
            self.line(around, dark, BAR)
            self.line(around, colour, BAR - 2.5)
        elif kind == "block":
            self.area(
                (a + way * x for x in (-19 - 12j, 19 - 12j, 19 + 12j, -19 + 12j)), dark, colour
            )
        elif kind == "rail":
            self.line(pixels, colour, 5)
            for end in pixels:
                self.line([end - 7j * way, end + 7j * way], colour, 3)
        elif kind == "slot":
            self.line(pixels, colour, BAR + 7)
            self.line(pixels, self.paper, BAR + 1)
        elif kind == "gear":
            self.area(_toothed(a, b - a, teeth), colour, tinted(colour, 0.22))
        elif kind == "ring":
            self.area(_toothed(a, b - a, teeth), colour, tinted(colour, 0))
            self.disc(a, abs(b - a) * (1 + 5 / teeth), colour, tinted(colour, 0))
        elif kind == "star":
            self.area(_slotted(a, b - a, teeth), colour, tinted(colour, 0.22))
        elif kind == "rack":
            self.area(_rack(a, b, teeth), colour, tinted(colour, 0.22))
        elif kind == "wheel":
            self.disc(a, abs(b - a), colour, tinted(colour, 0.22))
            self.line([a + 0.7 * (b - a), b], colour, 2)
        elif kind == "outline":
            self.area(pixels, colour, tinted(colour, 0.22), 2 if len(pixels) > 2 else 6)
        elif kind == "cylinder":
            self.line(pixels, tinted(self.ink, 0.6), 5)
            barrel = [a, *(a + 12 * way + 7j * way * side for side in (1, -1))]
            mouth = [a + 0.58 * (b - a) + 7j * way * side for side in (1, -1)]
            self.area([a, barrel[1], *mouth, barrel[2]], dark, colour)
        elif kind == "spring":
            shares = (0.15 + 0.7 * (n + 0.5) / (2 * _COILS) for n in range(2 * _COILS))
            coils = (a + share * (b - a) + 7j * way * (-1) ** n for n, share in enumerate(shares))
            self.line([a, a + 0.15 * (b - a), *coils, a + 0.85 * (b - a), b], self.ink, 1.6)
        else:
            self.line(pixels, self.ink, 2.5)

    def ground(self, pixel: complex) -> None:
        self.area([pixel, pixel - 12 + 20j, pixel + 12 + 20j], self.ink, self.paper)
        self.line([pixel - 17 + 20j, pixel + 17 + 20j], self.ink, 1.5)
        for x in range(-12, 18, 7):
            self.line([pixel + x + 20j, pixel + x - 5 + 26j], self.ink, 1)

    def pin(self, pixel: complex, *, is_hinge: bool = True) -> None:
        if is_hinge:
            self.disc(pixel, _PIN, self.ink, self.paper, 1.8)
        else:
            self.disc(pixel, _PIN - 0.5, self.paper, self.ink, 1.2)

    def arrowhead(self, tip: complex, way: complex, colour: QColor) -> None:
        self.area([tip, tip + way * (-8 + 4j), tip + way * (-8 - 4j)], colour, colour, 1)

    def turning(self, pixel: complex, sense: float, colour: QColor) -> None:
        """An arrow round a driven hinge, anticlockwise for a positive sense."""
        arc = [pixel + cmath.rect(24, -TURN / 4 - sense * step / 7) for step in range(-11, 12)]
        self.line(arc[:-1], colour, 2.5)
        self.arrowhead(arc[-1], (arc[-1] - arc[-3]) / abs(arc[-1] - arc[-3]), colour)

    def sliding(self, pixel: complex, way: complex, colour: QColor) -> None:
        ends = [pixel + way * (x - 22j) for x in (-18, 18)]
        self.line([ends[0] + 4 * way, ends[1] - 4 * way], colour, 2.5)
        self.arrowhead(ends[0], -way, colour)
        self.arrowhead(ends[1], way, colour)

    def label(self, pixel: complex, text: str, colour: QColor, back: QColor | None = None) -> None:
        """Centred on the pixel."""
        metrics = self.painter.fontMetrics()
        box = QRectF(0, 0, metrics.horizontalAdvance(text) + 12, metrics.height() + 4)
        box.moveCenter(at(pixel))
        if back:
            self.painter.setPen(Qt.PenStyle.NoPen)
            self.painter.setBrush(back)
            self.painter.drawRoundedRect(box, 5, 5)
        self.painter.setPen(colour)
        self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
