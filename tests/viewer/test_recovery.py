"""Unsaved work outlives its process."""

import os
import subprocess
import sys

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from sim3d.viewer.recovery import Recovery

BUTTON = QMessageBox.StandardButton
DRAWING = """
from sim3d.catalog.recipes import Recipe
from sim3d.viewer import launch, window

class Drawing(window.Window):
    def showEvent(self, event):
        self.session.edit(self.session.text + "# half a thought")

launch.require_screen = lambda: None
window.Window = Drawing
launch.open_window(Recipe.read("half.toml"))
"""


def test_work_is_offered_once_its_process_is_killed_and_to_one_window(window, user, tmp_path):
    folder, text = tmp_path / "unsaved", "format = 1\n[points]\nA = [0, 0]\n"
    (tmp_path / "half.toml").write_text(text)
    first, second = Recovery(window.files, folder), Recovery(window.files, folder)
    home = {"SIM3D_UNSAVED": str(folder), "XDG_CONFIG_HOME": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", DRAWING], env=os.environ | home) as other:
        try:
            user.waits(lambda: any(folder.glob("sim3d-*.json")))
            first.offer()
            assert first.box is None
        finally:
            other.kill()
    [record] = folder.glob("sim3d-*.json")
    (damaged := folder / "sim3d-damaged.json").write_text(record.read_text()[:40])

    def answer(recovery, button):
        user.qtbot.mouseClick(recovery.box.button(button), Qt.MouseButton.LeftButton)

    first.offer()
    second.offer()
    assert ("half.toml" in first.box.text(), second.box) == (True, None)
    answer(first, BUTTON.Cancel)
    first.close(keep=False)
    second.offer()
    answer(second, BUTTON.Open)
    user.waits()
    assert (window.session.text, window.isWindowModified()) == (f"{text}# half a thought", True)
    assert not record.exists()
    assert len(list(folder.glob("*.json"))) == 2  # for it may crash again
    assert window.files.save()
    assert (tmp_path / "half.toml").read_text().endswith("thought")
    user.waits(lambda: list(folder.glob("*.json")) == [damaged])
    second.close(keep=False)
    assert list(folder.iterdir()) == [damaged]
