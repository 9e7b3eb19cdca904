"""A machine with two sides or more, such as a scissor table, and the cross bars that join them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from sim3d.model.arrays import Z
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.parts import Piece
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.planar import frames
from sim3d.solids.planar.plan import Capsule, Member, spot, to_segment
from sim3d.solids.planar.station import Station
from sim3d.solids.planar.stations import Plane
from sim3d.solids.planar.sweeps import Sweep
from sim3d.solids.primitives import cylinder

_BAR = 0.45
"""A cross bar's radius, in radii of a link's end."""
_PLACES = 13
"""How many are tried for a cross bar, along each stretch of a body."""


def sides_of(mechanism: Mechanism, least_pitch: float) -> list[Plane]:
    """From back to front. There are none unless each body has two joints in every side it is in."""
    height = {name: mechanism.points[joint.at][2] for name, joint in mechanism.joints.items()}
    levels: list[list[Joint]] = []
    for joint in sorted(mechanism.joints.values(), key=lambda joint: height[joint.name]):
        if not levels or height[joint.name] - height[levels[-1][-1].name] >= least_pitch:
            levels.append([])
        levels[-1].append(joint)
    sides = []
    for joints in levels:
        ends = [body for joint in joints for body in joint.bodies if body != GROUND]
        if any(ends.count(body) < 2 for body in ends):
            return []
        z = float(np.mean([height[joint.name] for joint in joints]))
        sides.append(Plane(z, list(dict.fromkeys(ends)), joints, {}))
    return sides if len(sides) > 1 else []


def spanning(planes: Sequence[Plane]) -> list[str]:
    """The bodies that have a member in several planes."""
    bodies = [body for plane in planes for body in plane.bodies]
    return [body for body in dict.fromkeys(bodies) if bodies.count(body) > 1]


def _is_on(member: Member, at: complex, radius: float) -> bool:
    """Whether a bar's end would lie wholly on a member, and out of its slots."""

    def distance(start: complex, end: complex) -> float:
        return float(to_segment(np.array(at), np.array(start), np.array(end)))

    slots = (slot.path for pin in member.pins for slot in pin.slots if slot.body == member.body)
    return any(distance(c.start, c.end) + radius <= c.radius for c in member.footprint) and all(
        distance(*ends) > 3 * radius for path in slots for ends in pairwise(path)
    )


def _clear_places(stations: Sequence[Station], body: str, frame: str) -> list[complex]:
    """Where a bar can run from a body's member in the first station to that in the last."""
    motion, stock = stations[0].plan.motion, stations[0].plan.stock
    ends = [station.plan.members_of(body)[0] for station in (stations[0], stations[-1])]

    def swept(owner: str, capsules: Sequence[Capsule]) -> Sweep:
        return Sweep.of_body(motion, owner, capsules, stock.clearance)

    obstacles = []
    for station in stations:
        plan, sweeps = station.plan, station.crossings.sweeps
        obstacles += [sweep for member, sweep in sweeps.items() if member.body != body]
        obstacles += [swept(pin.riders[0], [pin.capsule(stock)]) for pin in plan.pins]
        if fixed := frames.footprint_of(plan, "chassis" if frame == "wall" else frame):
            obstacles.append(swept(GROUND, fixed))
    radius, places = _BAR * stock.radius, []
    along = (np.linspace(c.start, c.end, _PLACES).tolist() for c in ends[0].footprint if c.radius)
    for at in dict.fromkeys(at for each in along for at in each):
        if all(_is_on(member, at, radius) for member in ends):
            bar = swept(body, [Capsule(at, at, radius)])
            places += [] if any(bar.depths(other) for other in obstacles) else [at]
    return places


def cross_bars(
    stations: Sequence[Station], bodies: Sequence[str], frame: str
) -> Iterator[tuple[str, list[Piece]]]:
    """For each gap in each body, two bars as far apart as they may be. None if none is clear."""
    stock = stations[0].plan.stock
    radius = _BAR * stock.radius
    for body in bodies:
        own = [k for k, station in enumerate(stations) if station.plan.members_of(body)]
        for a, b in pairwise(own):
            places = _clear_places(stations[a : b + 1], body, frame)
            pairs = ((p, q) for p in places for q in places)
            ends = [*max(pairs, key=lambda pair: abs(pair[0] - pair[1]), default=())]
            if ends and abs(ends[0] - ends[1]) < 2 * stock.radius:
                ends = ends[:1]
            back, front = (
                stations[k].middles[stations[k].plan.members_of(body)[0]] for k in (a, b)
            )
            bars = (cylinder(Z, radius, (back, front), 0, spot(at)) for at in ends)
            yield body, [Piece("cross bar", bar, BRIGHT) for bar in bars]
