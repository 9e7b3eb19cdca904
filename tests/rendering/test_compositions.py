"""Strobes, cut-aways and panels."""

import numpy as np
import pytest
import trimesh
from PIL import Image

import sim3d
from sim3d.errors import InputError
from sim3d.jobs.job_file import read_jobs
from sim3d.jobs.tasks import Task
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene.cutaway import SECTION
from sim3d.rendering.variants import captions, variants
from sim3d.rendering.video.film import Film
from sim3d.rendering.video.panels import Panels
from sim3d.solids.meshes import joined, mesh_of

PIN, YOKE = sim3d.load("swinging-pin"), sim3d.load("scotch-yoke")


def still(folder, mechanism, **options):
    (path,) = sim3d.render(mechanism, folder / "still.png", **{"size": "240x136", **options})
    return np.asarray(Image.open(path), float)


def scene_of(mechanism, **options):
    return Film.plan(mechanism, RenderOptions(**options), still=True).scene


def test_a_strobe_keeps_the_present_solid_and_fades_with_age(tmp_path):
    options = {"transparent": True, "view": "front", "hide": "ground", "traces": False}
    present, newer, older = (still(tmp_path, YOKE, at=at, **options) for at in (0, -120, -240))
    strobe = still(tmp_path, YOKE, at=0, strobe=3, **options)
    solid = present[..., 3] == 255
    assert np.median(np.abs(strobe - present)[solid]) == 0
    assert np.abs(strobe - present)[solid].mean() < 1

    def alone(pose, other):
        only = (pose[..., 3] == 255) & (other[..., 3] < 60) & (present[..., 3] == 0)
        assert only.sum() > 5
        return np.median(strobe[only, 3])

    assert 20 < alone(older, newer) < alone(newer, older) < 128


def test_the_strobe_of_a_run_is_evenly_spread_up_to_its_last_pose():
    pendulum = {
        "points": {"O": [0, 0], "P": [100, 0]},
        "bodies": {"ground": ["O"], "bar": ["O", "P"]},
        "dynamics": {"duration": 0.3},
    }
    film = Film.plan(sim3d.load(pendulum), RenderOptions(strobe=4), still=True)
    times = [*film.earlier.motion["t"][film.earlier.samples], *film.motion["t"]]
    assert times == pytest.approx([0, 0.1, 0.2, 0.3])


def volume(meshes):
    """By the divergence theorem, which holds only if the surface is closed."""
    vertices, triangles = joined(meshes)
    return trimesh.Trimesh(vertices + 1000, triangles, process=False).volume


def test_the_two_sides_of_a_cut_are_closed_and_add_up_to_the_frame():
    whole, volumes = scene_of(PIN), []
    for cut, side in (("-y=3", 1), ("+y=3", -1)):
        scene = scene_of(PIN, cut=cut)
        *solid, _hatching = scene.bodies["ground"]
        (face,) = (actor for actor in solid if actor.look == SECTION)
        assert face.surface.vertices[:, 1] == pytest.approx(3)
        assert all((side * (a.surface.vertices[:, 1] - 3) > -1e-6).all() for a in solid)
        assert scene.bodies["stirrup"][0].surface is whole.bodies["stirrup"][0].surface
        volumes.append(volume([actor.surface for actor in solid]))
    assert sum(volumes) == pytest.approx(volume([mesh_of(whole.layout.parts["ground"])]))


@pytest.mark.parametrize(("azimuth", "removed"), [(20, -1), (160, 1)])
def test_the_usual_cut_runs_along_the_shaft_and_faces_the_camera(azimuth, removed):
    actors = scene_of(PIN, cut="auto", azimuth=azimuth).bodies["ground"]
    (face,) = (actor.surface for actor in actors if actor.look == SECTION)
    assert face.vertices[:, 1] == pytest.approx(0, abs=1e-6)
    assert face.normals[:, 1] == pytest.approx(removed)


