"""Booleans, offsets and arcs, against formulae and against Clipper on fine polygons."""

import numpy as np
import pytest

from sim3d.model.arrays import X, Z
from sim3d.model.outlines import around_circles
from sim3d.solids.elements.involute import Teeth, gear_outline
from sim3d.solids.flat.biarcs import arcs_through
from sim3d.solids.flat.edges import Edges
from sim3d.solids.flat.kit import Plate
from sim3d.solids.flat.regions import grown, loops_of, shared, united, without
from sim3d.solids.flat.sections import NotFlatError, region_of, section
from sim3d.solids.primitives import ball, plate, ring
from tests.cut_sheets import distance_to, polygon, shape_of


def area(loops):
    return sum(loop.area for loop in loops)


def shape(loops):
    return shape_of(Plate("", "", loops))


def test_two_discs_share_a_lens_of_two_arcs():
    (lens,) = loops_of(shared(Edges.circle(0, 10), Edges.circle(10j, 10)))
    assert lens.radius == pytest.approx([10, 10])
    assert lens.area == pytest.approx(100 * (2 * np.pi / 3 - np.sqrt(3) / 2))


def test_a_convex_outline_grows_by_steiners_formula():
    triangle = Edges.loop([0, 40, 30j])
    assert area(grown([triangle], 2)) == pytest.approx(600 + 2 * 120 + 4 * np.pi)


def assert_agrees_with_clipper(seed):
    """Plates on a grid touch, overlap and run together in every awkward way."""
    random = np.random.default_rng(seed)
    turn, shift = np.exp(1j * random.choice([0, random.uniform(0, 6)])), random.choice([0, 700j])

    def slab():
        places = {*(random.integers(0, 5, (random.integers(1, 4), 2)) @ [5, 5j]).tolist()}
        radii = np.resize(random.choice([2.5, 5, 3.7], random.choice([1, 1, 3])), len(places))
        return region_of(around_circles([*places], radii, 32), 1).moved(turn, shift)

    *blanks, tool = (slab() for _ in range(5))
    loops = loops_of(without(united(blanks), [tool]))
    a, b, c, d = (shape([each]) for each in blanks)
    assert area(loops) == pytest.approx((a + b + c + d - shape([tool])).area(), abs=0.2)
    if loops:
        wider = shape(loops).offset(0.3, quality=128)
        assert area(grown(loops, 0.3)) == pytest.approx(wider.area(), abs=0.2)


def test_awkward_booleans_and_offsets_agree_with_clipper():
    for seed in range(12):
        assert_agrees_with_clipper(seed)


@pytest.mark.thorough
def test_many_more_agree_with_clipper():
    for seed in range(12, 600):
        assert_agrees_with_clipper(seed)


def test_arcs_keep_within_their_tolerance_of_an_ellipse_and_meet_without_corners():
    def ellipse(count):
        angles = np.arange(count) * 2 * np.pi / count
        return 80 * np.cos(angles) + 30j * np.sin(angles)

    arcs = arcs_through(np.append(ellipse(90), 80))
    assert len(arcs) < 90
    assert distance_to(ellipse(2000), polygon(arcs.start, np.tan(arcs.sweep / 4))).max() < 0.01
    assert arcs.heading(1) == pytest.approx(np.roll(arcs.heading(0), -1), abs=1e-6)


@pytest.mark.parametrize(("teeth", "module"), [(20, 2), (45, 8)])
def test_a_gears_arcs_follow_the_involute(teeth, module):
    pressure, pitch = np.radians(20), teeth * module / 2
    gear = region_of(gear_outline(Teeth(teeth, module, pressure, 0)), 1)
    radii = np.linspace(pitch - 0.5 * module, pitch + module, 200)
    rolled = np.arccos(pitch * np.cos(pressure) / radii)
    half = np.pi / (2 * teeth) + np.tan(pressure) - pressure - (np.tan(rolled) - rolled)
    flanks = np.outer(np.exp(2j * np.pi * np.arange(3) / teeth), radii * np.exp(1j * half)).ravel()
    assert distance_to(flanks, polygon(gear.start, np.tan(gear.sweep / 4))).max() < 0.01


def test_sections_go_across_a_ring_and_along_a_plate_but_not_through_a_ball():
    hole, rim = loops_of(section(ring(Z, (2, 5), (-1, 1), 0.2, (3, 0, 0)), np.diag([2, 2, 2, 1.0])))
    assert (*hole.as_circle(), *rim.as_circle()) == pytest.approx((6, 4, 6, 10))
    on_edge = plate([(0, 1, 3), (0, 21, 3)], 5, (2, 9), axis=X)
    assert section(on_edge, np.eye(4)).box == pytest.approx((2 - 3j, 9 + 25j))
    with pytest.raises(NotFlatError):
        section(ball(1), np.eye(4))
