"""The page, in Chromium, against the solver and against `render`."""

import numpy as np
import pytest
from PIL import Image

import sim3d
from sim3d.catalog.loading import built_in
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.video.film import Film

STEPS = 13
"""A prime, so that its samples fall between the page's keys."""
EVERY = 97
VERTICES = f"""{{
    player.machine.show(Object.assign(player, {{ phase: %r }}));
    return player.machine.actors.filter(actor => actor.group.shown).map(actor => {{
        const {{ X_WB: X, stretch }} = actor.group, places = [];
        for (let k = 0; k < actor.vertices.length / 3; k += {EVERY}) {{
            let [x, y, z] = actor.vertices.subarray(3 * k, 3 * k + 3);
            z += stretch * (actor.shares?.[k] ?? 0);
            places.push(player.data.origin.map(
                (from, n) => from + X[n] * x + X[4 + n] * y + X[8 + n] * z + X[12 + n]));
        }}
        return places;
    }});
}}"""


def assert_follows_solver(tab, mechanism, **options):
    scene = Film.plan(mechanism, RenderOptions(traces=False, **options), still=True).scene
    motion = sim3d.simulate(mechanism, STEPS)
    for sample in range(STEPS + 1):
        scene.show(motion, sample)
        played = tab.run(
            f"(player => {VERTICES % (sample / STEPS)})(document.getElementById('view').player)"
        )
        for actor, places in zip(scene.actors(), played, strict=True):
            gap = np.linalg.norm(places - actor.vertices()[::EVERY], axis=1).max()
            assert gap < (2e-4 if actor.body else 1e-3) * scene.layout.size, (actor.body, sample)


def assert_looks_like_render(tab, mechanism, folder, **options):
    """At the start of the cycle. The two frame it alike, but not to the pixel."""
    tab.run("document.getElementById('hint').hidden = true")
    shown = tab.picture("#view")
    position, target, up, origin = np.array(
        tab.player(
            "[player.camera.position, player.camera.target, player.camera.axes[1], "
            "player.data.origin]"
        )
    )
    size, camera = shown.shape[1::-1], (*(position + origin), *(target + origin), *up)

    def unlike(**more):
        (path,) = sim3d.render(mechanism, folder / "still.png", size=size, **options, **more)
        return np.abs(np.asarray(Image.open(path).convert("RGB"), float) - shown).mean()

    blank = np.abs(shown - shown[0, 0].astype(float)).mean()
    assert unlike(camera=camera, quality="high") < 0.08 * blank
    assert unlike() < 0.4 * blank


def test_the_pins_page_is_small_and_true(tab, tmp_path):
    pin = sim3d.load("swinging-pin")
    (page,) = sim3d.export(pin, tmp_path / "pin.html")
    assert page.stat().st_size < 1_000_000
    tab.open(page)
    assert_looks_like_render(tab, pin, tmp_path)
    assert_follows_solver(tab, pin)


def test_options_mean_what_they_do_in_render(tab, tmp_path):
    options = {"theme": "dark", "view": "front", "hide": ["ground"], "trace": ["B", "P"]}
    linkage = sim3d.load("four-bar")
    tab.open(*sim3d.export(linkage, tmp_path / "a.html", **options))
    assert_looks_like_render(tab, linkage, tmp_path, **options)
    tab.press("e")
    assert_looks_like_render(tab, linkage, tmp_path, explode=True, **options)


@pytest.mark.parametrize(("name", "body"), [("belt-drive", 1), ("cam-and-valve", 2)])
def test_belts_run_and_springs_stretch_and_both_go_with_their_bodies(tab, tmp_path, name, body):
    mechanism = sim3d.load(name)
    tab.open(*sim3d.export(mechanism, tmp_path / "a.html"), (300, 200))
    assert tab.player("player.machine.groups.some(group => !group.body && !group.still)")
    assert_follows_solver(tab, mechanism)
    hidden = list(mechanism.bodies)[body]
    tab.player(f"player.include('hidden', {hidden!r}, true)")
    assert_follows_solver(tab, mechanism, hide=[hidden])


@pytest.mark.thorough
def test_a_machine_far_from_the_origin_keeps_its_detail(tab, tmp_path):
    tables = sim3d.load("four-bar").to_dict()
    tables["parameters"]["x0"] = 3e6
    mechanism = sim3d.load(tables)
    tab.open(*sim3d.export(mechanism, tmp_path / "a.html"), (300, 200))
    assert_follows_solver(tab, mechanism)


@pytest.mark.thorough
@pytest.mark.parametrize("name", built_in())
def test_every_machine_moves_and_looks_as_in_a_video(tab, tmp_path, name):
    mechanism = sim3d.load(name)
    tab.open(*sim3d.export(mechanism, tmp_path / "a.html"), (800, 490))
    assert_looks_like_render(tab, mechanism, tmp_path)
    assert_follows_solver(tab, mechanism)
    tab.press("e", "g")
    assert tab.text("figure path")
    assert_follows_solver(tab, mechanism, explode=True)
