import pytest
from IPython.core.formatters import DisplayFormatter

import sim3d
from sim3d.rendering.notebook import main_graphs


def shown(value):
    """What IPython sends to a notebook, by media type."""
    return DisplayFormatter().format(value)[0]


def test_a_motion_shows_its_own_samples():
    motion = sim3d.simulate(sim3d.load("slider-crank"), 6, start=30, stop=90)
    assert set(shown(motion)) == {"text/plain", "image/png"}
    for panel in main_graphs(motion).panels:
        assert panel.labels[0] == "drive [deg]"
        assert panel.curves[0].points[:, 0] == pytest.approx(range(30, 91, 10))


def test_a_drive_that_swings_is_shown_against_time():
    figure = main_graphs(sim3d.simulate(sim3d.load("peaucellier"), 12))
    assert {panel.labels[0] for panel in figure.panels} == {"t [s]"}


def test_a_single_pose_shows_as_text():
    motion = sim3d.simulate(sim3d.load("scotch-yoke"), at=30)
    assert shown(motion) == {"text/plain": repr(motion)}
