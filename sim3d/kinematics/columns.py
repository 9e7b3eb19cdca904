"""The columns that every mechanism's table has, from the motion of its bodies."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import TypeAlias

import numpy as np

from sim3d.kinematics.branch import Branch
from sim3d.model.arrays import TURN, Array, Coordinate, Vector
from sim3d.model.joints import Joint, Revolute
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Column, Solution
from sim3d.model.papers import paper_of
from sim3d.model.rigid import BodyMotion, PlanarMotion
from sim3d.model.transforms import basis, dot

Bodies: TypeAlias = Mapping[str, BodyMotion]

_POINT_SUFFIXES = ("x", "y", "z", "vx", "vy", "vz", "ax", "ay", "az")
ANGLE_UNITS = ("deg", "rad/s", "rad/s^2")


def length_units(unit: str) -> tuple[str, str, str]:
    return unit, f"{unit}/s", f"{unit}/s^2"


def hinge_angle(joint: Joint, bodies: Bodies) -> Coordinate:
    """The second body's angle on the first, between -pi and pi."""
    first, second = (bodies[name] for name in joint.bodies)
    frame = basis(joint.axis)
    u, v, axis = np.moveaxis(first.rotation @ frame, -1, 0)
    mark = second.rotation @ frame[:, 0]
    return Coordinate(
        np.arctan2(dot(mark, v), dot(mark, u)),
        dot(second.omega - first.omega, axis),
        dot(second.alpha - first.alpha, axis),
    )


def slide_travel(joint: Joint, at: Vector, bodies: Bodies) -> Coordinate:
    """How far the second body has slid on the first."""
    assert joint.slide
    first, second = (bodies[name] for name in joint.bodies)
    along = first.rotation @ joint.slide
    on_first, on_second = first.point(at), second.point(at)
    q, qd, qdd = (dot(b - a, along) for a, b in zip(on_first, on_second, strict=True))
    sweep = np.cross(first.omega, along)
    return Coordinate(q, qd, qdd + q * dot(sweep, sweep))


def _turn_counter(branch: Branch, values: Array, bodies: Bodies) -> Callable[[Joint], Coordinate]:
    """Hinge angles with their whole turns, which one sample alone cannot tell."""
    along_guide = cache(lambda: branch.solve(Coordinate.steady(branch.guide, 0.0)).bodies)

    def counted(joint: Joint) -> Coordinate:
        known = np.unwrap(hinge_angle(joint, along_guide()).q)
        known -= TURN * np.round(np.interp(0, branch.guide, known) / TURN)
        laps = np.floor((values - branch.guide[0]) / branch.period) if branch.period else 0
        rest = values - laps * (branch.period or 0)
        rough = np.interp(rest, branch.guide, known) + laps * (known[-1] - known[0])
        angle = hinge_angle(joint, bodies)
        return angle._replace(q=angle.q + TURN * np.round((rough - angle.q) / TURN))

    return counted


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
    mechanism: Mechanism, branch: Branch, values: Array, bodies: Bodies
) -> dict[str, Column]:
    """The columns of points, joints and bodies, at the branch's `values`."""
    lengths = length_units(mechanism.units)
    point_units = [unit for unit in lengths for _ in "xyz"]
    counted = _turn_counter(branch, values, bodies)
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
    branch = Branch(lambda _: written, np.zeros(1))
    usual = standard_columns(mechanism, branch, branch.guide, written.bodies)
    return ["t", "drive", *written.columns, *usual]
