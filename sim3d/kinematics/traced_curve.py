"""Any pose on a traced branch, with its rates, by Newton's method over whole arrays.

Each sample starts from the curve through the traced poses, never from another sample. So one
sample alone is the same as that sample among many, to rounding error.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sim3d.kinematics.constraints import Constraints, Poses
from sim3d.kinematics.continuation import Continuation, Node
from sim3d.kinematics.dense_output import dense_output
from sim3d.kinematics.newton import States, drive_table, solve_from
from sim3d.model.arrays import Array, Coordinate
from sim3d.model.motion import Solution
from sim3d.model.transforms import cross


def _hermite(s: Array, a: Array, b: Array, da: Array, db: Array) -> Array:
    """The cubic from a to b, with those slopes at its ends, at s between 0 and 1."""
    return a + s * (da + s * (3 * (b - a) - 2 * da - db + s * (2 * (a - b) + da + db)))


@dataclass(frozen=True, eq=False)
class TracedCurve:
    continuation: Continuation
    nodes: Sequence[Node]
    """In rising order of their parameter, with tangents that point that way."""

    @property
    def system(self) -> Constraints:
        return self.continuation.system

    @cached_property
    def values(self) -> Array:
        return np.array([node.value for node in self.nodes])

    @cached_property
    def _curve(self) -> tuple[Array, Array, Array, Array]:
        """The nodes' poses as rows of numbers, their slopes, the parameter's, and the chords."""
        tangents = np.array([node.tangent for node in self.nodes])
        R, p, s = Poses.joined(node.poses for node in self.nodes)
        frames = np.concatenate([np.swapaxes(R, -1, -2), p[:, :, None]], axis=2)
        V = self.system.twists(tangents)
        turning = cross(V[:, :, None, :3], frames)
        turning[:, :, 3] += V[..., 3:]
        places = np.column_stack([frames.reshape(len(R), -1), s, self.values])
        slopes = np.hstack([turning.reshape(len(R), -1), tangents[:, self.system.body_unknowns :]])
        slopes /= np.linalg.norm(slopes, axis=1, keepdims=True)
        chords = np.linalg.norm(np.diff(places, axis=0), axis=1)
        return places[:, :-1], slopes[:, :-1], slopes[:, -1], chords

    def near(self, values: Array) -> Poses:
        """Poses near enough for Newton's method to start from."""
        places, slopes, rates, chords = self._curve
        k = np.clip(np.searchsorted(self.values, values) - 1, 0, len(chords) - 1)
        ends = self.values[k], self.values[k + 1], chords[k] * rates[k], chords[k] * rates[k + 1]
        # Bisection, because near a dead point the parameter hardly changes along the curve.
        share = np.full(len(values), 0.5)
        for halving in range(2, 28):
            share += np.copysign(0.5**halving, values - _hermite(share, *ends))
        h = chords[k, None]
        near = _hermite(share[:, None], places[k], places[k + 1], h * slopes[k], h * slopes[k + 1])
        of_bodies, s = np.hsplit(near, [12 * len(self.system.bodies)])
        frames = of_bodies.reshape(len(values), -1, 4, 3)
        R = np.swapaxes(frames[:, :, :3], -1, -2)
        for _ in range(2):  # back to true rotations
            R = 1.5 * R - 0.5 * R @ (np.swapaxes(R, -1, -2) @ R)
        return Poses(R, frames[:, :, 3], s)

    def _drives(self, samples: Coordinate) -> Array:
        return drive_table(self.system, self.continuation.drives(samples))

    def newton(self, samples: Coordinate) -> States:
        """Every sample by Newton's method."""
        return solve_from(self.system, lambda run: self.near(samples.q[run]), self._drives(samples))

    def solve(self, samples: Coordinate) -> Solution:
        """`samples` are of the parameter in units of its schedule, and lie on the branch."""
        drives = self._drives(samples)
        return dense_output(self.system, self.values, self.newton, samples, drives).solution()
