"""How far a traced curve is from a wanted one, whatever its timing, start and direction."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import pdist

from sim3d.errors import InputError
from sim3d.model.arrays import Array
from sim3d.model.trajectories import is_closed, lengths_along

_STATIONS = 120
"""Each curve is measured at so many places, evenly spread along it."""
_MOST_CORNERS = 720


def _along(line: Array, shares: Array) -> Array:
    """The places at shares of a polyline's length."""
    lengths = lengths_along(line)
    return np.stack([np.interp(shares * lengths[-1], lengths, x) for x in line.T], axis=-1)


def _stations(line: Array) -> Array:
    return _along(line, (np.arange(_STATIONS) + 0.5) / _STATIONS)


def _gaps(places: Array, line: Array) -> Array:
    """The shortest vector from a polyline to each place."""
    starts, steps = line[:-1], np.diff(line, axis=0)
    squares = np.maximum((steps * steps).sum(axis=1), 1e-300)
    ahead = places @ steps.T - (starts * steps).sum(axis=1)
    shares = np.clip(ahead, 0, squares) / squares
    # Squared distances to every segment, less the place's own square, which they all share.
    distances = (starts * starts).sum(axis=1) - 2 * places @ starts.T
    distances += shares * (shares * squares - 2 * ahead)
    nearest = distances.argmin(axis=1)
    share = shares[np.arange(len(places)), nearest, None]
    gaps: Array = places - starts[nearest] - share * steps[nearest]
    return gaps


@dataclass(frozen=True)
class Target:
    """The wanted curve: straight lines through the given points."""

    line: Array
    """(n, 2) or (n, 3). A closed one ends where it starts."""
    closed: bool
    stations: Array
    centre: Array
    size: float
    """The greatest distance between two of its points."""

    @staticmethod
    def through(points: ArrayLike) -> "Target":
        try:
            line = np.array(points, float)
        except (TypeError, ValueError):
            line = np.empty(0)
        if line.ndim != 2 or line.shape[1] not in (2, 3) or not (np.abs(line) <= 1e12).all():
            raise InputError("A path is rows of x and y, or x, y and z: finite, and within 1e12.")
        if len(line) < 2 or not np.ptp(line, axis=0).any():
            raise InputError("A path needs at least two different points. Add more.")
        closed = is_closed(line)
        if closed:
            line = np.vstack([line, line[:1]])
        if len(line) > _MOST_CORNERS:
            line = _along(line, np.linspace(0, 1, _MOST_CORNERS))
        stations = _stations(line)
        return Target(line, closed, stations, stations.mean(axis=0), float(pdist(line).max()))

    def misses(self, trace: Array, both_ways: bool) -> Array:
        """Numbers whose norm is the RMS distance between the curves, as a share of the size."""
        trace = trace[:, : len(self.centre)] - self.centre
        gaps = [_gaps(self.stations - self.centre, trace)]
        if both_ways:
            gaps.append(_gaps(_stations(trace), self.line - self.centre))
        misses: Array = np.concatenate(gaps).ravel() / self.size / np.sqrt(len(gaps) * _STATIONS)
        return misses

    def placement(self, trace: Array, both_ways: bool) -> tuple[complex, complex]:
        """The turn and the shift, z -> turn z + shift, that lay a flat trace best on the path.

        Places at equal shares of the two lengths are paired, for every start and direction.
        """
        trace = trace[:, :2]
        share = 1.0
        if not both_ways:
            share = min(1, lengths_along(self.line)[-1] / max(lengths_along(trace)[-1], 1e-300))
        steps = (np.arange(_STATIONS) + 0.5) / _STATIONS
        starts = np.arange(_STATIONS)[:, None] / _STATIONS
        arcs = _along(trace, (starts + share * steps) % 1) @ [1, 1j]
        arcs = np.vstack([arcs, arcs[:, ::-1]])
        middles, centre = arcs.mean(axis=1), complex(*self.centre[:2])
        arcs -= middles[:, None]
        overlaps = arcs.conj() @ (self.stations[:, :2] @ [1, 1j] - centre)
        best = np.argmin((np.abs(arcs) ** 2).sum(axis=1) - 2 * np.abs(overlaps))
        turn = np.exp(1j * np.angle(overlaps[best]))
        return complex(turn), complex(centre - turn * middles[best])
