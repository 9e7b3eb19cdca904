"""Each kind of record as an exact solid, against the volume that geometry gives it."""

import math

import numpy as np
import pytest
from build123d import GeomType
from numpy.testing import assert_allclose
from scipy.integrate import quad

from sim3d.model import solid as record
from sim3d.model.arrays import X, Y, Z
from sim3d.model.outlines import SplineEdge, circle
from sim3d.model.parts import BeltLoop
from sim3d.model.transforms import pose, rotation
from sim3d.solids.exact.belts import exact_band
from sim3d.solids.exact.building import Builder
from sim3d.solids.exact.soundness import is_sound
from sim3d.solids.meshing import meshed
from sim3d.solids.primitives import ball, bent_bar, block, cylinder, hull, plate
from sim3d.solids.refining import rounder

PI = math.pi
SQUARE = (3 - 1j, 5 - 1j, 5 + 1j, 3 + 1j)
ELLIPSE = SplineEdge(tuple(complex(3 * np.cos(t), 2 * np.sin(t)) for t in np.arange(90) * PI / 45))
BEND = quad(lambda s: 8 * math.hypot(s, 1 - s), 0, 1)[0]
VOLUMES = {
    "chamfered bar": (
        plate([(0, 0), (10, 0)], 2, (0, 3), 0.5),
        2 * (40 + 4 * PI) + 2 * quad(lambda r: 20 * r + PI * r**2, 1.5, 2)[0],
    ),
    "spline": (record.Extrusion((ELLIPSE,), (1, 2)), 6 * PI),
    "part of a torus": (record.Revolution(circle(1, 48, 4), 48, 90), PI * 2 * PI),
    "chamfered box": (block((0, 4), (0, 5), (1, 7), 1), 120 - 2 * (2 + 3 + 4) - 8 * 5 / 6),
    "ball": (ball(2, (1, 2, 3)), 32 * PI / 3),
    "bent bar": (bent_bar([(0, 0, 0), (9, 0, 0), (9, 9, 0)], 1, 4), PI * (10 + BEND)),
    "twist": (record.Twist(SQUARE, (1, 6), -0.8), 20),
    "taper": (record.Taper(SQUARE, (1, 2)), 4 * 7 / 3),
    "left-hand thread": (record.Thread(SQUARE, -3, (0.2, 1.7), 48), 4 * 8 * PI * 1.5),
    "coil": (record.Coil(5, 1, (2, 10), 2), PI * math.hypot(20 * PI, 8)),
    "crossed cylinders": (cylinder(X, 1, (-2, 2)) & cylinder(Y, 1, (-2, 2)), 16 / 3),
    "bored and joined": (ball(5) - cylinder(Z, 3, (-6, 6)) + ball(1, (9, 0, 0)), PI * 260 / 3),
    "mirrored": (record.Taper(SQUARE, (1, 2)).placed(np.diag([-2, 2, 2, 1])), 8 * 4 * 7 / 3),
}


def built(solid, scale=1):
    return Builder(1e-6).built(solid, scale * np.eye(4)[:3])


@pytest.mark.parametrize("name", VOLUMES)
def test_a_record_in_inches_has_its_true_volume_where_its_mesh_is(name):
    solid, volume = VOLUMES[name]
    solid = solid.placed(pose(rotation(X, 0.3), (1, 2, 3)))
    lumps = built(solid, 25.4)
    assert all(lump.is_valid for lump in lumps)
    # OpenCascade integrates over a long spline no better than this.
    assert sum(lump.volume for lump in lumps) == pytest.approx(volume * 25.4**3, rel=5e-4)
    boxes = np.array([(*box.min, *box.max) for box in (lump.bounding_box() for lump in lumps)])
    box = np.append(boxes.min(axis=0)[:3], boxes.max(axis=0)[3:])
    assert_allclose(box / 25.4, meshed(rounder(solid, 192)).bounding_box(), atol=0.01)


@pytest.mark.parametrize("degrees", [1, pytest.param(50, marks=pytest.mark.thorough)])
def test_a_hull_keeps_its_cylinders_and_fills_a_fine_meshs_hull(degrees):
    tilted = rotation(Z, math.radians(degrees)) @ X
    solid = hull(cylinder(X, 16, (-62, -50), 1.2), cylinder(tilted, 16, (-46, -34), 1.2))
    (lump,) = built(solid)
    assert is_sound(lump, meshed(rounder(solid, 192)).volume())
    assert len(lump.faces().filter_by(GeomType.CYLINDER)) == 2


@pytest.mark.parametrize("second", [50, -50], ids=["open", "crossed"])
def test_a_belt_has_the_textbook_length(second):
    band = exact_band(
        BeltLoop("b", ("", ""), ((0, 0, 0), (200, 0, 0)), Z, (25, second), 8, 1, 1), 2
    )
    slant = math.asin((25 - second) / 200)
    length = 400 * math.cos(slant) + PI * 75 + 2 * slant * (25 - second)
    assert is_sound(band, 8 * length * 2**3)


def test_a_solid_of_the_wrong_size_is_not_sound():
    (lump,) = built(ball(1))
    assert is_sound(lump, 4 * PI / 3)
    assert not is_sound(lump, 4.2)
