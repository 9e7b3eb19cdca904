"""Ways to prove two cells apart at many samples at once. What they cannot prove stays in doubt."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from manifold3d import Manifold
from numpy.typing import NDArray

from sim3d.cancellation import checkpoint
from sim3d.model.arrays import Array
from sim3d.model.transforms import cross, dot, moved, pose
from sim3d.solids.cells import Cell, bounding_points, box_of
from sim3d.solids.meshing import posed
from sim3d.solids.nearness import Encounter, Samples
from sim3d.solids.pivots import Pivot, encircles, pivot_of

_FEWEST_SWEPT = 4
"""A sweep over fewer samples than this saves nothing on trying each."""


def _no_plane_between(a: Cell, b: Cell, X_AB: Array) -> NDArray[np.bool_]:
    """At each pose, whether none of the likely directions separates the cells' hulls."""
    R_AB = X_AB[:, :3, :3]
    apart = R_AB @ b.middle + X_AB[:, :3, 3] - a.middle
    ways = np.empty((len(X_AB), 9, 3))
    ways[:, :3], ways[:, 3:6] = a.axes, b.axes @ R_AB.transpose(0, 2, 1)
    # Round things are drawn about z. So try across both such axes, and straight out from each.
    z = ways[:, 2:6:3]
    ways[:, 6] = cross(z[:, 0], z[:, 1])
    ways[:, 7:] = apart[:, None] - dot(z, apart[:, None])[..., None] * z
    along = dot(ways, apart[:, None])
    ways *= np.sign(along)[..., None]
    ahead = ((a.points - a.middle) @ ways.reshape(-1, 3).T).max(axis=0)
    behind = ((b.middle - b.points) @ (ways @ R_AB).reshape(-1, 3).T).max(axis=0)
    doubted: NDArray[np.bool_] = ((ahead + behind).reshape(-1, 9) >= np.abs(along)).all(axis=1)
    return doubted


def reach(cells: Sequence[Cell], X_AB: Array) -> Array:
    """A box in A that holds some cells of B at every pose."""
    low, high = np.array([cell.box for cell in cells]).transpose(1, 0, 2)
    centres = moved(X_AB, (low + high) / 2)
    halves = (high - low) / 2 @ np.abs(X_AB[:, :3, :3]).transpose(0, 2, 1)
    return box_of(np.array([centres - halves, centres + halves]))


class _Sweep(NamedTuple):
    """Points of B that move past a mesh in A."""

    obstacle: Manifold
    points: Array
    X_AB: Array

    def misses(self, samples: Samples) -> bool:
        """Whether the hull of the points over all of these samples misses the mesh."""
        checkpoint()
        swept = moved(self.X_AB[samples], self.points).reshape(-1, 3)
        hull = posed(Manifold.hull_points(swept - swept[0]), pose(np.eye(3), swept[0]))
        return not hull.is_empty() and (hull ^ self.obstacle).is_empty()

    def doubts(self, samples: Samples) -> Samples:
        """What bisection leaves of some samples."""
        if len(samples) < _FEWEST_SWEPT:
            return samples
        if self.misses(samples):
            return samples[:0]
        return np.concatenate([self.doubts(half) for half in np.array_split(samples, 2)])


class RelativeMotion:
    """The poses of body B in body A."""

    def __init__(self, X_WA: Array, X_WB: Array) -> None:
        self.X_AB = np.linalg.solve(X_WA, X_WB).astype(float)

    @cached_property
    def X_BA(self) -> Array:
        return np.linalg.inv(self.X_AB).astype(float)

    @cached_property
    def _pivots(self) -> tuple[Pivot, Pivot]:
        return pivot_of(self.X_AB)

    def _doubts(self, a: Cell, b: Cell, samples: Samples) -> Samples:
        samples = samples[_no_plane_between(a, b, self.X_AB[samples])]
        if not len(samples):
            return samples
        in_A, in_B = a.mesh(reach([b], self.X_AB[samples])), b.mesh(reach([a], self.X_BA[samples]))
        if in_A.is_empty() or in_B.is_empty():
            return samples[:0]
        views = [
            (in_A, in_B, self.X_AB, self._pivots),
            (in_B, in_A, self.X_BA, self._pivots[::-1]),
        ]
        if (len(a.holes), in_A.volume()) < (len(b.holes), in_B.volume()):
            views.reverse()  # The smaller and plainer one is likelier to be inside the other.
        if any(encircles(outer, inner, X[samples], pivots) for outer, inner, X, pivots in views):
            return samples[:0]
        for obstacle, mover, X, _ in views:
            if len(samples) < _FEWEST_SWEPT:
                break
            sweep = _Sweep(obstacle, bounding_points(mover), X)
            # A hull that wraps the obstacle even at one pose is too loose to be worth sweeping.
            if sweep.misses(samples[len(samples) // 2 :][:1]):
                return sweep.doubts(samples)
        return samples

    def in_doubt(self, encounters: Sequence[Encounter]) -> Iterator[Encounter]:
        """The encounters, less the samples at which their cells are certainly apart."""
        for a, b, samples in encounters:
            checkpoint()
            if len(left := self._doubts(a, b, samples)):
                yield Encounter(a, b, left)
