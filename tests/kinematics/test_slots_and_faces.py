"""The curved slot and the planar joint, against machines that move alike by other means."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import CubicSpline

import sim3d
from tests.machines import assert_rates_match_differences
from tests.models import knee, model, place, slide, xy

CRANK, COUPLER, ROCKER, PIVOT = 25, 90, 70, 80 + 0j
B = knee(CRANK + 0j, PIVOT, COUPLER, ROCKER, 1)
ARC = {f"S{k}": xy(PIVOT + ROCKER * np.exp(1j * turn)) for k, turn in enumerate((1.1, 1.7, 2.6))}
MASSES = {
    "crank": {"mass": 1, "centre": [10, 0], "inertia": 0.001},
    "rod": {"mass": 2, "centre": [50, 30], "inertia": 0.004},
}


def slotted(curve=ARC, pin=None, keys=(), **tables):
    """A crank whose rod ends in a slot of the frame."""
    slot = {"type": "slot", "bodies": ["ground", "rod"], "at": "B", "through": list(curve)}
    return model(
        points={"O": [0, 0], "A": [CRANK, 0], "B": pin or xy(B), **curve},
        bodies={"ground": ["O", *curve], "crank": ["O", "A"], "rod": ["A", "B"]},
        joints={"slot": slot | dict(keys)},
        drives=[{"joint": "O", "rpm": 60}],
        masses=MASSES,
        **tables,
    )


def test_an_arc_guides_and_pushes_like_a_weightless_rocker():
    four_bar = model(
        points={"O": [0, 0], "A": [CRANK, 0], "B": xy(B), "Q": xy(PIVOT)},
        bodies={"ground": ["O", "Q"], "crank": ["O", "A"], "rocker": ["Q", "B"], "rod": ["A", "B"]},
        drives=[{"joint": "O", "rpm": 60}],
        masses={**MASSES, "rocker": {"mass": 0}},
    )
    ours, theirs = (sim3d.with_forces(sim3d.simulate(m, 36)) for m in (slotted(), four_bar))
    for column in ("B.x", "B.y", "B.vx", "B.ay", "rod.angle", "rod.alpha", "torque"):
        assert_allclose(ours[column], theirs[column], 1e-9, 1e-9, err_msg=column)
    for suffix in ("Fx", "Fy", "Mz"):
        assert_allclose(ours[f"slot.{suffix}"], theirs[f"B.{suffix}"], atol=1e-9)


def test_lengths_put_a_sketched_pin_on_its_arc():
    mechanism = slotted(pin=[85, 60], lengths={"A-B": COUPLER})
    assert_allclose(mechanism.points["B"][:2], xy(B), atol=1e-10)


def test_a_pin_keeps_to_its_spline():
    places = np.array([40 + 25j, 70 + 15j, 100 + 22j, 125 + 10j, 150 + 18j])
    curve = {f"S{k}": xy(each) for k, each in enumerate(places)}
    mechanism = slotted(curve, [115, 15], lengths={"A-B": COUPLER})
    run = np.concatenate([[0], np.cumsum(np.abs(np.diff(places)))])
    dense = CubicSpline(run, places, bc_type="natural")(np.linspace(0, run[-1], 50_000))
    motion = sim3d.simulate(mechanism, 90)
    pin = place(motion, "B")
    assert_allclose(pin.imag, np.interp(pin.real, dense.real, dense.imag), atol=1e-6)
    assert_allclose(np.abs(pin - place(motion, "A")), COUPLER)
    assert_rates_match_differences(mechanism, 50)


def test_a_pin_goes_round_and_round_a_closed_groove():
    turns = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    groove = {f"S{k}": [60 * np.cos(a), 40 * np.sin(a)] for k, a in enumerate(turns)}
    mechanism = model(
        points={"O": [0, 0], "P": [60, 0], **groove},
        bodies={"ground": ["O", *groove], "arm": ["O"], "block": ["P"]},
        joints={
            "way": slide("arm", "block", "P", 1, 0, 0),
            "groove": {
                "type": "slot",
                "bodies": ["ground", "block"],
                "at": "P",
                "through": [*groove, "S0"],
            },
        },
        drives=[{"joint": "O", "rpm": 60}],
    )
    assert sim3d.info(mechanism)["turns_per_cycle"] == 1
    motion = sim3d.simulate(mechanism, at=[90, 180, 3 * 360 + 270])
    assert_allclose(place(motion, "P"), [40j, -60, -40j], atol=1e-9)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"pin": [85, 60]}, "off the slot. Write it at"),
        ({"keys": {"through": ["S0", "S1"]}}, "For a straight slot, give `along`"),
        ({"keys": {"through": ["S0", "S1", "S1"]}}, "S1 and S1 coincide"),
        ({"keys": {"through": ["S0", "S1", "S9"]}}, "no point 'S9'"),
        ({"keys": {"through": ["S0", "S1", "A"]}}, "ground, which does not have A"),
        ({"keys": {"along": [1, 0]}}, "give one of `along` and `through`"),
        ({"curve": {"S0": [0, 50], "S1": [50, 50], "S2": [90, 50]}}, "in line"),
    ],
)
def test_a_slot_that_cannot_be_says_why(changes, message):
    with pytest.raises(sim3d.Sim3dError, match=message):
        slotted(**changes)


def test_a_swash_plate_gives_a_harmonic_stroke_and_pushes_square_to_its_face():
    tilt, radius = np.radians(18), 40
    normal = np.array([np.cos(tilt), 0, -np.sin(tilt)])
    mechanism = model(
        points={"O": [-50, 0, 0], "P": [radius * np.tan(tilt), 0, radius], "G": [70, 0, radius]},
        bodies={"ground": ["O"], "plate": ["O"], "slipper": ["P"], "piston": ["P", "G"]},
        joints={
            "O": {"axis": [1, 0, 0]},
            "P": {"type": "spherical"},
            "face": {
                "type": "planar",
                "bodies": ["plate", "slipper"],
                "at": "P",
                "axis": normal.tolist(),
            },
            "bore": slide("ground", "piston", "G", 1, 0, 0),
        },
        drives=[{"joint": "O", "rpm": 600}],
        masses={"plate": {"mass": 0}, "slipper": {"mass": 0}, "piston": {"mass": 0}},
        loads=[{"type": "force", "at": "G", "force": [-100, 0, 0]}],
    )
    motion = sim3d.with_forces(sim3d.simulate(mechanism, 24))
    assert_allclose(motion["P.x"], radius * np.tan(tilt) * np.cos(motion["drive"]), atol=1e-9)
    assert_allclose(motion["face.F"], 100 / np.cos(tilt))
    assert_allclose(motion["face.Fx"], 100)
