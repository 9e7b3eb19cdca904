"""MuJoCo gets the loop cut open at B, and finds the forces by its own algorithms."""

import os

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from tests.models import four_bar, model

os.environ.setdefault("MUJOCO_GL", "disable")

MASSES = {
    "crank": {"mass": 0.5, "centre": [0.1, 0.05, 0], "inertia": [0.004, 0.005, 0.006]},
    "coupler": {"mass": 1.2, "centre": [0.5, 0.5, 0], "inertia": [0.03, 0.04, 0.05]},
    "rocker": {"mass": 0.8, "centre": [0.8, 0.3, 0], "inertia": [0.02, 0.03, 0.025]},
}
PLANAR = four_bar(1.0, 0.3, 0.9, 0.7)
SPATIAL = PLANAR | {
    "points": {"O1": [0, 0, 0], "O2": [0.3, 0.8, 0], "A": [0.2, 0, 0], "B": [0.3, 0.8, 0.5]},
    "joints": {
        "A": {"type": "universal", "axis": [0, 0, 1], "axis2": [8, -1, 0]},
        "B": {"type": "spherical"},
        "O2": {"axis": [1, 0, 0]},
    },
}


def open_chain(mechanism):
    """Every body's frame is the world's in the written pose, as in sim3d."""

    def numbers(values):
        return " ".join(map(repr, map(float, values)))

    def body(name, joint, inside=""):
        joint, mass = mechanism.joints[joint], MASSES[name]
        at = numbers(mechanism.points[joint.at])
        hinges = "".join(
            f'<joint pos="{at}" axis="{numbers(a)}"/>'
            for a in (joint.axis, getattr(joint, "axis2", None))
            if a
        )
        centre, inertia = numbers(mass["centre"]), numbers(mass["inertia"])
        inertial = f'<inertial pos="{centre}" mass="{mass["mass"]}" diaginertia="{inertia}"/>'
        site = f'<site name="{name}" pos="{numbers(mechanism.points["B"])}"/>'
        return f'<body name="{name}">{inertial}{hinges}{site}{inside}</body>'

    tree = body("crank", "O1", body("coupler", "A")) + body("rocker", "O2")
    gravity = numbers(-9.80665 * np.array(mechanism.up))
    return f'<mujoco><option gravity="{gravity}"/><worldbody>{tree}</worldbody></mujoco>'


def mujoco_forces(mechanism, angles, rate):
    """The crank's torque and the force on the rocker at B, with MuJoCo's own kinematics too."""
    import mujoco

    chain = mujoco.MjModel.from_xml_string(open_chain(mechanism))
    data, ends = (
        mujoco.MjData(chain),
        [(chain.site(n).id, chain.body(n).id) for n in ("coupler", "rocker")],
    )

    def gap(jacobian):
        """The Jacobian, or its rate, of the rocker's end less the coupler's."""
        mujoco.mj_forward(chain, data)
        both = np.zeros((2, 3, chain.nv))
        for J, (site, body) in zip(both, ends, strict=True):
            jacobian(chain, data, J, None, data.site_xpos[site], body)
        return both[1] - both[0]

    def solved(J, rhs):
        return np.linalg.lstsq(J, rhs, rcond=None)[0]

    results = []
    for data.qpos[0] in angles:
        for _ in range(8):
            J = gap(mujoco.mj_jac)
            data.qpos[1:] -= solved(J[:, 1:], data.site("rocker").xpos - data.site("coupler").xpos)
        data.qvel[:] = rate, *solved(J[:, 1:], -rate * J[:, 0])
        data.qacc[:] = 0, *solved(J[:, 1:], -gap(mujoco.mj_jacDot) @ data.qvel)
        needed = np.zeros(chain.nv)
        mujoco.mj_rne(chain, data, 1, needed)
        results.append(solved(np.column_stack([np.eye(chain.nv)[0], J.T]), needed))
    return np.array(results).T


@pytest.mark.parametrize("loop", [PLANAR, SPATIAL], ids=["planar", "spatial"])
def test_torque_and_reaction_agree_with_mujoco(loop):
    mechanism = model(loop, units="m", masses=MASSES).with_rpm(120)
    motion = sim3d.with_forces(sim3d.simulate(mechanism, 72))
    ours = [motion[name] for name in ("torque", "B.Fx", "B.Fy", "B.Fz")]
    assert np.abs(ours[0]).max() > 5
    assert_allclose(ours, mujoco_forces(mechanism, motion["drive"], 4 * np.pi), atol=1e-8, rtol=0)
