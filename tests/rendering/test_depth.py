"""Shadows, darkened creases and edge lines, against the geometry of simple solids."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image

import sim3d
from sim3d.model.arrays import Z
from sim3d.model.parts import Part, Piece
from sim3d.model.transforms import pose
from sim3d.rendering.depth.edges import EdgeFinder, edges_of
from sim3d.rendering.depth.occlusion import darkened, occlusion_of
from sim3d.rendering.depth.patches import blurred, face_normals, patches_of
from sim3d.rendering.depth.shadow import CELLS, Backdrop, shadow_map
from sim3d.solids.meshes import surfaces
from sim3d.solids.primitives import ball, block, cylinder

CUBE = block((-10, 10), (-10, 10), (-10, 10))


def surface_of(solid):
    return surfaces(Part((Piece("piece", solid),)))[0]


def patches(solid, area):
    surface = surface_of(solid)
    return patches_of(surface, face_normals(surface), area)


def lines_of(solid, eye):
    surface = surface_of(solid)
    edges = edges_of(surface, face_normals(surface))
    seen = EdgeFinder([edges], 0).seen_from(np.array([eye], np.float32))
    return edges.lengths[seen.numbers], seen.outlines


def test_a_cube_shows_nine_edges_of_which_six_are_its_outline():
    lengths, outlines = lines_of(CUBE, (50, 60, 70, 1))
    assert_allclose(lengths, [20] * 9)
    assert outlines.sum() == 6


def test_a_cylinder_seen_aslant_has_two_sides_a_rim_and_half_a_rim():
    lengths, _ = lines_of(cylinder(Z, 5, (0, 30)), (0.3, 1, 0.5, 0))
    assert lengths.sum() == pytest.approx(2 * 30 + 1.5 * 2 * np.pi * 5, rel=0.005)


def test_patches_share_out_a_surface_evenly():
    places, normals, area = patches(CUBE, 0.5)
    assert places.shape[1] * area == pytest.approx(6 * 20**2)
    assert_allclose((places * normals).sum(axis=0), 10, rtol=1e-5)
    assert_allclose(np.bincount((places > 0).T @ (1, 2, 4)), 600, rtol=0.03)


def test_a_blur_keeps_its_sum_and_has_the_variance_it_states():
    grid = np.zeros((31, 31), np.float32)
    grid[15, 15] = 1
    spread = blurred(grid, (1, 2, 3), (0, 1))
    assert spread.sum() == pytest.approx(1)
    assert spread.sum(axis=0) @ (np.arange(31) - 15) ** 2 == pytest.approx((1 + 4 + 9) / 2)


def shadow_of_a_ball(height):
    room = np.array([(-100, -100, 0), (100, 100, 0), (0, 0, 100)], float)
    floor = Backdrop.behind(room, np.array(Z, float), np.array([-0.5, 0.25, 1]))
    texels = shadow_map(floor, [(patches(ball(15), 0.3), pose(np.eye(3), (0, 0, height)), 1)])
    return floor, texels / 255


@pytest.mark.parametrize("height", [20, 80])
def test_a_balls_shadow_lies_along_the_light_and_is_an_ellipse_of_its_size(height):
    floor, texels = shadow_of_a_ball(height)
    cover = texels[..., 1]
    rows, columns = (np.indices(cover.shape) + 0.5) / CELLS
    middle = [np.average(each, weights=cover) for each in (columns, rows)]
    assert_allclose(floor.X_WP @ (*middle, 0, 1), (height / 2, -height / 4, 0, 1), atol=0.5)
    area = (cover > 0.6).sum() * (floor.side / CELLS) ** 2
    assert area == pytest.approx(np.pi * 15**2 / floor.light[2], rel=0.08)


def test_a_shadow_is_fainter_and_wider_from_further_off():
    near, far = (shadow_of_a_ball(height)[1][..., 0] for height in (15, 90))
    assert near.max() > 1.2 * far.max()
    assert (near > 0.02).sum() < (far > 0.02).sum()


def test_a_bore_and_a_crease_are_dark_and_a_corner_is_not():
    solid = block((-30, 30), (-30, 30), (0, 10)) + block((10, 20), (-5, 5), (0, 30))
    solid -= cylinder(Z, 2, (-1, 11), at=(-15, 0, 0))
    surface = surface_of(solid)
    darkness, _ = darkened(surface, occlusion_of([patches(solid, 0.2)], 1.0))
    x, y, z = surface.vertices.T
    assert darkness[(np.hypot(x + 15, y) < 2.1) & (np.abs(surface.normals[:, 2]) < 0.1)].min() > 40
    assert darkness[(np.abs(y) == 5) & (z == 10)].min() > 15
    assert darkness[(np.abs(y) == 30) | (z == 30)].max() < 8


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_the_floors_shadow_follows_the_crank(tmp_path, theme):
    crank = {"points": {"O": [0, 0], "A": [40, 0]}, "bodies": {"ground": ["O"], "arm": ["O", "A"]}}
    arm = sim3d.load(crank | {"drives": [{"joint": "O", "rpm": 10}]})

    def middle(at):
        options = {"size": (160, 90), "theme": theme, "transparent": True, "traces": False}
        (path,) = sim3d.render(arm, tmp_path / "a.png", at=at, elevation=40, zoom=0.6, **options)
        alpha = np.asarray(Image.open(path))[..., 3]
        return np.average(np.arange(160), weights=np.where(alpha < 200, alpha, 0).sum(axis=0))

    assert middle(0) > middle(90) + 2 > middle(180) + 4
