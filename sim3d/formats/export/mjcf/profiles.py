"""Any smooth function of an angle, as the length of a tendon.

MuJoCo's equalities know only polynomials, but a tendon may have many branches, each counted with
its own weight. Each branch here runs from one site on a rotor to one of a ring of sites round it.
Their lengths are multiquadrics of the angle, and the weights make their sum pass through the
function's values (Hardy's interpolation). No body or mass is added, and force passes both ways.
"""

from collections.abc import Callable
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from sim3d.formats.export.mjcf.document import Document, child
from sim3d.model.arrays import TURN, Array
from sim3d.model.transforms import basis

_COUNTS = 180, 360, 720
_GAP = 1.5
"""Between the rotor's site and the ring, in spacings of the ring's sites."""
_RADIUS = 0.1
"""Of the ring, in sizes of the model."""
_LEAST_WEIGHT = 1e-3
"""As a share of the weights' range. MuJoCo takes only positive ones."""


class Dial(NamedTuple):
    """A body that turns on another."""

    stator: Element
    rotor: Element
    axis: Array
    at: Array


def _inner(count: int) -> float:
    return 1 - _GAP * TURN / count


def _weights(function: Callable[[Array], Array], count: int) -> tuple[Array, float]:
    """For a ring of radius 1, and the most by which they miss the function between its sites."""
    angles = TURN * np.arange(2 * count) / (2 * count)
    values, lengths = function(angles), np.abs(1 - _inner(count) * np.exp(1j * angles))
    weights = np.fft.irfft(np.fft.rfft(values[::2]) / np.fft.rfft(lengths[::2]))
    # The same weight more on every branch only adds a constant.
    weights += _LEAST_WEIGHT * (np.ptp(weights) or 1) - weights.min()
    fitted = np.fft.irfft(np.fft.rfft(np.kron(weights, [1, 0])) * np.fft.rfft(lengths))
    return weights, float(np.ptp(fitted - values))


def add_profile(
    document: Document, name: str, dial: Dial, function: Callable[[Array], Array], tolerance: float
) -> tuple[str, float]:
    """A tendon that lengthens as a function of period one turn does, and the most that it errs."""
    for count in _COUNTS:
        weights, error = _weights(function, count)
        if error <= tolerance:
            break
    radius, (u, v, _) = _RADIUS * document.mechanism.size, basis(dial.axis).T
    tendon = document.tendon("spatial", f"{name} profile")
    hub = document.site(dial.rotor, f"{name} rotor", dial.at + _inner(count) * radius * u)
    for number, weight in enumerate(weights):
        angle = TURN * number / count
        place = dial.at + radius * (np.cos(angle) * u + np.sin(angle) * v)
        child(tendon, "pulley", divisor=radius * document.metre / weight)
        child(tendon, "site", site=hub)
        child(tendon, "site", site=document.site(dial.stator, f"{name} ring {number}", place))
    return tendon.attrib["name"], error
