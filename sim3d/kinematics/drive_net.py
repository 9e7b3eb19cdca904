"""A linkage's poses on a net of its drives' values.

Clear of singular poses, a pose depends only on the drives' values, less whole turns. The net has
stations along the slow motion, and from each a lap or a stroke of every fast drive.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim3d.kinematics.constraints import Poses
from sim3d.kinematics.drive_schedule import scattered
from sim3d.kinematics.newton import at_rest
from sim3d.kinematics.turns import hinge_angle
from sim3d.kinematics.walking import LONGEST_STEP, StalledError, Walker
from sim3d.model.arrays import TURN, Array, Coordinate
from sim3d.model.joints import Joint

Indices = NDArray[np.intp]

_STEPS_A_TURN, _STEPS_A_STROKE, _MOST_LAPS = 48, 12, 8
_STRIDE = 19
"""Steps between the phases of neighbouring stations. It has no factor in common with a turn's."""
_FAST = 4 * TURN
"""A drive is fast if it covers more than this over the run, in radians or sizes of the model."""
_SURVEYED = 2000
_SUSPECTS, _SEARCH_ROUNDS, _SEARCH_SHRINK = 8, 10, 0.6


@dataclass(eq=False)
class Net:
    """Its arrays grow while it is cast. Each row is one pose, and the first is the written one."""

    walker: Walker
    poses: Poses
    drives: Array
    stations: Array
    """The parameter's value at the station from which each pose hangs."""
    before: Indices
    """The pose from which each was reached."""
    laps: Array
    """Each drive's travel in a lap, or 0."""
    lap_ends: Indices
    """For each drive, two poses that lie one of its laps apart."""

    @staticmethod
    def at_written_pose(walker: Walker) -> "Net":
        count, pose = len(walker.turning), walker.system.written()
        before, lap_ends = np.zeros(1, np.intp), np.zeros((count, 2), np.intp)
        q, laps = np.zeros((1, count)), np.zeros(count)
        return Net(walker, pose, q, np.zeros(1), before, laps, lap_ends)

    def grow(self, start: Indices, goals: Array, stations: Array) -> Indices:
        """Add the poses at `goals`, (steps, starts, drives), and give their indices likewise."""
        poses, q = [self.poses.take(start)], self.drives[start]
        for goal in goals:
            poses.append(self.walker.walk(poses[-1], q, goal))
            q = goal
        new = len(self.drives) + np.arange(goals[..., 0].size).reshape(goals.shape[:2])
        self.poses = Poses.joined([self.poses, *poses[1:]])
        self.drives = np.vstack([self.drives, *goals])
        self.stations = np.append(self.stations, np.broadcast_to(stations, new.shape))
        self.before = np.concatenate([self.before, start, *new[:-1]])
        return new

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.drives)

    def _nearest(self, q: Array) -> tuple[Indices, Array]:
        """For each row of drives' values, the nearest pose, and the laps that it has run."""
        laps = np.floor(q / np.where(self.laps, self.laps, np.inf))
        return self._tree.query(q - laps * self.laps)[1], laps

    def _gains(self, at_poses: Array, laps: Array) -> Array:
        return np.asarray(laps @ (at_poses[self.lap_ends[:, 1]] - at_poses[self.lap_ends[:, 0]]))

    def poses_at(self, q: Array) -> Poses:
        k, laps = self._nearest(q)
        poses = self.walker.walk(self.poses.take(k), self.drives[k], q - laps * self.laps)
        return poses._replace(s=poses.s + self._gains(self.poses.s, laps))

    def rough_angle(self, joint: Joint, q: Array) -> Array:
        angles = hinge_angle(joint, at_rest(self.walker.system, self.poses).bodies).q
        turns = np.round((angles[self.before] - angles) / TURN)
        back = self.before
        while back.any():  # Sums each pose's turns back to the written one, in doubling strides.
            turns, back = turns + turns[back], back[back]
        angles = angles + TURN * turns
        k, laps = self._nearest(q)
        return np.asarray(angles[k] + self._gains(angles, laps))


