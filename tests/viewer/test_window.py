"""The real window, worked by mouse and keys."""

import gc
import shlex
import subprocess
import sys
import threading
import weakref
from pathlib import Path

import imageio_ffmpeg
import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image, ImageQt
from PySide6.QtCore import QEvent, QMimeData, QObject, QPoint, QPointF, QProcess, Qt, QUrl
from PySide6.QtGui import QDropEvent, QWheelEvent
from PySide6.QtWidgets import QFileDialog, QMessageBox, QPushButton, QToolButton

import sim3d
from sim3d.catalog.loading import model_path
from sim3d.rendering.opengl.painter import Painter
from sim3d.viewer.parts import GHOST, NAME, SHOWN

LEFT, RIGHT, KEY = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton, Qt.Key
FOUR_BAR = model_path("four-bar").read_text()


def drag(qtbot, widget, points, button=LEFT):
    first, *rest = (QPoint(round(x), round(y)) for x, y in points)
    qtbot.mousePress(widget, button, pos=first)
    for point in rest:
        qtbot.mouseMove(widget, point)
    qtbot.mouseRelease(widget, button, pos=rest[-1])


def picture(window):
    return np.asarray(ImageQt.fromqimage(window.stage.grabFramebuffer()).convert("RGB"), float)


def reading(window, column):
    return float(window.graphs.values[column].text())


def swing(window):
    return window.graphs.plots[0].lines[0].getData()[1].max()


def test_it_plays_by_the_clock_and_the_keys_pause_and_step(window, user, qtbot):
    now = [0.0]
    window.session.playback.clock = lambda: now[0]
    before = picture(window)
    qtbot.keyClick(window, KEY.Key_Space)
    now[0] += 1  # a quarter of a turn, at a quarter of 60 rpm
    user.waits(lambda: window.transport.drive.text() == "90.0°")
    assert np.abs(picture(window) - before).mean() > 1
    qtbot.keyClick(window, KEY.Key_Space)
    now[0] += 1
    qtbot.keyClick(window, KEY.Key_Right)
    qtbot.keyClick(window, KEY.Key_Left, Qt.KeyboardModifier.ShiftModifier)
    assert reading(window, "drive") == 90 + 1 - 15


def test_scrubber_and_graph_both_move_the_machine(window, qtbot):
    scrubber = window.transport.scrubber
    drag(qtbot, scrubber, [(10, 10), (scrubber.width() / 2, 10)])
    assert reading(window, "drive") == pytest.approx(180, abs=1)
    assert reading(window, "epsilon") == pytest.approx(14.713, abs=0.002)
    sheet, plot = window.graphs.sheet, window.graphs.plots[0]
    qtbot.wait(50)
    spot = sheet.mapFromScene(plot.field.mapViewToScene(QPointF(270, 0)))
    qtbot.mouseClick(sheet.viewport(), LEFT, pos=spot)
    assert scrubber.value() == pytest.approx(540, abs=6)
    assert plot.rule.value() == pytest.approx(reading(window, "drive"))


def test_any_column_can_be_plotted_against_another(window):
    for button, name in ((window.graphs.against, "theta"), (window.graphs.columns, "epsilon")):
        button.menu().aboutToShow.emit()
        next(action for action in button.menu().actions() if action.text() == name).trigger()
    assert len(window.graphs.plots) == 2
    theta, omega = window.graphs.plots[1].lines[0].getData()
    assert (theta.max(), omega.max()) == pytest.approx((24.0948, 2.80993), abs=1e-4)


def test_an_expression_can_be_typed_into_the_graph(window, monkeypatch):
    typed, prompts = iter(["rate(thta)", "rate(theta)"]), []

    def answer(_, title, prompt, text):
        prompts.append(prompt)
        return next(typed)

    monkeypatch.setattr("sim3d.viewer.graphs.ask_text", answer)
    window.graphs.columns.menu().aboutToShow.emit()
    window.graphs.columns.menu().actions()[0].trigger()
    assert "Did you mean 'theta'" in prompts[1]
    _, rate = window.graphs.plots[-1].lines[0].getData()
    assert rate.max() == pytest.approx(np.degrees(2.80993), abs=1e-2)


