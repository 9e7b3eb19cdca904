import pytest
from PySide6.QtCore import QEvent, QSettings
from PySide6.QtWidgets import QFileDialog, QMessageBox

from sim3d.catalog.recipes import Recipe
from tests.screens import start_virtual_screen


@pytest.fixture(scope="session")
def qapp_args():
    start_virtual_screen()
    return ["sim3d"]


class User:
    """Answers the window's dialogs, and waits as a person would."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window
        self.file, self.answer, self.asked = "", QMessageBox.StandardButton.Discard, 0

    def waits(self, condition=lambda: True):
        self.qtbot.waitUntil(
            lambda: not self.window.session.busy and bool(condition()), timeout=60_000
        )

    def opens(self, model):
        self.window.files.open(str(model))
        self.waits()
        self.window.session.seek(0)

    def types(self, parameter, text, then="\r"):
        field = self.window.parameters.rows[parameter].field
        field.selectAll()
        self.qtbot.keyClicks(field, f"{text}{then}")
        self.waits()

    def exports(self, title):
        self.window.files.export(title)
        self.waits(lambda: not self.window.files.exports)

    def decides(self, box):
        self.asked, self.question = self.asked + 1, box.text()
        return self.answer


@pytest.fixture
def user(qapp, qtbot, tmp_path, monkeypatch):
    from sim3d.viewer.window import Window

    monkeypatch.chdir(tmp_path)
    window = Window(
        Recipe("swinging-pin"), QSettings(str(tmp_path / ".settings"), QSettings.Format.IniFormat)
    )
    person = User(qtbot, window)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (person.file, ""))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: person.file)
    monkeypatch.setattr(QMessageBox, "exec", lambda box: person.decides(box))
    window.resize(1280, 720)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    window.session.seek(0)
    person.waits()
    yield person
    person.answer = QMessageBox.StandardButton.Discard
    window.close()
    window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def window(user):
    return user.window
