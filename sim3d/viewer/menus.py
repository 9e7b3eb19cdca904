"""The menu bar, which also holds the keys."""

from collections.abc import Callable
from functools import cache, partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QMainWindow, QMenu, QMessageBox

from sim3d.viewer.export_kinds import GROUPS
from sim3d.viewer.exporter import Exporter
from sim3d.viewer.files import Files
from sim3d.viewer.session import Session
from sim3d.viewer.transport import STEP, STRIDE

_KEY = QKeySequence.StandardKey
_HELP = """<table cellspacing="6">
<tr><td><b>Drag a moving part</b></td><td>turn the mechanism by hand</td></tr>
<tr><td><b>Drag elsewhere</b>, or with Ctrl</td><td>orbit</td></tr>
<tr><td><b>Right or middle drag</b>, or with Shift</td><td>pan</td></tr>
<tr><td><b>Wheel</b></td><td>zoom</td></tr>
<tr><td><b>Double-click</b>, or F</td><td>fit</td></tr>
<tr><td><b>Space</b></td><td>play or pause</td></tr>
<tr><td><b>Left, Right</b></td><td>step; further with Shift</td></tr>
<tr><td><b>1 to 5</b></td><td>the named views</td></tr>
</table>"""


def _add(
    menu: QMenu, text: str, key: str | QKeySequence.StandardKey, do: Callable[[], object]
) -> None:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(key))
    action.triggered.connect(lambda: do())


def _fill_recent(menu: QMenu, files: Files) -> None:
    menu.clear()
    for path in files.recent:
        _add(menu, path.replace("&", "&&"), "", partial(files.open, path))
    if menu.isEmpty():
        menu.addAction("No files yet").setEnabled(False)


def _fill_exports(menu: QMenu, exporter: Exporter) -> None:
    for group in GROUPS:
        for kind in group:
            _add(menu, f"{kind.label}...", "", partial(exporter.export, kind))
        menu.addSeparator()
    clear = menu.addAction("Clear &background")
    clear.setCheckable(True)
    clear.toggled.connect(partial(setattr, exporter, "is_transparent"))
    _add(menu, "C&learance at the joints...", "", exporter.ask_clearance)
    menu.addSeparator()
    _add(menu, "&Copy as command", "Ctrl+Shift+C", exporter.copy_command)


def _finder(files: Files) -> QDialog:
    # Imported here, so that the window does not wait for the search's libraries.
    from sim3d.viewer.synthesis.finder import Finder

    return Finder(files)


def add_menus(window: QMainWindow, session: Session, files: Files) -> None:
    bar = window.menuBar()
    file = bar.addMenu("&File")
    _add(file, "&New", _KEY.New, files.new)
    _add(file, "&Open...", _KEY.Open, files.choose)
    finder = cache(partial(_finder, files))
    _add(file, "&Find a linkage for a path...", "Ctrl+L", lambda: finder().open())
    recent = file.addMenu("Open &recent")
    recent.aboutToShow.connect(partial(_fill_recent, recent, files))
    imports = file.addMenu("&Import")
    _add(imports, "A &file of pylinkage or Pyslvs...", "", files.choose)
    _add(imports, "An &expression of Pyslvs...", "", files.import_expression)
    _add(imports, "This model as a &general linkage", "", files.generalise)
    _add(file, "&Save", _KEY.Save, files.save)
    _add(file, "Save &as...", "Ctrl+Shift+S", partial(files.save, elsewhere=True))
    _add(file, "Re&vert", "", files.revert)
    file.addSeparator()
    _add(file, "&Quit", "Ctrl+Q", window.close)

    edit = bar.addMenu("&Edit")
    _add(edit, "&Undo", _KEY.Undo, session.undo)
    _add(edit, "&Redo", _KEY.Redo, partial(session.undo, -1))
    _add(edit, "Reset the &parameters", "", session.reset)

    motion = bar.addMenu("&Motion")
    _add(motion, "&Play or pause", "Space", lambda: session.play(not session.playback.playing))
    _add(motion, "Step &forward", "Right", partial(session.step, STEP))
    _add(motion, "Step &back", "Left", partial(session.step, -STEP))
    _add(motion, "Stride forward", "Shift+Right", partial(session.step, STRIDE))
    _add(motion, "Stride back", "Shift+Left", partial(session.step, -STRIDE))
    _add(motion, "Go to the &start", "Home", partial(session.seek, 0))
    _add(motion, "Faster", "Up", partial(session.shift_speed, 1))
    _add(motion, "Slower", "Down", partial(session.shift_speed, -1))

    _fill_exports(bar.addMenu("E&xport"), files.exporter)

    about = partial(QMessageBox.about, window, "Mouse and keys", _HELP)
    _add(bar.addMenu("&Help"), "&Mouse and keys", _KEY.HelpContents, about)
