"""A part is the exact record of how it is made, and its mesh comes from that record."""

import math
import pickle
from dataclasses import fields

import numpy as np
import pytest
from scipy.spatial import ConvexHull

import sim3d
from sim3d.model.outlines import ArcEdge, around_circles, facets
from sim3d.model.solid import Extrusion, Faceted, Revolution, Solid
from sim3d.solids.assembly import parts_of
from sim3d.solids.meshing import meshed, meshed_part
from sim3d.solids.primitives import extruded


def steps_of(solid):
    yield solid
    for value in (getattr(solid, each.name) for each in fields(solid)):
        for each in value if isinstance(value, tuple) else [value]:
            if isinstance(each, Solid):
                yield from steps_of(each)


@pytest.mark.parametrize("seed", range(20))
def test_a_band_round_circles_is_their_convex_hull(seed):
    dice = np.random.default_rng(seed)
    count = dice.integers(1, 7)
    # On a grid, so that circles repeat, line up and lie inside each other.
    centres = dice.integers(-2, 3, count) + 1j * dice.integers(-2, 3, count)
    radii = dice.choice([0.5, 0.5, 1, 3], count)
    rims = (centres + radii * np.exp(1j * np.linspace(0, 2 * np.pi, 2000))[:, None]).ravel()
    expected = ConvexHull(np.column_stack([rims.real, rims.imag])).volume
    plate = extruded(around_circles(centres, radii, 2000), (0, 1))
    assert meshed(plate).volume() == pytest.approx(expected, 1e-5)


def test_a_chamfered_extrusion_is_a_prism_between_two_frustums():
    square, lip = (0j, 10 + 0j, 10 + 10j, 10j), 8
    expected = 100 * 3 + 2 * (100 + 10 * lip + lip**2) / 3
    for outline in (square, square[::-1]):
        assert meshed(extruded(outline, (0, 5), 1)).volume() == pytest.approx(expected)


def test_a_revolved_arc_obeys_pappus():
    ring = Revolution((ArcEdge(5 + 0j, 1, 0, 2 * math.pi, 400),), 400)
    assert meshed(ring).volume() == pytest.approx(2 * math.pi * 5 * math.pi, 1e-3)


def test_a_links_record_has_its_bore_exactly():
    tables = sim3d.load("four-bar").to_dict()
    tables["looks"] = {"width": 20, "clearance": 0.25}
    steps = [s for p in parts_of(sim3d.load(tables))["coupler"].pieces for s in steps_of(p.solid)]
    radii = {facets(s.outline).real.max() for s in steps if isinstance(s, Revolution)}
    assert 0.42 * 10 + 0.25 in radii


@pytest.mark.parametrize("name", ["swinging-pin", "wool-harrow", "quick-return", "rssr"])
def test_parts_are_plain_values_that_give_the_same_mesh_again(name):
    parts = dict(parts_of(sim3d.load(name)))
    kinds = {type(s) for part in parts.values() for p in part.pieces for s in steps_of(p.solid)}
    assert {Extrusion, Revolution} <= kinds
    assert Faceted not in kinds
    for body, copy in pickle.loads(pickle.dumps(parts)).items():
        assert copy.pieces == parts[body].pieces
        assert meshed_part(copy).volume() == pytest.approx(meshed_part(parts[body]).volume(), 1e-12)
