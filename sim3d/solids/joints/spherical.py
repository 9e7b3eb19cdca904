"""A ball joint: a ball stud, in a socket whose mouth is as wide as it needs."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints import Joint
from sim3d.model.outlines import ArcEdge
from sim3d.model.parts import Piece
from sim3d.model.solid import Revolution
from sim3d.model.transforms import basis, unit
from sim3d.solids.elements import rod_end
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.primitives import FEW_SEGMENTS, Span, aimed, ball, cylinder, hexagon
from sim3d.solids.spatial.items import (
    SEGMENTS,
    TINY,
    Fitting,
    Item,
    Port,
    Survey,
    disc_spheres,
    length,
    spheres_at,
    square_to,
)
from sim3d.solids.spatial.knuckles import knuckle
from sim3d.solids.spatial.studs import heading, members, stud_ways

_BALL, _SOCKET, _NECK = 0.95, 1.35, 0.3
_SHELL_SEGMENTS = 40
_STUD = 2.3
"""From the ball's centre to the face of the boss that holds it."""
_HOLDS, _WIDEST = math.radians(78), math.radians(125)
"""The half angles of a mouth that still keeps the ball in, and of one that leaves a seat."""
_CUP_WALL, _CUP_OPENINGS = 0.7, np.radians([78, 95, 115, 135])
_COST_OF_RANK = 0.4
_MOST_SKEW = 0.65
"""The cosine from its bar to its axis at which an eye is no longer set square to its bolt."""
_CAP, _LARGEST_BALL = 0.62, 3.2
_NARROWEST, _SHANK = math.radians(66), math.radians(32)


def _stud(survey: Survey, joint: Joint, body: str, way: Array, cost: float) -> Item:
    at, half = survey.points[joint.at], survey.stock.thickness / 2
    boss = at + way * (_STUD + half)

    def pieces() -> list[Piece]:
        neck = cylinder(way, _NECK, (0, _STUD + half), 0, at, FEW_SEGMENTS)
        nut = hexagon(way, 0.62, (_STUD - 0.35, _STUD + 0.05), 0.05, at)
        stud = ball(_BALL, at, SEGMENTS) + neck + nut
        return [
            Piece(f"stud {joint.name}", stud, BRIGHT),
            Piece("link", knuckle(survey, boss, way)),
        ]

    spheres = [spheres_at(at + np.outer((1.2, 1.7), way), 0.4), spheres_at(at, 0.5)]
    spheres.append(disc_spheres(boss, way, 1, (-half, half)))
    port = Port(boss, way, (way,), solid=True)
    return Item(body, np.vstack(spheres), pieces, (port,), joint.name, cost)


def _shell(survey: Survey, joint: Joint, mouth: Array, radii: Span, opening: float) -> Piece:
    at = survey.points[joint.at]
    # The facets of the seat lie inside its circle, so the circle is drawn a little larger.
    seat = (radii[0] + survey.stock.clearance) * 1.01
    lip_angle, sweep = math.pi / 2 - opening, math.pi - opening
    profile = (
        ArcEdge(0j, radii[1], lip_angle, -sweep, _SHELL_SEGMENTS),
        ArcEdge(0j, seat, -math.pi / 2, sweep, _SHELL_SEGMENTS),
    )
    # A lip that closes over the ball must come off to let it in.
    lip = cylinder(mouth, 1.05 * radii[1], (0, radii[1]), 0, at) if opening < math.pi / 2 else None
    shell = aimed(Revolution(profile, SEGMENTS), mouth, at)
    return Piece(f"socket {joint.name}", shell, integral=True, lid=lip)


def _cup(survey: Survey, joint: Joint, body: str, rank: int, mouth: Array, opening: float) -> Item:
    """A further body's socket at the same ball, which rides on the outside of the one before."""
    at, inner = survey.points[joint.at], _SOCKET + (rank - 1) * _CUP_WALL
    radii, middle = (inner, inner + _CUP_WALL - 0.1), inner + 0.6 * _CUP_WALL
    tilts, turns = np.meshgrid(np.linspace(opening, math.pi, 6), np.linspace(0, 2 * math.pi, 19))
    ways = np.stack([np.sin(tilts) * np.cos(turns), np.sin(tilts) * np.sin(turns), np.cos(tilts)])
    spheres = spheres_at(at + middle * (basis(mouth) @ ways.reshape(3, -1)).T, 0.4 * _CUP_WALL)

    def pieces() -> list[Piece]:
        return [_shell(survey, joint, mouth, radii, opening)]

    port = Port(at - mouth * (inner + _CUP_WALL / 2), None, (-mouth,))
    return Item(body, spheres, pieces, (port,), cost=3 * (opening - _HOLDS))


