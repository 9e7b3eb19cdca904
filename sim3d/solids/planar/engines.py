"""Which of a machine's sliders are pistons, and which cranks work them."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import TURN
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.solids.planar.plan import (
    carried,
    flat,
)
from sim3d.solids.primitives import Span

_STEEPEST_ROD = math.radians(40)


class Piston(NamedTuple):
    joint: Joint
    body: str
    way: complex
    """Along the bore, towards its head."""
    rod: str | None
    """The connecting rod whose end it holds. A crosshead has none."""
    crank: Joint | None
    """The pivot of the crank that works it, if one does."""


def turns_fully(motion: Motion, body: str) -> bool:
    X = motion.poses[body]
    return bool(np.ptp(np.unwrap(np.arctan2(X[:, 1, 0], X[:, 0, 0]))) > 0.98 * TURN)


def travel(motion: Motion, body: str, way: complex) -> Span:
    """How far a body that slides on the frame goes, back and forth from the written pose."""
    slid = (carried(motion, body, [0j])[:, 0] / way).real
    return min(float(slid.min()), 0), max(float(slid.max()), 0)


class _Neighbours:
    def __init__(self, mechanism: Mechanism) -> None:
        self.sharing: dict[str, set[str]] = {}
        self.hinges: dict[str, list[Joint]] = {body: [] for body in mechanism.bodies}
        self.slides = Counter(b for j in mechanism.joints.values() if j.travels for b in j.bodies)
        for joint in (joint for joint in mechanism.joints.values() if joint.is_hinge):
            self.sharing.setdefault(joint.at, set()).update(joint.bodies)
            for body in joint.bodies:
                self.hinges[body].append(joint)

    def of(self, body: str) -> list[str]:
        near = {other for joint in self.hinges[body] for other in self.sharing[joint.at]}
        return sorted(near - {body, GROUND})

    def pivot(self, body: str) -> Joint | None:
        return next((joint for joint in self.hinges[body] if GROUND in joint.bodies), None)


def _piston(motion: Motion, joint: Joint, near: _Neighbours) -> Piston | None:
    """The slider as a piston, if a crank works it along a line through the crank's circle."""
    mechanism = motion.mechanism
    (body,) = {*joint.bodies} - {GROUND}
    if not near.hinges[body]:
        return None
    at, way = flat(mechanism, near.hinges[body][0].at), complex(*joint.axis[:2])
    # The crank is beyond the rod, or beyond the master rod that carries it.
    beyond = [(rod, b) for rod in near.of(body) for b in near.of(rod)]
    beyond += [
        (rod, c) for rod, b in beyond if b != body and len(near.of(rod)) == 2 for c in near.of(b)
    ]
    stroke = float(np.ptp(travel(motion, body, way)))
    for rod, crank in beyond:
        pivot = near.pivot(crank)
        if not pivot or crank in near.slides or not turns_fully(motion, crank):
            continue
        arm = (at - flat(mechanism, pivot.at)) / way
        ends = {flat(mechanism, j.at) for j in near.hinges[rod]} - {at}
        if abs(arm.imag) > stroke / 2 or not ends:
            continue
        way *= math.copysign(1, arm.real)
        small, big = carried(motion, rod, [at, max(ends, key=lambda end: abs(end - at))]).T
        steady = np.abs(np.angle((small - big) / way)).max() < _STEEPEST_ROD
        plain = near.slides[body] == 1 and near.of(body) == [rod] and len(near.hinges[body]) == 1
        plain = plain and rod not in near.slides and not {body, rod} & {*mechanism.styling.bodies}
        if steady:
            return Piston(joint, body, way, rod if plain else None, pivot)
    return None


def find_pistons(motion: Motion, only_named: bool) -> list[Piston]:
    """Those that the model names and, unless `only_named`, those that look like pistons."""
    mechanism, near = motion.mechanism, _Neighbours(motion.mechanism)
    styles = mechanism.styling.slides
    slides = [
        joint
        for joint in mechanism.joints.values()
        if joint.is_slide and GROUND in joint.bodies
        if styles.get(joint.name, "rail" if only_named else None) != "rail"
    ]
    found = {joint.name: each for joint in slides if (each := _piston(motion, joint, near))}
    crossheads = [each for each in found.values() if not each.rod]
    middle = complex(*np.mean(list(mechanism.points.values()), axis=0)[:2])
    for joint in (joint for joint in slides if joint.name not in found):
        way, (body,) = complex(*joint.axis[:2]), {*joint.bodies} - {GROUND}
        # A slider beside a crosshead is its valve.
        beside = [each.way for each in crossheads if abs((each.way / way).imag) < 1e-9]
        if beside or joint.name in styles:
            outward = way * math.copysign(1, ((flat(mechanism, joint.at) - middle) / way).real)
            found[joint.name] = Piston(joint, body, beside[0] if beside else outward, None, None)
    return list(found.values())


def throw_of(motion: Motion, each: Piston) -> float:
    return float(np.ptp(travel(motion, each.body, each.way))) / 2
