"""How the widgets look."""

from collections.abc import Callable
from html import escape
from string import Template

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QMouseEvent, QPainter, QPalette, QPixmap, QWheelEvent
from PySide6.QtWidgets import QLabel, QSlider, QStyle, QToolButton

from sim3d.rendering.options import ThemeName
from sim3d.rendering.themes import THEMES

ACCENT, WARNING = "#2f6fd6", "#e07b00"
STATES = {"moves": "#1f9d55", "lacks": "#f09a1a", "stuck": "#e5383b"}
"""Of a drawing."""
_SHADES = {
    "light": {"hover": "#eef1f5", "chosen": "#dce8fb", "alarm": "#b3261e", "alarm_back": "#fdecea"},
    "dark": {"hover": "#262c36", "chosen": "#24406b", "alarm": "#ffb4ab", "alarm_back": "#45221f"},
}
_BEHIND_ICONS = "#dfe4ec"
"""In either theme, for the file dialog's own arrows are black."""
_SHEET = Template("""
QMenuBar, QStatusBar, QToolBar, QScrollArea, QListWidget, QTreeWidget, QGraphicsView { border: 0; }
QMenuBar, QToolBar, QStatusBar { background: $background; }
QMenuBar::item { padding: 5px 10px; }
QMenuBar::item:selected { background: $hover; }
QToolBar { border-top: 1px solid $grid; border-bottom: 1px solid $grid; }
QToolBar { padding: 4px 6px; spacing: 2px; }
QToolBar::separator { background: $grid; width: 1px; margin: 4px 8px; }
QStatusBar, #transport { border-top: 1px solid $grid; }
QStatusBar { color: $faint; }
QSplitter::handle { background: $grid; }
QToolButton, QPushButton { border: 0; border-radius: 5px; padding: 5px 9px; }
QToolBar QToolButton { padding: 5px 6px; }
QFileDialog QToolButton { padding: 0; background: $behind_icons; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QToolButton[split="true"] { padding-right: 17px; }
QToolButton::menu-button { border: 0; width: 15px; background: transparent; }
QToolButton::menu-indicator { image: none; }
QPushButton, QToolButton[popupMode="2"], QToolButton:hover { background: $hover; }
QToolButton:checked, QToolButton:pressed, QPushButton:hover { background: $chosen; }
QPushButton:default, #play { background: $accent; color: white; }
QPushButton { padding: 6px 14px; }
#play { padding: 6px 16px; }
QListWidget { outline: 0; }
QListWidget::item { padding: 3px 6px; border-radius: 4px; }
QListWidget::item:hover { background: $hover; }
QListWidget::item:selected { background: $chosen; color: $ink; }
QHeaderView::section { border: 0; background: $background; color: $faint; padding: 2px 6px; }
QHeaderView::section:first, #heading { color: $faint; font-size: 11px; font-weight: 700; }
QTreeWidget::indicator { width: 11px; height: 11px; margin-left: 14px; }
QTreeWidget::indicator { border: 1px solid $faint; border-radius: 3px; }
QTreeWidget::indicator:checked { background: $accent; border-color: $accent; }
QComboBox { border: 0; border-radius: 5px; background: $hover; padding: 5px 2px 5px 12px; }
QComboBox::drop-down { border: 0; width: 0; }
QLineEdit { border: 1px solid $grid; border-radius: 4px; padding: 2px 4px; }
QLineEdit:focus { border-color: $accent; }
QSlider { min-height: 20px; }
QSlider::groove { height: 4px; border-radius: 2px; background: $grid; }
QSlider::sub-page { border-radius: 2px; background: $accent; }
QSlider::handle { width: 14px; margin: -5px 0; border-radius: 7px; background: $accent; }
QScrollBar:vertical { width: 8px; background: transparent; }
QScrollBar::handle { background: $grid; border-radius: 4px; min-height: 24px; }
QScrollBar::add-line, QScrollBar::sub-line, QScrollBar::add-page, QScrollBar::sub-page {
    height: 0; background: transparent;
}
#verdict { border-bottom: 1px solid $grid; }
#hint { background: $chosen; padding: 7px; }
#hint[refused="true"] { color: $alarm; background: $alarm_back; }
#tags { background: $background; border: 1px solid $faint; border-radius: 7px; }
#tags QToolButton { padding: 3px 6px; }
#tags #value { background: $hover; }
#tags #value:hover { background: $chosen; }
#tags #slider, #tags #delete { color: $faint; }
#tool { padding: 3px 0 3px 2px; }
#mode { background: $accent; color: white; font-weight: 600; padding: 5px 9px; }
#title { font-size: 16px; font-weight: 700; }
#name { font-weight: 600; }
#faint { color: $faint; }
#notes { border: 1px solid $faint; border-radius: 5px; padding: 6px; }
#caution { background: rgba(224, 123, 0, 40); border-radius: 5px; padding: 7px; }
#problem { color: $alarm; background: $alarm_back; border-radius: 5px; padding: 7px; }
""")
_GLYPHS = {
    "play": [[(4, 2), (14, 8), (4, 14)]],
    "pause": [[(x, 2), (x + 3.5, 2), (x + 3.5, 14), (x, 14)] for x in (3, 9.5)],
    "forward": [[(3, 3), (10, 8), (3, 13)], [(11, 3), (13, 3), (13, 13), (11, 13)]],
    "back": [[(13, 3), (6, 8), (13, 13)], [(5, 3), (3, 3), (3, 13), (5, 13)]],
}


