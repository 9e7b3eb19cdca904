from threading import Event

from sim3d import progress
from sim3d.solids import assembly


def test_the_status_line_says_what_slow_work_is_doing(user, window, qtbot, monkeypatch):
    def slowly(*arguments):
        seen.wait(60)
        return cached(*arguments)

    cached, seen = assembly.cached, Event()
    monkeypatch.setattr(assembly, "cached", slowly)
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", 0)
    window.files.open("four-bar")
    qtbot.waitUntil(lambda: window.progress.text() == "Laying out the parts...", timeout=60_000)
    assert window.progress.isVisible()
    seen.set()
    user.waits(lambda: not window.progress.text())
