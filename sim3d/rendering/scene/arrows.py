"""Which arrows a scene has: velocities, accelerations and forces."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from sim3d.dynamics.forces import effort_column
from sim3d.model.arrays import Array, Vector, as_vector
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.transforms import basis
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene.layout import Layout
from sim3d.rendering.scene.marks import Follow
from sim3d.rendering.themes import THEMES

_LONGEST, _COUPLE_ARM = 0.22, 0.055
"""Shares of the machine's size."""


class Arrow(NamedTuple):
    body: str
    tail: Vector
    vector: Follow


class Kind(NamedTuple):
    """Arrows that share a scale and a line of the key."""

    name: str
    unit: str
    colour: str
    arrows: list[Arrow]
    longest: float = _LONGEST


def _rate(point: str, order: int, motion: Motion) -> Array:
    return motion.track(point)[order]


def _force(prefix: str, motion: Motion) -> Array:
    return np.column_stack([motion[f"{prefix}F{axis}"] for axis in "xyz"])


def _effort(column: str, body: str, way: Array, motion: Motion) -> Array:
    return motion[column][:, None] * (motion.bodies[body].rotation @ way)


def _lead(columns: Mapping[int, str], motion: Motion) -> Array:
    still = np.zeros(motion.samples)
    return np.column_stack([motion[columns[k]] if k in columns else still for k in range(3)])


def _efforts(layout: Layout, colour: str) -> Iterator[Kind]:
    """Those of the first drive, and of whatever leads a point."""
    mechanism, thrusts, torques = layout.mechanism, [], []
    pushed: dict[str, dict[int, str]] = {}
    for drive, actuator in zip(mechanism.drives, mechanism.actuators, strict=True):
        column = effort_column(mechanism, actuator)
        if actuator.point:
            pushed.setdefault(actuator.point, {})[actuator.axis] = column
        elif drive.point or drive is mechanism.lead:
            joint = mechanism.joints[actuator.joint]
            base, at = joint.bodies[0], np.array(layout.shown_at(joint.at)[1])
            effort, (u, v, _) = partial(_effort, column, base), basis(joint.axis).T
            if actuator.slides:
                thrusts.append(Arrow(base, as_vector(at), partial(effort, np.array(joint.slide))))
            for side in () if actuator.slides else (1, -1):
                tail = as_vector(at + side * _COUPLE_ARM * layout.size * u)
                torques.append(Arrow(base, tail, partial(effort, side * v)))
    thrusts += [Arrow(*layout.shown_at(p), partial(_lead, names)) for p, names in pushed.items()]
    if thrusts:
        yield Kind("drive thrust", "N", colour, thrusts)
    if torques:
        yield Kind("drive torque", "N m", colour, torques, _LONGEST / 2)


def _forces(layout: Layout, options: RenderOptions) -> Iterator[Kind]:
    mechanism, theme = layout.mechanism, THEMES[options.theme]
    yield from _efforts(layout, theme.trace)
    frame = layout.swept(GROUND) - layout.offsets[GROUND]
    foot = (frame.min(axis=0) + frame.max(axis=0)) / 2
    foot -= (foot @ mechanism.up - (frame @ mechanism.up).min()) * np.array(mechanism.up)
    shaking = Arrow(GROUND, as_vector(foot), partial(_force, "shaking_"))
    yield Kind("shaking force", "N", theme.curves[4], [shaking])
    reactions = [
        Arrow(*layout.shown_at(each.at), partial(_force, f"{each.name}."))
        for each in mechanism.joints.values()
    ]
    yield Kind("joint forces", "N", theme.force, reactions)


def kinds_of_arrow(layout: Layout, options: RenderOptions) -> Iterator[Kind]:
    theme, unit = THEMES[options.theme], layout.mechanism.units
    if options.forces:
        yield from _forces(layout, options)
    for name, per, colour, order, points in (
        ("acceleration", "s\u00b2", theme.acceleration, 2, options.acceleration),
        ("velocity", "s", theme.velocity, 1, options.velocity),
    ):
        if points:
            arrows = [Arrow(*layout.shown_at(p), partial(_rate, p, order)) for p in points]
            yield Kind(name, f"{unit}/{per}", colour, arrows)
