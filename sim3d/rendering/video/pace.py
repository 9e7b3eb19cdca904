"""How fast to play a run, which has its own length and does not repeat."""

import numpy as np

from sim3d.model.arrays import TURN
from sim3d.model.motion import Motion

_SHORTEST, _LONGEST = 3.0, 30.0
"""Seconds of video."""
_MOST_TURNS_A_SECOND = 2.5
_ROUND_SPEEDS = np.outer(10.0 ** np.arange(-12, 13), (1, 2, 5)).ravel()


def watchable_speed(run: Motion) -> float:
    """Real time if the eye can follow it, or else the nearest round multiple that it can."""
    seconds = float(run["t"][-1])
    spin = max(np.linalg.norm(body.omega, axis=1).max() for body in run.bodies.values()) / TURN
    most = min(1, seconds / _SHORTEST, _MOST_TURNS_A_SECOND / (spin or 1))
    slow = _ROUND_SPEEDS[most * (1 + 1e-9) >= _ROUND_SPEEDS].max(initial=0)
    return float(max(slow, _ROUND_SPEEDS[seconds / _LONGEST <= _ROUND_SPEEDS].min()))