def _along_stations(net: Net, stations: Array, q: Array) -> Indices:
    roots = np.zeros(len(q), np.intp)
    for side in (np.flatnonzero(stations >= 0), np.flatnonzero(stations < 0)[::-1]):
        last = np.zeros(1, np.intp)
        for k in side:
            count = int(np.abs(q[k] - net.drives[last]).max() / LONGEST_STEP) + 1
            goals = np.linspace(net.drives[last], q[[k]], count + 1)[1:]
            roots[[k]] = last = net.grow(last, goals, stations[k])[-1]
    return roots


def _lap(net: Net, roots: Indices, drive: int) -> Indices:
    """Turn a drive until the poses repeat. Gives the poses of the last turn."""
    turn = np.linspace(0, TURN, _STEPS_A_TURN + 1)[1:, None, None] * np.eye(len(net.laps))[drive]
    ends = roots
    for turns in range(1, _MOST_LAPS + 1):
        new = net.grow(ends, net.drives[ends] + turn, net.stations[roots])
        ends = new[-1]
        if all(np.allclose(each[roots], each[ends], atol=1e-6) for each in net.poses[:2]):
            net.laps[drive], net.lap_ends[drive] = turns * TURN, (roots[0], ends[0])
            return new
    raise StalledError


def _strokes(net: Net, roots: Indices, drive: int, ends: Array) -> Indices:
    goals = [np.where(np.arange(len(net.laps)) == drive, end, net.drives[roots]) for end in ends]
    paths = (np.linspace(net.drives[roots], goal, _STEPS_A_STROKE + 1)[1:] for goal in goals)
    return np.vstack([net.grow(roots, path, net.stations[roots]) for path in paths])


def _search_meshes(net: Net, place: Callable[[Array], Array], box: Array, widths: Array) -> None:
    """A singular pose may hide between the net's. Close in on it from those most nearly so.

    The search is over the parameter and the fast drives, which `place` turns into drives' values.
    """
    k = np.argsort(net.walker.margins(net.poses, net.drives))[:_SUSPECTS]
    x, poses = np.column_stack([net.stations, net.drives])[k], net.poses.take(k)
    moves = np.vstack([0 * widths, np.diag(widths)[widths > 0], -np.diag(widths)[widths > 0]])
    each = np.repeat(np.arange(len(k)), len(moves))
    q = net.drives[k]
    for shrink in _SEARCH_SHRINK ** np.arange(1, _SEARCH_ROUNDS + 1):
        tried = np.clip((x[:, None] + shrink * moves).reshape(len(each), -1), *box)
        goals = place(tried)
        found = net.walker.walk(poses.take(each), q[each], goals)
        margins = net.walker.margins(found, goals).reshape(len(k), -1)
        best = margins.argmin(axis=1) + len(moves) * np.arange(len(k))
        x, q, poses = tried[best], goals[best], found.take(best)


def cast(walker: Walker, reach: tuple[float, float], count: int) -> Net:
    """The net of `count` stations over `reach`. It stalls if a singular pose is in the way."""
    length = reach[1] - reach[0]
    q, qd, _ = walker.drives(Coordinate.steady(reach[0] + length * scattered(_SURVEYED)))
    ranges = np.array([q.min(axis=0), q.max(axis=0)])
    fast = np.abs(qd).mean(axis=0) * length > _FAST
    lapped = walker.turning & (np.ptp(q, axis=0) > _FAST)
    ranges[:, lapped] = [[-np.inf], [np.inf]]

    def place(x: Array) -> Array:
        return np.where(fast, x[:, 1:], walker.drives(Coordinate.steady(x[:, 0]))[0])

    net = Net.at_written_pose(walker)
    stations = reach[0] + length * scattered(count)
    nearest_rest = np.tile(np.clip(0, *ranges), (count, 1))
    roots = _along_stations(net, stations, place(np.column_stack([stations, nearest_rest])))
    for k in map(int, np.flatnonzero(fast)):
        new = _lap(net, roots, k) if lapped[k] else _strokes(net, roots, k, ranges[:, k])
        # The next drive starts from all along this one's way, so that the net has no wide holes.
        roots = new[np.arange(count) * _STRIDE % len(new), np.arange(count)]
    if fast.any():
        steps = np.where(lapped, TURN / _STEPS_A_TURN, np.ptp(q, axis=0) / _STEPS_A_STROKE)
        widths = np.append(length / count, fast * steps)
        _search_meshes(net, place, np.column_stack([reach, ranges]), widths)
    return net
