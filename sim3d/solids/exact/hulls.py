"""The convex hull of two turned solids: what it leaves of each, and a ruled band between them.

A convex solid is known by its reach in each direction. The band's normals are the directions in
which the two reach equally far, and these make one loop. It is followed square to the rulings.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from build123d import Axis, Edge, Face, Solid, Wire
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from sim3d.model.arrays import TURN, Array, Complex, Z
from sim3d.model.transforms import basis, rotation, unit
from sim3d.solids.exact.skins import SEAM_MM, face_on, sewn, spline_of, surface_through

_SEARCH_STEPS, _RULINGS = 360, 97
_LONGEST_STEP, _NUDGE, _PRECISION = 0.05, 1e-7, 1e-12
"""In radians round the circles that the band joins."""


class Turned(NamedTuple):
    profile: Complex
    """Radius + i * height, anticlockwise and convex."""
    X_WB: Array

    def reaches(self, way: Array) -> Array:
        """How far the circle of each corner goes in a direction."""
        x, y, z = way @ self.X_WB[:3, :3]
        reaches: Array = self.profile.real * np.hypot(x, y) + self.profile.imag * z
        return reaches + way @ self.X_WB[:3, 3]

    def furthest(self, way: Array) -> int:
        return int(np.argmax(self.reaches(way)))

    def point(self, corner: int, way: Array) -> Array:
        """The point of a corner's circle that goes furthest in a direction."""
        across, place = unit(way @ self.X_WB[:3, :2]), self.profile[corner]
        point: Array = self.X_WB[:3] @ np.array([*place.real * across, place.imag, 1])
        return point


def _lead(first: Turned, second: Turned, way: Array) -> float:
    return float(first.reaches(way).max() - second.reaches(way).max())


def _outer_stretches(
    first: Turned, second: Turned, normal: complex
) -> Iterator[tuple[float, float]]:
    """The stretches round `first` over which its face of this normal is on the hull."""

    def lead(angle: float) -> float:
        way = normal.real * np.cos(angle), normal.real * np.sin(angle), normal.imag
        return _lead(first, second, first.X_WB[:3, :3] @ way)

    angles = np.linspace(0, TURN, _SEARCH_STEPS + 1)
    angles += min(angles, key=lead)
    ahead = np.array([lead(angle) > 0 for angle in angles])
    if ahead.all():
        yield 0, TURN
    roots = [brentq(lead, angles[k], angles[k + 1]) for k in np.flatnonzero(np.diff(ahead))]
    yield from zip(roots[::2], roots[1::2], strict=True)


def _outer_faces(solid: Turned, other: Turned) -> Iterator[Face]:
    axis = Axis(tuple(solid.X_WB[:3, 3]), tuple(solid.X_WB[:3, 2]))
    for side in zip(solid.profile, np.roll(solid.profile, -1), strict=True):
        if side[0].real or side[1].real:
            normal = -1j * (side[1] - side[0]) / abs(side[1] - side[0])
            for start, end in _outer_stretches(solid, other, normal):
                way = solid.X_WB[:3, :2] @ (np.cos(start), np.sin(start))
                ends = (solid.X_WB[:3] @ (0, 0, p.imag, 1) + p.real * way for p in side)
                yield Face.revolve(Edge.make_line(*map(tuple, ends)), np.degrees(end - start), axis)


def _patch(
    first: Turned, second: Turned, start: Array, inside: Array
) -> tuple[Array, Array, Array]:
    """The band from the normal `start` on, while it joins the circles that it does at `inside`.

    Returns its rulings, and its normal at and just beyond its end.
    """
    corners = first.furthest(inside), second.furthest(inside)

    def ruling(way: Array) -> Array:
        return np.array([first.point(corners[0], way), second.point(corners[1], way)])

    def onward(_: float, way: Array) -> Array:
        # Near a solid's axis a small turn of the normal goes far round its circle, so go slowly.
        haste = math.hypot(*(1 / math.hypot(*way @ each.X_WB[:3, :2]) for each in (first, second)))
        return unit(np.cross(way, np.subtract(*ruling(way)))) / haste

    def margin(turned: float, way: Array) -> float:
        reaches = first.reaches(way), second.reaches(way)
        leads = (r[k] - np.delete(r, k).max() for r, k in zip(reaches, corners, strict=True))
        return float(min(leads)) if turned else 1.0

    margin.terminal = True  # type: ignore[attr-defined]
    run = solve_ivp(
        onward,
        (0, 4 * TURN),
        start,
        "DOP853",
        dense_output=True,
        events=margin,
        max_step=_LONGEST_STEP,
        rtol=_PRECISION,
        atol=_PRECISION,
    )
    assert run.sol is not None
    ways = run.sol(np.linspace(0, run.t[-1], _RULINGS)).T
    return np.array(list(map(ruling, ways))), ways[-1], ways[-1] + _NUDGE * onward(0, ways[-1])


def _patches(first: Turned, second: Turned) -> list[Array]:
    a, b = (each.X_WB[:3] @ (0, 0, each.profile.imag.mean(), 1) for each in (first, second))
    R_WL = basis(a - b) @ rotation(Z, 1)  # Turned out of any plane of symmetry.

    def way(tilt: float) -> Array:
        return unit(R_WL @ np.array([np.sin(tilt), 0, np.cos(tilt)]))

    tie = way(brentq(lambda tilt: _lead(first, second, way(tilt)), 0, np.pi, xtol=_PRECISION))
    _, start, inside = _patch(first, second, tie, tie)
    patches, end = [], start
    for _ in range(len(first.profile) * len(second.profile)):
        rulings, end, inside = _patch(first, second, end, inside)
        patches.append(rulings)
        if math.dist(end, start) < _NUDGE:
            break
    return patches


def _band(first: Turned, second: Turned) -> Iterator[Face]:
    line, patches = spline_of(Edge.make_line((0, 0), (1, 0))), _patches(first, second)
    for patch, following in zip(patches, [*patches[1:], patches[0]], strict=True):
        yield face_on(surface_through(line, patch))
        # Where the band steps from one circle to the next, it lies flat against the side between.
        corners = np.array([*patch[-1], *following[0][::-1]])
        corners = corners[np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1) > SEAM_MM]
        if len(corners) > 2:
            yield Face(Wire.make_polygon([tuple(corner) for corner in corners]))


def hull_of(solids: Sequence[Turned]) -> Solid:
    first, second = solids
    return sewn([*_outer_faces(first, second), *_outer_faces(second, first), *_band(first, second)])
