"""The part of a linkage that one drive works alone, whatever the others do."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from sim3d.errors import MechanismError
from sim3d.kinematics.blocks import Finder, alone
from sim3d.kinematics.branch import Branch
from sim3d.kinematics.constraints import Constraints
from sim3d.kinematics.drive_schedule import drive_schedule
from sim3d.kinematics.mobility import moving_bodies, null_space, written_jacobian
from sim3d.kinematics.turns import hinge_angle, slide_travel
from sim3d.model.arrays import Coordinate
from sim3d.model.drives import Drive
from sim3d.model.joints import Joint
from sim3d.model.mechanism import Mechanism


@dataclass(frozen=True)
class SubLinkage:
    part: Mechanism
    branch: Branch
    drive: int
    """Which of the whole mechanism's drives works it."""

    @property
    def _joints(self) -> list[Joint]:
        return [joint for joint in self.part.joints.values() if joint.is_hinge or joint.is_slide]

    @property
    def drives(self) -> list[Drive]:
        """One for each of its hinges and slides."""
        return [Drive(j.name, 1.0, "angle" if j.is_hinge else "length") for j in self._joints]

    def reaches(self, drives: Sequence[Coordinate]) -> bool:
        q = drives[self.drive].q
        return bool(self.branch.low.value < q.min() and q.max() < self.branch.high.value)

    def values(self, drives: Sequence[Coordinate]) -> list[Coordinate]:
        """Those of its `drives`, from those of the whole mechanism's."""
        bodies, points = self.branch.solve(drives[self.drive]).bodies, self.part.points
        return [
            hinge_angle(j, bodies) if j.is_hinge else slide_travel(j, points[j.at], bodies)
            for j in self._joints
        ]


def with_change_points(system: Constraints, find: Finder) -> Iterator[SubLinkage]:
    """The sub-linkages that pass change points, each with the branch that `find` gives it."""
    mechanism, J = system.mechanism, written_jacobian(system)
    moving = [k for k, drive in enumerate(mechanism.drives) if drive.rate]
    for k in (k for k in moving if mechanism.drives[k].joint):
        free = null_space(np.delete(J, [system.driven.start + i for i in moving if i != k], axis=0))
        others = moving_bodies(system, free) if len(free) else mechanism.bodies
        bodies = [body for body in mechanism.bodies if body not in others]
        if not {*mechanism.drives[k].equation(mechanism).bodies} <= {*bodies}:
            continue
        part = alone(mechanism, bodies)
        steady = (replace(drive, span=None, position=None) for drive in part.drives)
        part = replace(part, drives=tuple(steady))
        with suppress(MechanismError):  # Some body stood still in the written pose only.
            branch = find(part, drive_schedule(part), 0, 0)
            if branch.change_points and (branch.period or branch.swings):
                yield SubLinkage(part, branch, k)
