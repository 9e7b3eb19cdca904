"""The open model's text: one history with its values, and nothing lost."""

from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

import sim3d
from sim3d.catalog.loading import model_path
from sim3d.catalog.recipes import Recipe
from sim3d.viewer.document import Document
from tests.models import CASES

BUTTON = QMessageBox.StandardButton
FOUR_BAR = model_path("four-bar").read_text()
CRANK = """format = 1
[points]
O = [0, 0]
A = [10, 0]
[bodies]
ground = ["O"]
arm = ["O", "A"]
"""
DRIVE = '[[drives]]\njoint = "O"\nrpm = 30\n'


def test_texts_and_values_share_a_history_in_which_a_gesture_is_one_step():
    document, drag = Document(Recipe.read("four-bar")), object()
    document.change({"crank": 20, "reach": 60, "rocker": 80})
    for rpm in (40, 50):
        text = FOUR_BAR.replace("reach", "span").replace("= 75,", "= 77,")
        document.edit(text.replace("rpm = 30", f"rpm = {rpm}"), drag)
    assert document.recipe.changes == {"crank": 20}
    document.step(-1)
    assert (document.text, len(document.recipe.changes)) == (FOUR_BAR, 3)
    document.step(-1)
    assert not document.is_changed
    document.step(2)
    assert "rpm = 50" in document.text


@pytest.mark.filterwarnings("ignore::sim3d.errors.Sim3dWarning")
@pytest.mark.parametrize("model", ["four-bar", "scotch-yoke", CASES / "empty-background.pyslvs"])
def test_catalogue_models_and_imports_are_edited_and_saved_under_a_new_name(model, tmp_path):
    document = Document(Recipe.read(str(model)))
    points = document.recipe.build().points
    document.edit(f"# mine\n{document.text}")
    assert (document.file, document.is_changed) == (None, True)
    document.save(tmp_path / "m.toml")
    assert (tmp_path / "m.toml").read_text().startswith("# mine\n")
    assert sim3d.load(tmp_path / "m.toml").points == points
    document.step(-1)
    assert ("# mine" in document.text, document.recipe.build().points) == (False, points)


def test_a_drawing_grows_from_nothing_and_can_be_saved_half_made(window, user, qtbot):
    session = window.session
    with qtbot.waitSignal(session.blank):
        qtbot.keyClick(window, Qt.Key.Key_N, Qt.KeyboardModifier.ControlModifier)
    session.building_solids(False)
    session.edit(CRANK)
    user.waits()
    assert "nothing drives arm" in session.failure
    user.file = "half"
    assert window.files.save()
    user.opens("half.toml")
    assert session.text == CRANK
    for text, bodies in ((CRANK + DRIVE, 2), (FOUR_BAR, 4), (CRANK + DRIVE, 2)):
        session.building_solids(False)
        before = session.layout
        session.edit(text, object())
        user.waits()
        assert (len(window.parts.items), session.layout) == (bodies, before)
        assert ("crank" in window.parameters.rows) == (text == FOUR_BAR)
        session.building_solids(True)
        user.waits()
        assert len(window.stage.scene.layout.parts) == bodies


def test_edits_on_disk_and_in_the_window_are_both_kept(window, user):
    path, session = Path("m.toml"), window.session
    path.write_text(CRANK)
    user.opens(path)
    session.edit(f"{CRANK}# mine\n")
    path.write_text(f"{CRANK}# theirs\n")
    user.waits(lambda: "changed on disk" in window.notes.text())
    user.answer = BUTTON.Cancel
    assert not window.files.save()
    assert ("mine" in session.text, "theirs" in path.read_text()) == (True, True)
    window.files.revert()
    assert ("theirs" in session.text, window.notes.text()) == (True, "")
    session.undo()
    assert window.files.save()
    assert "mine" in path.read_text()