def _socket(survey: Survey, joint: Joint, body: str, mouth: Array, opening: float) -> Item:
    at, toward = survey.points[joint.at], survey.toward(body, joint)
    least = min(max(opening + _SHANK, math.pi / 2), math.pi)
    bend = max(least, math.acos(np.clip(toward @ mouth / (length(toward) or 1), -1, 1)))
    way = math.cos(bend) * mouth + math.sin(bend) * square_to(mouth, toward)

    def pieces() -> list[Piece]:
        return [_shell(survey, joint, mouth, (_BALL, _SOCKET), opening)]

    root = 1.02 * _BALL + 1.5 * survey.stock.clearance
    port = Port(at + way * root, None, (way,), root=root, socket=True)
    return Item(body, spheres_at(at, _SOCKET), pieces, (port,), joint.name)


def _middle(ways: Array) -> Array:
    """The axis of nearly the narrowest cone around some directions."""
    centre = ways[0]
    for step in range(2, 40):
        centre = centre + (ways[np.argmin((ways @ centre).round(9))] - centre) / step
    return unit(centre) if length(centre) > TINY else ways[0]


def _opening(swing: Array, mouth: Array) -> float:
    """The half angle of a mouth in which a stud's neck can swing so."""
    tilt = math.acos(np.clip((swing @ mouth).min(), -1, 1))
    return max(tilt + math.asin(_NECK / _BALL) + 0.08, _NARROWEST)


def _rod_end(
    survey: Survey, joint: Joint, bodies: tuple[str, str], way: Array, axis: Array, cost: float
) -> Fitting:
    at, gap, name = survey.points[joint.at], survey.stock.clearance, joint.name
    boss = at + way * sum(rod_end.BOSS) / 2
    stud = [spheres_at(at + np.outer((-0.95, 1.2), way), 0.45), spheres_at(at, 0.7)]
    stud.append(spheres_at(boss + np.outer((-0.1, 0.1), way), 1.0))
    angles = np.radians(range(0, 360, 45))
    circle = np.column_stack([np.cos(angles), np.sin(angles)]) @ basis(axis).T[:2]
    eye = spheres_at(at + (rod_end.EYE - 0.58) * circle, 0.62)
    ports = (
        Port(boss, way, (way,), solid=True),
        Port(at, root=rod_end.seat(gap) + 0.02, socket=True),
    )
    return (
        Item(
            bodies[0],
            np.vstack(stud),
            lambda: rod_end.bolted_ball(name, at, way),
            ports[:1],
            name,
            cost,
        ),
        Item(bodies[1], eye, lambda: [rod_end.eye(name, at, axis, gap)], ports[1:], name),
    )


def _ends(survey: Survey, joint: Joint, holder: str, rider: str) -> Iterator[Fitting]:
    """For a straight member: a rod end if the stud crosses it and tilts little, or else a cup."""
    R_SH, along = survey.relative(rider, holder)[:, :3, :3], heading(survey.roles, rider, joint)
    for rank, way in enumerate(stud_ways(survey, holder, rider, joint)):
        swing = R_SH @ way
        mouth, cost = _middle(swing), _COST_OF_RANK * rank
        axis = mouth if abs(mouth @ along) < _MOST_SKEW else square_to(along, mouth)
        if (swing @ axis).min() > math.cos(rod_end.MOST_TILT):
            yield _rod_end(survey, joint, (holder, rider), way, axis, cost)
            continue
        opening = _opening(swing, mouth)
        unsound = opening > _WIDEST or float(mouth @ along) > math.cos(min(opening, _WIDEST))
        cost += 15 * max(opening - _HOLDS, 0) + 100 * unsound
        socket = _socket(survey, joint, rider, mouth, min(opening, _WIDEST))
        root = rod_end.seat(survey.stock.clearance) + 0.02
        port = Port(survey.points[joint.at], root=root, socket=True)
        yield _stud(survey, joint, holder, way, cost), replace(socket, ports=(port,))


