"""The default view: from where, and how much of the picture it fills."""

import numpy as np
import pytest

import sim3d
from sim3d.model.arrays import Z
from sim3d.model.parts import Look, Part, Piece
from sim3d.model.transforms import moved, unit
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene.aiming import aim
from sim3d.rendering.scene.lattice import pierced
from sim3d.rendering.scene.layout import Layout
from sim3d.rendering.scene.machine import Scene
from sim3d.rendering.scene.visibility import Samples, best_view, picture_axes
from sim3d.solids.assembly import parts_of
from sim3d.solids.meshes import surfaces
from sim3d.solids.primitives import ball, block

ROTOR = sim3d.simulate(
    sim3d.load(
        {
            "format": 1,
            "points": {"O": [0, 0, 0]},
            "bodies": {"ground": ["O"], "rotor": ["O"]},
            "joints": {"O": {"axis": [1, 0, 0]}},
            "drives": [{"joint": "O", "rpm": 10}],
        }
    ),
    8,
)


def ball_beside_a_wall(side, opacity=1):
    wall = block(sorted((11 * side, 12 * side)), (-40, 0), (-25, 25))
    return {
        "ground": Part((Piece("wall", wall, Look("#808080", opacity)),)),
        "rotor": Part((Piece("ball", ball(10)),)),
    }


def layout_of(mechanism):
    return Layout(parts_of(mechanism), sim3d.simulate(mechanism, 360))


@pytest.mark.parametrize("side", [1, -1])
def test_it_looks_from_the_side_that_no_wall_hides(side):
    azimuth, _ = best_view(ball_beside_a_wall(side), ROTOR, None)
    assert -side * azimuth >= 20


def test_a_lone_ball_shows_in_a_circle_and_glass_hides_nothing():
    samples = Samples.of(ball_beside_a_wall(1, opacity=0.3), ROTOR)
    share = np.exp(samples.merit(picture_axes(Z, 50, 20)))
    assert share == pytest.approx(np.pi / 4, rel=0.03)


def test_the_points_that_choose_a_view_do_not_depend_on_the_triangles():
    (coarse,) = surfaces(Part((Piece("frame", block((0, 30), (0, 20), (0, 10))),)))
    a, b, c = coarse.triangles.T
    middles = len(coarse.vertices) + np.arange(len(a))
    fine = coarse._replace(
        vertices=np.vstack([coarse.vertices, coarse.vertices[coarse.triangles].mean(axis=1)]),
        triangles=np.vstack([np.c_[p, q, middles] for p, q in ((c, a), (b, c), (a, b))]),
    )
    first, second = pierced(coarse, 1), pierced(fine, 1)
    assert np.sort(first.places) == pytest.approx(np.sort(second.places), abs=1e-5)
    area = 2 * (30 * 20 + 20 * 10 + 10 * 30)
    assert np.linalg.norm(first.normals, axis=0).sum() == pytest.approx(area, rel=0.02)


def test_a_flat_machine_reads_as_flat_and_its_view_follows_a_parameter_smoothly():
    views = [layout_of(sim3d.load("four-bar", crank=r)).viewpoint for r in (29, 29.5, 30)]
    assert np.abs(np.diff(views, axis=0)).max() < 1.5
    assert all(10 < azimuth < 30 and 10 <= elevation <= 20 for azimuth, elevation in views)


@pytest.mark.parametrize("name", ["swinging-pin", "four-bar"])
def test_every_pose_is_in_the_picture_and_nearly_reaches_its_edges(name):
    mechanism, options, size = sim3d.load(name), RenderOptions(), (1600, 900)
    layout = layout_of(mechanism)
    extent = Scene(layout, options).extent()
    camera = aim(mechanism, options, extent, 16 / 9)
    in_window = aim(mechanism, options, extent, 16 / 9, layout=layout)
    assert camera.position == pytest.approx(in_window.position, rel=1e-3)
    poses = [moved(layout.cycle.poses[b][::3], p) for b, p in layout.outlines.items()]
    shares = camera.projected(np.concatenate(poses, axis=1).reshape(-1, 3), size) / size
    assert 0.02 < shares.min() < 0.04
    assert 0.96 < shares.max() < 0.98


def test_a_base_lies_along_its_stands_and_not_under_the_whole_machine():
    outlines = layout_of(sim3d.load("hooke-joint")).outlines
    ends = np.array([sim3d.load("hooke-joint").points[point] for point in ("IN", "OUT")])
    across = unit(np.cross(Z, ends[1] - ends[0]))
    assert np.ptp(outlines["ground"] @ across) < np.linalg.norm(ends[1] - ends[0]) / 3
