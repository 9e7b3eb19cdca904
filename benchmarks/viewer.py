"""How soon the real window follows a parameter, and whether it keeps what it has shown."""

import statistics
import tempfile
import time

import psutil
from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks.report import NO_PEER, Line
from sim3d.catalog.recipes import Recipe
from sim3d.solids.meshes import Sketch
from sim3d.viewer.window import Window
from tests.screens import start_virtual_screen

CHANGED = {
    "swinging-pin": "phi",
    "swinging-fork": "alpha",
    "wool-harrow": "l2",
    "scotch-yoke": "beta",
    "four-bar": "crank",
    "jansen": "m",
}
STEPS = {"jansen": -0.1}
FUSED = "solids are fused"
AIMS_MS = {"stand-ins follow": 30, "curves follow": 50, "solids follow": 100, FUSED: 800}
TRIALS, PAPERS = 11, 4


def settle(session):
    """Run Qt's own loop, as the application does, until the workers are done."""
    loop, timer = QEventLoop(), QTimer(interval=20)
    timer.timeout.connect(lambda: session.busy or loop.quit())
    timer.start()
    loop.exec()


def latencies(window, name, parameter):
    """Median seconds until the graphs, and the 3D view at each stage, hold the new machine."""
    session, stamps = window.session, {what: [] for what in AIMS_MS}
    window.files.show(Recipe.read(name))
    settle(session)

    def stamp(what):
        stamps[what].append(time.perf_counter() - start)

    def built():
        layout = session.layout
        is_sketched = isinstance(layout.parts["ground"], Sketch)
        stamp("stand-ins follow" if layout.stand_in else "solids follow" if is_sketched else FUSED)

    links = session.solved.connect(lambda: stamp("curves follow")), session.built.connect(built)
    usual = session.motion.mechanism.parameters[parameter]
    for trial in range(1, TRIALS + 1):
        start = time.perf_counter()
        session.set_parameter(parameter, usual + trial * STEPS.get(name, 0.5))
        settle(session)
    for link in links:
        session.disconnect(link)
    return {what: statistics.median(times) for what, times in stamps.items()}


def memory_after(window, switches):
    for number in range(switches):
        window.files.show(Recipe(list(CHANGED)[number % PAPERS]))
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
            for what, seconds in latencies(window, name, parameter).items():
                work = f"Window, {name}: {what}"
                yield Line.within(work, 1000 * seconds, AIMS_MS[what], "ms", NO_PEER, 1)
        before, after = memory_after(window, 20), memory_after(window, 100)
        yield Line.within(
            "Window: memory after 100 more models", after, before, "MB", "itself", 1.1
        )
        window.close()
        application.processEvents()
