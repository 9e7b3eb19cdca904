"""Labels, titles, captions and the key, judged from their sprites without drawing the machine."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image

import sim3d
from sim3d.errors import InputError, Sim3dWarning
from sim3d.model.arrays import TURN
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene.captions import Readout
from sim3d.rendering.scene.labels import Label, Labels
from sim3d.rendering.scene.lettering import Sprite, overlaid
from sim3d.rendering.scene.margins import Margins
from sim3d.rendering.themes import THEMES
from sim3d.rendering.video.film import Film

SIZE = (1280, 720)
TEXT = {"title": "A machine", "caption": "drive,t"}
load = cache(sim3d.load)


def film_of(name, **options):
    return Film.plan(load(name), RenderOptions(frames=60, **options), still=False)


@cache
def plain_film():
    return film_of("slider-crank")


def box(sprite):
    return np.array([sprite.left, sprite.top]) + np.array([(0, 0), sprite.image.size])


def assert_apart_and_inside(sprites, size):
    boxes = np.reshape([box(sprite) for sprite in sprites], (-1, 2, 2))
    assert ((boxes >= 0) & (boxes <= size)).all()
    before = (boxes[:, None, 0] < boxes[:, 1]).all(axis=2)
    assert not np.triu(before & before.T, 1).any()


def shown(film, sample, camera, size=SIZE):
    """Each label that shows, and its offset from its place. Nothing may overlap."""
    annotation = film.scene.annotation
    margins, labels = annotation.margins(size), annotation.labels
    _, tabs = labels.sprites(film.motion, sample, camera, size, margins.room)
    assert_apart_and_inside([*tabs.values(), *margins.sprites(film.motion, sample, camera)], size)
    places = camera.projected(places_of(film)[sample], size) * (1, -1) + (0, size[1])
    return {k: box(tab).mean(axis=0) - places[k] for k, tab in tabs.items()}


@cache
def places_of(film):
    return np.stack([x.where(film.motion) for x in film.scene.annotation.labels.labels], axis=1)


def jumps(frames):
    """The furthest that any label moves from its place between two frames, in pixels."""
    return max(np.abs(a[k] - b[k]).max() for a, b in pairwise(frames) for k in a.keys() & b.keys())


@pytest.mark.parametrize(
    ("name", "size", "options", "always"),
    [
        ("swinging-pin", SIZE, {"axes": "crossbeam", "dimensions": True}, 1),
        ("wool-harrow", SIZE, {"dimensions": True, **TEXT}, 0.9),
        ("wool-harrow", SIZE, {"orbit": True}, 0.6),
        ("wool-harrow", SIZE, {"zoom": 2.5, **TEXT}, 0.1),
        ("slider-crank", (360, 640), {"forces": True, "velocity": "A", **TEXT}, 1),
    ],
)
def test_labels_neither_overlap_nor_jump_in_any_frame(name, size, options, always):
    film = film_of(name, labels=True, **options)
    camera, up = film.camera(size), np.array(load(name).up)
    views = [camera.circled(up, TURN * k / 60 * film.options.orbit) for k in range(60)]
    film.scene.annotation.plan_film(film.motion, film.samples, views.__getitem__, size)
    frames = [shown(film, k, view, size) for k, view in enumerate(views)]
    assert jumps(frames) <= 1
    steady = set.intersection(*map(set, frames))
    assert len(steady) >= always * len(film.scene.annotation.labels.labels)


def test_labels_hold_while_the_view_is_dragged_and_then_glide_to_free_places():
    film = film_of("wool-harrow", labels=True)
    camera, labels = film.camera(SIZE), film.scene.annotation.labels
    views = [camera.orbited((0, 1, 0), -0.05 * k, 0) for k in range(28)]
    dragged = [shown(film, 0, view) for view in views]
    assert jumps(dragged) <= 1
    assert not labels.settled
    resting = [shown(film, 0, views[-1]) for _ in range(15)]
    assert labels.settled
    assert 1 < jumps(resting) < 40
    assert len(resting[-1]) > len(dragged[-1])


def test_of_a_hundred_labels_the_least_useful_are_left_out():
    film = plain_film()
    spots = np.random.default_rng(1).uniform((-30, -30, 0), (130, 30, 0), (100, 3))
    crowd = [
        Label(f"body {k}", lambda m, p=p, k=k: p + k % 3 / 3 * m.track("A").p, "#000000", None, -k)
        for k, p in enumerate(spots)
    ]
    labels, camera = Labels(crowd, film.cycle, "#000000"), film.camera(SIZE).zoomed(0.7)
    for sample in range(60):
        _, tabs = labels.sprites(film.motion, sample, camera, SIZE, np.array([(0, 0), SIZE]))
        assert_apart_and_inside(tabs.values(), SIZE)
        assert 15 < len(tabs) < 100
        assert {f"body {k}" for k in range(95, 100)} <= {labels.labels[k].words for k in tabs}


@pytest.mark.parametrize("options", [{}, {"orthographic": True}, {"orbit": True}])
def test_the_machine_keeps_clear_of_title_caption_and_key(options):
    film = film_of("slider-crank", forces=True, title="Long title " * 20, caption="t", **options)
    camera, (top, bottom) = film.camera(SIZE), film.scene.annotation.margins(SIZE).room[:, 1]
    assert top > 50
    assert bottom < SIZE[1] - 50
    for turn in np.linspace(0, TURN * film.options.orbit, 9):
        view = camera.circled(np.array([0, 1, 0]), turn)
        rows = SIZE[1] - view.projected(film.scene.extent(), SIZE)[:, 1]
        assert top < rows.min() < rows.max() < bottom


@pytest.mark.parametrize("size", [(16, 16), (90, 400), (320, 180), (4000, 60), SIZE])
@pytest.mark.parametrize(
    "title", ["W" * 100_000, "$\\frac{a}{$ <b>&\n\0\udc80 θ é ж " * 9], ids=["long", "odd"]
)
def test_any_text_fits_any_picture(size, title):
    film = plain_film()
    readouts = [Readout(text, film.cycle) for text in ("S.x", "S.x" + " + t" * 60, "1e30 * S.ax")]
    margins = Margins(title, readouts, ["a note"], THEMES["dark"], size)
    sprites = list(margins.sprites(film.cycle, 0, film.camera(SIZE)))
    assert_apart_and_inside(sprites, size)
    assert np.diff(margins.room[:, 1]) > size[1] / 3
    assert len(sprites) >= 13 * (size == SIZE)


def test_letters_that_no_font_has_get_a_note():
    with pytest.warns(Sim3dWarning, match="No installed font has"):
        Margins("\U0010fffd", [], [], THEMES["light"], SIZE)


def test_a_caption_reads_the_slider_and_its_figures_keep_their_places():
    film = film_of("slider-crank", caption="S.x,distance(O, A),S.ax")
    cycle, camera = film.cycle, film.camera(SIZE)
    place, crank = Readout("S.x", cycle), Readout("distance(O, A)", cycle)
    ends = [place.at(cycle, int(pick(cycle["S.x"]))) for pick in (np.argmax, np.argmin)]
    assert ends == ["130.0", "70.0"]  # the rod, plus and minus the crank
    assert (crank.at(cycle, 7), crank.unit) == ("30.00", "mm")
    assert Readout("S.ax", cycle).unit == "mm/s²"
    margins = film.scene.annotation.margins(SIZE)
    right_edges = {
        tuple(box(s)[1, 0] for s in margins.sprites(cycle, k, camera)) for k in range(360)
    }
    assert len(right_edges) == 1


@pytest.mark.parametrize("channels", [3, 4])
def test_sprites_blend_as_pillow_blends_them_even_over_the_edge(channels):
    noise = np.random.default_rng(0).integers(0, 256, (4, 9, 9, 4), np.uint8)
    picture = expected = noise[0] | np.uint8([0, 0, 0, 255])
    picture = picture[..., :channels]
    for pixels, corner in zip(noise[1:], [(-3, 2), (4, -5), (0, 0)], strict=True):
        picture = overlaid(picture, [Sprite(Image.fromarray(pixels), *corner)])
        sheet = Image.new("RGBA", (9, 9))
        sheet.paste(Image.fromarray(pixels), corner)
        expected = np.asarray(Image.alpha_composite(Image.fromarray(expected), sheet))
    assert np.abs(picture - expected[..., :channels].astype(int)).max() <= 2


def test_title_and_caption_reach_the_picture(tmp_path):
    def rows(**options):
        path = tmp_path / "a.png"
        sim3d.render(load("slider-crank"), path, size="320x180", **options)
        return np.asarray(Image.open(path), int)

    first = rows(**TEXT, at=10)
    retitled = (first != rows(title="Another", caption="drive,t", at=10)).any(axis=(1, 2))
    assert retitled[:20].any()
    assert not retitled[20:].any()
    assert (first[-12:] != rows(**TEXT, at=99)[-12:]).any()


@pytest.mark.parametrize(
    ("options", "message"), [({"title": 7}, "must be text"), ({"caption": "S.xx"}, "S.x")]
)
def test_a_bad_title_or_caption_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        film_of("slider-crank", **options)