def style_sheet(theme: ThemeName) -> str:
    return _SHEET.substitute(
        vars(THEMES[theme]), accent=ACCENT, behind_icons=_BEHIND_ICONS, **_SHADES[theme]
    )


def palette(theme: ThemeName) -> QPalette:
    colours, role = THEMES[theme], QPalette.ColorRole
    result = QPalette(QColor(_SHADES[theme]["hover"]), QColor(colours.background))
    result.setColor(role.Base, colours.background)
    result.setColor(role.Highlight, ACCENT)
    result.setColor(role.HighlightedText, "#ffffff")
    for text in (role.Text, role.WindowText, role.ButtonText):
        result.setColor(text, colours.ink)
        result.setColor(QPalette.ColorGroup.Disabled, text, colours.faint)
    return result


def plain_label(text: str, style: str = "") -> QLabel:
    """Names from a user's file are shown as they are, never as markup."""
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText)
    label.setObjectName(style)
    return label


def button(text: str, about: str, do: Callable[[], object]) -> QToolButton:
    made = QToolButton()
    made.setText(text)
    made.setToolTip(about)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.clicked.connect(lambda: do())
    return made


def heading(text: str) -> QLabel:
    return plain_label(text.upper(), "heading")


def tip(text: str) -> str:
    """A tooltip is always read as markup."""
    return text and "<qt>" + escape(text).replace("\n", "<br>")


def pretty(text: str, *, html: bool = False) -> str:
    return (escape(text) if html else text).replace("^2", "\u00b2").replace("^3", "\u00b3")


def _icon(colour: str, polygons: list[list[tuple[float, float]]] | None) -> QIcon:
    pixmap = QPixmap(64, 64)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(4, 4)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        if polygons is None:
            painter.drawRoundedRect(QRectF(2, 2, 12, 12), 3, 3)
        for corners in polygons or ():
            painter.drawPolygon([QPointF(x, y) for x, y in corners])
    return QIcon(pixmap)


def glyph(name: str, colour: str) -> QIcon:
    return _icon(colour, _GLYPHS[name])  # type: ignore[arg-type]


def swatch(colour: str) -> QIcon:
    return _icon(colour, None)


class JumpSlider(QSlider):
    """Goes straight to where it is clicked, and leaves the keys and the wheel to the window."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def mousePressEvent(self, ev: QMouseEvent) -> None:
        self.setSliderDown(True)
        self.mouseMoveEvent(ev)

    def mouseMoveEvent(self, ev: QMouseEvent) -> None:
        if self.isSliderDown():
            place, span = round(ev.position().x()) - 7, self.width() - 14
            self.setValue(
                QStyle.sliderValueFromPosition(self.minimum(), self.maximum(), place, span)
            )

    def mouseReleaseEvent(self, ev: QMouseEvent) -> None:
        self.setSliderDown(False)

    def wheelEvent(self, e: QWheelEvent) -> None:
        e.ignore()
