"""The branch of a plain train in closed form, and that of a planar linkage which one turns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial, reduce
from graphlib import CycleError, TopologicalSorter
from math import inf
from typing import TypeAlias

import numpy as np

from sim3d.kinematics.branch import Branch
from sim3d.kinematics.cycles import Gearing, gearing, laps_to_repeat
from sim3d.kinematics.drive_schedule import DriveSchedule
from sim3d.kinematics.dyad_branch import dyad_branch
from sim3d.kinematics.train_ratios import TrainRatios
from sim3d.model.arrays import TURN, Array, Coordinate
from sim3d.model.drives import Drive
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Solution
from sim3d.model.ratios import Ratio, exactly
from sim3d.model.rigid import BodyMotion, PlanarMotion, PlanarTrack, SpatialMotion, Track, carried
from sim3d.model.transforms import rotation

Drives: TypeAlias = Mapping[int, Coordinate]

_MOST_CRANK_TURNS = 250
"""In the cycle of a linkage that a train turns, all of which is searched for dead points."""


def _times(rate: float, value: Coordinate) -> Coordinate:
    return value if rate == 1 else Coordinate(*(rate * x for x in value))


def _in_plane(base: PlanarMotion, ratio: Ratio, value: Coordinate) -> PlanarMotion:
    if ratio.through:
        pin, angle = complex(*ratio.through[:2]), _times(ratio.axis[2], value)
        body = PlanarMotion.hinged(pin, base.follow(pin), angle)
        if base.is_at_rest:
            return body
        rates = base.spin + body.spin, base.spin_rate + body.spin_rate
        return PlanarMotion(pin, body.track, base.turn * body.turn, *rates)
    (p, v, a), (q, qd, qdd), way = base.track, value, base.turn * complex(*ratio.axis[:2])
    bend = (1j * base.spin_rate - base.spin**2) * q + 2j * base.spin * qd + qdd
    track = PlanarTrack(p + q * way, v + (qd + 1j * base.spin * q) * way, a + bend * way)
    return PlanarMotion(base.anchor, track, base.turn, base.spin, base.spin_rate)


def _in_space(base: BodyMotion, ratio: Ratio, value: Coordinate) -> BodyMotion:
    q, qd, qdd = (np.multiply.outer(x, ratio.axis) for x in value)
    still = np.broadcast_to(0.0, q.shape)
    if ratio.through:
        track = Track(still + ratio.through, still, still)
        body = SpatialMotion(ratio.through, track, rotation(ratio.axis, value.q), qd, qdd)
    else:
        upright = np.broadcast_to(np.eye(3), (len(q), 3, 3))
        body = SpatialMotion((0, 0, 0), Track(q, qd, qdd), upright, still, still)
    return carried(body, base)


@dataclass(frozen=True)
class _Train:
    mechanism: Mechanism
    schedule: DriveSchedule
    loops: TrainRatios
    rates: Mapping[str, Mapping[int, Fraction]]
    followers: Sequence[int]
    """Their numbers, each after those that move it."""

    def drives(self, values: Coordinate) -> Drives:
        drives = dict(enumerate(self.schedule.drives(values)))
        for number in self.followers:
            name, law = self.loops.followers[number]
            s = self.parameter(name, drives)
            drives[number] = s.through(*law(s.q))
        return drives

    def parameter(self, name: str, drives: Drives, gain: float = 1) -> Coordinate:
        terms = [_times(gain * float(rate), drives[k]) for k, rate in self.rates[name].items()]
        if len(terms) == 1:
            return terms[0]
        return Coordinate(*np.sum([_times(0, drives[0]), *terms], axis=0))

    def laws(self, drives: Drives) -> dict[str, Array]:
        names = (name for name, joint in self.mechanism.joints.items() if joint.transmits)
        q = {number: drive.q for number, drive in drives.items()}
        terms = {name: [float(x) * q[k] for k, x in self.rates[name].items()] for name in names}
        return {name: reduce(np.add, each or [0 * q[0]]) for name, each in terms.items()}

    def solve(self, values: Coordinate, linkage: Branch | None = None) -> Solution:
        drives = self.drives(values)
        bodies: dict[str, BodyMotion] = {GROUND: PlanarMotion.at_rest(len(values.q))}
        bodies |= linkage.solve(values).bodies if linkage else {}
        for edge in (edge for edge in self.loops.tree.values() if edge.end not in bodies):
            body = bodies[edge.start]
            for ratio in self.loops.ratios[edge.joint.name]:
                value = self.parameter(edge.joint.name, drives, edge.sign * float(ratio.rate))
                if self.mechanism.planar and isinstance(body, PlanarMotion):
                    body = _in_plane(body, ratio, value)
                else:
                    body = _in_space(body, ratio, value)
            bodies[edge.end] = body
        return Solution(bodies, laws=self.laws(drives))

    def angle(self, joint: Joint, values: Array, linkage: Branch | None = None) -> Array:
        """A hinge's, or that between any two bodies in the plane."""
        drives, total = self.drives(Coordinate.steady(values)), np.zeros_like(values)
        for step, sign in self.loops.path(*joint.bodies):
            if step.turns and (sense := sign * round(float(np.dot(step.axis, joint.axis)))):
                if linkage and step.name not in self.rates:
                    total += sense * linkage.rough_angle(step, values)
                else:
                    total += self.parameter(step.name, drives, sense).q
        return total

    @cached_property
    def steady_rates(self) -> dict[str, Fraction]:
        """Each joint's parameter by the schedule's. Where that is time, at the drives' fastest."""
        schedule = self.schedule
        if schedule.is_time:
            return {
                name: sum(map(abs, rates.values()), Fraction()) / Fraction(schedule.unit)
                for name, rates in self.rates.items()
            }
        steady = schedule.drives(Coordinate.steady(np.zeros(1)))
        drives = {number: exactly(drive.qd[0]) for number, drive in enumerate(steady)}

        def mean(name: str) -> Fraction:
            return sum((rate * drives[k] for k, rate in self.rates[name].items()), Fraction())

        for number in self.followers:
            name, _ = self.loops.followers[number]
            drives[number] = self.loops.ratios[name][-1].rate * mean(name)
        return {name: mean(name) for name in self.rates}

    def cycle(self, names: Sequence[str]) -> tuple[list[float], int | None]:
        """How fast those joints turn, and in how many of the schedule's periods all repeat."""
        moves = [
            (ratio.through, ratio.rate * self.steady_rates[name])
            for name in names
            for ratio in self.loops.ratios[name]
        ]
        turns = [rate for through, rate in moves if through]
        if not self.schedule.period or any(rate for through, rate in moves if not through):
            return list(map(float, turns)), None
        lap = exactly(self.schedule.period / TURN)
        return list(map(float, turns)), laps_to_repeat(rate * lap for rate in turns)

    def gearing(self) -> tuple[Gearing, float | None]:
        lap, (rates, laps) = self.schedule.period, self.cycle(list(self.rates))
        found = gearing(rates, lap, laps)
        return found, lap * laps if lap and laps and not found.part else None

    def linkage(self) -> Mechanism:
        """The loops that are not linear, on what carries them, with drives for the train."""
        mechanism, loops = self.mechanism, self.loops
        inside = {body for name in loops.in_linkage for body in mechanism.joints[name].bodies}
        inside |= {GROUND, *(edge.end for body in inside for edge in loops.path(GROUND, body))}
        joints = {n: j for n, j in mechanism.joints.items() if {*j.bodies} <= inside}
        turned = (edge.joint for body, edge in loops.tree.items() if body in inside)
        return replace(
            mechanism,
            bodies={body: points for body, points in mechanism.bodies.items() if body in inside},
            joints={name: joint for name, joint in joints.items() if not joint.transmits},
            drives=tuple(
                Drive(joint.name, 1.0, "angle" if joint.is_hinge else "length")
                for joint in turned
                if joint.name in self.rates
            ),
        )

    def with_linkage(self) -> Branch | None:
        linkage, lap = self.linkage(), self.schedule.period
        turned = [name for name in self.rates if name in self.loops.in_linkage]
        if any(number in self.rates[name] for name in turned for number in self.followers):
            return None
        if self.mechanism.joints.keys() - self.rates.keys() - self.loops.in_linkage:
            return None
        rates, laps = self.cycle(turned)
        pace = max(map(abs, rates), default=0)
        if not (lap and laps and pace) or lap * laps * pace > _MOST_CRANK_TURNS * TURN:
            return None

        def cranks(values: Coordinate) -> list[Coordinate]:
            drives = self.drives(values)
            return [self.parameter(drive.joint, drives) for drive in linkage.drives]

        if not (dyads := dyad_branch(linkage, DriveSchedule(cranks, False, lap * laps, 1 / pace))):
            return None
        found, period = self.gearing()
        return replace(
            dyads,
            solve=partial(self.solve, linkage=dyads),
            rough_angle=partial(self.angle, linkage=dyads),
            extent=(-inf, inf) if dyads.period else dyads.extent,
            period=dyads.period and period,
            mobility=len(self.mechanism.drives),
            gearing=found if dyads.period else Gearing(found.pace),
        )


