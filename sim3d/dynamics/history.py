"""The steps of a run, between which any time can be read, and the search of a step for events."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from sim3d.dynamics.resistance import Mode
from sim3d.model.arrays import Array

_PROBES = np.linspace(0, 1, 7)
"""Where each step is searched for events."""


@dataclass
class History:
    """A state for every time: each step's own polynomial, and its mode."""

    times: list[float] = field(default_factory=lambda: [0.0])
    pieces: list[Callable[[Array], Array]] = field(default_factory=list)
    modes: list[Mode] = field(default_factory=list)

    def at(self, t: Array) -> tuple[Array, Mode]:
        steps = np.searchsorted(self.times[1:-1], t, "right")
        order = np.argsort(steps, kind="stable")
        used, firsts, which = np.unique(steps[order], return_index=True, return_inverse=True)
        runs = zip(used, np.split(t[order], firsts[1:]), strict=True)
        Y, back = np.hstack([self.pieces[k](when) for k, when in runs]).T, np.argsort(order)
        modes = np.array([self.modes[k] for k in used])[which[back]]
        return Y[back], Mode(*modes.swapaxes(0, 1))


def first_event(margins: Callable[[Array], Array], start: float, end: float) -> float | None:
    """When the first of some numbers, which are functions of time, falls below 0."""
    from scipy.optimize import brentq

    probes = start + _PROBES * (end - start)
    found = margins(probes)
    if not (crossed := (found[1:] < 0).any(axis=1)).any():
        return None
    k = int(np.argmax(crossed))
    early, late, pending = probes[k], probes[k + 1], found[k + 1] < 0
    done = np.zeros_like(pending)
    while pending.any():  # A joint may pass its stop and turn back between two probes.
        j = int(np.argmax(pending))
        if found[k, j] > 0:
            late = brentq(
                lambda t, j: margins(np.array([t]))[0, j], early, late, (j,), 1e-300, disp=False
            )
        done[j] = True
        pending = (margins(np.array([late]))[0] < 0) & ~done
    return max(float(late), float(np.nextafter(start, end)))
