"""Small machines that forces move, in metres."""

import numpy as np

import sim3d
from tests.models import case, model, slide

G = 9.81


def run(mechanism, steps=200):
    return sim3d.with_forces(sim3d.simulate(mechanism, steps))


def imbalance(motion):
    """What the energy's account fails to explain, as a share of the most kinetic energy."""
    held = motion["kinetic_energy"] + motion["potential_energy"]
    return np.ptp(held - motion["work_in"] + motion["work_lost"]) / motion["kinetic_energy"].max()


def block(duration, *loads, gravity=0, speed=0, mass=2, **keys):
    """It slides along x, and `gravity` pulls it back."""
    return model(
        units="m",
        gravity=[-gravity, 0, 0],
        points={"O": [-1, 0], "S": [0, 0]},
        bodies={"ground": ["O"], "block": ["S"]},
        joints={"way": slide("ground", "block", "S", 1, 0) | keys},
        masses={"block": {"mass": mass, "centre": [0, 0], "inertia": 0}},
        loads=list(loads),
        dynamics={"duration": duration, "speed": {"way": speed}},
    )


def wheel(duration, *loads, rpm=0, inertia=0.5, **keys):
    return model(
        units="m",
        points={"O": [0, 0], "P": [1, 0]},
        bodies={"ground": ["O"], "wheel": ["O", "P"]},
        joints={"O": keys},
        masses={"wheel": {"mass": 1, "centre": [0, 0], "inertia": inertia}},
        loads=list(loads),
        dynamics={"duration": duration, "rpm": {"O": rpm}},
    )


def changed(name, **tables):
    return model(case(f"dynamics/{name}"), **tables)


def push(force):
    return {"type": "force", "at": "S", "force": [force, 0]}


def spring(joint, stiffness, **keys):
    return {"type": "spring", "joint": joint, "stiffness": stiffness, **keys}


def torque(amount, body="wheel"):
    return {"type": "torque", "body": body, "torque": amount}