def test_dragging_a_crank_turns_it_and_leaves_the_camera(window, user, qtbot):
    user.opens("scotch-yoke")
    stage, view = window.stage, window.stage.view
    picture(window)
    angles = np.radians(np.arange(180, 271, 10))
    rim = np.column_stack([48 * np.cos(angles + 0.5), 48 * np.sin(angles + 0.5), 0 * angles - 16])
    drag(qtbot, stage, view.projected(rim, stage.pixels) * (1, -1) + (0, stage.height()))
    assert reading(window, "drive") == pytest.approx(90, abs=3)
    assert stage.view is view


def test_the_mouse_orbits_pans_and_zooms_and_fit_recovers(window, qtbot):
    stage, first = window.stage, window.stage.view
    drag(qtbot, stage, [(5, 5), (55, 25)])
    assert_allclose(
        np.subtract(stage.view.bearing((0, 0, 1)), first.bearing((0, 0, 1))), [-22.9, 9.2], atol=0.1
    )
    spot = stage.view.projected(first.target[None], stage.pixels)
    drag(qtbot, stage, [(5, 5), (45, 35)], RIGHT)
    assert_allclose(stage.view.projected(first.target[None], stage.pixels) - spot, [[40, -30]])
    nothing = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    stage.wheelEvent(QWheelEvent(QPointF(), QPointF(), QPoint(), QPoint(0, 1200), *nothing, False))
    assert picture(window)[[0, -1]].min() < 200
    window.switches.switch["fit"].trigger()
    assert picture(window)[[0, -1]].min() == 255
    window.switches.switch["top"].trigger()
    window.switches.switch["orthographic"].trigger()
    assert stage.view.bearing((0, 0, 1))[1] == pytest.approx(90)
    assert stage.view.orthographic


def test_a_parameter_moves_curves_and_solids_and_can_be_undone(window, user, qtbot):
    row = window.parameters.rows["phi"]
    user.types("phi", 40)
    assert swing(window) == pytest.approx(40)
    assert window.stage.scene.layout.mechanism.parameters["phi"] == 40
    drag(qtbot, row.slider, [(100, 10), (60, 10), (0, 10)])
    user.waits()
    assert (swing(window), row.field.text()) == (pytest.approx(5), "5")
    window.parameters.undo.click()
    user.waits()
    assert swing(window) == pytest.approx(40)
    row.optimum.click()
    user.waits()
    assert swing(window) == pytest.approx(24.0948425521107)
    assert not window.isWindowModified()


def test_an_impossible_value_keeps_the_last_machine_and_says_why_in_place(window, user):
    user.opens("wool-harrow")
    scene, rows = window.stage.scene, window.parameters.rows
    user.types("l3", 240)
    assert "make no triangle" in rows["l3"].problem.text()
    assert rows["l3"].problem.isVisible()
    assert window.stage.scene is scene
    user.types("l5", "4,8")
    assert "l5 = 4.8 " in rows["l5"].problem.text()
    user.types("l5", 480)
    assert not any(row.problem.isVisible() for row in rows.values())
    assert window.stage.scene.layout.mechanism.changes == {"l3": 240, "l5": 480}
    window.parameters.reset.click()
    user.waits()
    assert rows["l5"].field.text() == "500"


@pytest.mark.parametrize(
    "switch",
    [
        "trace",
        "velocity",
        "acceleration",
        "axes",
        "forces",
        "labels",
        "dimensions",
        "explode",
        "cut",
        "theme",
    ],
)
def test_each_switch_changes_the_picture_and_back(window, switch):
    plain = picture(window)
    window.switches.switch[switch].trigger()
    assert (np.abs(picture(window) - plain).max(axis=2) > 30).sum() > 30
    window.switches.switch[switch].trigger()
    assert np.abs(picture(window) - plain).mean() < 0.01


def test_undetermined_reactions_are_noted_in_the_window(window):
    window.switches.switch["forces"].trigger()
    assert "least-norm" in window.statusBar().currentMessage()


