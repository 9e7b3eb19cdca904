"""The tables of machines with transmissions."""

import numpy as np

from tests.models import case, xy

X, Y = [1, 0, 0], [0, 1, 0]
WEIGHTLESS = {"mass": 0}


def example(name, **changes):
    """One of the cases, with some keys of its joints changed. None takes a key out."""
    tables = case(f"transmissions/{name}")
    for joint, keys in changes.items():
        merged = tables["joints"].get(joint, {}) | keys
        tables["joints"][joint] = {key: x for key, x in merged.items() if x is not None}
    return tables


def gear(first, second, centres, *teeth, **keys):
    bodies = [first, second]
    return {"type": "gear", "bodies": bodies, "centres": centres.split(), "teeth": [*teeth], **keys}


def compound(*stages, module=2):
    """Shafts s0, s1, ... on O0, O1, ... along x, and a mesh m1, m2, ... for each pair of teeth."""
    places = np.cumsum([0, *(module * sum(teeth) / 2 for teeth in stages)])
    points = {f"O{k}": [float(x), 0] for k, x in enumerate(places)}
    return {
        "points": points,
        "bodies": {"ground": [*points], **{f"s{k}": [f"O{k}"] for k in range(len(places))}},
        "joints": {
            f"m{k + 1}": gear(f"s{k}", f"s{k + 1}", f"O{k} O{k + 1}", *teeth)
            for k, teeth in enumerate(stages)
        },
        "drives": [{"joint": "O0", "rpm": 30}],
    }


def planetary(sun, planet, count, ring=None):
    pins = {
        f"P{k}": xy((sun + planet) * np.exp(2j * np.pi * k / count)) for k in range(1, count + 1)
    }
    joints, ring = {}, ring or sun + 2 * planet
    for pin in pins:
        joints[f"sun_{pin}"] = gear("sun", pin.lower(), f"O {pin}", sun, planet)
        joints[f"ring_{pin}"] = gear(pin.lower(), "ground", f"{pin} O", planet, ring, internal=True)
    bodies = {"ground": ["O"], "sun": ["O"], "carrier": ["O", *pins]}
    return {
        "points": {"O": [0, 0], **pins},
        "bodies": bodies | {pin.lower(): [pin] for pin in pins},
        "joints": joints,
        "drives": [{"joint": "O", "rpm": 30}],
    }


def differential():
    """A cage on x carries two bevel pinions, between the gears of a left and a right axle."""
    joints = {name: {"axis": X} for name in "CLR"} | {name: {"axis": Y} for name in "PQ"}
    for pinion in "PQ":
        for axle, centre in (("left", "L"), ("right", "R")):
            joints[f"{axle}_{pinion}"] = gear(
                axle, pinion.lower(), f"{centre} {pinion}", 24, 18, axis=X, axis2=Y
            )
    return {
        "points": {"C": [-50, 0], "L": [-18, 0], "R": [18, 0], "P": [0, 24], "Q": [0, -24]},
        "bodies": {
            "ground": ["C", "L", "R"],
            "cage": ["C", "P", "Q"],
            "left": ["L"],
            "right": ["R"],
            "p": ["P"],
            "q": ["Q"],
        },
        "joints": joints,
        "drives": [{"joint": "C", "rpm": 30}, {"joint": "L", "rpm": 20}],
    }


def worm_drive(**keys):
    """A worm on x, above a wheel on z of pitch radius 30."""
    keys = {"axis": X, "axis2": [0, 0, 1], "module": 2} | keys
    return {
        "points": {"W": [0, 40, 0], "O": [0, 0, 0], "T": [0, 20, 0]},
        "bodies": {"ground": ["W", "O"], "worm": ["W"], "wheel": ["O", "T"]},
        "joints": {
            "W": {"axis": X},
            "mesh": gear("worm", "wheel", "W O", 2, 30, **{k: x for k, x in keys.items() if x}),
        },
        "drives": [{"joint": "W", "rpm": 30}],
    }


def sun_and_planet():
    """Watt's engine: the planet is fixed to the connecting rod, and a link holds it in mesh."""
    return {
        "points": {"O": [0, 0], "A": [30, 0], "S": [150, 0], "M": [0, 10]},
        "bodies": {
            "ground": ["O"],
            "link": ["O", "A"],
            "sun": ["O", "M"],
            "rod": ["A", "S"],
            "piston": ["S"],
        },
        "joints": {
            "bore": {"type": "prismatic", "bodies": ["ground", "piston"], "at": "S", "axis": X},
            "mesh": gear("sun", "rod", "O A", 20, 20),
        },
        "drives": [{"joint": "O", "rpm": 30}],
    }


def rocker_cam(**keys):
    """A follower that swings by 12 degrees about H."""
    motion = [{"over": 150, "to": -12, "law": "harmonic"}, {"over": 150, "to": 0}, {"over": 60}]
    lobe = {"type": "cam", "bodies": ["cam", "rocker"], "at": "R", "motion": motion}
    return {
        "points": {"O": [0, 0], "H": [70, 45], "R": [0, 45]},
        "bodies": {"ground": ["O", "H"], "cam": ["O"], "rocker": ["H", "R"]},
        "joints": {"lobe": lobe | (keys or {"roller": 8})},
        "drives": [{"joint": "O", "rpm": 30}],
    }


def loaded(tables, *loads, **masses):
    """With no gravity, and no masses but those given."""
    weightless = {body: WEIGHTLESS for body in tables["bodies"] if body != "ground"}
    return tables | {"gravity": 0, "masses": weightless | masses, "loads": list(loads)}
