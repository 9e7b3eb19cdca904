"""The inertia and forces of a machine with one freedom, as a table over its position."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sim3d.dynamics.masses import Lump
from sim3d.dynamics.multibody import Multibody
from sim3d.model.arrays import Array, Coordinate
from sim3d.model.loads import Motor, Spring
from sim3d.model.mechanism import METRES
from sim3d.model.motion import Motion
from sim3d.model.transforms import dot

NODES = np.arange(-3, 5)
"""Each cell of a table has the polynomial through these of its neighbours."""
OWN = 6
"""Rows before those of resisting joints, loads' levers, and the columns that loads use."""
_BASIS, _POWERS = np.linalg.inv(np.vander(NODES, increasing=True)), np.arange(len(NODES))
_SMOOTH = 1e-7
"""The most for a row's eighth differences, as a share. Its error is a thousandth of them."""
_LIGHTEST = 1e-9


class Table:
    """Rows at even steps of x, which run on past the cells at both ends as `NODES` needs."""

    def __init__(self, rows: Array, start: float, width: float, *, repeats: bool = False) -> None:
        self._cells = _BASIS @ sliding_window_view(rows, len(NODES), axis=0).swapaxes(1, 2)
        self.start, self.end, self._width = start, start + width * len(self._cells), width
        gain = rows[len(self._cells)] - rows[0]
        self._gain = gain * repeats * (np.abs(gain) > _SMOOTH * np.abs(rows).max(axis=0))
        """What each row gains in a lap, as an angle or a wound spring does."""

    def row(self, x: float) -> Array:
        cell = math.floor(place := (x - self.start) / self._width)
        laps, k = divmod(cell, len(self._cells))
        row: Array = np.dot((place - cell) ** _POWERS, self._cells[k])
        return row + laps * self._gain if laps else row

    def rows(self, x: Array) -> Array:
        cell, share = np.divmod((x - self.start) / self._width, 1)
        laps, k = np.divmod(cell.astype(int), len(self._cells))
        rows = (share[:, None, None] ** _POWERS @ self._cells[k])[:, 0]
        return np.asarray(rows + laps[:, None] * self._gain)


def are_smooth(rows: Array) -> bool:
    """Whether a table of these coefficients is true between its nodes, and has inertia."""
    sizes = np.abs(rows).max(axis=0)
    sizes[:2], sizes[[2, 4]] = sizes[:2].max(), sizes[[2, 4]].max() + _LIGHTEST * sizes[0]
    sizes[[3, 5]] += _LIGHTEST * sizes[0]
    sizes[OWN:] += 1e-3
    close = np.abs(np.diff(rows, len(NODES), axis=0)) <= _SMOOTH * sizes
    return bool(close.all() and rows[:, 0].min() > _LIGHTEST * rows[:, 0].max())


def coefficients(motion: Motion, lumps: Sequence[Lump], machine: Multibody) -> Array:
    """(samples, rows), for a motion whose parameter rises by 1 a second."""
    mechanism, pushes, stops = machine.mechanism, machine.applied.pushes, machine.resistances
    metre, gravity = METRES[mechanism.units], mechanism.loading.gravity_along(mechanism.up)
    inertia, half_slope, stored, damping, given, droop = own = np.zeros((OWN, motion.samples))
    for lump in lumps:
        body = motion.bodies[lump.body]
        _, v, a = (metre * each for each in body.point(lump.centre))
        omega, alpha = ((each[:, None] @ body.rotation)[:, 0] for each in (body.omega, body.alpha))
        inertia += lump.mass * dot(v, v) + dot(omega @ lump.inertia, omega)
        half_slope += lump.mass * dot(v, a) + dot(omega @ lump.inertia, alpha)
        stored += lump.mass * v @ gravity
    for load in mechanism.loading.loads:
        if isinstance(load, Motor):
            given += load.stall_torque * motion[f"{load.joint}.qd"]
            droop += load.stall_torque / load.free_speed * motion[f"{load.joint}.qd"] ** 2
        elif isinstance(load, Spring):
            if isinstance(load.ends, str):
                scale = metre if mechanism.joints[load.ends].is_slide else 1
                length, rate = motion[f"{load.ends}.q"], motion[f"{load.ends}.qd"]
            else:
                first, second = map(motion.track, load.ends)
                scale, length = metre, np.linalg.norm(second.p - first.p, axis=1)
                rate = dot(second.v - first.v, second.p - first.p) / np.maximum(length, 1e-300)
            stored -= load.stiffness * scale**2 * (length - load.rest) * rate
            damping += load.damping * (scale * rate) ** 2
    levers: list[Array] = []
    for push in pushes.loads:
        body = motion.bodies[push.body]
        levers += [*(body.omega if push.at is None else metre * body.point(push.at).v).T]
    given += sum(value * lever for value, lever in zip(pushes.steady, levers, strict=True))
    gauges = [
        scale * motion[f"{name}.{suffix}"]
        for suffix in Coordinate._fields
        for name, scale in zip(stops.names, stops.scale, strict=True)
    ]
    used = [motion.shown(name) for name in pushes.units if name not in ("t", "drive")]
    return np.column_stack([*own, *gauges, *(levers[k] for k in pushes.varying), *used])
