"""How many frames show a motion without its teeth seeming to stand still or run backwards."""

import math

import numpy as np

from sim3d.model.arrays import TURN
from sim3d.model.motion import Motion

_FRAMES_A_PITCH = 4
"""With two or fewer, the eye takes each tooth for its neighbour."""


def fewest_frames(motion: Motion) -> int:
    """Over the whole motion, in equal steps of time. 0 if nothing has teeth or the like."""
    rates = (
        count * np.linalg.norm(motion.bodies[body].omega, axis=1).max()
        for joint in motion.mechanism.joints.values()
        for body, count in joint.pitches().items()
    )
    pitches = max(rates, default=0) * np.ptp(motion["t"]) / TURN
    return math.ceil(_FRAMES_A_PITCH * pitches - 1e-6)