def _shared(survey: Survey, joint: Joint, holder: str, riders: list[str]) -> Iterator[Fitting]:
    """Legs that meet each rest on one ball with a cap. It is as large as keeps them apart."""
    at, name = survey.points[joint.at], joint.name
    ways = {body: heading(survey.roles, body, joint) for body in riders}
    swings = [survey.poses[body][:, :3, :3] @ way for body, way in ways.items()]
    nearest = max(float((a * b).sum(axis=1).max()) for a, b in combinations(swings, 2))
    apart = math.sqrt(max(1 - nearest, TINY) / 2)
    radius = float(np.clip(1.1 * _CAP / apart, _BALL, _LARGEST_BALL))
    seat, caps = (radius + survey.stock.clearance) * 1.01, []
    for body, way in ways.items():
        cap = cylinder(way, _CAP, (seat / 2, seat + _CAP), 0.1, at) - ball(seat, at)
        port = Port(at + (seat + _CAP / 2) * way, None, (way,))
        caps.append(Item(body, spheres_at(port.at, _CAP), [Piece("link", cap)].copy, (port,), name))
    for rank, way in enumerate(stud_ways(survey, holder, riders[0], joint)):
        boss = at + way * (radius + _STUD - _BALL)
        stud = ball(radius, at) + cylinder(way, 1.5 * _NECK, (0, radius + _STUD - _BALL), 0, at)
        pieces = [Piece(f"stud {name}", stud, BRIGHT), Piece("link", knuckle(survey, boss, way))]
        spheres = np.vstack([spheres_at(at, radius), spheres_at(boss, 1.1)])
        ports = (Port(boss, way, (way,), solid=True),)
        yield Item(holder, spheres, pieces.copy, ports, name, _COST_OF_RANK * rank), *caps


def fittings(survey: Survey, joint: Joint) -> Iterator[Fitting]:
    """A rod or a wishbone has the socket. Otherwise either body may, with the stud any way."""
    compass = [unit(way) for way in product((-1, 0, 1), repeat=3) if any(way)]
    sharing = [
        j for j in survey.mechanism.joints.values() if (j.at, j.type) == (joint.at, joint.type)
    ]
    rank = sharing.index(joint)
    newcomers = {*joint.bodies} - {body for j in sharing[:rank] for body in j.bodies}
    if ruled := members(survey.roles, joint):
        holder, riders = ruled
        if len(riders) == 1:
            yield from _ends(survey, joint, holder, riders[0])
        else:
            yield from [()] if rank else _shared(survey, joint, holder, riders)
        return
    if len(newcomers) == 1:
        (body,) = newcomers
        toward = survey.toward(body, joint)
        mouths = [-unit(toward), *compass] if length(toward) > TINY else compass
        yield from (
            (_cup(survey, joint, body, rank, *each),)
            for each in product(mouths, _CUP_OPENINGS.tolist())
        )
        return
    for holder, rider in (joint.bodies, joint.bodies[::-1]):
        R_SH = survey.relative(rider, holder)[:, :3, :3]
        natural = [s * np.array(j.axis) for j in survey.others(holder, joint) for s in (1, -1)]
        if length(toward := survey.toward(holder, joint)) > TINY:
            natural.append(unit(toward))
        is_rod = all(other.type == joint.type for other in survey.others(holder, joint))
        steadiest = np.linalg.svd(R_SH.mean(axis=0))[2][0]
        steadiest *= np.sign(steadiest @ (0.31, 0.53, 0.79))
        for number, way in enumerate([*natural, steadiest, -steadiest, *compass]):
            swing = R_SH @ way
            mouth = _middle(swing)
            opening = _opening(swing, mouth)
            cost = 3 * is_rod + opening + 15 * max(opening - _HOLDS, 0) + 100 * (opening > _WIDEST)
            yield (
                _stud(survey, joint, holder, way, cost + 2 * (number >= len(natural))),
                _socket(survey, joint, rider, mouth, min(opening, _WIDEST)),
            )
