"""Compares what `sim3d.render` writes with the references, through pytest-pyvista.

`make references` renews them. A failure leaves the new picture and its difference from the
reference in failed-screenshots/.
"""

from pathlib import Path

import imageio.v3 as iio
import numpy as np
import pytest
import pyvista as pv
from pytest_pyvista.pytest_pyvista import RegressionError
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkImageMapper

import sim3d

SIZE = (480, 270)
THRESHOLD = 100
"""In the units of pyvista.compare_images. test_screenshots.py shows what it catches."""
FAILURES = Path(__file__).parent.parent / "failed-screenshots"


def showing(picture):
    """A plotter that shows a picture pixel for pixel, since pytest-pyvista takes only plotters."""
    mapper, actor = vtkImageMapper(), vtkActor2D()
    mapper.SetInputData(pv.read(picture))
    mapper.SetColorWindow(255)
    mapper.SetColorLevel(127.5)
    actor.SetMapper(mapper)
    plotter = pv.Plotter(off_screen=True, window_size=list(SIZE))
    plotter.render_window.SetMultiSamples(0)
    plotter.renderer.AddViewProp(actor)
    return plotter


def verify(cache, name, picture, failures=FAILURES):
    cache.test_name = name
    cache.error_value = cache.warning_value = THRESHOLD
    plotter = showing(picture)
    try:
        plotter.show()
    except RegressionError:
        new = iio.imread(picture, mode="RGB")
        old = iio.imread(cache.cache_dir / f"{name}.png", mode="RGB")
        failures.mkdir(exist_ok=True)
        iio.imwrite(failures / f"{name}.png", new)
        marked = 255 - np.minimum(255, 4 * np.abs(new.astype(int) - old))
        iio.imwrite(failures / f"{name}-difference.png", marked.astype(np.uint8))
        raise
    finally:
        plotter.close()


@pytest.fixture
def screenshot(verify_image_cache, tmp_path):
    """Render a still, and compare it with the reference of that name."""

    def compare(name, mechanism, failures=FAILURES, **options):
        (picture,) = sim3d.render(mechanism, tmp_path / "still.png", size=SIZE, **options)
        verify(verify_image_cache, name, picture, failures)

    return compare
