"""Bodies that are made whole by a rule: rods, wishbones, arms, uprights, beams and plates."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import Array, as_vector
from sim3d.model.parts import Piece
from sim3d.model.transforms import pose, unit
from sim3d.solids.primitives import FEW_SEGMENTS, ball, extruded, turned
from sim3d.solids.spatial.bulk import Prism
from sim3d.solids.spatial.items import (
    SEGMENTS,
    TINY,
    Item,
    Port,
    Survey,
    length,
    path_spheres,
    spheres_at,
    square_to,
)
from sim3d.solids.spatial.roles import normal_of, parallel

_ROD, _WISHBONE, _CROSS_BAR = 0.56, 0.72, 0.66
"""Radii of bars."""
_UPRIGHT_TIP, _UPRIGHT_HUB = 0.8, 1.7
_INSET, _KNUCKLE_INSET = 0.75, 0.58
"""How much of a bar's end lies in its fitting, and so needs no spheres of its own."""
_NECK, _NECK_LENGTH = 0.42, 0.8
_BEAM_END, _UPRIGHT_STUD = 0.72, 0.5
_COST_OF_SKEW = 10.0


class Seat(NamedTuple):
    """A port of a body, and the joint or the point that it belongs to."""

    name: str
    port: Port


Form = Callable[[Survey, str, Sequence[Seat]], Iterable[Item]]
Line = tuple[Array, Array]


def tube(body: str, a: Port, b: Port, radius: float, end_radius: float | None = None) -> Item:
    """A straight round bar, which may taper."""
    start, end = a.start(b.at), b.start(a.at)
    span, tip = length(end - start), end_radius or radius
    if span < TINY or (end - start) @ (b.at - a.at) <= 0:
        return Item(body, np.empty((0, 4)), list)
    way = (end - start) / span

    def pieces() -> list[Piece]:
        # It narrows into a socket, to leave room for the bolt's head and the ball's neck.
        neck = min(_NECK_LENGTH, span / 3)
        first = [(min(radius, _NECK), 0.0), (radius, neck)] if a.socket else [(radius, 0.0)]
        last = [(tip, span - neck), (min(tip, _NECK), span)] if b.socket else [(tip, span)]
        profile = [(0.0, 0.0), *first, *last, (0.0, span)]
        return [Piece("link", turned(way, profile, start, SEGMENTS))]

    hinged = any(port.axis is not None and not port.solid for port in (a, b))
    inset = _KNUCKLE_INSET if hinged and radius <= _ROD else _INSET
    spheres = path_spheres(np.array([start, end]), min(radius, tip), inset)
    spheres[:, 3] *= np.interp((spheres[:, :3] - start) @ way, (0, span), (radius, tip)) / min(
        radius, tip
    )
    # A bar that left a bored knuckle along its axis would block the pin.
    skew = sum(abs(float(p.axis @ way)) > 0.7 for p in (a, b) if p.axis is not None and not p.solid)
    return Item(body, spheres, pieces, cost=_COST_OF_SKEW * skew)


def _knot(body: str, at: Array, radius: float) -> Item:
    """A ball where bars meet."""
    return Item(body, spheres_at(at, radius), [Piece("link", ball(radius, at, FEW_SEGMENTS))].copy)


def _nearest(line: Line, point: Array) -> Array:
    """Short of the line's ends, where its fittings are."""
    chord = line[1] - line[0]
    spare = min(2.5 / max(length(chord), TINY), 0.5)
    share = np.clip((point - line[0]) @ chord / max(float(chord @ chord), TINY), spare, 1 - spare)
    nearest: Array = line[0] + share * chord
    return nearest


def branches(body: str, lines: Sequence[Line], seats: Iterable[Seat], radius: float) -> list[Item]:
    """A bar from each seat to the nearest of some members."""
    items = []
    for _, port in seats:
        feet = [_nearest(line, port.at) for line in lines]
        foot = min(feet, key=lambda at: round(length(at - port.at), 6))
        items += [tube(body, Port(foot), port, radius), _knot(body, foot, 0.98 * radius)]
    return items


def _of_joints(survey: Survey, seats: Sequence[Seat]) -> tuple[list[Seat], list[Seat]]:
    """The seats of joints, and those of tracers and shapes."""
    joints = [seat for seat in seats if seat.name in survey.mechanism.joints]
    return joints, [seat for seat in seats if seat.name not in survey.mechanism.joints]


def rod(survey: Survey, body: str, seats: Sequence[Seat]) -> Iterator[Item]:
    """Straight between the two joints that are furthest apart."""
    joints, _ = _of_joints(survey, seats)
    ends = joints if len(joints) > 1 else seats
    a, b = max(
        ((a, b) for a in ends for b in ends),
        key=lambda two: round(length(two[0].port.at - two[1].port.at), 6),
    )
    leg = survey.roles.sliding.get(body)
    yield replace(tube(body, a.port, b.port, _ROD), mate=leg.joint.name if leg else None)
    rest = [seat for seat in seats if seat is not a and seat is not b]
    yield from branches(body, [(a.port.at, b.port.at)], rest, 0.9 * _ROD)


