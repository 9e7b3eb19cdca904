"""The columns that every mechanism's table has, from the motion of its bodies."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from sim3d.kinematics.turns import Bodies, RoughAngle, counted_angle, slide_travel
from sim3d.model.arrays import Array, Coordinate
from sim3d.model.joints import Joint, Revolute
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Column, Solution
from sim3d.model.papers import paper_of
from sim3d.model.rigid import PlanarMotion

_POINT_SUFFIXES = ("x", "y", "z", "vx", "vy", "vz", "ax", "ay", "az")
ANGLE_UNITS = ("deg", "rad/s", "rad/s^2")


def length_units(unit: str) -> tuple[str, str, str]:
    return unit, f"{unit}/s", f"{unit}/s^2"


def column_group(
    names: Sequence[str], units: Sequence[str], compute: Callable[[], Sequence[Array]]
) -> dict[str, Column]:
    """Columns that are computed together, once."""
    computed: list[Array] = []

    def pick(index: int) -> Array:
        if not computed:
            computed[:] = compute()
        return computed[index]

    return {
        name: Column(unit, partial(pick, index))
        for index, (name, unit) in enumerate(zip(names, units, strict=True))
    }


def standard_columns(
    mechanism: Mechanism, rough: RoughAngle, values: Array, bodies: Bodies
) -> dict[str, Column]:
    """The columns of points, joints and bodies, at the branch's `values`."""
    lengths = length_units(mechanism.units)
    point_units = [unit for unit in lengths for _ in "xyz"]

    def counted(joint: Joint) -> Coordinate:
        return counted_angle(joint, bodies, rough(joint, values))

    columns: dict[str, Column] = {}
    for point, written in mechanism.points.items():
        if point in mechanism.carriers:
            names = [f"{point}.{suffix}" for suffix in _POINT_SUFFIXES]
            carrier = bodies[mechanism.carriers[point]]
            columns |= column_group(names, point_units, partial(carrier.components, written))
    for joint in mechanism.joints.values():
        names = [f"{joint.name}.{suffix}" for suffix in Coordinate._fields]
        if joint.is_hinge:
            columns |= column_group(names, ANGLE_UNITS, partial(counted, joint))
        elif joint.is_slide:
            at = mechanism.points[joint.at]
            columns |= column_group(names, lengths, partial(slide_travel, joint, at, bodies))
    for body in mechanism.bodies if mechanism.planar else ():
        if body != GROUND:
            names = [f"{body}.{suffix}" for suffix in ("angle", "omega", "alpha")]
            to_ground = Revolute(body, (GROUND, body), at="")
            columns |= column_group(names, ANGLE_UNITS, partial(counted, to_ground))
    return columns


def column_names(mechanism: Mechanism) -> list[str]:
    """The names of a mechanism's columns, without tracing its branch."""
    written = Solution(dict.fromkeys(mechanism.bodies, PlanarMotion.at_rest(1)))
    if paper := paper_of(mechanism):
        written = paper.solve(mechanism, Coordinate.steady(np.zeros(1)))
    usual = standard_columns(mechanism, lambda _, values: values, np.zeros(1), written.bodies)
    return ["t", "drive", *written.columns, *usual, *mechanism.columns]
