"""The quick search for clashes against the plain one: every pair of whole parts, at every pose."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import pytest

import sim3d
from sim3d.model.arrays import X, Y, Z
from sim3d.model.parts import Part, Piece
from sim3d.model.solid import Faceted
from sim3d.model.transforms import pose, rotation, unit
from sim3d.solids import interference, separation
from sim3d.solids.assembly import parts_of
from sim3d.solids.interference import find_clashes
from sim3d.solids.meshes import watertight_mesh
from sim3d.solids.meshing import meshed, meshed_part, posed
from sim3d.solids.primitives import ball, bent_bar, block, bore, cylinder, hull, ring, union

STEPS = 24
TURN = np.linspace(0, 2 * np.pi, STEPS, endpoint=False)


class Poses(NamedTuple):
    """A motion that need obey no joint. Its drive is the number of the sample."""

    poses: dict

    def shown(self, _):
        return np.arange(len(next(iter(self.poses.values()))))


def part(*solids):
    return Part(tuple(Piece("piece", solid) for solid in solids))


def agreed_clashes(parts, motion):
    """The clashes, once the plain method has been found to give the same."""
    expected = {}
    for a, b in combinations(parts, 2):
        first, second = meshed_part(parts[a]), meshed_part(parts[b])
        X_AB = np.linalg.solve(motion.poses[a], motion.poses[b])
        volumes = np.array([(first ^ posed(second, each)).volume() for each in X_AB])
        if volumes.max() > 1e-9 * min(first.volume(), second.volume()):
            expected[a, b] = volumes
    clashes = find_clashes(parts, motion)
    assert [clash.bodies for clash in clashes] == list(expected)
    for clash, volumes in zip(clashes, expected.values(), strict=True):
        there = volumes[np.abs(motion.shown("drive") - clash.drive).argmin()]
        assert [clash.volume, there] == pytest.approx([volumes.max()] * 2, rel=1e-3)
    return clashes


def meet(fixed, moving, X_AB, seed=0):
    """Whether two solids clash, each drawn in an odd frame, while the first tumbles."""
    random = np.random.default_rng(seed)
    X_WA, X_1A, X_2B = (
        np.array([anywhere(random, 50) for _ in range(count)]) for count in (len(X_AB), 1, 1)
    )
    parts = {"a": part(fixed.placed(X_1A[0])), "b": part(moving.placed(X_2B[0]))}
    poses = {"a": X_WA @ np.linalg.inv(X_1A), "b": X_WA @ X_AB @ np.linalg.inv(X_2B)}
    return bool(agreed_clashes(parts, Poses(poses)))


def anywhere(random, reach, turn=np.pi):
    R = rotation(unit(random.normal(size=3)), random.uniform(-turn, turn))
    return pose(R, random.uniform(-reach, reach, 3))


def spinning():
    return np.array([pose(rotation(Z, 0.97 * angle)) for angle in TURN])


HOUSING = block((-9, 9), (-9, 9), (-2, 2)) - bore(Z, 5, (-2, 2))
FLATS = 5 * np.cos(np.pi / 48)


@pytest.mark.parametrize(("radius", "clashes"), [(FLATS - 1e-4, False), (FLATS + 2e-3, True)])
def test_a_turning_pin_grazes_the_flats_of_its_bore(radius, clashes):
    assert meet(HOUSING, cylinder(Z, radius, (-4, 4)), spinning()) == clashes


@pytest.mark.parametrize(
    "jolt", [pose(np.eye(3), (0.2, 0, 0)), pose(rotation(X, 0.1)), pose(np.eye(3), (0, 0, -0.11))]
)
@pytest.mark.parametrize("sample", [0, 7, STEPS - 1])
def test_a_pin_that_leaves_its_place_at_one_sample_is_caught(jolt, sample):
    pin, X_AB = cylinder(Z, 4.9, (-4, 4)) + cylinder(Z, 7, (2.1, 4)), spinning()
    assert not meet(HOUSING, pin, X_AB)
    X_AB[sample] = jolt @ X_AB[sample]
    assert meet(HOUSING, pin, X_AB)


@pytest.mark.parametrize(("radius", "clashes"), [(4.8, False), (5.02, True)])
def test_a_ball_in_its_socket(radius, clashes):
    random = np.random.default_rng(1)
    socket = (ball(7, segments=24) & block((-8, 8), (-8, 8), (-8, 2))) - ball(5, segments=24)
    X_AB = np.array([anywhere(random, 0, 0.4) for _ in range(8)])
    stud = ball(radius, segments=24) + cylinder(Z, 1.5, (0, 12))
    assert meet(socket, stud, X_AB) == clashes


@pytest.mark.parametrize("buried", [cylinder(Z, 1, (-1, 1)), ball(1, segments=12)])
def test_a_solid_buried_in_another_clashes_though_no_surfaces_meet(buried):
    assert meet(block((-9, 9), (-9, 9), (-9, 9)), buried, spinning())


@pytest.mark.parametrize(("stroke", "clashes"), [(7.999, False), (8.001, True)])
def test_a_piston_reaches_the_end_of_a_blind_bore(stroke, clashes):
    barrel = cylinder(Z, 7, (-12, 12)) - cylinder(Z, 5, (-13, 10))
    X_AB = np.array([pose(np.eye(3), (0, 0, stroke * np.sin(angle))) for angle in TURN])
    assert meet(barrel, cylinder(Z, 4.9, (-2, 2)), X_AB) == clashes


def test_a_hole_that_another_piece_fills_is_no_hole():
    parts = {"a": part(HOUSING, cylinder(X, 0.5, (-8, 8))), "b": part(cylinder(Z, 4, (-4, 4)))}
    assert agreed_clashes(parts, Poses({"a": np.array([np.eye(4)] * STEPS), "b": spinning()}))


def test_a_core_left_in_a_hole_is_solid():
    grooved = block((-9, 9), (-9, 9), (-2, 2)) - (bore(Z, 5, (-2, 2)) - cylinder(Z, 1, (-3, 3)))
    assert meet(grooved, cylinder(Z, 4, (-4, 4)), spinning())
    assert not meet(grooved, ring(Z, (2, 4), (-4, 4)), spinning())


def any_solid(random, depth):
    if not depth:
        a, b, c = random.uniform(0.5, 3, 3)
        shapes = (
            block((-a, a), (-b, b), (0, c)),
            cylinder(Y, a, (-b, c), segments=12),
            ring(Z, (a, a + b), (0, c), segments=12),
            ball(a, segments=8).scaled(b),
            bent_bar([(0, 0, 0), (6, 0, 0), (6, 6, c)], a / 3, 2),
            Faceted(*watertight_mesh(meshed(ring(X, (a, a + b), (0, c), segments=8)))),
        )
        return shapes[random.integers(len(shapes))].placed(anywhere(random, 2))
    a, b = any_solid(random, depth - 1), any_solid(random, depth - 1)
    return (a + b, a - b, a - b, a & b, hull(a, b))[random.integers(5)].placed(anywhere(random, 1))


def test_any_solids_in_any_motion():
    verdicts = []
    for seed in range(40):
        random = np.random.default_rng(seed)
        start, step = anywhere(random, 5), anywhere(random, 0.3 * (seed % 2), 0.2)
        X_AB = np.array([start @ np.linalg.matrix_power(step, k) for k in range(12)])
        verdicts.append(meet(any_solid(random, 2), any_solid(random, 2), X_AB, seed))
    assert 8 < sum(verdicts) < 32


@pytest.mark.parametrize("name", ["slider-crank", "swinging-pin"])
def test_machines_whose_bodies_are_knocked_out_of_place(name):
    mechanism = sim3d.load(name)
    parts, poses = parts_of(mechanism), dict(sim3d.simulate(mechanism, 4).poses)
    assert not agreed_clashes(parts, Poses(poses))
    random = np.random.default_rng(0)
    knocked = {b: X_WB @ anywhere(random, 0.004 * mechanism.size, 0) for b, X_WB in poses.items()}
    assert agreed_clashes(parts, Poses(knocked))


def test_a_long_motion_is_searched_to_its_end():
    X_WB = np.array([np.eye(4)] * 1000)
    X_WB[[300, 999], 0, 3] = 0.2, 0.3
    parts = {"a": part(HOUSING), "b": part(cylinder(Z, 4.9, (-4, 4)))}
    (clash,) = find_clashes(parts, Poses({"a": np.array([np.eye(4)] * 1000), "b": X_WB}))
    assert clash.drive == 999


def test_ten_times_the_stations_take_ten_times_the_triangles(monkeypatch):
    """Each piston is tried against its own bore, not against the whole block."""
    triangles = []

    def counted(outer, inner, *rest):
        triangles.append(outer.num_tri() + inner.num_tri())
        return encircles(outer, inner, *rest)

    def cost(count):
        bores = union(bore(Y, 5, (-9, 9), at=(0, 0, 12 * k)) for k in range(count))
        parts = {"block": part(block((-7, 7), (-9, 9), (-7, 12 * count)) - bores)}
        poses = {"block": np.array([np.eye(4)] * STEPS)}
        for k in range(count):
            parts[f"piston{k}"] = part(cylinder(Y, 4.9, (-2, 2), at=(0, 0, 12 * k)))
            poses[f"piston{k}"] = np.array([pose(np.eye(3), (0, y, 0)) for y in np.sin(TURN + k)])
        triangles.clear()
        assert not find_clashes(parts, Poses(poses))
        return sum(triangles)

    encircles = separation.encircles
    monkeypatch.setattr(separation, "encircles", counted)
    monkeypatch.setattr(interference, "joined", None)  # Nothing is left to try pose by pose.
    assert 0 < cost(40) <= 12 * cost(4)