def test_parts_can_be_hidden_or_seen_through(window):
    def blue():
        red, green, blue = picture(window).reshape(-1, 3).T
        return (blue - np.maximum(red, green) > 60).sum()

    assert blue() > 5000
    window.parts.items["stirrup"].setCheckState(GHOST, Qt.CheckState.Checked)
    assert blue() < 2000
    for item in window.parts.items.values():
        item.setCheckState(SHOWN, Qt.CheckState.Unchecked)
    assert picture(window).min() == 255


def test_parts_that_interfere_are_marked(window, user):
    Path("fat.toml").write_text(FOUR_BAR + "[looks]\nwidth = 250\n")
    user.opens("fat.toml")
    first, second = window.session.clashes[0].bodies
    assert "⚠" in window.parts.items[first].text(NAME)
    assert f"{first} meets {second}" in window.banner.text()


def test_a_saved_file_reloads_and_a_broken_one_keeps_the_machine(window, user, qtbot):
    path = Path("mine.toml").absolute()
    path.write_text(FOUR_BAR)
    (dropped := QMimeData()).setUrls([QUrl.fromLocalFile(str(path))])
    window.dropEvent(
        QDropEvent(
            QPointF(), Qt.DropAction.CopyAction, dropped, LEFT, Qt.KeyboardModifier.NoModifier
        )
    )
    user.waits()
    assert window.files.recent == [str(path)]
    drag(qtbot, window.stage, [(5, 5), (55, 25)])
    user.types("reach", 60)
    view, scene = window.stage.view, window.stage.scene

    path.write_text(FOUR_BAR.replace("rpm = 30", "rpm = 3,0"))
    user.waits(window.banner.isVisible)
    assert "decimal comma" in window.banner.text()
    assert window.stage.scene is scene
    assert not window.files.save()
    assert "3,0" in path.read_text()

    path.write_text(FOUR_BAR.replace("reach", "span").replace("value = 30,", "value = 20,"))
    user.waits(lambda: not window.banner.isVisible())
    assert window.stage.scene.layout.mechanism.parameters["crank"] == 20
    assert "span" in window.parameters.rows
    assert_allclose(window.stage.view.position, view.position)


def test_saving_keeps_comments_and_discarding_asks_first(window, user, qtbot):
    path = Path("mine.toml")
    path.write_text(FOUR_BAR)
    user.opens(path)
    user.types("crank", 33.5)
    user.answer = QMessageBox.StandardButton.Cancel
    assert not window.close()
    user.opens("jansen")
    assert (user.asked, window.name.text(), path.read_text()) == (2, "four-bar", FOUR_BAR)
    user.answer = QMessageBox.StandardButton.Save
    first = window.models.visualItemRect(window.models.item(1)).center()
    qtbot.mouseClick(window.models.viewport(), LEFT, pos=first)
    user.waits()
    assert path.read_text() == FOUR_BAR.replace("value = 30,", "value = 33.5,")

    user.types("phi", 30)
    user.file = "pin"
    qtbot.keyClick(window, KEY.Key_S, Qt.KeyboardModifier.ControlModifier)
    assert sim3d.load("pin.toml").parameters["phi"] == 30
    assert not window.isWindowModified()


def test_the_copied_command_draws_the_same_view(window, user, qtbot, qapp):
    user.types("phi", 35)
    window.session.seek(100)
    window.switches.switch["trace"].trigger()
    window.parts.items["ground"].setCheckState(GHOST, Qt.CheckState.Checked)
    drag(qtbot, window.stage, [(5, 5), (85, 35)])
    width, height = window.stage.pixels
    window.stage.setFixedSize(width - width % 2, height - height % 2)
    window.files.exporter.copy_command()
    subprocess.run([sys.executable, "-m", *shlex.split(qapp.clipboard().text())], check=True)
    assert np.abs(np.asarray(Image.open("swinging-pin.png")) - picture(window)).mean() < 0.2


def test_exports_write_a_still_a_video_the_table_and_the_parts(window, user):
    user.types("phi", 30)
    window.session.set_speed(4.0)
    files = window.files
    for user.file, export in (
        ("a.png", "Still"),
        ("a.mp4", "Video"),
        ("a.csv", "Table"),
        ("parts", "Parts as STL"),
        ("a.xml", "MuJoCo model"),
    ):
        files.export(export)
    user.waits(lambda: not files.exports)
    assert not window.banner.isVisible()
    assert Image.open("a.png").size == (1920, 1080)
    assert imageio_ffmpeg.count_frames_and_secs("a.mp4")[0] == 8
    assert np.loadtxt("a.csv", delimiter=",", skiprows=1)[0, 3] == pytest.approx(30)
    assert list(Path("parts").glob("tenon*.stl"))
    assert '<mujoco model="swinging-pin">' in Path("a.xml").read_text("utf-8")


