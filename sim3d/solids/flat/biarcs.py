"""Smooth curves as arcs that meet without corners, since cutters know only lines and arcs."""

from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline

from sim3d.model.arrays import Complex
from sim3d.solids.flat.edges import Edges

TOLERANCE = 0.01
"""How far the arcs may stray from the curve, in millimetres."""
_CHECKS, _MARGIN = 8, 0.8
"""The places between two of the curve's own that are measured, and the share of the tolerance that
they may use."""
_ALIKE = 7
"""Curves that agree to so many decimals, as a gear's flanks do, are fitted once."""


def _biarc(places: Complex, headings: Complex) -> Edges:
    """Two arcs from the first place to the last, whose chords are equally long."""
    start, end = places[0], places[-1]
    leaving, arriving = np.angle(headings[[0, -1]] / (end - start))
    lean = (leaving - arriving) / 4
    joint = start + (end - start) / 2 * (1 + 1j * np.tan(lean))
    return Edges.loop([start, joint, end], [2 * (lean - leaving), 2 * (arriving + lean), 0])[:2]


def _fitted(places: Complex, headings: Complex) -> list[Edges]:
    if np.abs(np.angle(headings[1:] / headings[:-1])).sum() < np.pi or len(places) < 3:
        arcs = _biarc(places, headings)
        if len(places) < 3 or arcs.distance(places[:, None]).min(1).max() < _MARGIN * TOLERANCE:
            return [arcs]
    half = len(places) // 2
    return _fitted(places[: half + 1], headings[: half + 1]) + _fitted(
        places[half:], headings[half:]
    )


@lru_cache(maxsize=64)
def _through(places: tuple[complex, ...]) -> Edges:
    run = np.append(0, np.cumsum(np.abs(np.diff(places))))
    ends = "periodic" if places[0] == places[-1] else "not-a-knot"
    curve = CubicSpline(run, np.array(places), bc_type=ends)  # type: ignore[call-overload]
    fine = np.interp(np.arange(_CHECKS * (len(run) - 1) + 1) / _CHECKS, range(len(run)), run)
    return Edges.joined(_fitted(curve(fine), curve(fine, 1)))


def arcs_through(places: Complex) -> Edges:
    """Along the cubic spline through some places. It is closed if the last is the first."""
    way = np.exp(1j * np.angle(places[1] - places[0]))
    shape = ((places - places[0]) / way).round(_ALIKE)
    return _through(tuple(shape.tolist())).moved(way, places[0])
