"""How many frames show a motion without its teeth seeming to stand still or run backwards."""

import math

import numpy as np

from sim3d.model.arrays import TURN
from sim3d.model.motion import Motion

_FRAMES_A_PITCH = 4
"""With two or fewer, the eye takes each tooth for its neighbour."""


def pitches_passed(motion: Motion) -> float:
    """How many teeth or the like the busiest body would turn through, at its greatest speed."""
    rates = (
        count * np.linalg.norm(motion.bodies[body].omega, axis=1).max()
        for joint in motion.mechanism.joints.values()
        for body, count in joint.pitches().items()
    )
    return float(max(rates, default=0) * np.ptp(motion["t"]) / TURN)


def fewest_frames(motion: Motion) -> int:
    """Over the whole motion, in equal steps of time. 0 if nothing has teeth or the like."""
    return math.ceil(_FRAMES_A_PITCH * pitches_passed(motion) - 1e-6)


def fastest_turns(motion: Motion) -> float:
    """How often the fastest body would turn over the motion, at its greatest speed."""
    fastest = max(np.linalg.norm(body.omega, axis=1).max() for body in motion.bodies.values())
    return float(fastest * np.ptp(motion["t"]) / TURN)
