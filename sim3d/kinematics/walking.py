"""Takes many poses at once from some values of the drives to others, without changing branch."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sim3d.cancellation import checkpoint
from sim3d.errors import MechanismError
from sim3d.kinematics.constraints import Constraints, Poses, Row
from sim3d.kinematics.drive_schedule import DriveSchedule
from sim3d.kinematics.newton import close_loops, drive_table
from sim3d.kinematics.sub_linkages import SubLinkage
from sim3d.model.arrays import Array, Coordinate
from sim3d.model.mechanism import Mechanism

LONGEST_STEP = 0.3
"""The most that a drive or a body may turn (rad) or move (sizes of the model) in one step."""
_MOST_HALVINGS, _CLOSED = 12, 1e-9


class StalledError(MechanismError):
    """A singular pose is in the way."""

    def __init__(self) -> None:
        super().__init__(
            "The linkage meets a singular pose as its fast drive runs. Change the links' lengths, "
            "or make the drives' speeds more alike."
        )


class Walker:
    """Drives' values are rows, in the system's units.

    The joints of sub-linkages are driven too, at the values that they have anyway. Those equations
    are redundant, except at a change point, where they say which way to go.
    """

    def __init__(
        self,
        mechanism: Mechanism,
        schedule: DriveSchedule,
        steadying: Sequence[Row],
        sub_linkages: Sequence[SubLinkage],
    ) -> None:
        more = [drive for each in sub_linkages for drive in each.drives]
        self.system = Constraints(replace(mechanism, drives=(*mechanism.drives, *more)), steadying)
        self.turning = np.array([not drive.slides for drive in mechanism.drives])
        self._schedule, self._sub_linkages = schedule, sub_linkages
        self._scale = self.system.drive_scale[: len(mechanism.drives)]

    def drives(self, values: Coordinate) -> Array:
        """The mechanism's own drives and their rates at values of its parameter, (3, n, drives)."""
        return np.asarray(np.moveaxis(np.array(self._schedule.drives(values)), 0, -1) * self._scale)

    def table(self, drives: Array) -> Array:
        """The `drive_table` of the system, from the mechanism's own drives."""
        own = [Coordinate(*each) for each in np.moveaxis(drives / self._scale, -1, 0)]
        if not all(each.reaches(own) for each in self._sub_linkages):
            raise StalledError
        more = [value for each in self._sub_linkages for value in each.values(own)]
        return drive_table(self.system, [*own, *more])

    def _completed(self, q: Array) -> Array:
        return np.asarray(self.table(np.array([q, 0 * q, 0 * q]))[0]) if self._sub_linkages else q

    def _jacobian(self, poses: Poses, q: Array) -> Array:
        return self.system.jacobian(self.system.contacts(poses, self._completed(q)))

    def margins(self, poses: Poses, q: Array) -> Array:
        """How far each pose is from a singular one."""
        return np.asarray(np.linalg.svd(self._jacobian(poses, q), compute_uv=False)[:, -1])

    def walk(self, poses: Poses, start: Array, end: Array, halvings: int = 0) -> Poses:
        """The poses after the drives have gone straight from `start` to `end`."""
        checkpoint()
        new, before = poses.take(np.arange(len(start))), self._jacobian(poses, start)
        try:
            contacts = close_loops(self.system, new, self._completed(end))
        except np.linalg.LinAlgError:
            raise StalledError from None
        changes = (end - start, new.R - poses.R, new.p - poses.p)
        step = np.max([np.abs(each).reshape(len(end), -1).max(axis=1) for each in changes], axis=0)
        side = np.linalg.slogdet(np.swapaxes(before, 1, 2) @ self.system.jacobian(contacts)).sign
        good = (side > 0) & (step < LONGEST_STEP) & (np.abs(contacts.error).max(axis=1) < _CLOSED)
        if len(rest := np.flatnonzero(~good)):
            if halvings == _MOST_HALVINGS:
                raise StalledError
            middle = (start[rest] + end[rest]) / 2
            halfway = self.walk(poses.take(rest), start[rest], middle, halvings + 1)
            arrived = self.walk(halfway, middle, end[rest], halvings + 1)
            for whole, part in zip(new, arrived, strict=True):
                whole[rest] = part
        return new