def wishbone(survey: Survey, body: str, seats: Sequence[Seat]) -> Iterator[Item]:
    """Two legs from the pivots to the apex."""
    roles, (joints, _) = survey.roles, _of_joints(survey, seats)
    pivots = {joint.name for joint in roles.pivots(body) or ()}
    tip = survey.place(as_vector(np.asarray(roles.apex(body))))
    apex = min(
        joints, key=lambda s: length(survey.points[survey.mechanism.joints[s.name].at] - tip)
    )
    feet = [seat.port for seat in joints if seat.name in pivots]
    yield from (tube(body, foot, apex.port, _WISHBONE) for foot in feet)
    rest = [seat for seat in seats if seat.name not in pivots and seat is not apex]
    legs = [(foot.at, apex.port.at) for foot in feet]
    across = unit(feet[1].at - feet[0].at)
    for seat in rest:
        # A stud that stands between the legs is cradled by both.
        upright = seat.port.ways and abs(seat.port.ways[0] @ across) < _UPRIGHT_STUD
        sides = [(_nearest(leg, seat.port.at) - seat.port.at) @ across for leg in legs]
        if not (upright and sides[0] < 0 < sides[1]):
            yield from branches(body, legs, [seat], 0.9 * _WISHBONE)
            continue
        for leg in legs:
            way, foot = seat.port.ways[0], _nearest(leg, seat.port.at)
            knee = foot + way * ((seat.port.at - foot) @ way)
            yield from branches(body, [leg], [Seat(seat.name, Port(knee))], _ROD)
            yield from (_knot(body, knee, 1.02 * _ROD), tube(body, Port(knee), seat.port, _ROD))


def _flat_bar(survey: Survey, body: str, a: Port, b: Port, axis: Array) -> Item:
    """A bar that tapers between the breadths of two ports, with its faces towards `axis`."""
    start, end = a.start(b.at), b.start(a.at)
    span = length(end - start)
    if span < TINY:
        return Item(body, np.empty((0, 4)), list)
    x = (end - start) / span
    z = square_to(x, axis)
    X_WB, half = pose(np.column_stack([x, np.cross(z, x), z]), start), max(a.depth, b.depth)
    corners = (-1j * a.breadth, span - 1j * b.breadth, span + 1j * b.breadth, 1j * a.breadth)
    solid = extruded(corners, (-half, half), survey.stock.chamfer).placed(X_WB)
    # Its root is within its fitting, so a pin or a guide that passes through that is no clash.
    first = min(_INSET * (not a.solid), span / 2)
    bulk = Prism(X_WB, np.add(corners, (first, 0, 0, first)), (-half, half))
    return Item.bulky(body, [bulk], [Piece("link", solid)].copy)


def arm(survey: Survey, body: str, seats: Sequence[Seat]) -> Iterator[Item]:
    """A beam from its hub to each ball, or to a cross bar between two that lie side by side."""
    joints, rest = _of_joints(survey, seats)
    hinge = next(seat for seat in joints if survey.mechanism.joints[seat.name].has_one_freedom)
    axis = np.array(survey.mechanism.joints[hinge.name].axis)
    ends = [seat.port for seat in joints if seat is not hinge]
    slides = survey.mechanism.joints[hinge.name].is_slide
    if len(ends) == 2 and (slides or parallel(ends[1].at - ends[0].at, axis)):
        across = unit(ends[1].at - ends[0].at)
        yield tube(body, ends[0], ends[1], _CROSS_BAR)
        middle = (ends[0].at + ends[1].at) / 2
        ends = [Port(middle, breadth=_BEAM_END)]
        yield tube(body, Port(middle - across), Port(middle + across), 0.95)
    yield from (_flat_bar(survey, body, hinge.port, end, axis) for end in ends)
    yield from branches(body, [(hinge.port.at, end.at) for end in ends], rest, _ROD)


def beam(survey: Survey, body: str, seats: Sequence[Seat]) -> Iterator[Item]:
    """Flat bars through its points, in their order."""
    mechanism, order = survey.mechanism, survey.mechanism.bodies[body]

    def rank(seat: Seat) -> int:
        joint = mechanism.joints.get(seat.name)
        point = joint.at if joint else seat.name.partition(" ")[2]
        return order.index(point) if point in order else len(order)

    ports = [seat.port for seat in sorted(seats, key=rank)]
    axes = [port.axis for port in ports if port.axis is not None]
    axis = axes[0] if axes else normal_of(np.array([port.at for port in ports] * 3))
    yield from (_flat_bar(survey, body, a, b, axis) for a, b in pairwise(ports))


def upright(survey: Survey, body: str, seats: Sequence[Seat]) -> Iterator[Item]:
    """Tapered arms from a hub, which is on its wheel's axis if it has one."""
    joints, rest = _of_joints(survey, seats)
    hub = np.mean([seat.port.at for seat in joints or seats], axis=0)
    if body in survey.roles.wheels:
        axle = next(seat.port for seat in rest if seat.name.startswith("wheel"))
        inboard = unit(axle.ways[0])
        hub = axle.at + inboard * max((hub - axle.at) @ inboard, 0)
    stout = min(_UPRIGHT_HUB, max(0.3 * min(length(s.port.at - hub) for s in joints or seats), 1))
    yield _knot(body, hub, 1.02 * stout)
    for seat in seats:
        yield tube(body, Port(hub), seat.port, stout, min(seat.port.breadth, _UPRIGHT_TIP))
