"""Parts for pictures: sketches against fused solids, and stand-ins against real dimensions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from sim3d.model.arrays import X, Z
from sim3d.model.parts import Assembly, Part, Piece
from sim3d.model.transforms import moved, pose, rotation
from sim3d.solids.assembly import assembly_of
from sim3d.solids.meshes import front_of, mesh_of
from sim3d.solids.meshing import meshed_part
from sim3d.solids.primitives import block, bore, cylinder, plate, ring
from sim3d.solids.refitting import Pattern
from sim3d.solids.sketching import sketch_of

BAR = plate([(0, 0), (30, 0)], 5, (0, 4), 0.4)
BOSS = cylinder(Z, 8, (-1, 5), 0.5)
SHAPES = {
    "ring": ring(X, (3, 5), (0, 4), 0.3),
    "bored boss": BOSS - bore(Z, 2, (-1, 5), 0.3),
    "boss bored from behind": BOSS - cylinder((0, 0, -1), 2, (-2, 3)),
    "wheel with a hole": BOSS - bore(Z, 2, (-1, 5), 0.3, (4, 0, 0)),
    "bored bar": BAR - bore(Z, 2, (-1, 5)) - bore(Z, 3, (-1, 5), at=(30, 0, 0)),
    "bores that meet": BAR - bore(Z, 2, (-1, 5)) - bore(Z, 2, (-1, 5), at=(3, 0, 0)),
    "bore through the rim": BAR - bore(Z, 2, (-1, 5), at=(9, 4, 0)),
    "bore beside a corner": BAR - bore(Z, 0.3, (-1, 5), at=(-4.7, 4.7, 0)),
    "blind bore": BAR - cylinder(Z, 2, (2, 5)),
    "countersunk bore": BAR - bore(Z, 2, (0, 4), 0.5),
    "hollow tool": BAR - (block((5, 15), (-3, 3), (-1, 5)) - cylinder(Z, 1, (-2, 6), at=(9, 0, 0))),
    "mirrored and scaled": BOSS.placed(pose(np.diag([-2.0, 2, 2]) @ rotation(X, 1), (1, 2, 3))),
}


@pytest.mark.parametrize("name", SHAPES)
def test_a_sketch_of_one_shape_has_its_volume_and_its_normals_point_out(name):
    part = Part((Piece(name, SHAPES[name]),))
    (surface,) = sketch_of(part).surfaces
    a, b, c = surface.vertices[surface.triangles.T]
    areas, solid = np.cross(b - a, c - a) / 2, meshed_part(part)
    sizes = np.linalg.norm(areas, axis=1)
    assert (a * areas).sum() / 3 == pytest.approx(solid.volume(), rel=1e-6)
    assert sizes.sum() == pytest.approx(solid.surface_area(), rel=1e-6)
    assert ((surface.normals[surface.triangles.T] * areas).sum(axis=2) >= 0.9 * sizes - 1e-6).all()


def test_a_sketched_linkage_has_the_faces_of_the_fused_one():
    mechanism, chance = sim3d.load("four-bar"), np.random.default_rng(0)
    for body, part in assembly_of(mechanism).parts.items():
        places = np.array([mechanism.points[point][:2] for point in mechanism.bodies[body]])
        for x, y in np.repeat(places, 8, axis=0) + chance.normal(0, 3, (8 * len(places), 2)):
            fused, sketched = (front_of(each, np.eye(4), x, y) for each in (part, sketch_of(part)))
            assert sketched == pytest.approx(fused, abs=1e-6)


def pattern_of(mechanism, bodies=None):
    parts = assembly_of(mechanism).parts
    sketches = {body: sketch_of(parts[body]) for body in bodies or parts}
    return Pattern(mechanism, Assembly(sketches), sketches), sketches


def test_a_stand_ins_pins_stay_round_and_on_their_joints():
    before = sim3d.load("four-bar")
    after = before.with_parameters(crank=1.3 * before.parameters["crank"])
    pattern, sketches = pattern_of(before)
    for body, part in pattern.refitted(after).parts.items():
        old, new = (mesh_of(each).vertices[:, :2] for each in (sketches[body], part))
        for point in before.bodies[body]:
            radii = np.linalg.norm(old - before.points[point][:2], axis=1)
            near = radii <= 1.05 * radii[radii > 1e-6].min()
            found = np.linalg.norm(new[near] - after.points[point][:2], axis=1)
            assert_allclose(found, radii[near], atol=1e-3 * before.size)


def test_a_stand_ins_slot_takes_its_new_slope():
    before, after = sim3d.load("scotch-yoke", beta=60), sim3d.load("scotch-yoke", beta=45)
    pattern, _ = pattern_of(before, ["yoke"])
    x, y, _ = mesh_of(pattern.refitted(after).parts["yoke"]).vertices.T
    upper = y > 0.3 * y.max()
    middle = (x[upper] + 1j * y[upper]).mean() - after.points["P"][0]
    assert np.angle(middle, deg=True) == pytest.approx(45, abs=2)


def test_a_body_that_was_never_laid_out_reaches_all_its_points():
    mechanism = sim3d.load("swinging-pin")
    pattern, _ = pattern_of(mechanism, ["ground"])
    for body, part in pattern.refitted(mechanism).parts.items():
        vertices = moved(mechanism.frames.get(body, np.eye(4)), mesh_of(part).vertices)
        for point in () if body == "ground" else mechanism.bodies[body]:
            nearest = np.linalg.norm(vertices - mechanism.points[point], axis=1).min()
            assert nearest < 0.03 * mechanism.size
