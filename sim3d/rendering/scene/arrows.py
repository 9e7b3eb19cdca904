"""A scene's arrows: velocities, accelerations, forces and torques, and the scale of each."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from sim3d.dynamics.forces import effort_column
from sim3d.model.arrays import Array, Vector, as_vector
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.rigid import displacement
from sim3d.model.transforms import basis, pose
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene import marks
from sim3d.rendering.scene.key import FULL_SWEEP, Scale
from sim3d.rendering.scene.layout import Layout
from sim3d.rendering.scene.marks import Follow, Mark
from sim3d.rendering.themes import THEMES, Theme

_RADIUS, _LONGEST, _BEND = 0.0052, 0.2, 0.062
"""Shares of the machine's size: a shaft's radius, the longest arrow, and a curved one's radius."""
_ROUNDING = 1e-10
_WIDELY = 0.25
"""Forces differ widely if half of them are less than this share of the largest."""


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


class Torque(NamedTuple):
    column: str
    body: str
    X_WF: Array
    """In the written pose. It acts about z."""


def _rate(point: str, order: int, motion: Motion) -> Array:
    return motion.track(point)[order]


def _force(prefix: str, motion: Motion) -> Array:
    return np.column_stack([motion[f"{prefix}F{axis}"] for axis in "xyz"])


def _effort(column: str, body: str, way: Array, motion: Motion) -> Array:
    return motion[column][:, None] * (motion.bodies[body].rotation @ way)


def _lead(columns: Mapping[int, str], motion: Motion) -> Array:
    still = np.zeros(motion.samples)
    return np.column_stack([motion[columns[k]] if k in columns else still for k in range(3)])


def _efforts(layout: Layout) -> tuple[list[Arrow], list[Torque]]:
    """What the drives exert."""
    mechanism, thrusts, torques = layout.mechanism, [], []
    pushed: dict[str, dict[int, str]] = {}
    for actuator in mechanism.actuators:
        column = effort_column(mechanism, actuator)
        if actuator.point:
            pushed.setdefault(actuator.point, {})[actuator.axis] = column
        elif actuator.joint:
            joint = mechanism.joints[actuator.joint]
            base, at = joint.bodies[0], np.array(layout.shown_at(joint.at)[1])
            if actuator.slides:
                effort = partial(_effort, column, base, np.array(joint.slide))
                thrusts.append(Arrow(base, as_vector(at), effort))
            else:
                torques.append(Torque(column, base, pose(basis(joint.axis), at)))
    thrusts += [Arrow(*layout.shown_at(p), partial(_lead, names)) for p, names in pushed.items()]
    return thrusts, torques


def _reactions(layout: Layout, theme: Theme) -> Iterator[Kind]:
    mechanism = layout.mechanism
    reactions = [
        Arrow(*layout.shown_at(each.at), partial(_force, f"{each.name}."))
        for each in mechanism.joints.values()
    ]
    yield Kind("joint forces", "N", theme.force, reactions)
    frame = layout.swept(GROUND) - layout.offsets[GROUND]
    foot = (frame.min(axis=0) + frame.max(axis=0)) / 2
    foot -= (foot @ mechanism.up - (frame @ mechanism.up).min()) * np.array(mechanism.up)
    shaking = Arrow(GROUND, as_vector(foot), partial(_force, "shaking_"))
    yield Kind("shaking force", "N", theme.curves[4], [shaking])


def _drawn(vector: Follow, scale: Scale, motion: Motion) -> Array:
    shares = vector(motion) / scale.peak
    sizes = np.maximum(np.linalg.norm(shares, axis=1, keepdims=True), 1e-300)
    drawn: Array = scale.longest * shares * sizes ** (scale.power - 1)
    return drawn


def _straight(layout: Layout, kind: Kind) -> Iterator[Mark]:
    """Forces that differ widely are drawn as their square roots, so that small ones show."""
    sizes = np.array([np.linalg.norm(each.vector(layout.cycle), axis=1) for each in kind.arrows])
    peak = float(sizes.max()) if sizes.max() > _ROUNDING else 0.0
    rooted = peak and kind.unit == "N" and np.median(sizes[sizes > 1e-6 * peak]) < _WIDELY * peak
    longest, radius = _LONGEST * layout.size, _RADIUS * layout.size
    scale = Scale(kind.name, kind.unit, kind.colour, peak, longest, 0.5 if rooted else 1)
    for body, tail, vector in kind.arrows if peak else ():
        start, drawn = partial(layout.path, body, tail), partial(_drawn, vector, scale)
        yield marks.arrow(start, drawn, layout.cycle, radius, kind.colour, in_front=True)
    yield Mark((), key=(scale,))


def _frame(layout: Layout, torque: Torque, motion: Motion) -> Array:
    X_WF: Array = displacement(motion.bodies[torque.body]) @ torque.X_WF
    X_WF[:, :3, 3] += layout.offsets[torque.body]
    return X_WF


def _sweep(column: str, peak: float, motion: Motion) -> Array:
    return FULL_SWEEP * np.clip(motion[column] / peak, -1, 1)


def _curved(layout: Layout, torques: list[Torque], colour: str) -> Iterator[Mark]:
    peak = max(float(np.abs(layout.cycle[each.column]).max()) for each in torques)
    peak, bend = peak * (peak > _ROUNDING), _BEND * layout.size
    for each in torques if peak else ():
        frame, sweep = partial(_frame, layout, each), partial(_sweep, each.column, peak)
        yield marks.curved_arrow(frame, sweep, layout.cycle, bend, _RADIUS * layout.size, colour)
    yield Mark((), key=(Scale("drive torque", "N m", colour, peak, bend, curved=True),))


def arrow_marks(layout: Layout, options: RenderOptions) -> Iterator[Mark]:
    theme, unit = THEMES[options.theme], layout.mechanism.units
    for name, per, colour, order, points in (
        ("velocity", "s", theme.velocity, 1, options.velocity),
        ("acceleration", "s\u00b2", theme.acceleration, 2, options.acceleration),
    ):
        if points:
            arrows = [Arrow(*layout.shown_at(p), partial(_rate, p, order)) for p in points]
            yield from _straight(layout, Kind(name, f"{unit}/{per}", colour, arrows))
    if options.forces:
        for kind in _reactions(layout, theme):
            yield from _straight(layout, kind)
        thrusts, torques = _efforts(layout)
        if thrusts:
            yield from _straight(layout, Kind("drive thrust", "N", theme.trace, thrusts))
        if torques:
            yield from _curved(layout, torques, theme.trace)
