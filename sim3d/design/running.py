"""How steadily a shaft runs at the end of a run, and the flywheel that would steady it."""

from typing import Any

import numpy as np

from sim3d.dynamics.forces import with_forces
from sim3d.errors import InputError
from sim3d.kinematics.roots import bisect
from sim3d.kinematics.simulation import at_times, simulate
from sim3d.model.arrays import TURN, Array
from sim3d.model.drives import RPM
from sim3d.model.loads import Motor
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.model.parameters import finite_number

_STEPS = 1024
_SETTLED = 0.05
"""The most that a turn may gain in speed, as a share of its fluctuation."""


def _last_turn(run: Motion, hinge: str) -> float:
    """When the hinge was last a whole turn from where it ends."""
    from scipy.interpolate import CubicHermiteSpline

    t, q, qd = (run[name] for name in ("t", f"{hinge}.q", f"{hinge}.qd"))
    short = np.abs(q - q[-1]) - TURN
    k = np.flatnonzero(short >= 0)[-1]
    between = CubicHermiteSpline(t[k : k + 2], q[k : k + 2] - q[-1], qd[k : k + 2])
    return bisect(lambda when: abs(float(between(when))) - TURN, t[k], t[k + 1])


def _flywheel(turn: Motion, speed: Array, wanted: float) -> float:
    """The inertia to add. Each harmonic of the speed meets inertia, and the motors' droop."""
    mean, seconds = speed.mean(), np.ptp(turn["t"])
    inertia = float(np.mean(2 * turn["kinetic_energy"][:-1] / speed**2))
    droop = sum(
        load.stall_torque / load.free_speed * np.mean((turn[f"{load.joint}.qd"][:-1] / speed) ** 2)
        for load in turn.mechanism.loading.loads
        if isinstance(load, Motor)
    )
    rates = 1j * TURN / seconds * np.arange(1, len(speed) // 2 + 1)
    torques = np.fft.rfft(speed)[1:] * (rates * inertia + droop)

    def excess(added: float) -> float:
        ripple = np.fft.irfft(np.append(0, torques / (rates * (inertia + added) + droop)))
        return float(np.ptp(ripple) / abs(mean) - wanted)

    enough = inertia
    while excess(enough) > 0:
        enough *= 2
    return bisect(excess, 0, enough) if excess(0) > 0 else 0.0


def check_fluctuation(wanted: float) -> None:
    if not 1e-6 <= finite_number("fluctuation", wanted) < 2:
        raise InputError(f"fluctuation is a share of the mean speed, such as 0.02, not {wanted:g}.")


def running(mechanism: Mechanism, wanted: float) -> dict[str, Any] | None:
    """Over the last turn of the slowest shaft. None if no free shaft on the frame runs round.

    The figures are those of a motor's shaft, or else of the fastest.
    """
    run, driven = simulate(mechanism, _STEPS), {drive.joint for drive in mechanism.drives}
    hinges = (j for j in mechanism.joints.values() if j.is_hinge and GROUND in j.bodies)
    angles = {j.name: run[f"{j.name}.q"] for j in hinges if j.name not in driven}
    turns = {name: far for name, q in angles.items() if (far := np.abs(q - q[-1]).max()) > TURN}
    if not turns:
        return None
    motors = {load.joint for load in mechanism.loading.loads if isinstance(load, Motor)}
    shaft = max(turns, key=lambda name: (name in motors, turns[name]))
    t = np.linspace(_last_turn(run, min(turns, key=turns.__getitem__)), run["t"][-1], _STEPS + 1)
    turn = with_forces(at_times(mechanism, t))
    speed = turn[f"{shaft}.qd"]
    if speed.min() * speed.max() <= 0:
        return None
    mean = float(np.diff(turn[f"{shaft}.q"][[0, -1]])[0] / np.ptp(t))
    settled = bool(abs(speed[-1] - speed[0]) <= _SETTLED * np.ptp(speed) + 1e-4 * abs(mean))
    return {
        "shaft": shaft,
        "mean_rpm": mean / RPM,
        "fluctuation": float(np.ptp(speed) / abs(mean)),
        "settled": settled,
        "wanted_fluctuation": wanted,
        "flywheel": _flywheel(turn, speed[:-1], wanted) if settled else None,
    }
