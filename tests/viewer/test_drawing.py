"""The editor, worked with the mouse."""

import cmath
import math
import tomllib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

import sim3d
from sim3d.viewer.recovery import Recovery
from tests.viewer.drawing_hand import Mouse

KEY, CTRL = Qt.Key, Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def mouse(window):
    hand = Mouse(window)
    hand.key(KEY.Key_N, CTRL)
    return hand


def four_bar(mouse):
    mouse.click(0, 30j, 80 + 60j, 100)
    mouse.tool("ground", "A", "D")
    mouse.tool("drive", "A")


def tables(mouse):
    return tomllib.loads(mouse.window.session.text)


def test_a_few_clicks_make_a_moving_four_bar_in_an_ordinary_file(user, mouse):
    four_bar(mouse)
    assert mouse.board.verdict.headline == "A four-bar"
    assert tables(mouse)["points"] == {"A": [0, 0], "B": [0, 30], "C": [80, 60], "D": [100, 0]}
    user.file = "drawn.toml"
    mouse.key(KEY.Key_S, CTRL)
    assert sim3d.simulate(sim3d.load("drawn.toml"))["B.x"].max() == pytest.approx(30, abs=0.01)
    drawn = mouse.window.session.text

    mouse.key(KEY.Key_W)
    user.waits(lambda: mouse.window.session.layout)
    assert (mouse.window.stage.isVisible(), mouse.canvas.isVisible()) == (True, False)
    assert {*mouse.window.session.layout.parts} == {"ground", "link1", "link2", "link3"}
    mouse.key(KEY.Key_W)
    assert (mouse.canvas.isVisible(), mouse.window.session.text) == (True, drawn)


def test_the_line_says_what_is_lacking_and_marks_the_culprits(mouse):
    def said():
        assert not mouse.window.banner.isVisible()
        return mouse.window.editor.headline.text(), {*mouse.board.verdict.culprits}

    assert said() == ("Nothing drawn yet", set())
    mouse.click(0, 30j, 80 + 60j, 100)
    assert said() == ("Nothing is fixed yet", {"A", "D"})
    mouse.tool("ground", "A")
    assert said() == ("Two freedoms too many", {"link3"})
    mouse.click("D")
    assert said() == ("A four-bar that needs a drive", {"A", "D"})
    mouse.tool("drive", "A")
    mouse.tool("link", "A", "C")
    assert said() == ("Locked", {"link1", "link2", "link3", "link4"})
    mouse.tool("move", "B")
    mouse.key(KEY.Key_Delete)
    assert said() == ("A locked triangle", {"link3", "link4"})


def test_traces_follow_a_drag_before_it_ends_and_every_step_undoes(mouse):
    session, texts = mouse.window.session, []
    mouse.after_each = lambda: texts.append(session.text)
    four_bar(mouse)
    mouse.after_each = lambda: None
    mouse.press("B")
    for radius in (24, 20):
        mouse.point_at(radius * 1j)
        mouse.settle()
        assert mouse.board.verdict.motion["B.x"].max() == pytest.approx(radius)
    mouse.release(20j)
    dragged, steps = session.text, [*dict.fromkeys(texts)]
    for text in reversed(steps):
        mouse.key(KEY.Key_Z, CTRL)
        assert session.text == text
    assert not mouse.board.symbols
    for _ in steps:
        mouse.key(KEY.Key_Z, CTRL | Qt.KeyboardModifier.ShiftModifier)
    assert (session.text, mouse.board.verdict.state) == (dragged, "moves")


def test_typed_dimensions_hold_and_a_half_made_drawing_opens_again(user, window, mouse):
    def arm(a, b):
        return mouse.board.drawing.places[b] - mouse.board.drawing.places[a]

    mouse.click(0)
    mouse.point_at(20j)
    for key in (KEY.Key_2, KEY.Key_7, KEY.Key_Return):
        mouse.key(key)
    assert arm("A", "B") == 27j
    mouse.click(80 + 60j, 100, 140)
    mouse.key(KEY.Key_Z, CTRL)
    mouse.click(140 + 40j)  # The chain does not go on from a point that is gone.
    assert [*mouse.board.drawing.places] == [*"ABCD"]
    mouse.tool("ground", "A", "D")
    mouse.tool("move", 14j)
    mouse.type("angle", "60")
    assert arm("A", "B") == pytest.approx(cmath.rect(27, math.radians(60)), abs=1e-3)
    coupler = abs(arm("B", "C"))
    mouse.click(90 + 30j)
    mouse.type("length", "-3")
    assert "more than 0" in window.editor.hint.text()
    mouse.key(KEY.Key_Escape)
    mouse.type("length", "rocker = 70")
    mouse.type("name", "long arm")
    user.waits(lambda: window.parameters.rows)
    mouse.click(window.parameters.rows["rocker"].slider)
    user.types("rocker", "80")
    assert (abs(arm("D", "C")), abs(arm("B", "C"))) == pytest.approx((80, coupler), abs=1e-3)

    user.file = "half.toml"
    mouse.key(KEY.Key_S, CTRL)
    mouse.key(KEY.Key_W)
    user.opens("half.toml")
    mouse.settle()
    assert (mouse.canvas.isVisible(), window.banner.isVisible()) == (True, False)
    assert window.editor.headline.text() == "A four-bar that needs a drive"
    assert tables(mouse)["bodies"]["long_arm"] == ["C", "D"]
    assert abs(arm("D", "C")) == pytest.approx(80)


