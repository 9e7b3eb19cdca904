"""The steps by which a planar linkage is solved in closed form, one or two bodies at a time.

Each step adds its bodies to those already solved, and returns how far it is from a singular pose:
a number that is about 1 in an open pose, 0 with its links in line, and negative out of reach.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from sim3d.kinematics.dyads import across, along, apex, knee_track, link, reciprocal
from sim3d.model.arrays import Array, Coordinate, constant
from sim3d.model.link import Link
from sim3d.model.rigid import PlanarMotion, PlanarTrack

Solved: TypeAlias = dict[str, PlanarMotion]


class Pivot(NamedTuple):
    """A place, in the written pose, on a body that is already solved."""

    body: str
    at: complex

    def track(self, solved: Solved) -> PlanarTrack:
        return solved[self.body].follow(self.at)


@dataclass(frozen=True)
class Driven:
    """A body turned by a drive."""

    bodies: tuple[str]
    pivot: Pivot
    drive: int
    sense: float

    def solve(self, solved: Solved, drives: Sequence[Coordinate]) -> Array:
        angle, base = drives[self.drive], solved[self.pivot.body]
        if self.sense < 0:
            angle = Coordinate(*(-x for x in angle))
        body = PlanarMotion.hinged(self.pivot.at, self.pivot.track(solved), angle)
        if not base.is_at_rest:
            rates = base.spin + body.spin, base.spin_rate + body.spin_rate
            body = PlanarMotion(body.anchor, body.track, base.turn * body.turn, *rates)
        solved[self.bodies[0]] = body
        return constant(1.0, len(angle.q))


@dataclass(frozen=True)
class Hinged:
    """Two links, each on its own pivot, hinged to each other at `knee`."""

    bodies: tuple[str, str]
    pivots: tuple[Pivot, Pivot]
    knee: complex

    def solve(self, solved: Solved, _: Sequence[Coordinate]) -> Array:
        (P0, Q0), (P, Q) = (p.at for p in self.pivots), (p.track(solved) for p in self.pivots)
        side = 1 if ((Q0 - P0).conjugate() * (self.knee - P0)).imag > 0 else -1
        base = Q.p - P.p
        a, opening = apex(base, abs(self.knee - P0), abs(self.knee - Q0), side)
        knee = knee_track(P, Q, a, a - base)
        solved[self.bodies[0]] = Link(P0, P, self.knee, knee)
        solved[self.bodies[1]] = Link(Q0, Q, self.knee, knee)
        return opening


@dataclass(frozen=True)
class Sliding:
    """A rod on a pivot whose far end runs along a line of a solved body, perhaps on a slider."""

    bodies: tuple[str] | tuple[str, str]
    pivot: Pivot
    end: Pivot
    way: complex

    def solve(self, solved: Solved, _: Sequence[Coordinate]) -> Array:
        guide, P, G = solved[self.end.body], self.pivot.track(solved), self.end.track(solved)
        written, u = self.end.at - self.pivot.at, guide.turn * self.way
        height = across(u, G.p - P.p)
        squared = abs(written) ** 2 - height**2
        ahead = np.copysign(np.sqrt(np.maximum(squared, 0)), (written / self.way).real)
        rod, inverse = (ahead + 1j * height) * u, reciprocal(ahead)
        travel = P.p + rod - G.p
        v = G.v + 1j * guide.spin * travel - P.v
        omega = across(u, v) * inverse
        slip = 1j * omega * rod - v
        a = G.a + (1j * guide.spin_rate - guide.spin**2) * travel + 2j * guide.spin * slip - P.a
        alpha = across(u, a + omega**2 * rod) * inverse
        body = solved[self.bodies[0]] = link(self.pivot.at, self.end.at, P, rod, omega, alpha)
        for slider in self.bodies[1:]:
            track = body.follow(self.end.at)
            solved[slider] = PlanarMotion(
                self.end.at, track, guide.turn, guide.spin, guide.spin_rate
            )
        return squared / abs(written) ** 2


@dataclass(frozen=True)
class Aimed:
    """A lever on a pivot, with a line that passes through a solved point, perhaps in a block."""

    bodies: tuple[str] | tuple[str, str]
    pivots: tuple[Pivot, Pivot]
    way: complex

    def solve(self, solved: Solved, _: Sequence[Coordinate]) -> Array:
        P, Q = (pivot.track(solved) for pivot in self.pivots)
        written, d = (self.pivots[1].at - self.pivots[0].at) / self.way, Q.p - P.p
        squared = along(d, d) - written.imag**2
        ahead = np.copysign(np.sqrt(np.maximum(squared, 0)), written.real)
        u, inverse, v = d / (ahead + 1j * written.imag), reciprocal(ahead), Q.v - P.v
        omega = across(u, v) * inverse
        alpha = across(u, Q.a - P.a + omega**2 * d - 2j * omega * (v - 1j * omega * d)) * inverse
        for body, pivot, track in zip(self.bodies, self.pivots, (P, Q), strict=False):
            solved[body] = PlanarMotion(pivot.at, track, u / self.way, omega, alpha)
        return squared / abs(written) ** 2


Group: TypeAlias = Driven | Hinged | Sliding | Aimed
