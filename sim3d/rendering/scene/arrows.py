"""Which arrows a scene has: velocities, accelerations and forces."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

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


def _forces(layout: Layout, options: RenderOptions) -> Iterator[Kind]:
    mechanism, theme = layout.mechanism, THEMES[options.theme]
    drive = mechanism.lead
    joint = mechanism.joints[drive.joint]
    base, at = joint.bodies[0], np.array(layout.shown_at(joint.at)[1])
    if drive.slides:
        push = Arrow(base, as_vector(at), partial(_effort, "thrust", base, np.array(joint.slide)))
        yield Kind("drive thrust", "N", theme.trace, [push])
    else:
        u, v, _ = basis(joint.axis).T
        couple = [
            Arrow(
                base,
                as_vector(at + side * _COUPLE_ARM * layout.size * u),
                partial(_effort, "torque", base, side * v),
            )
            for side in (1, -1)
        ]
        yield Kind("drive torque", "N m", theme.trace, couple, _LONGEST / 2)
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
