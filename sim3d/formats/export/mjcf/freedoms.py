"""Any joint as a chain of MuJoCo's slides, hinges and balls, read from its equations."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from sim3d.model.arrays import Array, Z, as_vector
from sim3d.model.equations import Law, Pair, proportional
from sim3d.model.joints import Joint
from sim3d.model.joints.transmission import PARALLEL, SAME_PLACE, square_to
from sim3d.model.mechanism import Mechanism
from sim3d.model.motion import Motion
from sim3d.model.transforms import basis, cross, dot, rotation, unit

_PROBES = np.linspace(-1, 1, 41)
_EXACT = 1e-9
_FLATTEST_ARC = 100
"""Its radius, in sizes of the model."""


class Freedom(NamedTuple):
    """One of MuJoCo's joints, in the written pose. It carries all that follow it in its chain."""

    type: Literal["slide", "hinge", "ball"]
    axis: Array
    at: Array
    law: Law | None = None
    """Its value, from the parameter of the joint that it is part of."""


def steady_rate(law: Law) -> float | None:
    """The slope of a law that is a straight line."""
    slopes = law(7 * _PROBES).qd + 0 * _PROBES
    return float(slopes[0]) if np.ptp(slopes) <= _EXACT * abs(slopes[0]) else None


def shares_axis(first: Freedom, second: Freedom, size: float) -> bool:
    """Whether two slides are parallel, or a hinge's axis is that of another, or meets a ball."""
    parallel = np.linalg.norm(square_to(first.axis, second.axis)) <= PARALLEL
    meets = np.linalg.norm(square_to(first.axis, second.at - first.at)) <= SAME_PLACE * size
    if "slide" in (first.type, second.type):
        return bool(parallel) and first.type == second.type
    return bool(meets and (parallel or second.type == "ball"))


def unjointed(mechanism: Mechanism, at: Array) -> list[Freedom]:
    """The chain of a body that nothing holds."""
    slides = [Freedom("slide", way, at) for way in np.eye(3)[: 3 - mechanism.planar]]
    return [*slides, Freedom("hinge" if mechanism.planar else "ball", np.array(Z), at)]


def _as_arc(slides: Sequence[Freedom], size: float) -> Freedom | None:
    """The hinge that does the work of two slides, if their laws trace a circle."""
    laws = [slide.law(_PROBES) for slide in slides if slide.law]
    if len(laws) != 2:
        return None
    place, slope, bend = (x + 1j * y for x, y in zip(*laws, strict=True))
    turning = bend / slope
    rate = float(turning[0].imag)
    if np.abs(turning - 1j * rate).max() > _EXACT or abs(slope[0]) > _FLATTEST_ARC * size * abs(
        rate
    ):
        return None
    centre, (u, v) = place[0] + 1j * slope[0] / rate, (slide.axis for slide in slides)
    at = slides[0].at + centre.real * u + centre.imag * v
    return Freedom("hinge", cross(u, v), at, proportional(rate))


def chain_of(joint: Joint, mechanism: Mechanism) -> list[Freedom] | None:
    """From the first body to the second, for a joint that carries it. None if there is no such."""
    at, equations = np.array(mechanism.points[joint.at]), joint.equations(mechanism)
    lawful = [each for each in equations if each.law]
    slides = [Freedom("slide", each.normal, at, each.law) for each in lawful if each.zero is None]
    if not slides and (guide := joint.guide(mechanism)):
        slides = [Freedom("slide", way, at) for way in guide.directions]
    turns: list[Freedom] = []
    aims = [each for each in equations if not each.is_point]
    if joint.turns:
        law = next((each.law for each in lawful if each.zero is not None), None)
        turns = [Freedom("hinge", np.array(joint.axis), at, law)]
    elif not aims:
        turns = [Freedom("ball", np.array(Z), at)]
    elif len(aims) == 1:
        turns = [Freedom("hinge", unit(way), at) for way in (aims[0].normal, aims[0].target)]
    freedoms = len(slides) + sum(3 if each.type == "ball" else 1 for each in turns)
    if freedoms - max(len(lawful) - 1, 0) != joint.freedoms or any(
        each.bodies != joint.bodies or (each.is_point and not np.array_equal(each.target, at))
        for each in equations
    ):
        return None
    arc = None if mechanism.is_driven(joint) else _as_arc(slides, mechanism.size)
    return [arc, *turns] if arc else slides + turns


def train_of(joint: Joint, mechanism: Mechanism) -> list[Freedom]:
    """For a transmission: from its first body to whatever carries both, and on to its second."""
    chain = [
        Freedom(
            "slide" if through is None else "hinge",
            np.array(axis),
            np.array(through or mechanism.points[joint.at]),
            proportional(float(rate)),
        )
        for axis, through, rate in joint.ratios(mechanism)
    ]
    if law := joint.unsteady(mechanism):
        chain[-1] = chain[-1]._replace(law=law)
    return chain


def _angle(axis: Array, start: Array, end: Array) -> float:
    """The turn about an axis that takes one direction towards another."""
    along = dot(start, axis) * dot(end, axis)
    return float(np.arctan2(dot(cross(start, end), axis), dot(start, end) - along))


def first_state(
    chain: Sequence[Freedom], bodies: Pair, motion: Motion, s: float, *, backwards: bool
) -> list[tuple[Array, Array]]:
    """Each freedom's position and velocity at the first sample, where the laws' parameter is `s`.

    Angles lack their whole turns. A ball that is written `backwards` carries the first body.
    """
    first, second = (motion.bodies[body] for body in bodies)
    at, R_WF = chain[-1].at, first.rotation[0]
    (p_F, v_F, _), (p_S, v_S, _) = (body.point(as_vector(at)) for body in (first, second))
    R_FS, moved = R_WF.T @ second.rotation[0], (p_S - p_F)[0] @ R_WF
    omega = (second.omega - first.omega)[0] @ R_WF
    v = (v_S - v_F - cross(first.omega, p_S - p_F))[0] @ R_WF

    R, p, positions, twists = np.eye(3), np.zeros(3), [], []
    for index, (kind, axis, place, law) in enumerate(chain):
        arm = at + moved - (R @ place + p)
        if kind == "ball":
            positions.append(
                Rotation.from_matrix(R_FS.T if backwards else R_FS).as_quat()[[3, 0, 1, 2]]
            )
            twists += [np.append(way, np.zeros(3)) for way in (-np.eye(3) if backwards else R_FS.T)]
            continue
        if law:
            q = float(law(np.array([s])).q[0])
        elif kind == "slide":
            q = float(moved @ axis)
        else:
            mark = chain[index + 1].axis if index + 1 < len(chain) else basis(axis)[:, 0]
            q = _angle(axis, mark, R.T @ R_FS @ mark)
        positions.append(np.array([q]))
        if kind == "slide":
            twists.append(np.append(np.zeros(3), R @ axis))
            p = p + q * R @ axis
        else:
            twists.append(np.append(R @ axis, cross(R @ axis, arm)))
            turn = rotation(as_vector(axis), q)
            R, p = R @ turn, p + R @ (place - turn @ place)
    rates = np.linalg.lstsq(np.transpose(twists), np.append(omega, v))[0]
    counts = np.cumsum([3 if each.type == "ball" else 1 for each in chain])
    return list(zip(positions, np.split(rates, counts[:-1]), strict=True))
