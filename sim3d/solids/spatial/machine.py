"""A whole spatial machine: its joints, the bars between them and a frame that carries them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import Array, Z
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.model.parts import Assembly, Part, Piece
from sim3d.model.rigid import displacement
from sim3d.model.transforms import moved, pose
from sim3d.solids.fittings import BRIGHT, bolted_foot
from sim3d.solids.joints import solids_of
from sim3d.solids.meshing import meshed
from sim3d.solids.primitives import FEW_SEGMENTS, ball, union
from sim3d.solids.spatial import forks
from sim3d.solids.spatial.items import TINY, Fitting, Item, Port, Survey, length, spheres_at
from sim3d.solids.spatial.search import Choice, Search
from sim3d.solids.spatial.webs import find_webs
from sim3d.solids.stock import Stock, stocks_for

_RADIUS_OF_SWEEP, _RADIUS_OF_PITCH, _LEAST_OF_SWEEP = 0.037, 0.24, 0.012
"""A knuckle's radius, as shares of the machine's sweep and of the least spacing of joints."""
_KNUCKLE_LENGTH = 1.4
_SLIMMER = (1, 0.8, 0.6, 0.45)
"""Tried in turn, since thinner links pass each other more easily."""
_SAMPLES, _STRIDE = 240, 5
_WALKS, _STEPS_A_JOINT, _MOST_STEPS = 2, 130, 1500
_HEADROOM, _BASE, _BORDER, _BOLT = 1.2, 0.8, 2.6, 0.45


def _usual_radius(motion: Motion) -> float:
    mechanism = motion.mechanism
    places = np.vstack([motion.track(point).p for point in mechanism.carriers])
    sweep = length(np.ptp(places, axis=0))
    if len(set(mechanism.points.values())) == 1 and sweep < TINY * max(np.abs(places).max(), 1):
        return 1.0  # Everything is written at one point, which gives no scale.
    pitches = [
        length(np.subtract(mechanism.points[a.at], mechanism.points[b.at]))
        for a, b in combinations(mechanism.joints.values(), 2)
        if {*a.bodies} & {*b.bodies} - {GROUND}
    ]
    room = [_RADIUS_OF_PITCH * pitch for pitch in pitches]
    return min([_RADIUS_OF_SWEEP * sweep, *(r for r in room if r > _LEAST_OF_SWEEP * sweep)])


def _survey(motion: Motion, stock: Stock) -> tuple[Survey, Array]:
    """The mechanism in knuckle radii about its middle, and the matrix back to the world."""
    mechanism, w = motion.mechanism, stock.radius
    middle = np.mean(list(mechanism.points.values()), axis=0)
    X_WS = pose(w * np.eye(3), middle)
    poses = {}
    for body, state in motion.bodies.items():
        poses[body] = displacement(state)
        poses[body][:, :3, 3] = (state.point(tuple(middle)).p - middle) / w
    points = {name: (at - middle) / w for name, at in mechanism.points.items()}
    thickness = (mechanism.sizes.thickness or _KNUCKLE_LENGTH * w) / w
    scaled = replace(stock, radius=1.0, thickness=thickness, clearance=stock.clearance / w)
    return Survey(motion, points, poses, scaled, w), X_WS


def _tracer(survey: Survey, point: str) -> Fitting:
    """A bright ball that marks a point."""
    at, radius = survey.points[point], 1.45 * survey.bar

    def pieces() -> list[Piece]:
        return [Piece(f"tracer {point}", ball(radius, at, FEW_SEGMENTS), BRIGHT, integral=True)]

    return (Item(survey.mechanism.carriers[point], spheres_at(at, radius), pieces, (Port(at),)),)


def _options(survey: Survey) -> Iterator[Iterable[Fitting]]:
    """For each joint and each tracer, the ways to make it."""
    mechanism, crosses = survey.mechanism, forks.crosses(survey)
    yield from (forks.cross_joints(survey, body, joints) for body, joints in crosses.items())
    for joint in mechanism.joints.values():
        if not any(joint in joints for joints in crosses.values()):
            yield solids_of(joint).fittings(survey, joint)
    for point, body in mechanism.carriers.items():
        apart = (
            length(survey.points[point] - survey.points[j.at]) for j in mechanism.joints.values()
        )
        if body != GROUND and min(apart) > 2:
            yield [_tracer(survey, point)]


def _arrange(survey: Survey, seed: int) -> tuple[Search, Choice]:
    """Search over a few samples, then mend whatever collides between them."""
    options = [
        sorted(each, key=lambda fitting: round(sum(item.cost for item in fitting), 6))
        for each in _options(survey)
    ]
    coarse, fine = Search(survey, options, _STRIDE), Search(survey, options, 1)
    steps = min(_STEPS_A_JOINT * len(options), _MOST_STEPS)
    walks = [coarse.improve(coarse.plainest(), steps, _WALKS * seed + n) for n in range(_WALKS)]
    choice = coarse.polish(min(walks, key=lambda walk: round(coarse.judge(walk)[0], 3)))
    if coarse.judge(choice)[1]:
        choice = coarse.improve(choice, steps, seed)
    if fine.judge(choice)[1] and not coarse.judge(choice)[1]:
        choice = fine.improve(choice, steps // 4, seed, hot=0.5)
    return fine, choice


def _part(pieces: Sequence[Piece], name: str, X_WS: Array) -> Part:
    """Loose items first, so that the link is cut to receive them."""
    link = [piece.solid for piece in pieces if piece.name == "link"]
    whole = [piece for piece in pieces if piece.name != "link"]
    whole += [Piece(name, union(link))] if link else []
    lids = [None if piece.lid is None else piece.lid.placed(X_WS) for piece in whole]
    return Part(
        tuple(
            replace(piece, solid=piece.solid.placed(X_WS), lid=lid)
            for piece, lid in zip(whole, lids, strict=True)
        )
    )


def _parts(search: Search, choice: Choice, X_WS: Array) -> dict[str, Part]:
    survey = search.survey

    def lowest(item: Item) -> float:
        heights = moved(survey.poses[item.body], item.spheres[:, :3])[..., 2] - item.spheres[:, 3]
        return float(heights.min(initial=np.inf))

    moving = [item for group in search.groups(choice) for item in group if item.body != GROUND]
    joints = [item for fitting in search.fittings(choice) for item in fitting]
    deck = min(map(lowest, [*moving, *joints])) - _HEADROOM
    pieces: dict[str, list[Piece]] = {body: [] for body in survey.mechanism.bodies}
    for group in [*search.groups(choice, deck), list(find_webs(search, choice))]:
        for item in group:
            pieces[item.body] += item.pieces()
    box = np.reshape(meshed(union(p.solid for p in pieces[GROUND])).bounding_box(), (2, 3))
    resting = np.vstack([box, *(item.spheres[:, :3] for item in joints)])
    low, high = resting.min(axis=0) - _BORDER / 2, resting.max(axis=0) + _BORDER / 2
    corners = [(x, y, 0) for x in (low[0], high[0]) for y in (low[1], high[1])]
    foot, bolts = bolted_foot(corners, Z, (deck - _BASE, deck), _BOLT)
    pieces[GROUND] += [Piece("link", foot), bolts]
    return {
        body: _part(each, "frame" if body == GROUND else "link", X_WS)
        for body, each in pieces.items()
    }


def spatial_assembly(mechanism: Mechanism, clearance: float | None) -> Assembly:
    """A part for each body, in the written pose: clear of the others, or as nearly as was found."""
    motion = simulate(mechanism, _SAMPLES)
    radius, tried = _usual_radius(motion), []
    for seed, stock in enumerate(stocks_for(radius, _SLIMMER, mechanism.sizes, clearance)):
        survey, X_WS = _survey(motion, stock)
        search, choice = _arrange(survey, seed)
        cost, culprits = search.judge(choice)
        tried.append((len(culprits), cost, search, choice, X_WS))
        if not culprits:
            break
    return Assembly(_parts(*min(tried, key=lambda each: each[:2])[2:]))
