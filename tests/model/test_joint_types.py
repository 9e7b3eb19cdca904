"""What must hold for every registered type of joint, in space and far from the written pose."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from sim3d.kinematics.constraints import Constraints
from sim3d.model.joints import JOINT_TYPES
from tests.models import model

AXIS, ACROSS, SIDE = [1, 2, 2], [2, 1, -2], [-2, 2, -1]
WHEELS = {"centres": ["K", "J"], "mount": {"axis": AXIS}}
LOBE = {"at": "J", "motion": [{"over": 170, "to": 9}, {"over": 190, "to": 0, "law": "4-5-6-7"}]}
EXAMPLES = [
    {"type": "revolute", "axis": AXIS},
    {"type": "prismatic", "axis": AXIS},
    {"type": "cylindrical", "axis": AXIS},
    {"type": "slot", "axis": AXIS, "along": ACROSS},
    {"type": "slot", "axis": AXIS, "through": ["A", "J", "B"]},
    {"type": "slot", "axis": AXIS, "through": ["A", "J", "B", "C"]},
    {"type": "universal", "axis": AXIS, "axis2": [2, 1, -1]},
    {"type": "spherical"},
    {"type": "planar", "axis": AXIS},
    {"type": "screw", "axis": AXIS, "lead": -40},
    {"type": "gear", "axis": AXIS, "teeth": [20, 33], **WHEELS},
    {"type": "gear", "internal": True, "axis": AXIS, "teeth": [20, 50], **WHEELS},
    {"type": "gear", "axis2": ACROSS, "axis": AXIS, "teeth": [16, 32], **WHEELS}
    | {"mount": {"place": (16, 0, -32), "axis": ACROSS}},
    {"type": "gear", "module": 2, "axis": AXIS, "axis2": SIDE, "teeth": [2, 45], **WHEELS}
    | {"mount": {"axis": SIDE}},
    {"type": "belt", "axis": AXIS, "radii": [12, 30], **WHEELS},
    {"type": "belt", "crossed": True, "axis": AXIS, "radii": [30, 12], **WHEELS},
    {"type": "geneva", "slots": 6, "at": "P", **WHEELS},
    {"type": "rack", "axis": AXIS, "along": SIDE, "teeth": 20, **WHEELS}
    | {"mount": {"type": "prismatic", "axis": SIDE}},
    {"type": "cam", "roller": 6, **LOBE, "mount": {"type": "prismatic", "axis": [4, 5, -7]}},
    {"type": "cam", "face": ACROSS, **LOBE, "mount": {"type": "prismatic", "axis": [4, 5, -7]}},
    {"type": "cam", "roller": 6, **LOBE, "mount": {"at": "H", "axis": AXIS}},
    {"type": "cam", "face": ACROSS, **LOBE, "mount": {"at": "H", "axis": AXIS}},
]
"""The keys of a joint at J, from `first` (which has A, B and C) to `second`.