@pytest.mark.thorough
def test_a_web_page_starts_as_the_window_shows_it(window, user):
    window.session.restyle(theme="dark", hide=("ground",))
    user.file = "a.html"
    window.files.export("Web page")
    user.waits(lambda: not window.files.exports)
    assert '"theme":"dark","view":"iso","hidden":["ground"]' in Path("a.html").read_text("utf-8")


@pytest.mark.thorough
def test_plates_are_exported_once_the_bed_is_a_size(window, user, monkeypatch):
    typed, prompts = ["250x210", "large"], []

    def answer(_window, _title, prompt, _text):
        prompts.append(prompt)
        return typed.pop()

    monkeypatch.setattr("sim3d.viewer.exporter.ask_text", answer)
    user.file = "pin.3mf"
    window.files.export("Plates for a printer's bed")
    user.waits(lambda: not window.files.exports)
    assert "not 'large'" in prompts[1]
    assert {path.name for path in Path().glob("*.3mf")} == {"pin.3mf", "pin-plate-2.3mf"}


def test_cancelling_or_closing_ends_every_process_and_thread(window, user):
    window.session.set_speed(0.001)
    for user.file in ("cancelled.mp4", "closed.mp4"):
        window.files.export("Video")
    cancelled, closed = window.files.exports
    user.waits(lambda: cancelled.value() > 0)
    cancelled.findChild(QPushButton).click()
    user.waits(lambda: window.files.exports == [closed])
    window.files.open("bennett")
    assert window.close()
    assert closed.process.state() == QProcess.ProcessState.NotRunning
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("sim3d")]
    assert [path.name for path in Path().iterdir() if "settings" not in path.name] == []


def test_switching_models_keeps_nothing_of_the_old_ones(window, user, qapp):
    def census():
        qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect()
        props = sum(isinstance(each, Painter) for each in gc.get_objects())
        return len(window.findChildren(QObject)), len(window.graphs.sheet.scene().items()), props

    counts, old = [], []
    for name in ("scotch-yoke", "four-bar") * 3:
        old.append(weakref.ref(window.session.layout.parts["ground"]))
        user.opens(name)
        picture(window)
        counts.append(census())
    assert counts[2:4] == counts[4:]
    assert [part() for part in old] == [None] * 6


def test_the_file_dialogs_buttons_have_room_for_their_icons(window, qtbot):
    dialog = QFileDialog(window, options=QFileDialog.Option.DontUseNativeDialog)
    with qtbot.waitExposed(dialog):
        dialog.show()
    button = dialog.findChild(QToolButton, "toParentButton")
    pixels = np.asarray(ImageQt.fromqimage(button.grab().toImage()).convert("L"), int)
    inked = np.abs(pixels - pixels[0, 0]) > 40
    dialog.close()
    assert inked.any(axis=0).sum() >= 10


def test_an_export_that_cannot_start_says_so(window, user, monkeypatch):
    monkeypatch.setattr(sys, "executable", "no-such-python")
    user.file = "a.png"
    window.files.export("Still")
    user.waits(lambda: not window.files.exports)
    assert window.banner.text() == "Not exported. Cannot start no-such-python."


def test_step_without_its_extra_says_what_to_install_before_asking_where(window, user, monkeypatch):
    monkeypatch.setitem(sys.modules, "build123d", None)
    user.file = "a.step"
    window.files.export("STEP for CAD")
    assert 'pip install ".[cad]"' in window.banner.text()
    assert not window.files.exports


@pytest.mark.thorough
def test_the_window_writes_step(window, user):
    user.file = "a.step"
    window.files.export("STEP for CAD")
    user.waits(lambda: not window.files.exports)
    assert "PRODUCT('tenon'" in Path("a.step").read_text()
