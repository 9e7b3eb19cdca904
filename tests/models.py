"""Model files written on the spot."""

import tomllib
from pathlib import Path

import numpy as np

import sim3d

CASES = Path(__file__).parent / "cases"


def case(name):
    return tomllib.loads((CASES / f"{name}.toml").read_text())


def model(data=(), /, **tables):
    """A mechanism from a file's tables."""
    return sim3d.load({**dict(data), **tables})


def xy(place):
    return [float(place.real), float(place.imag)]


def place(motion, point):
    return motion[f"{point}.x"] + 1j * motion[f"{point}.y"]


def knee(A, O2, coupler, rocker, side):
    """A four-bar's B, by the law of cosines."""
    span = np.abs(O2 - A)
    angle = np.arccos((coupler**2 + span**2 - rocker**2) / (2 * coupler * span))
    return A + coupler * np.exp(1j * (np.angle(O2 - A) + side * angle))


def slide(first, second, at, *axis):
    return {"type": "prismatic", "bodies": [first, second], "at": at, "axis": list(axis)}


def whitworth(offset=25):
    """The tables of a quick return whose lever turns fully."""
    return {
        "points": {
            "O": [0, 0],
            "Q": [0, -offset],
            "A": [0, 60],
            "B": [0, -offset - 40],
            "S": [150, -offset],
        },
        "bodies": {
            "ground": ["O", "Q"],
            "crank": ["O", "A"],
            "block": ["A"],
            "lever": ["Q", "B"],
            "rod": ["B", "S"],
            "ram": ["S"],
        },
        "joints": {
            "s": slide("lever", "block", "A", 0, 1),
            "way": slide("ground", "ram", "S", 1, 0),
        },
        "drives": [{"joint": "O", "rpm": -60}],
    }


def oldham():
    return {
        "points": {"O": [0, 0], "Q": [20, 10], "C": [20, 0]},
        "bodies": {"ground": ["O", "Q"], "input": ["O"], "output": ["Q"], "disc": ["C"]},
        "joints": {"a": slide("input", "disc", "C", 1, 0), "b": slide("output", "disc", "C", 0, 1)},
        "drives": [{"joint": "O", "rpm": 30}],
    }


def four_bar(frame, crank, coupler, rocker, angle=60, side=1):
    """The tables of a four-bar, written with its crank at that angle."""
    A = crank * np.exp(1j * np.radians(angle))
    return {
        "points": {
            "O1": [0, 0],
            "O2": [frame, 0],
            "A": xy(A),
            "B": xy(knee(A, frame, coupler, rocker, side)),
        },
        "bodies": {
            "ground": ["O1", "O2"],
            "crank": ["O1", "A"],
            "coupler": ["A", "B"],
            "rocker": ["O2", "B"],
        },
        "drives": [{"joint": "O1", "rpm": 30}],
    }
