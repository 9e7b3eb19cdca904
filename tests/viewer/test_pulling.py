import numpy as np
import pytest

from tests.viewer.test_window import drag, picture


def test_a_part_that_is_pulled_aside_and_let_go_runs_from_there(window, user, qtbot):
    user.opens("suspension")
    session, stage = window.session, window.stage
    picture(window)
    layout = session.layout
    depth = np.mean(layout.outlines["car"][:, 2] + layout.offsets["car"][2])
    places = np.column_stack([np.full(5, 800), np.linspace(480, 330, 5), np.full(5, depth)])
    drag(qtbot, stage, stage.view.projected(places, stage.pixels) * (1, -1) + (0, stage.height()))
    user.waits(lambda: session.playback.playing)
    sunk = session.motion["post.q"]
    assert sunk[0] == pytest.approx(-150, abs=15)
    assert session.motion["post.qd"][0] == 0
    assert sunk[-1] == pytest.approx(layout.cycle["post.q"][-1], abs=0.5)
