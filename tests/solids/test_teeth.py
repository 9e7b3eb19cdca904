"""The shapes of teeth and threads, apart from any machine."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sim3d.model.arrays import TURN, X, Y, Z
from sim3d.model.joints.geneva import _wheel_turn
from sim3d.model.outlines import facets
from sim3d.model.solid import Taper, Thread, Twist
from sim3d.model.transforms import pose, rotation
from sim3d.solids.elements.bevel import Bevel
from sim3d.solids.elements.geneva import GenevaSize
from sim3d.solids.elements.involute import Teeth, gear_outline, ring_outline
from sim3d.solids.elements.thread import LeadScrew
from sim3d.solids.elements.worm import helical_gear, worm
from sim3d.solids.meshes import watertight_mesh
from sim3d.solids.meshing import meshed, posed
from sim3d.solids.primitives import cylinder, extruded

PLAY, SLAB = 0.02, (0, 1)


def teeth(count, degrees=20, clearance=PLAY):
    return Teeth(count, 1, np.radians(degrees), clearance)


def turn(angle, at=(0, 0, 0), axis=Z):
    return pose(rotation(axis, angle), at)


def shared(first, second, poses):
    a, b = meshed(first), meshed(second)
    return [(posed(a, X_WA) ^ posed(b, X_WB)).volume() for X_WA, X_WB in poses]


def assert_in_mesh(first, second, poses):
    """`poses(s, late)` is s teeth on, with the second gear `late` teeth behind."""
    phases = np.arange(5) / 5
    assert max(shared(first, second, [poses(s, 0) for s in phases])) == 0
    assert min(shared(first, second, [poses(0.3, late) for late in (-0.05, 0.05)])) > 0


def test_twists_tapers_and_threads_have_their_volumes():
    square = (2 - 0.5j, 3 - 0.5j, 3 + 0.5j, 2 + 0.5j)
    assert meshed(Twist(square, (0, 2), 0.4)).volume() == pytest.approx(2, rel=0.01)
    assert meshed(Taper(square, (1, 2))).volume() == pytest.approx(7 / 3)
    for lead in (2, -2):  # Pappus's theorem
        volume = meshed(Thread(square, lead, (-1, 2), 96)).volume()
        assert volume == pytest.approx(3 * TURN * 2.5, rel=0.01)


def test_a_flank_is_the_path_of_a_string_unwound_from_the_base_circle():
    gear = teeth(30, clearance=0)
    face, base = gear.flank().face, 15 * np.cos(np.radians(20))
    unwound = np.sqrt(face.real**2 - base**2) / base
    string = base * np.exp(-1j * unwound) * (1 + 1j * unwound)
    places = face.real * np.exp(1j * face.imag)
    assert_allclose(places / places[0], string / string[0], atol=1e-12)
    assert 2 * 15 * np.interp(15, face.real, face.imag) == pytest.approx(np.pi / 2, abs=0.01)
    radii = np.abs(facets(gear_outline(gear)))
    assert (radii.min(), radii.max()) == pytest.approx((13.75, 16))


@pytest.mark.parametrize("count", [8, 12, 20, 60])
def test_only_gears_of_few_teeth_are_undercut(count):
    gear = teeth(count, clearance=0)
    fillet = gear.flank().fillet
    # A fillet lies outside the involute, and the radius below it, unless it undercuts.
    cut = gear.half_angle(fillet.real, gear.half_thickness) - fillet.imag
    assert (cut.max() > 1e-4) == (count < 17.1)


@pytest.mark.parametrize(("a", "b", "angle"), [(20, 40, 20), (5, 12, 14.5), (12, 160, 30)])
def test_spur_gears_roll_within_their_backlash(a, b, angle):
    def poses(s, late):
        return turn(s * TURN / a), turn(np.pi + (0.5 - s + late) * TURN / b, ((a + b) / 2, 0, 0))

    assert_in_mesh(*(extruded(gear_outline(teeth(n, angle)), SLAB) for n in (a, b)), poses)


@pytest.mark.parametrize(("a", "b"), [(18, 60), (10, 24), (30, 35)])
def test_a_ring_clears_even_a_pinion_of_nearly_its_own_size(a, b):
    def poses(s, late):
        return turn(s * TURN / a), turn((0.5 + s + late) * TURN / b, ((a - b) / 2, 0, 0))

    ring = cylinder(Z, b / 2 + 3, SLAB) - extruded(ring_outline(teeth(b), teeth(a)), (-1, 2))
    assert_in_mesh(extruded(gear_outline(teeth(a)), SLAB), ring, poses)


@pytest.mark.parametrize(("a", "b", "shafts"), [(10, 14, 90), (20, 20, 45), (20, 40, 120)])
def test_bevels_roll_within_their_backlash(a, b, shafts):
    shafts = np.radians(shafts)
    cone = np.arctan2(np.sin(shafts), b / a + np.cos(shafts))

    def poses(s, late):
        return turn(s * TURN / a), turn(shafts, axis=Y) @ turn(np.pi + (0.5 - s + late) * TURN / b)

    assert_in_mesh(Bevel(teeth(a), cone).solid(), Bevel(teeth(b), shafts - cone).solid(), poses)


@pytest.mark.parametrize(("starts", "hand"), [(1, 1), (3, -1)])
def test_a_worm_turns_its_wheel_within_their_backlash(starts, hand):
    lead_angle = np.arctan(starts / 9)
    normal = np.cos(lead_angle), np.radians(20), PLAY

    def poses(s, late):
        wheel = turn(np.pi / 2, (4.5 + 12, 0, 0), X)
        return turn(s * TURN / starts), wheel @ turn(np.pi + (0.5 + hand * s + late) * TURN / 24)

    first = worm(Teeth(starts, *normal, np.pi / 2 - lead_angle), hand, (-6, 6))
    assert_in_mesh(first, helical_gear(Teeth(24, *normal, lead_angle), hand, (-2, 2)), poses)


@pytest.mark.parametrize("lead", [4, -12])
def test_a_nut_can_only_move_by_turning(lead):
    thread = LeadScrew(6, lead, (-9, 9), 0.06)

    def poses(s, late):
        return np.eye(4), turn(s, (0, 0, s * lead / TURN + late * thread.pitch))

    assert_in_mesh(thread.screw(), cylinder(Z, 10, (-3, 3)) - thread.hole((-3, 3)), poses)


def test_a_positive_lead_makes_a_right_hand_thread():
    x, y, z = watertight_mesh(meshed(LeadScrew(6, 4, (-9, 9), 0.06).screw())).vertices.T
    crest = (np.hypot(x, y) > 5.99) & (np.abs(z) < 5)
    off = (z - 4 * np.arctan2(y, x) / TURN + 2) % 4 - 2
    assert np.abs(off[crest]).max() < 1


@pytest.mark.parametrize("slots", [3, 4, 6, 24])
def test_a_geneva_wheel_is_free_to_step_and_otherwise_locked(slots):
    size = GenevaSize(slots, 80)
    driver = extruded(size.locking_disc(0.1), SLAB)
    driver += cylinder(Z, size.pin, SLAB, 0, (size.crank, 0, 0))
    wheel, angles = extruded(size.wheel(0.1), SLAB), np.linspace(-np.pi, np.pi, 61)

    def poses(late):
        stepped = np.pi - _wheel_turn(slots, angles).q + late
        return [(turn(a), turn(b, (80, 0, 0))) for a, b in zip(angles, stepped, strict=True)]

    assert max(shared(driver, wheel, poses(0))) == 0
    assert min(shared(driver, wheel, poses(0.03)[::15])) > 0
