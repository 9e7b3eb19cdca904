"""How soon the real window follows a change, and whether it keeps what it has shown."""

import math
import statistics
import tempfile
import time

import psutil
from PySide6.QtCore import QEventLoop, QObject, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks.report import NO_PEER, Line
from sim3d.catalog.recipes import Recipe
from sim3d.viewer.window import Window
from tests.screens import start_virtual_screen
from tests.viewer.drawing_hand import Mouse

CHANGED = {
    "swinging-pin": "phi",
    "swinging-fork": "alpha",
    "wool-harrow": "l2",
    "scotch-yoke": "beta",
    "four-bar": "crank",
    "jansen": "m",
}
STEPS = {"jansen": -0.05}
TRIALS, PAPERS = 11, 4


def settle(session):
    """Run Qt's own loop, as the application does, until the workers are done."""
    loop, timer = QEventLoop(), QTimer(interval=20)
    timer.timeout.connect(lambda: session.busy or loop.quit())
    timer.start()
    loop.exec()


def changed(window, parameter, value, gesture):
    """Seconds until the graphs and the 3D view hold the new machine, and until it is painted."""
    session, seconds = window.session, {}

    def stamp(what):
        seconds.setdefault(what, time.perf_counter() - start)

    links = (
        session.solved.connect(lambda: stamp("curves")),
        session.built.connect(lambda: stamp("stand-ins" if session.layout.stand_in else "solids")),
        window.stage.frameSwapped.connect(lambda: seconds.keys() - {"curves"} and stamp("picture")),
    )
    start = time.perf_counter()
    session.set_parameter(parameter, value, gesture)
    settle(session)
    for link in links:
        QObject.disconnect(link)
    return seconds


def latencies(window, name, parameter):
    """Values are typed and dragged to in turn. Each is new, so that nothing is remembered."""
    window.files.show(Recipe.read(name))
    settle(window.session)
    usual, step = window.session.motion.mechanism.parameters[parameter], STEPS.get(name, 0.25)
    trials = [
        changed(window, parameter, usual + (trial + 1) * step, object() if trial % 2 else None)
        for trial in range(2 * TRIALS)
    ]
    typed, dragged = trials[::2], trials[1::2]
    for work, some, what, aim in (
        ("curves follow", typed, "curves", 50),
        ("solids follow", typed, "solids", 100),
        ("solids are painted", typed, "picture", math.inf),
        ("stand-ins follow a slider", dragged, "stand-ins", 30),
        ("stand-ins are painted", dragged, "picture", math.inf),
    ):
        median = statistics.median(1000 * seconds[what] for seconds in some)
        yield Line.within(f"Window, {name}: {work}", median, aim, "ms", NO_PEER, 1)


def dragged_traces(window):
    """From each move of the mouse until a running Jansen leg's new traces are painted."""
    window.files.show(Recipe.read("jansen"))
    window.edit()
    settle(window.session)
    mouse, milliseconds = Mouse(window), []
    board, start = mouse.board, mouse.board.drawing.places["E"]
    window.session.play()
    mouse.press(start)
    for trial in range(TRIALS):
        old, began = board.poses, time.perf_counter()
        mouse.point_at(start + (-4 if trial % 2 else -2j) - trial / 5)
        while board.is_judging:
            time.sleep(0.001)
            QApplication.processEvents()
        QApplication.processEvents()
        milliseconds.append(1000 * (time.perf_counter() - began))
        assert board.poses not in (old, None)
    mouse.release(start)
    window.session.seek(0)
    window.edit(False)
    work = "Window, jansen: traces follow a dragged point"
    return Line.within(work, statistics.median(milliseconds), 30, "ms", NO_PEER, 1)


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
            yield from latencies(window, name, parameter)
        yield dragged_traces(window)
        before, after = memory_after(window, 20), memory_after(window, 100)
        yield Line.within(
            "Window: memory after 100 more models", after, before, "MB", "itself", 1.1
        )
        window.close()
        application.processEvents()
