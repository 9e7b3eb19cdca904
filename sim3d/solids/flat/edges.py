"""Lines and arcs as arrays. Places are x + iy, and the material lies on each edge's left."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sim3d.model.arrays import TURN, Array, Complex

_STRAIGHT = 1e-6
"""An arc that turns through fewer radians is a line."""

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Edges:
    start: Complex
    end: Complex
    sweep: Array
    """The anticlockwise turn along each, in radians: 0 for a line, and less than a whole turn."""

    @staticmethod
    def loop(corners: ArrayLike, sweeps: ArrayLike = 0) -> "Edges":
        """From each corner to the next, and from the last to the first."""
        start = np.array(corners, complex)
        sweep = np.where(np.abs(sweeps) < _STRAIGHT, 0, sweeps) + np.zeros(len(start))
        return Edges(start, np.roll(start, -1), sweep)

    @staticmethod
    def circle(centre: complex, radius: float) -> "Edges":
        return Edges.loop([centre + radius, centre - radius], np.pi)

    @staticmethod
    def joined(several: Iterable["Edges"]) -> "Edges":
        columns = ((each.start, each.end, each.sweep) for each in (Edges.loop([]), *several))
        return Edges(*map(np.concatenate, zip(*columns, strict=True)))

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, which: Mask | Indices | slice) -> "Edges":
        return Edges(self.start[which], self.end[which], self.sweep[which])

    def reversed(self) -> "Edges":
        return Edges(self.end[::-1], self.start[::-1], -self.sweep[::-1])

    def moved(self, turn: complex = 1, shift: complex = 0) -> "Edges":
        """Turned and scaled about the origin, then shifted."""
        return Edges(self.start * turn + shift, self.end * turn + shift, self.sweep)

    def mirrored(self) -> "Edges":
        """In the x axis, with the material still on the left."""
        return Edges(self.start.conj(), self.end.conj(), -self.sweep).reversed()

    @cached_property
    def is_arc(self) -> Mask:
        arcs: Mask = self.sweep != 0
        return arcs

    @cached_property
    def _turn(self) -> Array:
        """`sweep`, but never 0, so that the formulae of arcs give lines something to discard."""
        return np.where(self.is_arc, self.sweep, np.pi)

    @cached_property
    def centre(self) -> Complex:
        centres: Complex = self.start + (self.end - self.start) * (
            0.5 + 0.5j / np.tan(self._turn / 2)
        )
        return centres

    @cached_property
    def radius(self) -> Array:
        radii: Array = np.abs(self.start - self.centre)
        return radii

    @cached_property
    def length(self) -> Array:
        lengths: Array = np.abs(self.end - self.start) / np.sinc(self.sweep / TURN)
        return lengths

    @property
    def area(self) -> float:
        """What they enclose: negative for a hole."""
        segments = self.is_arc * self.radius**2 * (self.sweep - np.sin(self.sweep))
        return float(((self.start.conj() * (self.end - self.start)).imag + segments).sum() / 2)

    def at(self, share: Array | float) -> Complex:
        """The place that share of the way along each."""
        chord = share * np.sinc(share * self.sweep / TURN) / np.sinc(self.sweep / TURN)
        way = np.exp(0.5j * (share - 1) * self.sweep)
        places: Complex = self.start + (self.end - self.start) * chord * way
        return places

    def heading(self, share: Array | float) -> Complex:
        """The unit tangent there."""
        ways: Complex = np.exp(1j * (np.angle(self.end - self.start) + (share - 0.5) * self.sweep))
        return ways

    def share_nearest(self, places: Complex) -> Array:
        """How far along each edge it comes nearest to its own place."""
        chord = self.end - self.start
        along = ((places - self.start) / chord).real
        # The middle of an arc lies to the right of its chord if it turns left.
        middle = -1j * np.sign(self._turn) * chord
        around = 0.5 + np.angle((places - self.centre) / middle) / self._turn
        shares: Array = np.clip(np.where(self.is_arc, around, along), 0, 1)
        return shares

    def distance(self, places: Complex) -> Array:
        """From each edge to its own place."""
        distances: Array = np.abs(self.at(self.share_nearest(places)) - places)
        return distances

    def reach(self, way: complex | Complex) -> Array:
        """How far each edge goes in a direction."""
        on_circle = self.at(self.share_nearest(self.centre + way * self.radius))
        furthest: Array = np.max([(p / way).real for p in (self.start, self.end, on_circle)], 0)
        return furthest

    @cached_property
    def boxes(self) -> tuple[Complex, Complex]:
        """The lower left and upper right corners of each."""
        return -self.reach(-1) - 1j * self.reach(-1j), self.reach(1) + 1j * self.reach(1j)

    @property
    def box(self) -> tuple[complex, complex]:
        low, high = self.boxes
        return complex(low.real.min(), low.imag.min()), complex(high.real.max(), high.imag.max())

    def near(self, low: Complex, high: Complex, margin: float) -> tuple[Indices, Indices]:
        """Each pair of one of these boxes and an edge whose own box is within a margin of it."""
        own_low, own_high = self.boxes
        met = np.ones((len(low), len(self)), bool)
        for part in (np.real, np.imag):
            met &= part(low)[:, None] - margin <= part(own_high)
            met &= part(high)[:, None] + margin >= part(own_low)
        boxes, edges = np.nonzero(met)
        return boxes, edges

    def room(self, places: Complex, most: float) -> Array:
        """The distance from each place to the nearest edge, up to `most`."""
        which, edges = self.near(places, places, most)
        room = np.full(len(places), float(most))
        np.minimum.at(room, which, self[edges].distance(places[which]))
        return room

    def contains(self, places: Complex) -> Mask:
        """Whether the edges wind round each place."""
        inside = np.zeros(len(places), bool)
        if not len(self):
            return inside
        low, high = self.box
        boxed = np.minimum((places - low).real, (places - low).imag) > 0
        boxed &= np.minimum((high - places).real, (high - places).imag) > 0
        eyes = places[boxed, None]
        seen = np.angle((self.end - eyes) * (self.start - eyes).conj())
        # Seen from between an arc and its chord, the arc goes the other way round.
        behind = (np.abs(eyes - self.centre) < self.radius) & (seen * self.sweep < 0)
        inside[boxed] = (seen + TURN * behind * np.sign(self.sweep)).sum(axis=1) > np.pi
        return inside

    def as_circle(self) -> tuple[complex, float] | None:
        """A loop's centre and radius, if it is one circle."""
        centre, radius = complex(self.centre[0]), float(self.radius[0])
        is_round = self.is_arc.all() and np.abs(self.centre - centre).max() < _STRAIGHT * radius
        return (centre, radius) if is_round else None
