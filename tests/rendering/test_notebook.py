from base64 import b64decode
from html.parser import HTMLParser
from io import BytesIO

import nbclient
import nbformat
import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter
from PIL import Image, ImageColor

import sim3d
from sim3d.rendering.notebook import main_graphs
from sim3d.rendering.page.writing import page_text
from sim3d.rendering.themes import THEMES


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


def tags(html):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(html)
    return found


def test_a_mechanism_shows_as_its_page_in_a_sandbox_and_its_name_stays_text():
    name = '"></iframe><script>&amp;'
    mechanism = sim3d.load(sim3d.load("four-bar").to_dict() | {"name": name})
    display = shown(mechanism)
    (_, frame), (caption, _) = tags(display["text/html"])
    assert (frame["sandbox"], frame["title"], caption) == ("allow-scripts", name, "pre")
    assert frame["srcdoc"] == page_text(mechanism)
    assert display["text/plain"] == repr(mechanism)


def test_a_mechanism_that_cannot_be_built_says_why(tmp_path):
    mesh = tmp_path / "<b>.stl"
    mesh.write_text("no mesh")
    tables = sim3d.load("four-bar").to_dict() | {"looks": {"crank": {"mesh": str(mesh)}}}
    html = shown(sim3d.load(tables))["text/html"]
    assert "cannot be shown in 3D" in html
    assert "no triangles" in html
    assert [tag for tag, _ in tags(html)] == ["pre", "p"]


def test_the_example_notebook_runs_and_finds_the_textbook_results(root, tmp_path, monkeypatch):
    notebook = nbformat.read(root / "examples/slider-crank.ipynb", as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    for folder in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(folder, str(tmp_path))
    nbclient.execute(notebook, cwd=tmp_path, startup_timeout=300)

    # One output each, and so no warning.
    (machine,), (graphs,), (table,), (study,) = ([o.data for o in c.outputs] for c in cells)
    assert "<canvas" in tags(machine["text/html"])[0][1]["srcdoc"]
    picture = np.asarray(Image.open(BytesIO(b64decode(graphs["image/png"]))).convert("RGB"))
    curve = (picture == ImageColor.getrgb(THEMES["light"].curves[0])).all(axis=2)
    assert all(third.any(axis=0).mean() > 0.6 for third in np.array_split(curve, 3))

    def rows(output):
        return np.loadtxt(output["text/plain"].splitlines()[2:]).T

    crank, rod = 30, 90
    drive, _, x, _ = rows(table)
    pin = crank * np.exp(1j * np.radians(60 + drive))
    assert x == pytest.approx(pin.real + np.sqrt(rod**2 - (pin.imag - 20) ** 2), abs=0.006)
    offset, stroke, ratio = rows(study)
    far, near = (np.arcsin(offset / reach) for reach in (rod + crank, rod - crank))
    exact = (rod + crank) * np.cos(far) - (rod - crank) * np.cos(near)
    assert stroke == pytest.approx(exact, abs=0.006)
    assert ratio == pytest.approx((np.pi + near - far) / (np.pi - near + far), abs=0.007)
