"""Closed-form dyads and Newton's method share no mathematics, so each checks the other."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from sim3d.kinematics import solver
from sim3d.kinematics.decomposition import decompose
from tests import machines
from tests.models import model

KINDS = ["hinged", "slider", "lever", "pin in slot", "slot on pin"]


def random_linkage(seed):
    """A crank and three random dyads, each hung on any bodies that came before."""
    rng = np.random.default_rng(seed)
    points, bodies, joints = {"O": [0, 0]}, {"ground": ["O"], "crank": ["O"]}, {}

    def point(*owners):
        name = f"P{len(points)}"
        points[name] = rng.uniform(-100, 100, 2).tolist()
        for body in owners:
            bodies.setdefault(body, []).append(name)
        return name

    def slide(kind, pair, at):
        way = {"along" if kind == "slot" else "axis": rng.normal(size=2).tolist()}
        joints[f"J{len(joints)}"] = {"type": kind, "bodies": pair, "at": at, **way}

    for k in range(3):
        first, second = map(str, rng.choice(list(bodies), 2, replace=False))
        a, b, kind = f"a{k}", f"b{k}", KINDS[(seed + k) % 5]
        point(first, a)
        if kind == "hinged":
            point(a, b), point(second, b)
        elif kind == "slider":
            slide("prismatic", [second, b], point(a, b))
        elif kind == "lever":
            point(second, b), slide("prismatic", [a, b], point(b))
        elif kind == "pin in slot":
            slide("slot", [second, a], point(a))
        else:
            slide("slot", [a, second], point(second))
    return {
        "points": points,
        "bodies": bodies,
        "joints": joints,
        "drives": [{"joint": "O", "rpm": 30}],
    }


@pytest.mark.parametrize("seed", range(20))
def test_both_solvers_agree_on_a_planar_linkage(seed, monkeypatch):
    by_dyads, by_newton = model(random_linkage(seed)), model(random_linkage(seed))
    assert decompose(by_dyads)
    limits = sim3d.info(by_dyads)["limits"]
    monkeypatch.setattr(solver, "dyad_branch", lambda *_: None)
    assert sim3d.info(by_newton)["limits"] == (limits and pytest.approx(limits, abs=1e-6))
    at = np.linspace(*(limits or (0, 360)), 13)[1:-1]
    one, other = sim3d.simulate(by_dyads, at=at), sim3d.simulate(by_newton, at=at)
    machines.assert_joints_hold(sim3d.simulate(by_newton, 50))
    for column in one:
        assert_allclose(
            one[column],
            other[column],
            atol=1e-7 * max(1, np.abs(one[column]).max()),
            err_msg=column,
        )


LOOPS = {
    "7R": ["revolute"] * 7,
    "RCCC": ["revolute"] + ["cylindrical"] * 3,
    "RSUR": ["revolute", "spherical", "universal", "revolute"],
    "RSSP": ["revolute", "spherical", "spherical", "prismatic"],
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("loop", LOOPS)
def test_a_random_spatial_loop_closes_and_has_true_rates(loop, seed):
    rng, types = np.random.default_rng(seed), LOOPS[loop]
    names = [f"J{k}" for k in range(len(types))]
    axes = {"spherical": [], "universal": ["axis", "axis2"]}
    mechanism = model(
        points={name: rng.uniform(-100, 100, 3).tolist() for name in names},
        bodies={f"b{k}" if k else "ground": [names[k - 1], names[k]] for k in range(len(names))},
        joints={
            name: {"type": kind}
            | {key: rng.normal(size=3).tolist() for key in axes.get(kind, ["axis"])}
            for name, kind in zip(names, types, strict=True)
        },
        drives=[{"joint": "J0", "rpm": 30}],
    )
    machines.assert_joints_hold(sim3d.simulate(mechanism, 60))
    low, high = sim3d.info(mechanism)["limits"] or (0, 360)
    machines.assert_rates_match_differences(mechanism, (low + high) / 2, step=(high - low) / 4e4)
