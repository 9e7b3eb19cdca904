from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog
from scipy.spatial import KDTree

import sim3d
from sim3d.design.synthesis import design, synthesize
from sim3d.viewer.synthesis.finder import Finder
from sim3d.viewer.synthesis.pad import stroke_target
from sim3d.viewer.synthesis.search import Search
from tests.viewer.test_window import LEFT, drag

TURNS = np.linspace(0, 6.2, 60)
BEAN = np.column_stack([50 + 40 * np.cos(TURNS), 50 + 20 * np.sin(TURNS) + 10 * np.cos(2 * TURNS)])


@pytest.fixture
def finder(window, qtbot, monkeypatch):
    """Parts are slow to make, and have tests of their own."""
    monkeypatch.setattr(design, "check", lambda _: {"ok": False})
    window.session.building_solids(False)
    qtbot.keyClick(window, Qt.Key.Key_L, Qt.KeyboardModifier.ControlModifier)
    return window.findChild(Finder)


def test_a_sketch_brings_linkages_and_the_one_clicked_opens_unsaved(finder, window, user, qtbot):
    pad, cards = finder.pad, finder.cards
    drag(qtbot, pad, pad.view.origin + pad.view.scale * BEAN)
    user.waits(lambda: len(cards.candidates) > 1)
    assert finder.go.text() == "Stop"
    qtbot.mouseClick(finder.go, LEFT)
    assert not finder.search.running
    found = list(cards.candidates)
    user.waits(lambda: cards.collides == dict.fromkeys(found, True))

    drag(qtbot, pad, [(100, 100), (103, 102)])  # a slip of the mouse
    assert cards.candidates == found
    second = cards.card(1).center().toPoint()
    qtbot.mouseClick(cards, LEFT, pos=second)
    assert pad.candidate is found[1]
    qtbot.mouseDClick(cards, LEFT, pos=second)
    user.waits()
    assert not finder.isVisible()
    assert window.isWindowModified()

    user.file = "bean.toml"
    assert window.files.save()
    saved = sim3d.load("bean.toml")
    assert saved.parameters == found[1].design.mechanism.parameters
    misses, _ = KDTree(sim3d.simulate(saved, 720).track("P").p[:, :2]).query(BEAN)
    assert misses.max() < 0.05 * np.ptp(BEAN)


def test_files_and_limits_that_will_not_do_are_explained(finder, window, user, qtbot, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: ("wanted.csv", ""))
    Path("wanted.csv").write_text("x,y\n0,0\n40,25\n")
    qtbot.mouseClick(finder.load, LEFT)
    assert "too few points" in finder.problem.text()

    Path("wanted.csv").write_text("x,y,angle\n0,0,0\n40,25,15\n80,30,40\n")
    qtbot.mouseClick(finder.load, LEFT)
    assert finder.search.running
    assert not finder.problem.isVisible()
    finder.longest.setFocus()
    finder.longest.selectAll()
    qtbot.keyClicks(finder.longest, "2\r")
    user.waits(lambda: "can reach across" in finder.problem.text())
    assert not finder.take.isEnabled()

    monkeypatch.setattr(synthesize, "_schedule", lambda forms, _: [(forms[0], 0)] * 10**5)
    finder.longest.selectAll()
    qtbot.keyClicks(finder.longest, "200\r")
    assert finder.search.running
    qtbot.keyClick(finder, Qt.Key.Key_Escape)
    finder.search.lane.close()  # which waits for the search, and so needs it to have been cancelled
    assert window.session.document.title == "swinging-pin"


def test_the_best_of_a_simpler_kind_keeps_its_card(qapp):
    class Found:
        def __init__(self, kind, error):
            self.design, self.misfit = SimpleNamespace(kind=kind), error

    search = Search(None, 3)
    for found in [("four-bar", 9), ("four-bar", 8), *(("six-bar", k) for k in (3, 1, 2))]:
        search._add(0, Found(*found))
    assert [each.misfit for each in search.candidates] == [1, 2, 8]


@pytest.mark.parametrize(("turn", "closed"), [(5.0, False), (6.1, True), (6.5, True)])
def test_a_stroke_that_ends_near_its_start_is_a_loop_and_never_doubles_back(turn, closed):
    angles = np.linspace(0, turn, 200)
    target = stroke_target(30 * np.column_stack([np.cos(angles), np.sin(angles)]))
    places = target.points @ [1, 1j]
    assert target.closed == closed
    assert abs(places) == pytest.approx(30, rel=0.01)
    assert (np.angle(places[1:] / places[:-1]) > 0).all()
