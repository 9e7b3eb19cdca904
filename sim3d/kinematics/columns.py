"""The columns that every mechanism's table has, from the motion of its bodies."""

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from sim3d.kinematics.attitude import RoughAttitude, attitude, attitude_rates
from sim3d.kinematics.turns import RoughAngle, counted_angle, slide_travel
from sim3d.model.arrays import Array, Coordinate
from sim3d.model.column_values import with_derived
from sim3d.model.columns import Column
from sim3d.model.joints import Joint, Revolute
from sim3d.model.joints.reports import LawColumn
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Solution
from sim3d.model.papers import paper_of
from sim3d.model.rigid import BodyMotion, PlanarMotion

_POINT_SUFFIXES = ("x", "y", "z", "vx", "vy", "vz", "ax", "ay", "az")
ANGLE_UNITS = ("deg", "rad/s", "rad/s^2")


def length_units(unit: str) -> tuple[str, str, str]:
    return unit, f"{unit}/s", f"{unit}/s^2"


def column_group(
    names: Sequence[str],
    units: Sequence[str],
    compute: Callable[[], Sequence[Array]],
    step: int = 0,
) -> dict[str, Column]:
    """Columns that are computed together, once. Each one's derivative is `step` further on."""
    computed: list[Array] = []

    def pick(index: int) -> Array:
        if not computed:
            computed[:] = compute()
        return computed[index]

    picks = [partial(pick, index) for index in range(len(names))]
    return {
        name: Column(unit, picks[index], picks[index + step :: step] if step else ())
        for index, (name, unit) in enumerate(zip(names, units, strict=True))
    }


def _attitude_columns(name: str, body: BodyMotion, rough: RoughAttitude) -> dict[str, Column]:
    angles = cache(lambda: attitude(body, rough(name)))
    rates = cache(lambda: attitude_rates(body, angles()[2]))

    def turn(k: int) -> Column:
        return Column("deg", lambda: angles()[k], (lambda: rates()[k], lambda: rates()[k + 3]))

    def spin(k: int) -> Column:
        return Column("rad/s", lambda: body.omega[:, k], [lambda: body.alpha[:, k]])

    turns = {f"{name}.{word}": turn(k) for k, word in enumerate(("roll", "pitch", "yaw"))}
    return turns | {f"{name}.w{axis}": spin(k) for k, axis in enumerate("xyz")}


def standard_columns(
    mechanism: Mechanism,
    rough: RoughAngle,
    attitudes: RoughAttitude,
    values: Array,
    solution: Solution,
) -> dict[str, Column]:
    """The columns of points, joints and bodies, at the branch's `values`."""
    bodies, lengths = solution.bodies, length_units(mechanism.units)
    point_units = [unit for unit in lengths for _ in "xyz"]

    def counted(joint: Joint) -> Coordinate:
        return counted_angle(joint, bodies, rough(joint, values))

    def by_law(name: str, column: LawColumn) -> Column:
        unit = column.unit.format(mechanism.units)
        return Column(unit, cache(lambda: column.compute(solution.laws[name])))

    columns: dict[str, Column] = {}
    for point, written in mechanism.points.items():
        if point in mechanism.carriers:
            names = [f"{point}.{suffix}" for suffix in _POINT_SUFFIXES]
            carrier = bodies[mechanism.carriers[point]]
            columns |= column_group(names, point_units, partial(carrier.components, written), 3)
    for joint in mechanism.joints.values():
        names = [f"{joint.name}.{suffix}" for suffix in Coordinate._fields]
        if joint.is_hinge:
            columns |= column_group(names, ANGLE_UNITS, partial(counted, joint), 1)
        elif joint.is_slide:
            at = mechanism.points[joint.at]
            columns |= column_group(names, lengths, partial(slide_travel, joint, at, bodies), 1)
        for suffix, column in joint.columns(mechanism).items():
            columns[f"{joint.name}.{suffix}"] = by_law(joint.name, column)
    for body in list(mechanism.bodies)[1:]:
        if not mechanism.planar:
            columns |= _attitude_columns(body, bodies[body], attitudes)
        else:
            names = [f"{body}.{suffix}" for suffix in ("angle", "omega", "alpha")]
            to_ground = Revolute(body, (GROUND, body), at="")
            columns |= column_group(names, ANGLE_UNITS, partial(counted, to_ground), 1)
    return columns


def run_units(mechanism: Mechanism) -> dict[str, str]:
    """The columns that only a motion from forces has, in order, and their units."""
    if not mechanism.dynamics:
        return {}
    return {"work_in": "J", "work_lost": "J"} | {
        f"{name}.{suffix}": "N" if mechanism.joints[name].slide else "N m"
        for name in mechanism.loading.resistances
        for suffix in ("friction", "stop")
    }


def unsolved_table(mechanism: Mechanism) -> dict[str, Column]:
    """A mechanism's columns for their names and units alone, without tracing its branch."""
    written, zero = Solution(dict.fromkeys(mechanism.bodies, PlanarMotion.at_rest(1))), np.zeros(1)
    if paper := paper_of(mechanism):
        written = paper.solve(mechanism, Coordinate.steady(zero))
    usual = standard_columns(mechanism, lambda *_: zero, lambda _: zero, zero, written)
    clocks = {"t": Column.of("s", zero), "drive": Column.of(mechanism.drive_unit, zero)}
    run = {name: Column.of(unit, zero) for name, unit in run_units(mechanism).items()}
    return with_derived(mechanism, {**clocks, **written.columns, **run, **usual})


def column_names(mechanism: Mechanism) -> list[str]:
    return list(unsolved_table(mechanism))