A joint that needs both to be held has a `mount`: the keys of the second's joint to a carrier.
"""
POINTS = {
    "O": [-40, 5, 10],
    "A": [-20, -30, 0],
    "J": [10, 5, 20],
    "B": [50, -10, 15],
    "C": [90, 20, -5],
    "T": [30, 40, 60],
}


def carried(keys):
    """A turning carrier, with the first body driven on it at K, and the second mounted on it."""
    keys, mount = dict(keys), dict(keys["mount"])
    del keys["mount"]
    places = {"K": (0, 0, 0), "J": mount.pop("place", (60, 0, 0)), "H": (50, 70, 0)}
    places["P"] = (30 * np.cos(0.3), 30 * np.sin(0.3), 0)
    frame = np.array([ACROSS, SIDE, AXIS]) / 3
    mass = {"mass": 2, "centre": [5, 10, 20], "inertia": [0.01, 0.02, 0.025]}
    return model(
        points={"O": POINTS["O"], **{p: (at @ frame + 7).tolist() for p, at in places.items()}},
        bodies={"ground": ["O"], "carrier": ["O", "K", "H"], "first": ["K", "P"], "second": ["J"]},
        joints={
            "O": {"axis": [1, -1, 3]},
            "K": {"axis": AXIS},
            "mount": {"bodies": ["carrier", "second"], "at": "J", **mount},
            "joint": {"bodies": ["first", "second"], **keys},
        },
        drives=[{"joint": "O", "rpm": 30}, {"joint": "K", "rpm": 90}],
        masses=dict.fromkeys(["carrier", "first", "second"], mass),
    )


def pair(keys, rods=0):
    """A turning body, and a second one on the joint, tied to the ground by some rods."""
    if "mount" in keys:
        return carried(keys)
    dice, points = np.random.default_rng(4), dict(POINTS)
    bodies = {"ground": ["O"], "first": ["O", "A", "B", "C"], "second": ["J", "T"]}
    joints = {
        "O": {"axis": [1, -1, 3]},
        "joint": {"bodies": ["first", "second"], "at": "J", **keys},
    }
    for rod in (f"rod{k}" for k in range(rods)):
        for body, reach in (("ground", 400), ("second", 90)):
            end = f"{rod}_{body}"
            points[end], joints[end] = (
                dice.uniform(-reach, reach, 3).tolist(),
                {"type": "spherical"},
            )
            bodies[body].append(end)
            bodies.setdefault(rod, []).append(end)
    mass = {"mass": 2, "centre": [5, 10, 20], "inertia": [0.01, 0.02, 0.025]}
    return model(
        points=points,
        bodies=bodies,
        joints=joints,
        drives=[{"joint": "O", "rpm": 30}],
        masses={body: mass if body in ("first", "second") else {"mass": 0} for body in bodies},
    )


def assert_derivatives_match_differences(mechanism):
    system, dice = Constraints(mechanism), np.random.default_rng(0)
    joints, q = slice(system.driven.start), np.zeros((8, len(mechanism.drives)))
    count = system.body_unknowns + len(system.with_laws)
    written = system.written()
    assert_allclose(system.contacts(written, q[:1]).error, 0, atol=1e-12)
    poses = system.moved(written, dice.normal(0, 0.4, (8, count)))
    rates, step = dice.normal(size=(8, count)), 1e-4
    before, here, after = (
        system.contacts(system.moved(poses, k * step * rates), q) for k in (-1, 0, 1)
    )
    first = np.einsum("nru,nu->nr", system.jacobian(here), rates)
    slope = (after.error - before.error) / (2 * step)
    assert_allclose(first[:, joints], slope[:, joints], 1e-5, 1e-5)
    bend = (after.error - 2 * here.error + before.error) / step**2
    assert_allclose(system.bias(here, rates)[:, joints], bend[:, joints], 1e-5, 1e-5)


def assert_reaction_does_no_work(mechanism, name):
    """The reported force and moment do no work in any motion that the joint allows."""
    motion, joint = sim3d.with_forces(sim3d.simulate(mechanism, 7, stop=3)), mechanism.joints[name]
    force, moment = (
        np.column_stack([motion[f"{name}.{kind}{axis}"] for axis in "xyz"]) for kind in "FM"
    )
    first, second = (motion.bodies[body] for body in joint.bodies)
    pin, root = second.point(mechanism.points[joint.at]), first.point((0, 0, 0))
    slip = (pin.v - root.v - np.cross(first.omega, pin.p - root.p)) / 1000
    spin = second.omega - first.omega
    powers = np.hstack([force * slip, moment * spin])
    assert np.abs(force).max() > 1
    assert np.abs(np.hstack([slip, spin])).max() > 0.01
    assert_allclose(powers.sum(axis=1), 0, atol=1e-9 * max(1, np.abs(powers).max()))


def test_every_registered_type_has_an_example():
    assert {type(pair(keys).joints["joint"]) for keys in EXAMPLES} == set(JOINT_TYPES)


@pytest.mark.parametrize("keys", EXAMPLES, ids=lambda keys: "-".join([keys["type"], *keys][:4]))
def test_a_joint_has_true_derivatives_and_its_freedoms_and_does_no_work(keys):
    mechanism = pair(keys)
    assert_derivatives_match_differences(mechanism)
    system, freedoms = Constraints(mechanism), mechanism.joints["joint"].freedoms
    J = system.jacobian(system.contacts(system.written(), np.zeros((1, len(mechanism.drives)))))[0]
    own = J[[row.joint == "joint" for row in system.rows]]
    assert 6 + len(system.with_laws) - np.linalg.matrix_rank(own) == freedoms
    assert_reaction_does_no_work(pair(keys, rods=freedoms), "joint")
