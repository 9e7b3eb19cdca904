"""The window loses nothing unasked, and says when it has not done as asked."""

from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

import sim3d
from sim3d.catalog.loading import model_path

BUTTON = QMessageBox.StandardButton
FOUR_BAR = model_path("four-bar").read_text()


@pytest.fixture
def mine(user):
    path = Path("mine.toml")
    path.write_text(FOUR_BAR)
    user.opens(path)
    return path


def crank_in(table):
    """The crank's length, from the circle that its pin draws."""
    header = Path(table).read_text().partition("\n")[0].split(",")
    column = next(k for k, name in enumerate(header) if name.startswith("A.x "))
    return np.ptp(np.loadtxt(table, delimiter=",", skiprows=1)[:, column]) / 2


def test_a_name_gets_its_suffix_and_no_file_is_replaced_unasked(window, user):
    files, user.answer = window.files, BUTTON.Cancel
    Path("old").mkdir()
    kinds = {
        "old.toml": None,
        "old.csv": "Table",
        "old.png": "Still",
        "old.mp4": "Video",
        "old/tenon.stl": "Parts as STL",
    }
    user.file = "old"
    for asked, (name, kind) in enumerate(kinds.items(), start=1):
        Path(name).write_text("precious")
        files.export(kind) if kind else files.save(elsewhere=True)
        assert (user.asked, files.exports, Path(name).read_text()) == (asked, [], "precious")
    user.answer = BUTTON.Yes
    assert files.save(elsewhere=True)
    assert sim3d.load("old.toml").paper == "swinging-pin"
    for user.file, name in (("leg v1.5", "leg v1.5.toml"), ("LEG.TOML", "LEG.TOML")):
        assert files.save(elsewhere=True)
        assert window.session.document.file == Path(name).absolute()


def test_a_value_that_is_typed_but_not_entered_counts(window, user, qtbot, mine):
    user.types("crank", 33, then="")
    qtbot.keyClick(window, Qt.Key.Key_S, Qt.KeyboardModifier.ControlModifier)
    assert sim3d.load(mine).parameters["crank"] == 33
    user.types("crank", 25, then="")
    user.file = "table"
    user.exports("Table")
    assert crank_in("table.csv") == pytest.approx(25)
    window.files.save()
    user.types("crank", 26, then="")
    user.answer = BUTTON.Cancel
    assert not window.close()


def test_a_save_that_fails_says_not_saved_and_keeps_the_file(window, user, mine):
    def fails(cause, **how):
        before = mine.read_bytes()
        assert not window.files.save(**how)
        user.waits()
        assert window.banner.text().startswith("Not saved. ")
        assert cause in window.banner.text()
        assert window.statusBar().currentMessage() == "Not saved."
        assert mine.read_bytes() == before

    user.types("crank", "3?", then="")
    fails("crank")
    fails("crank")
    user.types("crank", 31)
    user.file = "mine.toml/inside.toml"
    fails("is a file, not a folder", elsewhere=True)
    mine.write_bytes(b"\x01\x02 an editor's mishap")
    fails("binary")
    fails("binary")


def test_the_last_good_machine_is_exported_only_on_request(window, user, mine):
    files, user.file, user.answer = window.files, "out", BUTTON.Cancel
    user.types("crank", 5000)
    for kind in ("Table", "Still", "Video", "Parts as STL"):
        files.export(kind)
    assert (user.asked, files.exports, list(Path().glob("out*"))) == (4, [], [])
    assert "last machine that worked" in user.question
    user.answer = BUTTON.Yes
    user.exports("Table")
    assert crank_in("out.csv") == pytest.approx(30)


def test_quitting_asks_about_a_running_export(window, user):
    window.session.set_speed(0.001)
    user.file, user.answer = "long.mp4", BUTTON.Cancel
    window.files.export("Video")
    assert not window.close()
    assert "long.mp4" in user.question
    assert len(window.files.exports) == 1


def test_an_export_never_replaces_the_open_model(window, user, mine):
    for name, kind in (("a.csv", "Table"), ("a.png", "Still")):
        Path(name).symlink_to(mine)
        user.file = name
        user.exports(kind)
        assert window.banner.text().startswith(f"Not exported. Cannot write {name}")
        assert mine.read_text() == FOUR_BAR
