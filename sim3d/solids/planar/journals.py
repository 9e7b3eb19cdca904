"""Wide bearings, for a crank that must sweep over another pivot of the frame.

In Whitworth's quick return the lever's pivot can be reached neither from behind, past the crank,
nor from the front, past the rod. So the crank is a ring on a fixed stub that carries that pivot.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations

import numpy as np

from sim3d.model.mechanism import GROUND
from sim3d.solids.planar.plan import Pin, to_segment
from sim3d.solids.stock import Stock


def _room(pivot: Pin, pins: Sequence[Pin]) -> float:
    """The distance from a pivot to the nearest other pin or slot of the links that turn on it."""
    links = set(pivot.riders) - {GROUND}
    spans = [(pin.at, pin.at) for pin in pins if pin is not pivot and links & {*pin.riders}]
    spans += [ends for p in pins for s in p.slots if s.body in links for ends in pairwise(s.path)]
    return float(to_segment(np.array(pivot.at), *np.array(spans).T).min()) if spans else 0


def wide_journals(pins: Sequence[Pin], stock: Stock) -> Iterator[tuple[complex, float]]:
    """Each pivot that can be widened to take in another, and the radius that does it."""
    pivots = [pin for pin in pins if pin.is_pivot and not pin.on_shaft]
    for pivot, other in permutations(pivots, 2):
        radius = abs(other.at - pivot.at) + other.collar(stock) + stock.radius / 4
        if radius + 2 * stock.radius < _room(pivot, pins):
            yield pivot.at, radius
