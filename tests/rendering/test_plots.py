from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image

import sim3d
from sim3d.figures.graphs import Sweep, graph
from sim3d.model.papers import paper_of

PIN = sim3d.load("swinging-pin")


def figures(name):
    mechanism = sim3d.load(name)
    return paper_of(mechanism).figures(mechanism)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("swinging-pin", [f"figure-{n:02}" for n in range(5, 13)]),
        ("swinging-fork", [f"figure-{n:02}" for n in range(1, 14)]),
        ("wool-harrow", [f"figure-{n:02}" for n in range(3, 11)]),
        ("scotch-yoke", ["construction", "direct", "inverse"]),
    ],
)
def test_every_graph_of_a_paper_has_units_and_a_legend(name, expected):
    drawn = figures(name)
    assert list(drawn) == expected
    for panel in (panel for figure in drawn.values() for panel in figure.panels):
        assert all(label.endswith("]") for label in panel.labels)
        assert any(curve.label for curve in panel.curves)
        assert all(np.isfinite(curve.points).all() for curve in panel.curves)


def test_bartons_family_peaks_split_just_past_the_highlighted_curve():
    (panel,) = figures("swinging-pin")["figure-07"].panels
    one_peak = [curve.points[:, 1].argmax() == 180 for curve in panel.curves]
    assert one_peak == [True] * 4 + [False] * 5 + [True]
    assert [curve.style for curve in panel.curves] == ["family"] * 9 + ["bold"]


def test_the_limit_lines_touch_the_crank_circle():
    (panel,) = figures("scotch-yoke")["construction"].panels
    limits = [c.points for c in panel.curves if c.style == "dashed" and len(c.points) == 2]
    distances = [abs(np.linalg.det(ends)) / np.linalg.norm(ends[1] - ends[0]) for ends in limits]
    assert_allclose(distances, [40, 40])


def test_a_sweep_draws_each_value_in_degrees():
    (panel,) = graph(PIN, ["theta"], "psi", Sweep("phi", (5, 10))).panels
    assert panel.labels == ("psi [deg]", "theta [deg]")
    assert_allclose([curve.points.max(axis=0) for curve in panel.curves], [[360, 5], [360, 10]])


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_each_format_is_written(cli, suffix, start):
    assert (
        cli("plot", "swinging-pin", "omega", "--sweep", "phi=10:30:10", "-o", f"a.{suffix}").code
        == 0
    )
    assert Path(f"a.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["omga", "-o", "a.png"], "Did you mean 'omega'?"),
        (["-o", "a.jpg"], ".png, .svg, .pdf"),
        (["--sweep", "phi=5:45:0", "-o", "a.png"], "NAME=A:B:STEP"),
        (["--sweep", "phi=5:45:1e-9", "-o", "a.png"], "up to 100 values"),
        (["--sweep", "psi=5:45:5", "-o", "a.png"], "no parameter 'psi'"),
        (["--paper", "-o", "a.png"], "Name a folder"),
    ],
)
def test_bad_plots_are_explained(cli, arguments, message):
    result = cli("plot", "swinging-pin", *arguments)
    assert result.code == 2
    assert message in result.err
    assert not list(Path().iterdir())


def test_the_cursor_crosses_the_graph_as_the_video_plays(tmp_path):
    paths = sim3d.render(PIN, tmp_path / "%d.png", size="640x360", frames=4, graph="theta")
    graphs = np.array([np.asarray(Image.open(path), float)[:, 384:] for path in paths])
    changed = np.abs(graphs - np.median(graphs, axis=0)).sum(axis=(1, 3))
    steps = np.diff(changed.argmax(axis=1))
    assert steps.min() > 30
    assert np.ptp(steps) <= 6
