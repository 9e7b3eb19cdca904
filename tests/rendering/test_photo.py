import sys
from threading import Event

import numpy as np
import pytest
from PIL import Image

import sim3d
from sim3d.cancellation import CancelledError, cancelled_by
from sim3d.progress import watched_by
from sim3d.rendering.photo.extra import mitsuba

PIN = sim3d.load("swinging-pin")


def still(folder, **options):
    (path,) = sim3d.render(PIN, folder / "still.png", size="96x64", at=40, **options)
    return np.asarray(Image.open(path), float)


@pytest.mark.parametrize("orthographic", [False, True])
def test_a_photograph_has_opengls_silhouette_colours_and_shadow(tmp_path, orthographic):
    options = {"transparent": True, "orthographic": orthographic, "zoom": 0.8}
    photo, drawn = (still(tmp_path, quality=quality, **options) for quality in ("photo", "high"))
    ours, theirs = photo[..., 3] > 190, drawn[..., 3] > 190
    assert (ours & theirs).sum() > 0.88 * (ours | theirs).sum()
    both = ours & theirs
    warmth = [(each[..., 0] - each[..., 2])[both] for each in (photo, drawn)]
    assert np.corrcoef(*warmth)[0, 1] > 0.9
    floor = (photo[..., 3] < 128) & (drawn[..., 3] < 128)
    assert np.corrcoef(photo[floor, 3], drawn[floor, 3])[0, 1] > 0.6


def test_a_see_through_part_lets_the_background_through(tmp_path):
    others = [body for body in PIN.bodies if body != "stirrup"]
    options = {"hide": others, "transparent": True, "view": "bottom", "traces": False}
    inside = still(tmp_path, **options)[..., 3] == 255
    alpha = still(tmp_path, quality="photo", ghost="stirrup", **options)[inside, 3] / 255
    assert 0.15 < np.median(alpha) < 0.45


def test_a_film_of_photographs_says_how_long_it_will_take_and_keeps_the_background(tmp_path):
    options = {"size": "32x32", "frames": 2, "zoom": 0.25, "theme": "dark", "quality": "photo"}
    with pytest.warns(sim3d.Sim3dWarning, match="the rest will take about"):
        files = sim3d.render(PIN, tmp_path / "%d.png", **options)
    assert [Image.open(file).getpixel((0, 0)) for file in files] == [(0x17, 0x1B, 0x22)] * 2


def test_a_photograph_can_be_given_up(tmp_path):
    wish = Event()
    with (
        cancelled_by(wish),
        watched_by(lambda stages: any("light" in s.label for s in stages) and wish.set()),
        pytest.raises(CancelledError),
    ):
        still(tmp_path, quality="photo")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("missing", ["mitsuba", "pyoidn"])
def test_without_the_extra_it_says_what_to_install(tmp_path, monkeypatch, missing):
    mitsuba.cache_clear()
    monkeypatch.setitem(sys.modules, missing, None)
    with pytest.raises(sim3d.Sim3dError, match=r'pip install "\.\[photo\]"'):
        still(tmp_path, quality="photo")
