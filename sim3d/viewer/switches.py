"""The toolbar: named views and switches for the solid machine, or the editor's tools."""

from collections.abc import Iterable
from functools import partial
from typing import get_args

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from sim3d.rendering.options import View
from sim3d.viewer import choices
from sim3d.viewer.session import Session
from sim3d.viewer.stage import Stage

_LISTS = {
    "trace": ("Traces", "T", "The paths of points"),
    "velocity": ("Velocity", "V", "Velocity arrows"),
    "acceleration": ("Acceleration", "A", "Acceleration arrows"),
    "axes": ("Axes", "X", "A body's own axes"),
}
_FLAGS = {
    "orthographic": ("Ortho", "O", "Draw without perspective"),
    "forces": ("Forces", "N", "Joint forces, the drive's torque and the shaking force"),
    "labels": ("Labels", "L", "The names of bodies and points"),
    "dimensions": ("Dimensions", "M", "Lengths and angles, as on a drawing"),
    "explode": ("Explode", "E", "Move the parts apart"),
}


class Switches(QToolBar):
    def __init__(self, session: Session, stage: Stage, tools: Iterable[QAction]) -> None:
        super().__init__(movable=False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.session = session
        self.switch: dict[str, QAction] = {}
        self.setIconSize(QSize(18, 18))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        mode = self._action("mode", "Draw", "W", "Go between the drawing and the solid machine")
        self.widgetForAction(mode).setObjectName("mode")
        self.addSeparator()
        self._tools = [*tools]
        self.addActions(self._tools)
        for tool in self._tools:
            self.widgetForAction(tool).setObjectName("tool")
        first = len(self.actions())
        for key, view in enumerate(get_args(View), start=1):
            action = self._action(view, view.capitalize(), str(key), "Look from there")
            action.triggered.connect(partial(stage.look_from, view))
        self._action("fit", "Fit", "F", "Frame the whole motion").triggered.connect(stage.fit)
        self._flag("orthographic")
        self.addSeparator()
        for option in _LISTS:
            self._list(option)
        self._flag("forces")
        self._flag("labels")
        self._flag("dimensions")
        self._flag("explode")
        cut = self._action("cut", "Cut", "C", "Cut the frame open from this side", checkable=True)
        cut.triggered.connect(lambda on: session.restyle(cut=stage.cut_in_view() if on else None))
        self._of_solids = [a for a in self.actions()[first:] if a is not self.switch["fit"]]
        space = QWidget()
        space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(space)
        dark = self._action("theme", "Dark", "D", "The dark theme", checkable=True)
        dark.triggered.connect(lambda on: session.restyle(theme="dark" if on else "light"))
        session.restyled.connect(self._refresh)
        session.solved.connect(self._refresh)

    def show_mode(self, *, editing: bool, drawing: bool) -> None:
        """A hidden action gives up its key, so the tools and the switches can share letters."""
        self.switch["mode"].setText("Solid" if drawing else "Done" if editing else "Draw")
        for action in self._tools:
            action.setVisible(drawing)
        for action in self._of_solids:
            action.setVisible(not drawing)

    def _action(
        self, name: str, text: str, key: str, about: str, *, checkable: bool = False
    ) -> QAction:
        action = self.switch[name] = self.addAction(text)
        action.setShortcut(key)
        action.setToolTip(f"{about} ({key})")
        action.setCheckable(checkable)
        return action

    def _flag(self, option: str) -> None:
        action = self._action(option, *_FLAGS[option], checkable=True)
        action.triggered.connect(lambda on: self.session.restyle(**{option: on}))

    def _list(self, option: str) -> None:
        """The button turns on the usual choice, and its arrow offers each name."""
        action = self._action(option, *_LISTS[option], checkable=True)
        action.triggered.connect(lambda on: self._switch_list(option, on))
        button = self.widgetForAction(action)
        assert isinstance(button, QToolButton)
        menu = QMenu(button)
        menu.aboutToShow.connect(partial(self._fill, menu, option))
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        button.setProperty("split", True)

    def _switch_list(self, option: str, on: bool) -> None:
        if motion := self.session.motion:
            self.session.choose(option, choices.usual(motion.mechanism, option) if on else ())

    def _fill(self, menu: QMenu, option: str) -> None:
        menu.clear()
        motion = self.session.motion
        for name in choices.candidates(motion.mechanism, option) if motion else ():
            action = menu.addAction(name.replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(name in self.session.chosen(option))
            action.toggled.connect(partial(self.session.toggle, option, name))

    def _refresh(self) -> None:
        options = self.session.options
        for option in _LISTS:
            self.switch[option].setChecked(bool(self.session.chosen(option)))
        for option in (*_FLAGS, "cut"):
            self.switch[option].setChecked(bool(getattr(options, option)))
        self.switch["theme"].setChecked(options.theme == "dark")
