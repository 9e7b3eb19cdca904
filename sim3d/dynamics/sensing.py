"""Reads the columns that loads use off a state, while the motion is still being found."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from sim3d.dynamics.pushes import Pushes
from sim3d.errors import MechanismError, listed
from sim3d.kinematics.columns import run_units, standard_columns
from sim3d.kinematics.drive_schedule import law
from sim3d.kinematics.turns import counted_angle
from sim3d.model.arrays import Array
from sim3d.model.columns import Column
from sim3d.model.mechanism import Mechanism
from sim3d.model.motion import Solution
from sim3d.model.papers import paper_of

Felt: TypeAlias = Callable[[Array | None], tuple[Solution, list[Array]]]
"""The bodies' motion and the run's own columns, under some values of the varying loads."""

_ATTITUDE = ("roll", "pitch", "yaw")
_AGREED, _MOST_ITERATIONS = 1e-11, 20


def paper_columns(mechanism: Mechanism, solution: Solution, turned: Array) -> dict[str, Column]:
    """A paper's own columns, from the motion of its crank and roughly how far that has turned."""
    if not (paper := paper_of(mechanism)):
        return {}
    crank = counted_angle(mechanism.joints[crank_of(mechanism)], solution.bodies, turned)
    return dict(paper.solve(mechanism, crank).columns)


def crank_of(mechanism: Mechanism) -> str:
    """The joint that drives a paper's mechanism where forces do not. Others have none."""
    paper = paper_of(mechanism)
    return paper.build({}).lead.joint if paper else ""


class Sensors:
    def __init__(self, mechanism: Mechanism, pushes: Pushes) -> None:
        self.mechanism, self.pushes = mechanism, pushes
        used = {name: unit for name, unit in pushes.units.items() if name not in ("t", "drive")}
        self._need_bodies = bool(used)
        self._crank = f"{crank_of(mechanism)}.q" if used and mechanism.paper else ""
        angles = [self._crank] if self._crank else []
        for name in (name for name, unit in used.items() if unit == "deg"):
            body, _, suffix = name.rpartition(".")
            if suffix in ("q", "angle", *_ATTITUDE):
                angles += [f"{body}.{x}" for x in _ATTITUDE] if suffix in _ATTITUDE else [name]
        self.angles = list(dict.fromkeys(angles))
        """The columns whose whole turns must be counted."""
        self.implicit = self._need_bodies and (
            pushes.take_rates
            or any(unit.endswith("s^2") or unit in ("N", "N m") for unit in used.values())
        )
        """Whether the loads depend on the accelerations that they cause."""

    def table(
        self, t: Array, angles: Array, felt: Felt, varying: Array | None
    ) -> dict[str, Column]:
        mechanism, zero = self.mechanism, 0 * t
        table = {
            "t": Column.of("s", t, zero + 1, zero),
            "drive": Column.of(mechanism.drive_unit, *law(mechanism.lead)(t)),
        }
        if not self._need_bodies:
            return table
        (solution, own), rough = felt(varying), dict(zip(self.angles, angles.T, strict=True))
        for (name, unit), values in zip(run_units(mechanism).items(), own, strict=True):
            table[name] = Column.of(unit, values)
        table |= standard_columns(
            mechanism,
            lambda joint, _: rough.get(f"{joint.name}.{'q' if joint.at else 'angle'}", zero),
            lambda body: np.column_stack([rough[f"{body}.{each}"] for each in _ATTITUDE]),
            t,
            solution,
        )
        return table | paper_columns(mechanism, solution, rough.get(self._crank, zero))

    def read(self, t: Array, angles: Array, felt: Felt) -> tuple[Array, Array]:
        """The varying loads' values, and the rates of the angles."""
        if not self.pushes.varying:
            return np.empty((len(t), 0)), angles
        table = self.table(t, angles, felt, None)
        values = self.pushes.values(table)
        rates = np.reshape([table[name].rates[0]() for name in self.angles], (-1, len(t))).T
        if self.implicit:
            values = self._agreed(
                t, values, lambda x: self.pushes.values(self.table(t, angles, felt, x))
            )
        return values, np.nan_to_num(rates)

    def _agreed(self, t: Array, x: Array, again: Callable[[Array], Array]) -> Array:
        """Newton's method, for loads that equal what their own accelerations make them."""
        for _ in range(_MOST_ITERATIONS):
            found = again(x)
            scale = np.abs(np.hstack([x, found])).max(axis=1, keepdims=True)
            if not (apart := (np.abs(found - x) > _AGREED * scale).any(axis=1)).any():
                return found
            nudge, unit = 1e-5 * scale + 1e-100, np.eye(x.shape[1])
            slopes = np.stack([(again(x + nudge * way) - found) / nudge for way in unit], axis=2)
            x = x + (np.linalg.pinv(unit - slopes) @ (found - x)[..., None])[..., 0]
        raise MechanismError(
            f"At t = {t[apart][0]:.6g} s no motion agrees with the loads that use "
            f"{listed(self.pushes.units)}. Check their signs."
        )