def _train(mechanism: Mechanism, schedule: DriveSchedule) -> _Train | None:
    """None unless the drives alone decide every transmission."""
    names = [name for name, joint in mechanism.joints.items() if joint.transmits]
    if not names or (rates := (loops := TrainRatios(mechanism)).solve()) is None:
        return None
    if any(name not in rates or name in loops.in_linkage for name in names):
        return None
    movers = {k: rates[name].keys() & loops.followers for k, (name, _) in loops.followers.items()}
    try:
        return _Train(
            mechanism, schedule, loops, rates, [*TopologicalSorter(movers).static_order()]
        )
    except CycleError:
        return None


def train_branch(mechanism: Mechanism, schedule: DriveSchedule) -> Branch | None:
    if not (train := _train(mechanism, schedule)):
        return None
    if train.loops.in_linkage:
        return train.with_linkage() if mechanism.planar else None
    if len(train.rates) < len(mechanism.joints):
        return None
    found, period = train.gearing()
    mobility = len(mechanism.drives)
    return Branch(train.solve, train.angle, (-inf, inf), period, mobility=mobility, gearing=found)


def without_train(mechanism: Mechanism, schedule: DriveSchedule) -> Mechanism:
    """The linkage that a train turns, for its dyads alone. Any other mechanism is left as it is."""
    train = _train(mechanism, schedule)
    return train.linkage() if train else mechanism
