"""Starts the window, or says why it cannot start."""

import os
import re
import signal
import subprocess
import sys
from contextlib import suppress

from sim3d.catalog.recipes import Recipe
from sim3d.errors import OutputError, Sim3dError
from sim3d.model.mechanism import Mechanism, require_mechanism
from sim3d.viewer.editor.verdict import is_half_made

# Qt aborts the whole process when it cannot reach a screen, so another process tries first.
_TRIAL = """
import sys
from PySide6.QtGui import QGuiApplication, QOpenGLContext
application = QGuiApplication([])
sys.exit(0 if QOpenGLContext().create() else "no OpenGL")
"""
_INSTEAD = "Without a screen, `sim3d render` makes pictures and videos."
_LIBRARIES = (
    "Debian, Ubuntu: sudo apt-get install libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 "
    "libxcb-shape0 libxkbcommon-x11-0 libegl1 libgl1 libglx-mesa0 libdbus-1-3 libfontconfig1. "
    "Fedora: sudo dnf install xcb-util-cursor xcb-util-wm xcb-util-keysyms libxkbcommon-x11 "
    "mesa-libGL mesa-libEGL."
)


def require_screen() -> None:
    if sys.platform != "linux":
        return
    display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if not display:
        raise OutputError(
            f"There is no display to open a window on. Use a desktop, or `ssh -X`. {_INSTEAD}"
        )
    trial = subprocess.run(
        [sys.executable, "-P", "-c", _TRIAL], capture_output=True, text=True, errors="replace"
    )
    if trial.returncode == 0:
        return
    if "could not connect to display" in trial.stderr or "wl_display" in trial.stderr:
        raise OutputError(f"The display {display} does not answer. Check DISPLAY. {_INSTEAD}")
    missing = re.search(r"lib[\w+-]+\.so[.\d]*(?=: cannot open)|no OpenGL", trial.stderr)
    cause = f" ({missing[0]})" if missing else ""
    raise OutputError(f"The window needs system libraries that are missing{cause}. {_LIBRARIES}")


def _require_opengl() -> None:
    """Remote desktops and virtual machines often have an old one, which cannot run the shaders."""
    from PySide6.QtGui import QOpenGLContext

    from sim3d.rendering.opengl.offscreen import OLDEST_OPENGL, no_opengl
    from sim3d.viewer.screen import opengl_format

    context = QOpenGLContext()
    context.setFormat(opengl_format())
    if not context.create():
        raise no_opengl(None)
    found = context.format().majorVersion(), context.format().minorVersion()
    if found < OLDEST_OPENGL:
        raise no_opengl(found)


def open_window(recipe: Recipe) -> None:
    """Show the window, and return when it is closed."""
    require_screen()
    os.environ.setdefault("PYQTGRAPH_QT_LIB", "PySide6")
    from PySide6.QtCore import QEvent, QSettings
    from PySide6.QtWidgets import QApplication

    from sim3d.viewer.recovery import Recovery, unsaved_folder
    from sim3d.viewer.window import Window

    application = QApplication.instance() or QApplication(["sim3d"])
    _require_opengl()
    QApplication.setStyle("Fusion")
    window = Window(recipe, QSettings("sim3d", "viewer"))
    room = window.screen().availableGeometry()
    window.resize(min(1500, room.width()), min(900, room.height()))
    window.show()
    interrupted = 1
    if recovery := Recovery(window.files, folder) if (folder := unsaved_folder()) else None:
        recovery.offer()
    # An exception cannot cross Qt's event loop, so Ctrl-C ends the loop instead.
    stops = (signal.SIGINT, signal.SIGTERM)
    before = [signal.signal(stop, lambda *_: application.exit(1)) for stop in stops]
    try:
        interrupted = application.exec()
    finally:
        for stop, handler in zip(stops, before, strict=True):
            signal.signal(stop, handler)
        if recovery:
            recovery.close(keep=bool(interrupted))
        window.shut_down()
        window.deleteLater()
        application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    if interrupted:
        raise KeyboardInterrupt


def half_made(model: str) -> Recipe | None:
    """The file, if it is a drawing that is not a machine yet."""
    with suppress(Sim3dError):
        if (recipe := Recipe.read(model)).file and is_half_made(recipe.description()):
            return recipe
    return None


def view(mechanism: Mechanism) -> None:
    """Open a mechanism in the desktop window, and return when that is closed."""
    require_mechanism(mechanism)
    open_window(Recipe.of(mechanism))
