"""Exact closed outlines of lines, arcs and splines. Places are x + iy."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from sim3d.model.arrays import TURN, Complex

_SAME = 1e-9
"""Places nearer than this share of an outline's size are one place."""


class ArcEdge(NamedTuple):
    centre: complex
    radius: float
    start: float
    sweep: float
    """In radians, anticlockwise."""
    segments: int
    """How many facets a mesh gives the whole circle."""

    def facets(self) -> Complex:
        count = max(math.ceil(abs(self.sweep) / TURN * self.segments - _SAME), 1)
        angles = self.start + self.sweep * np.arange(count + 1) / count
        places: Complex = self.centre + self.radius * np.exp(1j * angles)
        return places


class SplineEdge(NamedTuple):
    """The smooth curve through places so close that a mesh may join them with lines."""

    places: tuple[complex, ...]

    def facets(self) -> Complex:
        return np.array(self.places)


Outline: TypeAlias = tuple[complex | ArcEdge | SplineEdge, ...]
"""Corners and curved edges, in order. A line joins each to the next, and the last to the first."""


def facets(outline: Outline) -> Complex:
    """The corners of an outline's polygon, anticlockwise and all distinct."""
    places: Complex = np.hstack([e.facets() if isinstance(e, tuple) else e + 0j for e in outline])
    steps = np.abs(places - np.roll(places, 1))
    places = places[steps > _SAME * steps.sum()]
    offsets = places - places[:1]
    area = (offsets[:-1].conj() * offsets[1:]).imag.sum()
    anticlockwise: Complex = places if area >= 0 else places[::-1]
    return anticlockwise


def crosses_itself(corners: Complex) -> bool:
    """Whether a polygon's sides cross, or it encloses nothing."""
    starts = corners - corners[0]
    sides = np.roll(starts, -1) - starts
    left = (sides.conj()[:, None] * (starts - starts[:, None])).imag
    slack = _SAME * np.abs(sides).sum() ** 2
    straddles = left * np.roll(left, -1, axis=1) < -(slack**2)
    return bool((straddles & straddles.T).any() or abs((starts.conj() * sides).imag.sum()) <= slack)


def circle(radius: float, segments: int, centre: complex = 0j) -> Outline:
    return (ArcEdge(centre, radius, 0.0, TURN, segments),)


def around_circles(centres: Sequence[complex], radii: Sequence[float], segments: int) -> Outline:
    """The outline of a taut band round some circles. One of radius 0 is a sharp corner."""
    circles = list(zip(map(complex, centres), map(float, radii), strict=True))
    slack = _SAME * max(abs(c - circles[0][0]) + r for c, r in circles)
    here = max(circles, key=lambda each: (round((each[0].real + each[1]) / slack), each[0].imag))
    arcs: list[ArcEdge] = []
    angle = 0.0
    while angle < TURN - _SAME:
        # The band leaves for whichever circle its outward normal turns least to reach.
        ways = []
        for other in circles:
            chord, growth = other[0] - here[0], other[1] - here[1]
            if abs(chord) > abs(growth) + slack:
                normal = math.atan2(chord.imag, chord.real) - math.acos(-growth / abs(chord))
                turn = (normal - angle + _SAME) % TURN - _SAME
                ways.append((round(turn / _SAME), -abs(chord), turn, other))
        *_, turn, onward = min(ways, key=lambda way: way[:2], default=(0, 0, TURN, here))
        turn = min(turn, TURN - angle)
        arcs.append(ArcEdge(*here, angle, turn, segments))
        here, angle = onward, angle + turn
    if len(arcs) > 1 and arcs[0][:2] == arcs[-1][:2]:
        last = arcs.pop()
        arcs[0] = last._replace(sweep=last.sweep + arcs[0].sweep)
    return tuple(
        arc if arc.radius and arc.sweep > _SAME else complex(arc.facets()[0]) for arc in arcs
    )
