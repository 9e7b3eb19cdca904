"""The editor, worked with the mouse."""

import tomllib

import pytest
from PySide6.QtCore import Qt

import sim3d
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
