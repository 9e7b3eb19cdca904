"""Inverse dynamics: the drive torques and joint reactions that a motion takes.

The rows of the constraints' Jacobian are the wrenches that joints and drives can exert, so their
multipliers follow from one linear system for each sample.
"""

import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from sim3d.dynamics.lines_of_action import true_forces, wrench_about
from sim3d.dynamics.wrenches import FreeBodies
from sim3d.errors import Sim3dWarning, listed
from sim3d.kinematics.columns import column_group, unsolved_table
from sim3d.kinematics.constraints import Constraints, Poses
from sim3d.kinematics.mobility import RANK_TOLERANCE
from sim3d.kinematics.simulation import simulate
from sim3d.kinematics.solver import find_branch
from sim3d.kinematics.turns import hinge_angle, slide_travel
from sim3d.model.arrays import Array, Coordinate, as_vector
from sim3d.model.column_values import with_derived
from sim3d.model.columns import Column
from sim3d.model.drives import Drive
from sim3d.model.joints.reports import Force
from sim3d.model.mechanism import METRES, Mechanism
from sim3d.model.motion import Motion
from sim3d.model.transforms import dot

_NUMBERS_AT_ONCE = 1_000_000
_UNBALANCED = 1e-6


class _Balance:
    """The forces of one motion, worked out when first asked for."""

    def __init__(self, motion: Motion) -> None:
        self.motion, self.mechanism = motion, motion.mechanism
        self.drives = motion.mechanism.actuators
        self._said: set[str] = set()

    @cached_property
    def system(self) -> Constraints:
        return Constraints(
            replace(self.mechanism, drives=self.drives), find_branch(self.mechanism)[1].steadying
        )

    @cached_property
    def free_bodies(self) -> FreeBodies:
        return FreeBodies(self.motion, self.system.centre)

    @property
    def arm(self) -> float:
        """The model's size in metres. Moments are divided by it, to be comparable with forces."""
        return self.system.size * METRES[self.mechanism.units]

    def _coordinate(self, drive: Drive) -> Coordinate:
        if drive.point:
            p, v, a = (each[:, drive.axis] for each in self.motion.track(drive.point))
            return Coordinate(p - self.mechanism.points[drive.point][drive.axis], v, a)
        joint, bodies = self.mechanism.joints[drive.joint], self.motion.bodies
        at = self.mechanism.points[joint.at]
        return slide_travel(joint, at, bodies) if drive.slides else hinge_angle(joint, bodies)

    def _multipliers(self, wrenches: Mapping[str, Array], rows: Any) -> tuple[Array, ...]:
        """As `_solved`, for some rows and any wrenches, and the samples that do not balance."""
        system, bodies = self.system, self.motion.bodies
        centre, samples = as_vector(system.centre), self.motion.samples
        poses = Poses(
            np.stack([bodies[b].rotation for b in system.bodies], axis=1),
            (np.stack([bodies[b].point(centre).p for b in system.bodies], axis=1) - centre)
            / system.size,
            np.reshape([self.motion.laws[j] for j in system.with_laws], (-1, samples)).T,
        )
        q = np.reshape([each.q for each in self._values], (-1, samples)).T * system.drive_scale
        needed = np.stack([wrenches[body] for body in system.bodies[1:]], axis=1)
        needed = (needed / ([self.arm] * 3 + [1] * 3))[..., system.freedoms].reshape(len(q), -1)
        needed = np.pad(needed, ((0, 0), (0, len(system.with_laws))))  # Laws have no inertia.
        count, blocks = max(1, _NUMBERS_AT_ONCE // len(system.rows) ** 2), []
        for some in (slice(first, first + count) for first in range(0, len(q), count)):
            contacts = system.contacts(poses.take(some), q[some])
            G = np.swapaxes(system.jacobian(contacts)[:, rows], 1, 2)
            inverse = np.linalg.pinv(G, RANK_TOLERANCE)
            multipliers = np.einsum("nrf,nf->nr", inverse, needed[some])
            left = np.abs(np.einsum("nfr,nr->nf", G, multipliers) - needed[some]).max(axis=1)
            free = 1 - np.einsum("nrf,nfr->nr", inverse, G)
            blocks.append((multipliers, contacts.N, contacts.B, free, left))
        multipliers, N, B, free, left = map(np.concatenate, zip(*blocks, strict=True))
        return multipliers, N, B, np.median(free, axis=0), left > _UNBALANCED * np.abs(needed).max()

    @cached_property
    def _values(self) -> list[Coordinate]:
        return [self._coordinate(drive) for drive in self.drives]

    @cached_property
    def _solved(self) -> tuple[Array, Array, Array, Array]:
        """Multipliers, the rows' normals and targets, and how undetermined each row is."""
        multipliers, N, B, free, singular = self._multipliers(self.free_bodies.needed, slice(None))
        if singular.any() and not self.mechanism.dynamics:
            self._mend(multipliers, singular, self._values)
        return multipliers, N, B, free

    @cached_property
    def _with_lines_of_action(self) -> tuple[Array, dict[str, Force]]:
        """The multipliers once the bearings carry all of each mesh's force, and those forces."""
        system, multipliers = self.system, self._solved[0]
        if not (forces := true_forces(self.motion, partial(self._force, multipliers))):
            return multipliers, forces
        needed = {body: np.zeros((self.motion.samples, 6)) for body in system.bodies}
        for name, force in forces.items():
            held = self._force(multipliers, name)
            more = wrench_about(force, system.centre) - wrench_about(held, system.centre)
            more[:, :3] *= METRES[self.mechanism.units]
            first, second = self.mechanism.joints[name].bodies
            needed[first] += more
            needed[second] -= more
        passive = system.rows[: system.driven.start]
        rows = [k for k, row in enumerate(passive) if row.joint not in forces]
        multipliers = multipliers.copy()
        multipliers[:, rows] += self._multipliers(needed, rows)[0]
        return multipliers, forces

    def _mend(self, multipliers: Array, singular: np.ndarray, drives: list[Coordinate]) -> None:
        """With links in line no finite reactions hold, but power fixes a lone drive's effort."""
        where = dict.fromkeys(f"{x:.6g}" for x in self.motion.shown("drive")[singular])
        self._say(
            f"Links lie in line at {listed([*where][:4])} "
            f"{self.mechanism.drive_unit}, where rigid parts would carry unbounded forces. The "
            "values there are the nearest finite ones."
        )
        rate = drives[0].qd * self.system.drive_scale[0]
        if len(drives) == 1:
            known = singular & (np.abs(rate) > 1e-6 * np.abs(rate).max())
            multipliers[known, -1] = self.power()[known] / (rate[known] * self.arm)

    def _say(self, note: str) -> None:
        if note not in self._said:
            self._said.add(note)
            warnings.warn(note, Sim3dWarning, stacklevel=2)

    def _note_redundancy(self, rows: list[int]) -> None:
        free = self._solved[3] > _UNBALANCED
        if free[rows].any():
            joints = dict.fromkeys(
                r.joint for r, x in zip(self.system.rows, free, strict=True) if x and r.joint
            )
            self._say(
                f"Redundant constraints leave the reactions at {listed(joints)} undetermined. "
                "Those given are the least-norm ones; real ones depend on fits and stiffness."
            )

    def effort(self, number: int) -> Array:
        row = self.system.driven.start + number
        self._note_redundancy([row])
        return self._solved[0][:, row] * (1 if self.drives[number].slides else self.arm)

    def power(self) -> Array:
        """What the drives put in, which is what the bodies need, since joints do no work."""
        centre, total = as_vector(self.system.centre), np.zeros(self.motion.samples)
        for name, body in self.motion.bodies.items():
            p, v, _ = body.point(centre)
            passing = v + np.cross(body.omega, centre - p)  # whichever point is at the centre now
            twist = np.hstack([body.omega, self.free_bodies.metre * passing])
            total += dot(self.free_bodies.needed[name], twist)
        return total

    def _rows_of(self, name: str) -> list[int]:
        passive = self.system.rows[: self.system.driven.start]
        return [k for k, row in enumerate(passive) if row.joint == name]

    def _force(self, multipliers: Array, name: str) -> Force:
        """What a joint's equations exert on its second body, at the joint."""
        system, (_, N, B, _) = self.system, self._solved
        joint, rows = self.mechanism.joints[name], self._rows_of(name)
        second = system.bodies.index(joint.bodies[1])
        signs = 1.0 * (system.j[rows] == second) - (system.i[rows] == second)
        pushes, is_point = (signs * multipliers[:, rows])[..., None] * N[:, rows], system.w[rows]
        at = self.motion.bodies[joint.bodies[1]].point(self.mechanism.points[joint.at]).p
        arms = B[:, rows] - is_point * ((at - system.centre) / system.size)[:, None]
        force, moment = (is_point * pushes).sum(axis=1), np.cross(arms, pushes).sum(axis=1)
        return Force(at, force, system.size * moment)

    def reaction(self, name: str) -> Array:
        """What its first body exerts on its second: force, its size, and moment about the joint."""
        self._note_redundancy(self._rows_of(name))
        multipliers, forces = self._with_lines_of_action
        held = self._force(multipliers, name)
        moment, force = np.hsplit(wrench_about(forces.get(name, held), held.place), 2)
        metre = METRES[self.mechanism.units]
        return np.column_stack([force, np.linalg.norm(force, axis=1), metre * moment])

    def shaking(self) -> Array:
        moment, force = np.hsplit(self.free_bodies.shaking, 2)
        return np.column_stack([force, np.linalg.norm(force, axis=1), moment])


def _wrench_columns(names: list[str], compute: Callable[[], Array]) -> dict[str, Column]:
    return column_group(names, ["N"] * 4 + ["N m"] * 3, lambda: list(compute().T))


def effort_column(mechanism: Mechanism, actuator: Drive) -> str:
    """The name of the column of what it exerts."""
    if actuator.point:
        return f"{actuator.point}.thrust_{'xyz'[actuator.axis]}"
    name = "thrust" if actuator.slides else "torque"
    return name if actuator is mechanism.lead else f"{actuator.joint}.{name}"


def _columns(motion: Motion) -> Iterator[tuple[str, Column]]:
    balance, mechanism = _Balance(motion), motion.mechanism
    for number, drive in enumerate(balance.drives):
        effort = Column("N" if drive.slides else "N m", partial(balance.effort, number))
        yield effort_column(mechanism, drive), effort
    yield "power", Column("W", balance.power)
    yield "kinetic_energy", Column("J", lambda: balance.free_bodies.kinetic)
    yield "potential_energy", Column("J", lambda: balance.free_bodies.potential)
    suffixes = ("Fx", "Fy", "Fz", "F", "Mx", "My", "Mz")
    yield from _wrench_columns([f"shaking_{each}" for each in suffixes], balance.shaking).items()
    for joint in mechanism.joints:
        names = [f"{joint}.{each}" for each in suffixes]
        yield from _wrench_columns(names, partial(balance.reaction, joint)).items()


def with_forces(motion: Motion) -> Motion:
    """The motion with more columns: drive torque, energy, shaking force and joint reactions.

    Each is worked out when first asked for.
    """
    table = {**motion.table, **dict(_columns(motion))}
    return replace(motion, table=with_derived(motion.mechanism, table))


def every_column(mechanism: Mechanism) -> dict[str, str]:
    """The unit of each column that `with_forces` has, without solving anything."""
    table = with_forces(Motion(mechanism, {}, unsolved_table(mechanism))).table
    return {name: column.unit for name, column in table.items()}


def loaded_cycle(mechanism: Mechanism, steps: int = 360) -> Motion:
    """One cycle with every column there is. Forces cost nothing unless they are read."""
    return with_forces(simulate(mechanism, steps))
