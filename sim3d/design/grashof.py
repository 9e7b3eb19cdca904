"""The four-bar loops of a planar linkage, and their Grashof classes."""

import math
from collections.abc import Iterator
from itertools import permutations
from typing import Any

import numpy as np

from sim3d.model.mechanism import GROUND, Mechanism


def _four_bar_loops(mechanism: Mechanism) -> Iterator[tuple[list[str], list[str]]]:
    """Each loop of four hinges through the frame: its bodies, and the pin after each one.

    They run from the frame through the input: the link of the earliest drive, if either has one.
    """
    on_pin: dict[str, set[str]] = {}
    for joint in mechanism.joints.values():
        if joint.is_hinge:
            on_pin.setdefault(joint.at, set()).update(joint.bodies)
    hinges: dict[str, dict[str, str]] = {body: {} for body in mechanism.bodies}
    for point, bodies in on_pin.items():
        for a, b in permutations(sorted(bodies), 2):
            hinges[a][b] = point
    pivots = hinges[GROUND]
    inputs = [body for body in dict.fromkeys([*_cranks(mechanism), *hinges]) if body in pivots]
    for place, crank in enumerate(inputs):
        for coupler, A in hinges[crank].items():
            for rocker, B in hinges[coupler].items():
                pins = [pivots[crank], A, B, pivots.get(rocker, B)]
                if rocker in inputs[place + 1 :] and len(set(pins)) == 4:
                    yield [GROUND, crank, coupler, rocker], pins


def _cranks(mechanism: Mechanism) -> list[str]:
    """For each drive, the body that it turns on the frame, or else the frame."""
    joints = (mechanism.joints.get(drive.joint) for drive in mechanism.drives)
    return [
        max(j.bodies, key=GROUND.__ne__) if j and j.is_hinge and GROUND in j.bodies else GROUND
        for j in joints
    ]


def grashof_classes(mechanism: Mechanism) -> dict[str, Any]:
    """The class of every four-bar, and of the first that the first drive turns, if it turns one."""
    loops = []
    for bodies, pins in _four_bar_loops(mechanism) if mechanism.planar else ():
        corners = [mechanism.points[pin][:2] for pin in pins]
        lengths = [math.dist(corners[k - 1], corners[k]) for k in range(4)]
        loops.append({"class": _class_of(lengths), "bodies": bodies, "pins": pins})
    turned = [loop["class"] for loop in loops if loop["bodies"][1] in _cranks(mechanism)[:1]]
    return {"grashof": turned[0] if turned else None, "grashof_loops": loops}


def _class_of(lengths: list[float]) -> str:
    """For the frame, the input, the coupler and the output."""
    excess = 2 * (min(lengths) + max(lengths)) / sum(lengths) - 1
    if abs(excess) < 1e-10:
        return "change-point"
    names = ("double-crank", "crank-rocker", "double-rocker", "rocker-crank")
    return "triple-rocker" if excess > 0 else names[int(np.argmin(lengths))]
