"""The table of points, the rpm field, the measures and the graphs' titles."""

import threading
from itertools import pairwise
from pathlib import Path

import pytest

import sim3d
from sim3d.rendering.scene.cutaway import Cutaway
from sim3d.viewer import measures
from sim3d.viewer.point_table import Place, PointTable

ARM = """format = 1
parameters = { shaft = 60 }
bodies = { ground = ["IN"], arm = ["IN", "A"] }
drives = [{ joint = "IN", rpm = 20 }]
[points]
IN = ["-shaft", 0, 0]  # the bearing
A = [-40, 30, 0]
[joints]
IN = { axis = [1, 0, 0] }
"""


def enter(user, field, text):
    field.selectAll()
    user.qtbot.keyClicks(field, f"{text}\r")
    user.waits()


def test_the_point_table_edits_the_text_and_explains_bad_entries_in_place(window, user, qtbot):
    session, table = window.session, PointTable(window.session)
    qtbot.addWidget(table)
    table.show()
    Path("arm.toml").write_text(ARM)
    user.opens("arm.toml")
    x, problem = table.fields[Place("IN")][0], table.problems[Place("IN")]
    assert x.text() == "-shaft"
    enter(user, x, "-shaft - 0,5 cm")
    assert session.text == ARM.replace('"-shaft"', '"-shaft - 0.5 cm"')
    assert window.stage.scene.layout.mechanism.points["IN"] == (-65, 0, 0)

    session.building_solids(False)
    enter(user, x, "-shuft")
    assert "Did you mean 'shaft'" in problem.text()
    assert (x.text(), "shuft" in session.text, window.files.save()) == ("-shuft", False, False)
    enter(user, x, "-70")
    assert ("IN = [-70, 0, 0]" in session.text, problem.isVisible()) == (True, False)
    enter(user, table.fields[Place("IN", "axis")][0], "0")
    assert "zero length" in table.problems[Place("IN", "axis")].text()
    session.undo(3)
    user.waits()
    assert (session.text, x.text(), session.failure) == (ARM, "-shaft", "")


def test_rpm_sets_the_cycle_and_the_measures_and_is_saved(window, user, monkeypatch):
    threads, field = set(), window.transport.rpm.field

    def info(mechanism):
        threads.add(threading.current_thread())
        return sim3d.info(mechanism)

    monkeypatch.setattr(measures, "info", info)
    window.session.building_solids(False)
    user.opens("four-bar")
    window.measures.parent().parent().setCurrentWidget(window.measures)
    enter(user, field, "0")
    assert "rpm must not be 0" in window.banner.text()
    enter(user, field, "7,5")
    user.waits(lambda: ("cycle", "8 s") in window.measures.rows)
    assert "crank-rocker" in window.measures.toPlainText()
    assert threading.main_thread() not in threads
    user.file = "slow"
    assert window.files.save()
    assert Path("slow.toml").read_text().endswith("rpm = 7.5\n")
    window.session.undo()
    user.waits(lambda: field.text() == "30")


def test_long_titles_of_axes_keep_clear_of_each_other(window, qtbot):
    long = "rate(theta) + rate(epsilon) + rate(theta) + rate(epsilon)"
    window.session.restyle(graph=(long, "theta", "rate(rate(theta))", "t"))
    qtbot.wait(50)
    labels = [plot.item.getAxis("left").label for plot in window.graphs.plots]
    margin = labels[0].document().documentMargin()
    boxes = [label.sceneBoundingRect().adjusted(0, margin, 0, -margin) for label in labels]
    assert len(boxes) == 4
    assert all(upper.bottom() <= lower.top() for upper, lower in pairwise(boxes))
    assert "deg" in labels[1].toPlainText()
    window.session.restyle(graph=("theta",))
    label = window.graphs.plots[0].item.getAxis("left").label
    qtbot.waitUntil(lambda: label.toPlainText().strip() == "theta [deg]")


@pytest.mark.filterwarnings("ignore::sim3d.errors.Sim3dWarning")
def test_expressions_and_papers_are_imported_as_unsaved_linkages(window, user, monkeypatch):
    session, swing = window.session, window.session.motion["theta"].max()
    session.building_solids(False)
    window.files.generalise()
    user.waits()
    assert (session.motion.mechanism.paper, window.isWindowModified()) == (None, True)
    joints = session.motion.mechanism.joints
    assert any(
        abs(session.motion[f"{name}.q"]).max() == pytest.approx(2 * swing) for name in joints
    )
    typed = iter(["M[J[", "M[J[R, P[0, 0], L[ground, L1]], J[R, P[7, 0], L[L1]]]"])
    monkeypatch.setattr("sim3d.viewer.files.ask_text", lambda *_: next(typed))
    window.files.import_expression()
    user.waits()
    assert (user.asked, session.motion.mechanism.points["P1"]) == (1, (7, 0, 0))


def test_changed_parts_are_cut_open_off_the_windows_thread(window, user, monkeypatch):
    threads, cut = [], Cutaway._cut
    window.switches.switch["cut"].trigger()
    monkeypatch.setattr(
        Cutaway, "_cut", lambda *all: threads.append(threading.current_thread()) or cut(*all)
    )
    user.types("phi", 27)
    window.switches.switch["labels"].trigger()
    assert len(threads) == len(window.stage.scene.cutaway.planes) == 1
    assert threading.main_thread() not in threads
