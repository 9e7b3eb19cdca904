"""The planes of a machine: which bodies lie in each, and the shafts that run through them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import Z
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.parts import Piece
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.planar.links import segments_for
from sim3d.solids.planar.pins import flywheel, tenon
from sim3d.solids.planar.plan import Pin, flat, spot
from sim3d.solids.planar.station import Station
from sim3d.solids.primitives import Solid, Span, cylinder, union


class Plane(NamedTuple):
    z: float
    bodies: list[str]
    """Those that lie in it alone."""
    joints: list[Joint]
    shafts: dict[str, Joint]
    """The bodies that run through it, each with its pivot on the frame."""


def one_plane(mechanism: Mechanism) -> list[Plane]:
    moving = [body for body in mechanism.bodies if body != GROUND]
    return [Plane(0, moving, list(mechanism.joints.values()), {})]


def planes_of(mechanism: Mechanism, least_pitch: float) -> list[Plane]:
    """From back to front. Linkages that lie nearer together than `least_pitch` share a plane."""
    joints = list(mechanism.joints.values())
    pivots = {b: j for j in joints[::-1] if j.is_hinge and GROUND in j.bodies for b in j.bodies}
    heights: dict[str, list[float]] = {body: [] for body in mechanism.bodies}
    for joint in (joint for joint in joints if GROUND not in joint.bodies):
        for body in joint.bodies:
            heights[body].append(mechanism.points[joint.at][2])
    shafts = {
        body: pivot
        for body, pivot in pivots.items()
        if heights[body] and np.ptp(heights[body]) >= least_pitch
    }
    linkage = {body: [body] for body in mechanism.bodies if body != GROUND and body not in shafts}
    for a, b in (joint.bodies for joint in joints):
        if a in linkage and b in linkage and linkage[a] is not linkage[b]:
            linkage[a] += linkage[b]
            linkage |= dict.fromkeys(linkage[b], linkage[a])
    own: dict[str, list[Joint]] = {}
    for joint in joints:
        if local := [body for body in joint.bodies if body in linkage]:
            own.setdefault(linkage[local[0]][0], []).append(joint)
        elif GROUND not in joint.bodies:
            own[f"\n{joint.name}"] = [joint]
    found = [
        Plane(
            float(np.mean([mechanism.points[j.at][2] for j in each])),
            linkage.get(first, []),
            each,
            {},
        )
        for first, each in own.items()
    ]
    planes: list[Plane] = []
    for plane in sorted(found, key=lambda plane: round(plane.z / least_pitch, 6)):
        if planes and plane.z - planes[-1].z < least_pitch:
            last = planes.pop()
            plane = Plane(
                (last.z + plane.z) / 2, last.bodies + plane.bodies, last.joints + plane.joints, {}
            )
        planes.append(plane)
    for shaft, pivot in shafts.items():
        used = [k for k, plane in enumerate(planes) if any(shaft in j.bodies for j in plane.joints)]
        for plane in planes[used[0] : used[-1] + 1]:
            plane.shafts[shaft] = pivot
    return planes if len(planes) > 1 else one_plane(mechanism)


def shaft_pins(mechanism: Mechanism, shaft: str, pivot: Joint) -> list[Pin]:
    """Where a shaft enters a station from behind, and where it leaves in front."""
    joints = [mechanism.joints.get(drive.joint) for drive in mechanism.drives]
    driven = any(joint and {*joint.bodies} == {GROUND, shaft} for joint in joints)
    at = flat(mechanism, pivot.at)
    return [
        Pin(
            at,
            (GROUND, shaft),
            driven=driven,
            name=pivot.name,
            rooted_in=shaft,
            side=side,
            on_shaft=True,
        )
        for side in (-1, 1)
    ]


def is_borne(pin: Pin, later: Sequence[Station]) -> bool:
    """Whether the frame holds a pin. A shaft that runs on is held by the next station instead."""
    onward = (p for station in later[:1] for p in station.plan.pins if p.on_shaft)
    return not (pin.on_shaft and pin.side > 0 and any(p.riders == pin.riders for p in onward))


def journals(stations: Sequence[Station], shaft: str, reach: Span) -> Iterator[Piece]:
    """A shaft's stretches from web to web through its bearings, on out to `reach` at its ends."""
    stock = stations[0].plan.stock
    seats = [
        (station, pin, next(seat.span for seat in station.stacks[pin] if seat.body == shaft))
        for station in stations
        for pin in station.plan.pins
        if pin.on_shaft and pin.rooted_in == shaft
    ]
    (first, pin, _), (last, *_) = seats[0], seats[-1]
    radius = min(each.radius(stock) for _, each, _ in seats)

    def section(size: float, span: Span, chamfer: float = 0) -> Solid:
        return cylinder(Z, size, span, chamfer, spot(pin.at), segments_for(radius, stock))

    back, front = first.back[0], last.front[1]
    wheel, end = flywheel(pin, first.rearmost, stock) if pin.driven else (None, back)
    ends = (min(end - stock.gap, reach[0]),) * 2, (max(front + stock.gap, reach[1]),) * 2
    spans = [ends[0], *(span for *_, span in seats), ends[1]]
    for number, (a, b) in enumerate(list(pairwise(spans))[::2], start=1):
        sunk = stock.thickness / 10
        journal = section(radius, (a[1] - sunk, b[0] + sunk), stock.chamfer / 2)
        key = tenon(pin, (sum(a) / 2 + sunk, sum(b) / 2 - sunk), stock)
        yield Piece(f"journal {number}", union([journal, key]), BRIGHT)
    collar = radius + stock.collar - stock.pin
    for number, (face, way) in enumerate(((back, -1), (front, 1)), start=1):
        span = (face + way * stock.clearance, face + way * (stock.clearance + stock.head))
        yield Piece(f"collar {number}", section(collar, span, stock.head / 3), BRIGHT)
    if wheel:
        yield Piece("flywheel", wheel, BRIGHT)
