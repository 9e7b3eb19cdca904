"""What is typed into the window's fields, and other tools' files opened in it."""

from pathlib import Path

import pytest

import sim3d
from sim3d.catalog.loading import model_path
from tests.models import CASES


def test_a_field_takes_units_expressions_and_decimal_commas(window, user):
    user.opens("four-bar")
    for typed, value in [("1in", 25.4), ("22,5", 22.5), ("crank + 0,25 cm", 25), ("1,500", 25)]:
        user.types("crank", typed)
        assert window.session.motion.mechanism.parameters["crank"] == value
    assert "1.500 or 1500" in window.parameters.rows["crank"].problem.text()


def test_a_label_that_converts_nothing_is_noted_until_it_is_mended(window, user):
    text = model_path("four-bar").read_text()
    Path("m.toml").write_text(text.replace('unit = "mm"', 'unit = "in"', 1))
    user.opens("m.toml")
    assert "only a label" in window.notes.text()
    Path("m.toml").write_text(f"{text}\n")
    user.waits(lambda: not window.notes.isVisible())


def test_an_imported_file_shows_its_notes_and_is_never_saved_over(window, user):
    text = (CASES / "empty-background.pyslvs").read_text()
    Path("leg.pyslvs").write_text(text)
    user.opens("leg.pyslvs")
    assert window.windowTitle().startswith("leg.pyslvs")
    assert "colours are left out" in window.notes.text()
    with pytest.raises(sim3d.Sim3dError, match=r"leg\.pyslvs"):
        window.session.save(Path("leg.pyslvs"))
    user.file = "leg"
    assert window.files.save()
    assert Path("leg.pyslvs").read_text() == text
    assert "# NOTE: The points' colours" in Path("leg.toml").read_text()
    assert sim3d.load("leg.toml").points["P2"] == (66.5, 48.25, 0)
