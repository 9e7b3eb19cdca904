"""Poses of rest, and the frequencies of swaying about them."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from tests.dynamics.free_models import G, block, changed, push, spring, torque, wheel
from tests.models import CASES, model


def bobs(upward):
    return model(
        units="m",
        gravity=G,
        points={"O": [0, 0], "A": [0, upward], "B": [0, 2 * upward]},
        bodies={"ground": ["O"], "upper": ["O", "A"], "lower": ["A", "B"]},
        masses={
            body: {"mass": 1, "centre": [0, k * upward], "inertia": 0}
            for k, body in enumerate(("upper", "lower"), start=1)
        },
        dynamics={"duration": 1},
    )


@pytest.mark.parametrize("upward", [1, -1])
def test_a_double_pendulum_hangs_even_if_written_balanced_upright(upward):
    found = sim3d.equilibrium(bobs(upward))
    assert_allclose(found["points"]["B"], [0, -2, 0], atol=1e-8)
    squares = G * (2 + np.sqrt(2) * np.array([-1, 1]))
    assert_allclose(found["frequencies"], np.sqrt(squares) / (2 * np.pi), 1e-7)


def test_the_command_gives_a_pendulums_rest(cli):
    file = CASES / "dynamics/pendulum.toml"
    assert json.loads(cli("equilibrium", file, "--json").out)["joints"] == {"O": pytest.approx(90)}
    assert f"{G**0.5 / (2 * np.pi):.6g} Hz" in cli("equilibrium", file).out
    assert cli("equilibrium", "four-bar").code == 2


def test_a_stop_holds_what_would_fall_further():
    found = sim3d.equilibrium(changed("pendulum", joints={"O": {"stops": [-10, 50]}}))
    assert found["joints"]["O"] == pytest.approx(50)
    assert (found["on_stops"], found["frequencies"]) == (["O"], [])


def test_a_load_that_depends_on_position_is_a_spring():
    found = sim3d.equilibrium(block(1, spring("way", 50), push("-150 * S.x"), gravity=G))
    assert found["joints"]["way"] == pytest.approx(-2 * G / 200)
    assert_allclose(found["frequencies"], [10 / (2 * np.pi)])


def test_a_balanced_wheel_rests_anywhere_and_a_torque_gives_it_no_rest():
    assert sim3d.equilibrium(wheel(1))["frequencies"] == [0]
    with pytest.raises(sim3d.Sim3dError, match="no pose of rest: its loads keep moving wheel"):
        sim3d.equilibrium(wheel(1, torque(1)))
