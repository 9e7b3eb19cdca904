"""What the window does when a changed value changes the kind or the size of the motion."""

import numpy as np
import pytest


def in_frame(window):
    stage = window.stage
    pixels = stage.view.projected(stage.scene.extent(), stage.pixels)
    return pixels.min() >= 0 and (pixels <= stage.pixels).all()


def test_it_says_so_for_as_long_as_the_crank_cannot_turn_fully(window, user):
    user.opens("four-bar")
    assert not window.caution.isVisible()
    user.types("crank", "80")
    assert window.caution.isVisible()
    assert window.caution.text().startswith("crank cannot turn fully, so it swings from")
    assert in_frame(window)
    window.session.undo()
    user.waits()
    assert not window.caution.isVisible()


@pytest.mark.parametrize("zoom", [None, 0.98], ids=["fitted", "moved by hand"])
def test_the_camera_backs_off_when_the_sweep_leaves_the_frame(window, user, zoom):
    user.opens("slider-crank")
    stage, up = window.stage, window.session.motion.mechanism.up
    if zoom:
        stage._steer(stage.view.orbited(up, 0.05, 0.05).zoomed(zoom))
    bearing = stage.view.bearing(up)
    user.types("rod", "200")
    assert in_frame(window)
    assert stage.view.bearing(up) == pytest.approx(bearing)


@pytest.mark.parametrize(("zoom", "rod"), [(1, "99"), (4, "200")], ids=["still fits", "close-up"])
def test_otherwise_the_camera_stays(window, user, zoom, rod):
    user.opens("slider-crank")
    window.stage._steer(window.stage.view.zoomed(zoom))
    position = window.stage.view.position
    user.types("rod", rod)
    assert np.array_equal(window.stage.view.position, position)