def test_a_moving_body_is_cut_as_it_stands_in_the_still():
    film = Film.plan(PIN, RenderOptions(cut="-y=0", section="stirrup", at=10), still=True)
    film.scene.show(film.motion, 0)
    least = min(actor.vertices()[:, 1].min() for actor in film.scene.bodies["stirrup"][:-1])
    assert least == pytest.approx(0, abs=1e-6)
    assert all(actor.look != SECTION for actor in film.scene.bodies["ground"])


@pytest.mark.screenshot
def test_two_angles_cut_open_and_strobed(screenshot):
    screenshot("pin-compared", PIN, sweep={"phi": [10, 20]}, cut="auto", strobe=3, at=60)


def test_panels_are_in_step_whatever_their_speeds():
    pair = [PIN.with_rpm(30), YOKE.with_rpm(90)]
    for film in Panels.plan(pair, RenderOptions(speed=1, fps=4), still=False).films:
        turned = film.motion["drive"][film.samples] - film.motion["drive"][0]
        assert turned == pytest.approx(np.arange(8) * np.pi / 4)


def test_like_machines_show_a_millimetre_equally_long():
    pair = [sim3d.load("four-bar"), sim3d.load("hoecken")]
    panels = Panels.plan(pair, RenderOptions(view="front", orthographic=True), still=True)
    rule = np.array([(0, 0, 0), (1.0, 0, 0)])
    lengths = [np.ptp(c.projected(rule, (300, 200))[:, 0]) for c in panels.cameras((300, 200))]
    assert lengths[0] == pytest.approx(lengths[1])


def test_captions_say_what_differs():
    assert captions(variants(PIN, {"phi": [10, 20]})) == ["phi = 10°", "phi = 20°"]
    assert captions([PIN, YOKE]) == ["swinging-pin", "scotch-yoke"]


def test_each_panel_shows_its_own_machine_and_takes_the_names_it_has(tmp_path):
    same = still(tmp_path, [PIN, PIN], size="320x100")
    mixed = still(tmp_path, [PIN, YOKE], size="320x100", hide="stirrup")
    assert np.abs(same[:, :150] - mixed[:, :150]).mean() > 0.5
    assert np.abs(same[:, 170:] - mixed[:, 170:]).mean() > 2


def test_the_command_a_job_and_python_draw_the_same_comparison(tmp_path, cli):
    wanted = still(tmp_path, PIN, sweep={"phi": [10, 20]})
    (tmp_path / "jobs.toml").write_text(
        'format = 1\n[[jobs]]\ncompare = { phi = [10, "20 deg"] }\n'
        'size = "240x136"\noutput = "job.png"\n'
    )
    (job,) = read_jobs(tmp_path / "jobs.toml").jobs
    assert Task.from_line(job.task.line()).carry_out(lambda *_: None).error is None
    cli("render", "--sweep", "phi=10:20:10", "--size", "240x136", "-o", tmp_path / "typed.png")
    for name in ("job.png", "typed.png"):
        assert np.array_equal(np.asarray(Image.open(tmp_path / name)), wanted)


@pytest.mark.parametrize(
    ("given", "name", "options", "message"),
    [
        (PIN, "a.mp4", {"strobe": 3}, "Name a .png"),
        (PIN, "a.png", {"strobe": 0}, "from 1 to 60"),
        (PIN, "a.png", {"cut": "w=3"}, "a plane such as y=12"),
        (PIN, "a.png", {"cut": "y=1,5"}, "Write decimals with a point"),
        (PIN, "a.png", {"cut": "y=900"}, "misses ground"),
        (PIN, "a.png", {"section": "stirup"}, "stirrup"),
        ([], "a.png", {}, "1 to 25 machines"),
        (PIN, "a.png", {"sweep": {"phi": range(26)}}, "1 to 25 machines"),
        (PIN, "a.png", {"sweep": {"phi": 10}}, "a list of values"),
        ([PIN, "jansen"], "a.png", {}, "sim3d.load"),
        ([PIN, YOKE], "a.png", {"hide": "nothing"}, "nothing"),
        ([PIN, YOKE], "a.png", {"size": "16x16"}, "do not fit"),
    ],
)
def test_bad_requests_are_refused_and_write_nothing(tmp_path, given, name, options, message):
    with pytest.raises(InputError, match=message):
        sim3d.render(given, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
