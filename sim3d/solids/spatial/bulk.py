"""Bounds for what is too broad or too hollow to cover with spheres: wheels, plates and motors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from sim3d.model.arrays import TURN, Array, Complex
from sim3d.model.transforms import basis
from sim3d.solids.primitives import Span

_SPACING, _MOST_ROUND, _DOT = 0.9, 48, 0.02
"""How close the dots along an edge are, how many go round at most, and their radius."""


@dataclass(frozen=True, eq=False)
class Ring:
    """A tube, or with an inner radius of 0 a cylinder."""

    at: Array
    axis: Array
    radii: Span
    span: Span

    def distance(self, points: Array) -> Array:
        """From its surface, and negative inside."""
        offsets = points - self.at
        z = offsets @ self.axis
        r = np.sqrt(np.abs((offsets * offsets).sum(axis=-1) - z * z))
        radial = np.maximum(r - self.radii[1], (self.radii[0] or -math.inf) - r)
        return _outside(radial, np.maximum(min(self.span) - z, z - max(self.span)))

    def dots(self) -> Array:
        count = int(np.clip(round(TURN * self.radii[1] / _SPACING), 12, _MOST_ROUND))
        angles = TURN * np.arange(count) / count
        circle = np.column_stack([np.cos(angles), np.sin(angles)]) @ basis(self.axis).T[:2]
        rims = [
            (self.radii[1], sum(self.span) / 2),
            *((r, z) for r in self.radii for z in self.span),
        ]
        return np.vstack(
            [self.at + z * self.axis + r * circle[: count if r else 1] for r, z in rims]
        )


@dataclass(frozen=True, eq=False)
class Prism:
    """A convex polygon, anticlockwise in the x-y plane of frame P, drawn out along z."""

    X_WP: Array
    corners: Complex
    span: Span

    def distance(self, points: Array) -> Array:
        """From its surface, or less near a corner, and negative inside."""
        local = (points - self.X_WP[:3, 3]) @ self.X_WP[:3, :3]
        sides = np.roll(self.corners, -1) - self.corners
        normals = -1j * sides / np.abs(sides)
        beyond = local[..., :2] @ np.array([normals.real, normals.imag])
        across = (beyond - (self.corners * normals.conj()).real).max(axis=-1)
        return _outside(
            across, np.maximum(self.span[0] - local[..., 2], local[..., 2] - self.span[1])
        )

    def dots(self) -> Array:
        closed = np.append(self.corners, self.corners[0])
        run = np.append(0, np.cumsum(np.abs(np.diff(closed))))
        count = min(math.ceil(round(run[-1] / _SPACING, 6)), _MOST_ROUND)
        rim = np.append(self.corners, np.interp(np.linspace(0, run[-1], count), run, closed))
        local = np.vstack(
            [np.column_stack([rim.real, rim.imag, 0 * rim.real + z]) for z in self.span]
        )
        dots: Array = local @ self.X_WP[:3, :3].T + self.X_WP[:3, 3]
        return dots


Bulk: TypeAlias = Ring | Prism


def _outside(a: Array, b: Array) -> Array:
    """The distance from a rectangle, given how far a point is beyond each pair of its sides."""
    distance: Array = np.hypot(np.maximum(a, 0), np.maximum(b, 0)) + np.minimum(np.maximum(a, b), 0)
    return distance


def dotted(bulk: Sequence[Bulk]) -> Array:
    """Tiny spheres along the edges, which stand for one bulk where it nears another."""
    dots = np.vstack([each.dots() for each in bulk])
    return np.column_stack([dots, np.full(len(dots), _DOT)])