def test_each_tool_makes_a_machine_that_keeps_its_law(mouse):
    def swing(column):
        return np.ptp(mouse.board.verdict.motion[column])

    mouse.click(0, 30j, 100)
    mouse.tool("ground", "A")
    mouse.tool("slider", "C", 140)
    mouse.tool("drive", "A")
    mouse.tool("spring", "C", 155)
    assert swing("C.x") == pytest.approx(2 * 30, abs=0.01)
    assert tables(mouse)["loads"][0]["points"] == ["C", "D"]

    mouse.key(KEY.Key_N, CTRL)
    mouse.drag(50j, 20 + 50j)
    mouse.drag(0, 36 + 90j)
    mouse.tool("ground", "A", "C")
    mouse.tool("slot", "B", 12 + 30j)
    mouse.tool("drive", "A")
    assert swing("link2.angle") == pytest.approx(2 * math.asin(20 / 50), abs=1e-3)

    mouse.key(KEY.Key_N, CTRL)
    mouse.tool("plate", 30j, 120 + 30j, 60 + 80j, 30j)
    mouse.tool("ground", "A")
    mouse.tool("cylinder", 80 - 20j, "B")
    mouse.tool("drive", 100 + 5j)
    mouse.tool("tracer", 60 + 50j, 20 + 80j)
    motion, drive = mouse.board.verdict.motion, tables(mouse)["drives"][0]
    ram = np.hypot(motion["B.x"] - 80, motion["B.y"] + 20)
    assert np.ptp(ram) == pytest.approx(drive["to"] - drive["from"], abs=0.01)
    assert np.hypot(motion["E.x"], motion["E.y"] - 30) == pytest.approx(math.hypot(20, 50))

    mouse.key(KEY.Key_N, CTRL)
    mouse.tool("gears", 30j, 60 + 30j, "B", 130 + 30j)
    mouse.tool("drive", "A")
    assert [joint["teeth"] for joint in tables(mouse)["joints"].values()] == [[20, 40], [40, 30]]
    assert swing("wheel2.angle") / swing("pinion1.angle") == pytest.approx(20 / 30)


NOTED = """# A crank of my own.
format = 1

[parameters]
r = 30  # mm

[points]
A = [0, 0]
B = [0, "r / 2 + 15"]  # the pin
C = [80, 60]
D = [100, 0]

# Who holds what.
[bodies]
ground = ["A", "D"]
crank = ["A", "B"]  # cast
rod = ["B", "C"]
arm = ["C", "D"]

# The motor.
[[drives]]
joint = "A"
rpm = 20

[looks]
crank = { colour = "#aa5500" }
""".replace("\n", "\r\n")


def test_an_opened_file_changes_only_where_it_is_edited_and_expressions_ask(user, window):
    (file := Path("own.toml")).write_bytes(NOTED.encode())
    user.opens(file)
    mouse = Mouse(window)
    mouse.key(KEY.Key_W)
    mouse.key(KEY.Key_S, CTRL)
    user.answer = QMessageBox.StandardButton.Cancel
    mouse.drag("B", 20j)
    assert '"r / 2 + 15"' in user.question
    assert (file.read_bytes(), window.isWindowModified()) == (NOTED.encode(), False)

    mouse.drag("C", 70 + 50j)
    mouse.click(15j)
    mouse.type("name", "web")
    mouse.tool("tracer", 35 + 40j, 30 + 70j)
    mouse.tool("move", "E")
    mouse.click(mouse.canvas.tags.buttons["y"])
    user.qtbot.keyClicks(mouse.canvas.tags.field, "60")  # It counts without Enter.
    mouse.key(KEY.Key_S, CTRL)
    wanted = NOTED.replace("80, 60", "70, 50").replace("crank =", "web =")
    wanted = wanted.replace('"B", "C"', '"B", "C", "E"').replace(
        "100, 0]", "100, 0]\r\nE = [30, 60]"
    )
    assert (file.read_bytes().decode(), user.asked) == (wanted, 1)
    user.answer = QMessageBox.StandardButton.Yes
    mouse.tool("move")
    mouse.drag("B", 20j)
    assert "B = [0, 20]  # the pin" in window.session.text

    user.answer = QMessageBox.StandardButton.Discard
    user.opens("rssr")
    assert (window.point_table.isVisible(), window.stage.isVisible()) == (True, True)


def test_a_picture_lies_behind_and_a_crash_loses_neither_it_nor_the_drawing(user, window, mouse):
    def colour_at(place):
        pixel = mouse.canvas.view.pixel(place)
        return mouse.canvas.grab().toImage().pixelColor(int(pixel.real), int(pixel.imag))

    folder = Path("unsaved").absolute()
    before = Recovery(window.files, folder)
    mouse.click(0, 30j)
    Path("torn.png").write_text("no picture")
    window.editor.lay_picture("torn.png")
    assert "cannot be read" in window.editor.hint.text()
    Image.new("RGB", (40, 20), "red").save("photo.png")
    window.editor.lay_picture("photo.png")
    mouse.type("width", "50")
    mouse.drag(50 + 30j, 110 + 30j)
    drawn = window.session.text
    before.close(keep=True)

    window.edit(False)
    user.opens("four-bar")
    (after := Recovery(window.files, folder)).offer()
    after.box.button(QMessageBox.StandardButton.Open).click()
    user.waits(mouse.canvas.isVisible)
    after.close(keep=False)
    assert (window.session.text, window.isWindowModified()) == (drawn, True)
    inside, outside = colour_at(130 + 33j), colour_at(80 + 33j)
    assert (inside.red() - inside.green() > 100, outside.name()) == (True, "#ffffff")
