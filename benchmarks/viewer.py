"""How soon the real window follows a parameter, and whether it keeps what it has shown."""

import statistics
import tempfile
import time

import psutil
from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks.report import NO_PEER, Line
from sim3d.catalog.recipes import Recipe
from sim3d.viewer.window import Window
from tests.screens import start_virtual_screen

CHANGED = {
    "swinging-pin": "phi",
    "swinging-fork": "alpha",
    "wool-harrow": "l2",
    "scotch-yoke": "beta",
}
TRIALS = 11


def settle(session):
    """Run Qt's own loop, as the application does, until the workers are done."""
    loop, timer = QEventLoop(), QTimer(interval=20)
    timer.timeout.connect(lambda: session.busy or loop.quit())
    timer.start()
    loop.exec()


def latencies(window, name, parameter):
    """Median seconds until the graphs, and then the 3D view, hold the new machine."""
    session, stamps = window.session, {"solved": [], "built": []}
    window.files.show(Recipe(name))
    settle(session)
    links = [
        getattr(session, signal).connect(
            lambda times=times: times.append(time.perf_counter() - start)
        )
        for signal, times in stamps.items()
    ]
    usual = session.motion.mechanism.parameters[parameter]
    for trial in range(1, TRIALS + 1):
        start = time.perf_counter()
        session.set_parameter(parameter, usual + trial / 2)
        settle(session)
    for link in links:
        session.disconnect(link)
    return [statistics.median(times) for times in stamps.values()]


def memory_after(window, switches):
    for number in range(switches):
        window.files.show(Recipe(list(CHANGED)[number % len(CHANGED)]))
        settle(window.session)
    return psutil.Process().memory_info().rss / 1e6


def measure():
    start_virtual_screen()
    application = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        window = Window(
            Recipe("swinging-pin"), QSettings(f"{folder}/a", QSettings.Format.IniFormat)
        )
        window.resize(1280, 720)
        window.show()
        window.session.seek(0)
        for name, parameter in CHANGED.items():
            curves, solids = latencies(window, name, parameter)
            yield Line.within(f"Window, {name}: curves follow", 1000 * curves, 50, "ms", NO_PEER, 1)
            yield Line.within(
                f"Window, {name}: solids follow", 1000 * solids, 300, "ms", NO_PEER, 1
            )
        before, after = memory_after(window, 20), memory_after(window, 100)
        yield Line.within(
            "Window: memory after 100 more models", after, before, "MB", "itself", 1.1
        )
        window.close()
        application.processEvents()
